// Generalised extreme value: F(z) = exp(-(1 + shape z)^(-1 / shape)), the bent Gumbel.
#pragma once

#include "families/gumbel.hpp"
#include "families/warp.hpp"
#include "math/roots.hpp"

namespace hc::HC_LEVEL::gev {

inline constexpr double kLn3 = 1.0986122886681098;

inline Moments moments(const Vec* shape) {
  return warp::moments(log_gamma_differences(shape[0]), shape[0], shape[0]);
}

inline LocationAndSpread lmoments(const Vec* shape) {
  const Vec s = shape[0], mean = expm1_over(-log_gamma_slope(1.0, -s), s);
  const Vec gamma = fma(s, mean, 1.0);  // Gamma(1 - shape)
  return {select(s >= 1.0, kInf, mean),
          select(s >= 1.0, kInf, gamma * expm1_over(std::numbers::ln2, s))};
}

// The approximation of Hosking, Wallis and Wood (1985).
inline Vec rough_shape(Vec lskew) {
  return polynomial(2.0 / (3.0 + lskew) - std::numbers::ln2 / kLn3, 0, -7.859, -2.9554);
}

// tau3 = 2 (3^shape - 1) / (2^shape - 1) - 3.
inline void shape_from_lmoments(const Vec* ratios, Vec* shape) {
  const Vec target = 0.5 * (3.0 + ratios[0]);
  const auto excess = [&](Vec s) {
    return expm1_over(kLn3, s) / expm1_over(std::numbers::ln2, s) - target;
  };
  shape[0] = find_root(excess, rough_shape(ratios[0]), -50.0, 1.0);
}

// The skew rises from -infinity to a pole at shape 1/3, which the factor here takes out.
inline Vec shape_from_skew(Vec skew) {
  const auto excess = [&](Vec s) { return (moments(&s).skew - skew) * (1.0 - 3.0 * s); };
  const Vec above = skew - gumbel::kSkew;
  const Vec start = select(above > 0.0, above / (6.0 + 3.0 * above), -0.6 * log1p(-above));
  return find_root(excess, start, -20.0, 1.0 / 3);
}

// At shape -1 the GEV is an exponential distribution that falls away from the largest value.
inline Vec edge_value(const Sample& sample, Vec) {
  const Vec scale = sample.sum([&](Vec x) { return sample.max - x; }) / sample.n;
  return -sample.n * (log(scale) + 1.0);
}

inline constexpr Family kFamily{
    .name = "gev",
    .shapes = 1,
    .bent_from = &gumbel::kFamily,
    .log_density = warp::log_density<gumbel::kFamily>,
    .tails = warp::tails<gumbel::kFamily>,
    .quantile = warp::quantile<gumbel::kFamily>,
    .support = warp::support<gumbel::kFamily>,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = warp::entropy<gumbel::kFamily>,
    .tail_weight = [](Vec, const Vec* shape) { return shape[0]; },
    .shape_from_lmoments = shape_from_lmoments,
    .rough_shape = rough_shape,
    .shape_from_skew = shape_from_skew,
    .likelihood = likelihood_sum<warp::Density<Vec, gumbel::log_density_derivatives>>,
    .rough_likelihood =
        likelihood_sum<warp::Density<Rough, gumbel::log_density_derivatives>, Rough>,
    .rough_values = rough_values<warp::Density<Rough, gumbel::log_density_derivatives>>,
    // Below -1 the likelihood is unbounded for every sample (Smith 1985).
    .ranges = {{.longest_step = 0.5, .low = -1.0, .high = 5.5}},
    .scan = {.grid = warp::kShapeGrid,
             .bound_form = &warp::kBoundForm<gumbel::kFamily, gumbel::log_density_derivatives>,
             .edge_value = edge_value,
             .edge_refuses = true},
};

}  // namespace hc::HC_LEVEL::gev
