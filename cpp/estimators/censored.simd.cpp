// The likelihood of values that are known only to lie in an interval.
#include <algorithm>

#include "estimators/likelihood.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// The sum of the log-probabilities, and its derivatives in loc and ln scale.
std::array<Vec, 3> first_order(const Likelihood& likelihood, const Vec* point) {
  const Family& family = likelihood.task.family;
  const CensoredSample& censored = *likelihood.censored;
  const Parameters p = parameters_at(family, point);
  return censored.low.row_sums<3>([&](Index i, Vec, Vec* term) {
    Vec a = (censored.low.row(i) - p.loc) / p.scale;
    const Vec b = (Vec::load(censored.high + i * kLanes) - p.loc) / p.scale;
    if (family.discrete) a = -floor(-a) - 1.0;  // the interval includes its ends
    const Tails at_a = family.tails(a, p.shape), at_b = family.tails(b, p.shape);
    const Vec probability =
        select(at_a.below > 0.5, at_a.above - at_b.above, at_b.below - at_a.below);
    const Vec f_a = exp(family.log_density(a, p.shape)), f_b = exp(family.log_density(b, p.shape));
    const Vec repeats = Vec::load(censored.repeats + i * kLanes);
    term[0] = repeats * log(probability);
    term[1] = repeats * (f_a - f_b) / (p.scale * probability);
    term[2] = repeats * (product_or_zero(f_a, a) - product_or_zero(f_b, b)) / probability;
  });
}

}  // namespace

// The derivative of a distribution function in its shape has no closed form for half the families,
// so it is found by five-point differences; the Hessian comes from differences of the gradient.
void add_censored(const Likelihood& likelihood, const Vec* point, Expansion& out) {
  constexpr double kStep = 1e-4;
  const Task& task = likelihood.task;
  const int size = kShape + task.family.shapes;
  const auto moved = [&](int i, Vec by, int j = 0, Vec also = 0.0) {
    Vec shifted[kMostVariables];
    std::copy_n(point, size, shifted);
    shifted[i] += by;
    shifted[j] += also;
    return first_order(likelihood, shifted);
  };
  const auto centre = moved(0, 0.0);
  out.value += centre[0];
  for (int i = 0; i < size; ++i) {
    if (task.held.has(i)) continue;
    const Vec step = i == kLoc ? kStep * exp(point[kScale]) : kStep;
    const auto up = moved(i, step), down = moved(i, -step);
    for (int j = 0; j <= i && j < kShape; ++j) {
      if (!task.held.has(j)) out.hessian[packed(i, j)] += (up[1 + j] - down[1 + j]) / (2.0 * step);
    }
    if (i < kShape) {
      out.gradient[i] += centre[1 + i];
      continue;
    }
    const Vec far_up = moved(i, 2.0 * step)[0], far_down = moved(i, -2.0 * step)[0];
    out.gradient[i] += (8.0 * (up[0] - down[0]) - (far_up - far_down)) / (12.0 * step);
    out.hessian[packed(i, i)] += (far_up - 2.0 * centre[0] + far_down) / (4.0 * step * step);
    for (int j = kShape; j < i; ++j) {
      if (task.held.has(j)) continue;
      out.hessian[packed(i, j)] += (moved(i, step, j, step)[0] - moved(i, step, j, -step)[0] -
                                    moved(i, -step, j, step)[0] + moved(i, -step, j, -step)[0]) /
                                   (4.0 * step * step);
    }
  }
  // Within a step of a bound the differences fail; the search must then stay farther off.
  for (int i = 0; i < size; ++i) {
    if (!task.held.has(i)) out.value = select(isfinite(out.hessian[packed(i, i)]), out.value, kNaN);
  }
}

}  // namespace hc::HC_LEVEL
