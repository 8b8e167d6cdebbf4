// Exponential: F(z) = 1 - e^-z.
#pragma once

#include "estimators/direct.hpp"
#include "families/likelihood_sum.hpp"
#include "families/shared.hpp"

namespace hc::HC_LEVEL::exponential {

template <class Real>
HC_INLINE DerivativesOf<Real> log_density_derivatives(Real z) {
  return {select(z < 0.0, Real(-kInf), -z), -1.0, 0.0};
}

inline Vec log_density(Vec z, const Vec*) { return log_density_derivatives(z).value; }
inline Tails tails(Vec z, const Vec*) {
  return swapped(tails_from_log_below(-clamp(z, 0.0, kInf)));
}
inline Vec quantile(Tails p, const Vec*) { return 0.0 - log_above(p); }
inline Moments moments(const Vec*) { return {1.0, 1.0, 2.0, 6.0}; }
inline LocationAndSpread lmoments(const Vec*) { return {1.0, 0.5}; }
inline Vec entropy(const Vec*) { return 1.0; }

inline constexpr Family kFamily{
    .name = "exponential",
    .has_loc = false,
    .starts_at_loc = true,
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = half_line,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = entropy,
    .likelihood = likelihood_sum<PlainDensity<log_density_derivatives>>,
    .direct_maximum = exponential_maximum,
};

}  // namespace hc::HC_LEVEL::exponential
