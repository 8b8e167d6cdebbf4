// Normal, and lognormal.
#pragma once

#include "estimators/direct.hpp"
#include "families/likelihood_sum.hpp"
#include "families/shared.hpp"
#include "math/normal.hpp"
#include "math/special.hpp"

namespace hc::HC_LEVEL::normal {

template <class Real>
HC_INLINE DerivativesOf<Real> log_density_derivatives(Real z) {
  return {fma(-0.5 * z, z, -kLogRootTwoPi), -z, -1.0};
}

inline Vec log_density(Vec z, const Vec*) { return log_density_derivatives(z).value; }

inline Tails tails(Vec z, const Vec*) { return normal_tails(z); }
inline Vec quantile(Tails p, const Vec*) { return normal_quantile(p.below, p.above); }
inline Moments moments(const Vec*) { return {0.0, 1.0, 0.0, 0.0}; }
inline LocationAndSpread lmoments(const Vec*) { return {0.0, std::numbers::inv_sqrtpi}; }
inline Vec entropy(const Vec*) { return kLogRootTwoPi + 0.5; }
inline Differences cgf_differences(Vec step, const Vec*) { return {0.5 * step, 1.0, 0.0, 0.0}; }

inline constexpr Family kFamily{
    .name = "normal",
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = whole_line,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = entropy,
    .cgf_differences = cgf_differences,
    .likelihood = likelihood_sum<PlainDensity<log_density_derivatives>>,
    .direct_maximum = normal_maximum,
};

inline constexpr Family kLogFamily = of_logarithms(kFamily, "lognormal", 1.0);

}  // namespace hc::HC_LEVEL::normal
