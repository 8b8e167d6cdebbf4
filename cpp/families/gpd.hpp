// Generalised Pareto: F(z) = 1 - (1 + shape z)^(-1 / shape), the bent exponential.
#pragma once

#include "families/exponential.hpp"
#include "families/warp.hpp"
#include "math/roots.hpp"

namespace hc::HC_LEVEL::gpd {

inline Moments moments(const Vec* shape) {
  const Vec s = shape[0], a = 1.0 - s, b = 1.0 - 2.0 * s, c = 1.0 - 3.0 * s, d = 1.0 - 4.0 * s;
  return {select(a <= 0.0, kInf, 1.0 / a), select(b <= 0.0, kInf, 1.0 / (a * a * b)),
          select(c <= 0.0, kNaN, 2.0 * (1.0 + s) * sqrt(b) / c),
          select(d <= 0.0, kNaN, 3.0 * b * polynomial(s, 3, 1, 2) / (c * d) - 3.0)};
}

inline LocationAndSpread lmoments(const Vec* shape) {
  const Vec mean = select(shape[0] >= 1.0, kInf, 1.0 / (1.0 - shape[0]));
  return {mean, mean / abs(2.0 - shape[0])};
}

inline void shape_from_lmoments(const Vec* ratios, Vec* shape) {
  shape[0] = (3.0 * ratios[0] - 1.0) / (1.0 + ratios[0]);
}

// The skew's equation, times the factor that takes out its pole at shape 1/3.
inline Vec shape_from_skew(Vec skew) {
  const auto excess = [&](Vec s) {
    return 2.0 * (1.0 + s) * sqrt(1.0 - 2.0 * s) - skew * (1.0 - 3.0 * s);
  };
  return find_root(excess, select(skew > 0.0, (skew - 2.0) / (3.0 * skew + 2.0), 2.0 * skew - 1.0),
                   -1e7, 1.0 / 3);
}

inline Vec shape_from_lcv(Vec lcv) { return 2.0 - 1.0 / lcv; }
inline Vec shape_from_cv(Vec cv) { return 0.5 - 0.5 / (cv * cv); }

// At shape -1 it is uniform, from the threshold to the largest value.
inline Vec edge_value(const Sample& sample, Vec loc) { return -sample.n * log(sample.max - loc); }

inline constexpr Family kFamily{
    .name = "gpd",
    .shapes = 1,
    .starts_at_loc = true,
    .bent_from = &exponential::kFamily,
    .log_density = warp::log_density<exponential::kFamily>,
    .tails = warp::tails<exponential::kFamily>,
    .quantile = warp::quantile<exponential::kFamily>,
    .support = warp::support<exponential::kFamily>,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = warp::entropy<exponential::kFamily>,
    .tail_weight = [](Vec, const Vec* shape) { return shape[0]; },
    .shape_from_lmoments = shape_from_lmoments,
    .shape_from_skew = shape_from_skew,
    .shape_from_lcv = shape_from_lcv,
    .shape_from_cv = shape_from_cv,
    .likelihood = likelihood_sum<warp::Density<Vec, exponential::log_density_derivatives>>,
    .rough_likelihood =
        likelihood_sum<warp::Density<Rough, exponential::log_density_derivatives>, Rough>,
    .rough_values = rough_values<warp::Density<Rough, exponential::log_density_derivatives>>,
    .ranges = {{.longest_step = 0.5, .low = -1.0, .high = 5.5}},
    .scan = {.grid = warp::kShapeGrid,
             .bound_form =
                 &warp::kBoundForm<exponential::kFamily, exponential::log_density_derivatives>,
             .edge_value = edge_value},
};

}  // namespace hc::HC_LEVEL::gpd
