// Generalised normal, the bent normal: a lognormal with a bound of its own, on either side.
#pragma once

#include "families/normal.hpp"
#include "families/warp.hpp"
#include "math/roots.hpp"

namespace hc::HC_LEVEL::gno {

inline Moments moments(const Vec* shape) {
  return warp::moments(normal::cgf_differences(shape[0], nullptr), shape[0], 0.0);
}

// erf(shape / 2) / shape
inline Vec erf_ratio(Vec s) {
  return select(abs(s) < 1e-8, std::numbers::inv_sqrtpi, erf(0.5 * s) / s);
}

inline LocationAndSpread lmoments(const Vec* shape) {
  const Vec s = shape[0], mean = expm1_over(0.5 * s, s);
  return {mean, fma(s, mean, 1.0) * erf_ratio(s)};
}

// tau3 erf(shape / 2) = (6 / pi) times the integral from 0 to 1 / sqrt(3) of
// (1 - exp(-shape^2 (1 + x^2) / 4)) / (1 + x^2), from Owen's T function.
inline Vec lskew(Vec s) {
  const auto nodes = special::gauss_nodes(), weights = special::gauss_weights();
  const Vec quarter = clamp(0.25 * s * s, 1e-100, kInf);
  Vec sum = 0.0;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const double stretch = 1 + nodes[i] * nodes[i] / 3;
    sum = fma(expm1(-stretch * quarter), -weights[i] / stretch, sum);
  }
  return (0.5 * std::numbers::sqrt3 / std::numbers::pi) * s * sum / (quarter * erf_ratio(s));
}

inline void shape_from_lmoments(const Vec* ratios, Vec* shape) {
  const Vec t = ratios[0], start = t * polynomial(t * t, 2.0467, 0.49, 0.1, 0.95);
  shape[0] = find_root([&](Vec s) { return lskew(s) - t; }, start, -12.0, 12.0);
}

// skew = w^3 + 3 w with w^2 = e^(shape^2) - 1, and so w = 2 sinh(asinh(skew / 2) / 3).
inline Vec shape_from_skew(Vec skew) {
  const Vec w = each_lane([](double g) { return 2 * std::sinh(std::asinh(g / 2) / 3); }, skew);
  return w * sqrt(log1p_over(1.0, w * w));
}

inline constexpr double kShapeGrid[] = {-5.0, -4.0, -3.1, -2.4, -1.8, -1.3, -0.8, -0.4, 0.0,
                                        0.4,  0.8,  1.3,  1.8,  2.4,  3.1,  4.0,  5.0};

inline constexpr Family kFamily{
    .name = "gno",
    .shapes = 1,
    .bent_from = &normal::kFamily,
    .log_density = warp::log_density<normal::kFamily>,
    .tails = warp::tails<normal::kFamily>,
    .quantile = warp::quantile<normal::kFamily>,
    .support = warp::support<normal::kFamily>,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = warp::entropy<normal::kFamily>,
    .shape_from_lmoments = shape_from_lmoments,
    .shape_from_skew = shape_from_skew,
    .likelihood = likelihood_sum<warp::Density<Vec, normal::log_density_derivatives>>,
    .rough_likelihood =
        likelihood_sum<warp::Density<Rough, normal::log_density_derivatives>, Rough>,
    .rough_values = rough_values<warp::Density<Rough, normal::log_density_derivatives>>,
    // The likelihood grows without limit as the bound nears an observation (Hill 1963).
    .ranges = {{.longest_step = 0.5, .low = -5.5, .high = 5.5}},
    .scan = {.grid = kShapeGrid,
             .bound_form = &warp::kBoundForm<normal::kFamily, normal::log_density_derivatives>},
};

}  // namespace hc::HC_LEVEL::gno
