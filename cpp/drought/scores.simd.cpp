#include "batch/pointwise.hpp"
#include "drought/kernels.hpp"
#include "families/distribution.hpp"
#include "math/normal.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// Where a tail is too small for a double, it is the density over the slope of its logarithm; and a
// normal tail of logarithm L lies at z^2 = -2 L - ln(2 pi z^2).
Vec remote_score(const Distribution& fitted, Vec x, Vec log_share) {
  const Vec step = 1e-6 * abs(x), at = fitted.log_density(x);
  const Vec slope = abs(fitted.log_density(x + step) - fitted.log_density(x - step)) / (2.0 * step);
  const Vec twice = -2.0 * (at - log(slope) + log_share);
  const Vec score = sqrt(twice - log(2 * std::numbers::pi * twice));
  return select(score == score, score, kInf);
}

}  // namespace

void normal_scores(const ModelName& name, const Points& points, const Table& table) {
  const Model model(find_family(name.family), false);
  for_each_point(points, table, 1, 40, [&](const Vec* in, Vec* out) {
    const Distribution fitted{model.family, model.unpack(in + 1)};
    const Vec x = in[0], dry = name.zeros ? in[model.count + 1] : 0.0;
    const Tails wet = fitted.tails(x);
    Tails p{fma(1.0 - dry, wet.below, dry), (1.0 - dry) * wet.above};
    const Mask is_zero = Mask(name.zeros) & (x == 0.0);
    if (name.zeros) p = select(is_zero, Tails{in[model.count + 2], 1.0 - in[model.count + 2]}, p);
    out[0] = normal_quantile(p.below, p.above);
    const Mask remote = (!is_zero) & ((p.below < 1e-300) | (p.above < 1e-300));
    if (any(remote)) {
      const Vec size = remote_score(fitted, x, log1p(-dry));
      out[0] = select(remote, select(p.below < 0.5, -size, size), out[0]);
    }
  });
}

}  // namespace hc::HC_LEVEL
