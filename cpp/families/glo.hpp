// Generalised logistic, the bent logistic.
#pragma once

#include "families/logistic.hpp"
#include "families/warp.hpp"
#include "math/roots.hpp"

namespace hc::HC_LEVEL::glo {

// A logistic variable is the difference of two Gumbel variables.
inline Moments moments(const Vec* shape) {
  const Differences up = log_gamma_differences(shape[0]), down = log_gamma_differences(-shape[0]);
  const Differences both{up.first - down.first, up.second + down.second, up.third - down.third,
                         up.fourth + down.fourth};
  return warp::moments(both, shape[0], abs(shape[0]));
}

// l2 = Gamma(1 + shape) Gamma(1 - shape).
inline LocationAndSpread lmoments(const Vec* shape) {
  const Vec s = shape[0], mean = expm1_over(log_gamma_slope(1.0, s) - log_gamma_slope(1.0, -s), s);
  return {select(abs(s) >= 1.0, s * kInf, mean), select(abs(s) >= 1.0, kInf, fma(s, mean, 1.0))};
}

inline void shape_from_lmoments(const Vec* ratios, Vec* shape) { shape[0] = ratios[0]; }

inline Vec shape_from_skew(Vec skew) {
  const auto excess = [&](Vec s) { return (moments(&s).skew - skew) * (1.0 - 9.0 * s * s); };
  return find_root(excess, skew / sqrt(76.0 + 9.0 * skew * skew), -1.0 / 3, 1.0 / 3);
}

inline constexpr double kShapeGrid[] = {-0.99, -0.95, -0.88, -0.78, -0.65, -0.5, -0.25, 0.0,
                                        0.25,  0.5,   0.65,  0.78,  0.88,  0.95, 0.99};

inline constexpr Family kFamily{
    .name = "glo",
    .shapes = 1,
    .bent_from = &logistic::kFamily,
    .log_density = warp::log_density<logistic::kFamily>,
    .tails = warp::tails<logistic::kFamily>,
    .quantile = warp::quantile<logistic::kFamily>,
    .support = warp::support<logistic::kFamily>,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = warp::entropy<logistic::kFamily>,
    .tail_weight = [](Vec, const Vec* shape) { return abs(shape[0]); },
    .shape_from_lmoments = shape_from_lmoments,
    .shape_from_skew = shape_from_skew,
    .likelihood = likelihood_sum<warp::Density<Vec, logistic::log_density_derivatives>>,
    .rough_likelihood =
        likelihood_sum<warp::Density<Rough, logistic::log_density_derivatives>, Rough>,
    .rough_values = rough_values<warp::Density<Rough, logistic::log_density_derivatives>>,
    // Beyond these the density is infinite at the bound.
    .ranges = {{.longest_step = 0.5, .low = -1.0, .high = 1.0}},
    .scan = {.grid = kShapeGrid,
             .bound_form = &warp::kBoundForm<logistic::kFamily, logistic::log_density_derivatives>},
};

}  // namespace hc::HC_LEVEL::glo
