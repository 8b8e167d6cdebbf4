#include "families/distribution.hpp"

#include "math/quadrature.hpp"
#include "sample/limits.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {

Vec Distribution::log_density(Vec x) const {
  const auto& [loc, scale, shape] = parameters;
  return family.log_density((x - loc) / scale, shape) - log(scale);
}

Tails Distribution::tails(Vec x) const {
  const auto& [loc, scale, shape] = parameters;
  return family.tails((x - loc) / scale, shape);
}

Vec Distribution::quantile(Tails p) const {
  const auto& [loc, scale, shape] = parameters;
  return fma(scale, family.quantile(p, shape), loc);
}

Interval Distribution::support() const {
  const auto& [loc, scale, shape] = parameters;
  const Interval z = family.support(shape);
  return {fma(scale, z.low, loc), fma(scale, z.high, loc)};
}

Moments Distribution::moments() const {
  const auto& [loc, scale, shape] = parameters;
  const Moments z = family.moments(shape);
  return {fma(scale, z.mean, loc), scale * scale * z.variance, z.skew, z.excess_kurtosis};
}

Vec Distribution::entropy() const {
  return family.entropy(parameters.shape) + log(parameters.scale);
}

// With Legendre polynomials P of 2p - 1, l(r + 2) - l(r) is the integral of the quantile function
// times P(r + 1) - P(r - 1) = -4 p (1 - p) P'(r) (2r + 1) / (r (r + 1)). That weight vanishes at
// both ends, so the integrand is bounded however heavy the tail.
void Distribution::lmoments(int count, Vec* out) const {
  const auto& [loc, scale, shape] = parameters;
  const auto [l1, l2] = family.lmoments(shape);
  Vec steps[kHighestOrder];
  for (int r = 1; r + 2 <= count; ++r) steps[r] = 0.0;
  for (const Node& node : count > 2 ? probability_nodes() : std::span<const Node>()) {
    const Vec z = family.quantile({node.below, node.above}, shape);
    const double u = node.below - node.above, weight = -4 * node.weight * node.below * node.above;
    double slope = 1, earlier_slope = 0;
    for (int r = 1; r + 2 <= count; ++r) {
      steps[r] = fma(z, weight * slope * (2 * r + 1) / (r * (r + 1)), steps[r]);
      earlier_slope = std::exchange(slope, ((2 * r + 1) * u * slope - (r + 1) * earlier_slope) / r);
    }
  }
  out[0] = l1;
  out[1] = l2;
  for (int r = 1; r + 2 <= count; ++r) out[r + 1] = select(l2 < kInf, out[r - 1] + steps[r], kNaN);
  for (int r = 0; r < count; ++r) out[r] *= scale;
  out[0] += loc;
}

}  // namespace hc::HC_LEVEL
