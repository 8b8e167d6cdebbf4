// exp and log on whole vectors, to about 1 ulp, subnormals and infinities included.
#pragma once

#include <bit>
#include <numbers>

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

Vec exp(Vec x);
Vec expm1(Vec x);
Vec log(Vec x);
Vec log1p(Vec x);

// Branch-free versions for inner loops, over narrower ranges.
namespace inlined {

// ln 2 in two parts, the first short enough that its product with an exponent is exact.
inline constexpr double kLn2High = 0x1.62e42feep-1;
inline constexpr double kLn2Low = 1.9082149292705877e-10;
// Adding this rounds to a whole number and leaves it in the low bits.
inline constexpr double kRounder = 0x1.8p52;
inline constexpr double kExpNormalRange = 707.0;

// e^x = 2^k (1 + rest).
struct SplitExp {
  Vec k, rest;
};

HC_INLINE SplitExp split_exp(Vec x) {
  const Vec k = fma(x, std::numbers::log2e, kRounder) - kRounder;
  const Vec r = fma(k, -kLn2Low, fma(k, -kLn2High, x));
  // Chebyshev fit of (e^r - 1 - r) / r^2 on |r| <= ln(2) / 2, in even and odd halves.
  const Vec r2 = r * r;
  const Vec even = polynomial(r2, 0.5000000000000001, 0.04166666666662413, 0.0013888888917213717,
                              2.4801521295954376e-05, 2.7620088445409746e-07);
  const Vec odd = polynomial(r2, 0.16666666666666669, 0.008333333333330062, 0.00019841269863053618,
                             2.7557268459997064e-06, 2.510038549551032e-08);
  return {k, fma(fma(odd, r, even), r2, r)};
}

HC_INLINE Vec power_of_two(Vec k) {
  return map_bits(k + (kRounder + 1023.0), [](auto bits) HC_HOT { return bits << 52; });
}

// Saturates at e^-707 and e^707, and may not keep a NaN.
HC_INLINE Vec exp(Vec x) {
  const auto [k, rest] = split_exp(min(max(x, -kExpNormalRange), kExpNormalRange));
  const Vec power = power_of_two(k);
  return fma(power, rest, power);
}

// e^x to five digits, for x up to 707, in half the operations.
HC_INLINE Vec rough_exp(Vec x) {
  x = max(x, -kExpNormalRange);
  const Vec rounded = fma(x, std::numbers::log2e, kRounder + 1023.0);
  const Vec r = fma(rounded - (kRounder + 1023.0), -std::numbers::ln2, x);
  return polynomial(r, 1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120) *
         map_bits(rounded, [](auto bits) HC_HOT { return bits << 52; });
}

inline constexpr auto kLow = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
inline constexpr auto kCarry = std::bit_cast<std::uint64_t>(1.0) - kLow;
inline constexpr auto kFraction = (std::uint64_t{1} << 52) - 1;
inline constexpr auto kWhole = std::bit_cast<std::uint64_t>(0x1p52);

// A normal positive x is 2^k m, with m in [sqrt(1/2), sqrt(2)).
struct SplitExponent {
  Vec m, k;
};

HC_INLINE SplitExponent split_exponent(Vec x, Vec added_to_k = 0.0) {
  return {map_bits(x, [](auto bits) HC_HOT { return ((bits + kCarry) & kFraction) + kLow; }),
          map_bits(x, [](auto bits) HC_HOT { return ((bits + kCarry) >> 52) | kWhole; }) -
              (0x1p52 + 1023.0 - added_to_k)};
}

// ln(x) + shift ln(2), for a normal positive x.
HC_INLINE Vec log_of_normal(Vec x, Vec shift) {
  const auto [m, k] = split_exponent(x, shift);
  // ln m = 2 atanh(s) = f - s (f - w P(w)), with a Chebyshev fit for P.
  const Vec f = m - 1.0, s = f / (m + 1.0), w = s * s, w2 = w * w;
  const Vec even = polynomial(w2, 0.666666666666667, 0.28571428626253836, 0.1818289243253687,
                              0.14617807153417325);
  const Vec odd = polynomial(w2, 0.3999999999989889, 0.22222211089379496, 0.15331611722055008);
  return fma(k, kLn2High, f + fma(s, fma(fma(odd, w, even), w, -f), k * kLn2Low));
}

// For a finite x; NaN below the normal positive numbers.
HC_INLINE Vec log(Vec x) {
  return select(x >= std::numeric_limits<double>::min(), log_of_normal(x, 0.0), kNaN);
}

// For a finite x above -1. The second term restores what 1 + x rounds away.
HC_INLINE Vec log1p(Vec x) {
  const Vec u = 1.0 + x;
  return fma(x - (u - 1.0), 1.0 / u, inlined::log(u));
}

}  // namespace inlined

// (e^(c x) - 1) / c, which is x at c = 0.
Vec expm1_over(Vec x, Vec c);

// ln(1 + c x) / c, the inverse of expm1_over; infinite from c x = -1 outwards.
Vec log1p_over(Vec x, Vec c);

// 1 + a b, to full relative accuracy even where it nearly cancels.
Vec one_plus_product(Vec a, Vec b);

// (ln(1 + u) - u) / u^2 and (ln(1 + u) - u + u^2 / 2) / u^3, without cancellation.
Vec log1p_remainder2(Vec u);
Vec log1p_remainder3(Vec u);

// An odd, rising function that is x near 0 and a logarithm far out, to tame a root finder's input.
inline Vec compress(Vec x) { return select(x < 0.0, -1.0, 1.0) * log1p(abs(x)); }

// a b, with 0 times infinity taken as 0.
HC_INLINE Vec product_or_zero(Vec a, Vec b) { return select(a == 0.0, 0.0, a * b); }

}  // namespace hc::HC_LEVEL
