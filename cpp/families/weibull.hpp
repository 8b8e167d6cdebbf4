// Weibull: F(z) = 1 - exp(-z^shape). With c = 1 / shape, Z is 1 - c times a GEV of shape -c.
#pragma once

#include "families/exponential.hpp"
#include "families/gev.hpp"

namespace hc::HC_LEVEL::weibull {

inline Vec log_density(Vec z, const Vec* shape) {
  const Vec k = shape[0], log_z = log(z);
  const Vec value = log(k) + product_or_zero(k - 1.0, log_z) - exp(k * log_z);
  return select((z < 0.0) | (z == kInf), -kInf, value);
}

inline Tails tails(Vec z, const Vec* shape) {
  return exponential::tails(exp(shape[0] * log(clamp(z, 0.0, kInf))), nullptr);
}

inline Vec quantile(Tails p, const Vec* shape) { return exp(log(-log_above(p)) / shape[0]); }

inline Moments moments(const Vec* shape) {
  const Vec s = -1.0 / shape[0];
  const Moments z = gev::moments(&s);
  return {fma(s, z.mean, 1.0), s * s * z.variance, -z.skew, z.excess_kurtosis};
}

inline LocationAndSpread lmoments(const Vec* shape) {
  const Vec s = -1.0 / shape[0];
  const auto [l1, l2] = gev::lmoments(&s);
  return {fma(s, l1, 1.0), -s * l2};
}

inline Vec entropy(const Vec* shape) {
  return std::numbers::egamma * (1.0 - 1.0 / shape[0]) - log(shape[0]) + 1.0;
}

inline void shape_from_lmoments(const Vec* ratios, Vec* shape) {
  const Vec mirrored = -ratios[0];
  gev::shape_from_lmoments(&mirrored, shape);
  shape[0] = -1.0 / shape[0];
}

inline Vec shape_from_skew(Vec skew) { return -1.0 / gev::shape_from_skew(-skew); }
inline Vec shape_from_lcv(Vec lcv) { return -std::numbers::ln2 / log1p(-lcv); }

// ln(1 + cv^2) = ln Gamma(1 + 2c) - 2 ln Gamma(1 + c), solved for ln c.
inline Vec shape_from_cv(Vec cv) {
  const Vec target = log(log1p(cv * cv));
  const auto excess = [&](Vec t) {
    return 2.0 * t + log(log_gamma_differences(-exp(t)).second) - target;
  };
  return exp(-find_root(excess, 0.55 * target + 0.1, -40.0, 5.0));
}

struct Density {
  static constexpr int kShapes = 1;
  Vec k, log_k, inverse;

  explicit Density(const Vec* shape) : k(shape[0]), log_k(log(k)), inverse(1.0 / k) {}

  HC_INLINE Jet<2> operator()(Vec z) const {
    const Vec log_z = inlined::log(z), r = 1.0 / z, power = inlined::exp(k * log_z);
    const Vec excess = k - 1.0, rest = 1.0 - power, tilted = log_z * power;
    return {fma(excess, log_z, log_k) - power,
            {(excess - k * power) * r, fma(log_z, rest, inverse)},
            {-excess * fma(k, power, 1.0) * r * r, (rest - k * tilted) * r,
             -fma(log_z, tilted, inverse * inverse)}};
  }
};

inline constexpr Family kFamily{
    .name = "weibull",
    .shapes = 1,
    .has_loc = false,
    .starts_at_loc = true,
    .link = Link::kLog,
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = half_line,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = entropy,
    .shape_from_lmoments = shape_from_lmoments,
    .shape_from_skew = shape_from_skew,
    .shape_from_lcv = shape_from_lcv,
    .shape_from_cv = shape_from_cv,
    .likelihood = likelihood_sum<Density>,
    .ranges = {{.longest_step = 1.0}},
    .direct_maximum = weibull_maximum,
    .entropy_solution = weibull_entropy,
};

inline constexpr double kLogShapeGrid[] = {0.01, 0.05, 0.12, 0.25, 0.45, 0.7,
                                           1.0,  1.4,  1.9,  2.5,  3.3,  4.5};

inline constexpr Family kShiftedFamily = [] {
  Family family = kFamily;
  family.name = "weibull3";
  family.has_loc = true;
  family.ranges[0] = {.longest_step = 0.5, .low = 0.0, .high = 6.0};
  family.scan = {.grid = kLogShapeGrid};
  family.direct_maximum = weibull3_maximum;
  family.entropy_solution = nullptr;
  return family;
}();

}  // namespace hc::HC_LEVEL::weibull
