// Logistic: F(z) = 1 / (1 + e^-z).
#pragma once

#include "estimators/direct.hpp"
#include "families/likelihood_sum.hpp"
#include "families/shared.hpp"

namespace hc::HC_LEVEL::logistic {

template <class Real>
HC_INLINE DerivativesOf<Real> log_density_derivatives(Real z) {
  const Real e = inlined::exp(-abs(z)), r = 1.0 / (1.0 + e), slope = (1.0 - e) * r;
  return {fma(-2.0, inlined::log(1.0 + e), -abs(z)), select(z > 0.0, -slope, slope),
          -2.0 * e * r * r};
}

inline Vec log_density(Vec z, const Vec*) { return -abs(z) - 2.0 * log1p(exp(-abs(z))); }
inline Tails tails(Vec z, const Vec*) { return {1.0 / (1.0 + exp(-z)), 1.0 / (1.0 + exp(z))}; }
inline Vec quantile(Tails p, const Vec*) { return log_below(p) - log_above(p); }
inline Moments moments(const Vec*) {
  return {0.0, std::numbers::pi * std::numbers::pi / 3, 0.0, 1.2};
}
inline LocationAndSpread lmoments(const Vec*) { return {0.0, 1.0}; }
inline Vec entropy(const Vec*) { return 2.0; }

inline constexpr Family kFamily{
    .name = "logistic",
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = whole_line,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = entropy,
    .likelihood = likelihood_sum<PlainDensity<log_density_derivatives>>,
    .direct_maximum = logistic_maximum,
};

}  // namespace hc::HC_LEVEL::logistic
