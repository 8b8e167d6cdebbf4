// Gumbel for minima, the mirror image of the Gumbel: F(z) = 1 - exp(-e^z).
#pragma once

#include "families/gumbel.hpp"

namespace hc::HC_LEVEL::gumbel_min {

HC_INLINE Derivatives log_density_derivatives(Vec z) {
  const Derivatives g = gumbel::log_density_derivatives(-z);
  return {g.value, -g.first, g.second};
}

inline Vec log_density(Vec z, const Vec*) { return gumbel::log_density(-z, nullptr); }
inline Tails tails(Vec z, const Vec*) { return swapped(gumbel::tails(-z, nullptr)); }
inline Vec quantile(Tails p, const Vec*) { return -gumbel::quantile(swapped(p), nullptr); }
inline Moments moments(const Vec*) {
  return {-std::numbers::egamma, gumbel::kVariance, -gumbel::kSkew, 2.4};
}
inline LocationAndSpread lmoments(const Vec*) { return {-std::numbers::egamma, std::numbers::ln2}; }

inline constexpr Family kFamily{
    .name = "gumbel_min",
    .log_density = log_density,
    .tails = tails,
    .quantile = quantile,
    .support = whole_line,
    .moments = moments,
    .lmoments = lmoments,
    .entropy = gumbel::entropy,
    .likelihood = likelihood_sum<PlainDensity<log_density_derivatives>>,
    .direct_maximum = gumbel_min_maximum,
    .entropy_solution = gumbel_min_entropy,
};

}  // namespace hc::HC_LEVEL::gumbel_min
