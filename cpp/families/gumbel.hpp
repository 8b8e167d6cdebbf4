// Gumbel: F(z) = exp(-e^-z).
#pragma once

#include "estimators/direct.hpp"
#include "families/likelihood_sum.hpp"
#include "families/shared.hpp"

namespace hc::HC_LEVEL::gumbel {

inline constexpr double kVariance = std::numbers::pi * std::numbers::pi / 6;
inline constexpr double kSkew = 1.1395470994046488;  // 2 zeta(3) / zeta(2)^1.5

template <class Real>
HC_INLINE DerivativesOf<Real> log_density_derivatives(Real z) {
  const Real e = inlined::exp(-z);
  return {-z - e, e - 1.0, -e};
}

inline Vec log_density(Vec z, const Vec*) { return select(z == -kInf, -kInf, -z - exp(-z)); }

inline Tails tails(Vec z, const Vec*) { return tails_from_log_below(-exp(-z)); }
inline Vec quantile(Tails p, const Vec*) { return -log(-log_below(p)); }
inline Moments moments(const Vec*) { return {std::numbers::egamma, kVariance, kSkew, 2.4}; }
inline LocationAndSpread lmoments(const Vec*) { return {std::numbers::egamma, std::numbers::ln2}; }
inline Vec entropy(const Vec*) { return std::numbers::egamma + 1; }

inline constexpr Family kFamily{
    .name = "gumbel",
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = whole_line,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = entropy,
    .likelihood = likelihood_sum<PlainDensity<log_density_derivatives>>,
    .direct_maximum = gumbel_maximum,
    .entropy_solution = gumbel_entropy,
};

}  // namespace hc::HC_LEVEL::gumbel
