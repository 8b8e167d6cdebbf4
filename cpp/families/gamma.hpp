// Gamma: the density is z^(shape - 1) e^-z / Gamma(shape).
#pragma once

#include "families/pearson3.hpp"
#include "math/roots.hpp"

namespace hc::HC_LEVEL::gamma {

// Written about z = a, so that nothing cancels at a large shape.
inline Vec log_density(Vec z, const Vec* shape) {
  const Vec a = shape[0], u = (z - a) / a, log_ratio = log(z) - log(a);
  const Vec exponent =
      select(abs(u) > 0.5,
             product_or_zero(a - 1.0, select(z / a > 1e-300, log(z / a), log_ratio)) - (z - a),
             a * u * u * log1p_remainder2(u) - log1p(u));
  const Vec value = exponent - 0.5 * log(a) - kLogRootTwoPi - stirling_remainder(a).value;
  return select((z < 0.0) | (z == kInf), -kInf, value);
}

inline Tails tails(Vec z, const Vec* shape) {
  return IncompleteGamma(shape[0]).tails({z, (z - shape[0]) / shape[0]});
}

inline Vec quantile(Tails p, const Vec* shape) { return IncompleteGamma(shape[0]).quantile(p).x; }

inline Moments moments(const Vec* shape) {
  return {shape[0], shape[0], 2.0 / sqrt(shape[0]), 6.0 / shape[0]};
}

inline LocationAndSpread lmoments(const Vec* shape) {
  return {shape[0], sqrt(shape[0] / std::numbers::pi) * exp(pearson3::log_spread(shape[0]))};
}

inline Vec entropy(const Vec* shape) {
  const Vec skew = 2.0 / sqrt(shape[0]);
  return pearson3::entropy(&skew) + 0.5 * log(shape[0]);
}

// Solved for ln(shape), from a start that is right in both limits.
inline Vec shape_from_lcv(Vec lcv) {
  const Vec t2 = lcv * lcv, target = 0.5 * log(std::numbers::pi * t2);
  const auto excess = [&](Vec t) { return target + 0.5 * t - pearson3::log_spread(exp(t)); };
  const Vec start = (1.0 - t2) * polynomial(t2, 1, 0.2146, -0.0815) / (std::numbers::pi * t2);
  return exp(find_root(excess, log(start), -30.0, 80.0));
}

inline Vec shape_from_cv(Vec cv) { return 1.0 / (cv * cv); }

struct Density {
  static constexpr int kShapes = 1;
  Vec a, inverse, log_a;
  Derivatives rest;

  explicit Density(const Vec* shape)
      : a(shape[0]), inverse(1.0 / a), log_a(log(a)), rest(stirling_remainder(a)) {}

  HC_INLINE Jet<2> operator()(Vec z) const {
    const Vec ratio = z * inverse, log_ratio = inlined::log(ratio), r = 1.0 / z;
    return {
        a * (log_ratio - (ratio - 1.0)) - log_ratio - (0.5 * log_a + kLogRootTwoPi + rest.value),
        {(a - 1.0 - z) * r, log_ratio + 0.5 * inverse - rest.first},
        {(1.0 - a) * r * r, r, -(inverse * fma(0.5, inverse, 1.0) + rest.second)}};
  }
};

// The mean and 2.33 + 0.74 skew standard deviations, as for the Pearson III.
inline Vec rare_ceiling(const Vec* shape) { return shape[0] + fma(2.33, sqrt(shape[0]), 1.48); }

inline constexpr Family kFamily{
    .name = "gamma",
    .shapes = 1,
    .has_loc = false,
    .starts_at_loc = true,
    .slow_quantile = true,
    .link = Link::kLog,
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = half_line,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = entropy,
    .rare_ceiling = rare_ceiling,
    .shape_from_lcv = shape_from_lcv,
    .shape_from_cv = shape_from_cv,
    .likelihood = likelihood_sum<Density>,
    .ranges = {{.longest_step = 1.0}},
    .direct_maximum = gamma_maximum,
};

}  // namespace hc::HC_LEVEL::gamma
