#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {
// Below this, e^x - 1 and ln(1 + x) round to x.
constexpr double kNegligible = 1e-17;
}  // namespace

Vec exp(Vec x) {
  const auto [k, rest] = inlined::split_exp(clamp(x, -746.0, 710.0));
  // 2^k in two factors, since it may be out of range when the result is not.
  const Vec half = fma(k, 0.5, inlined::kRounder) - inlined::kRounder;
  return (1.0 + rest) * inlined::power_of_two(half) * inlined::power_of_two(k - half);
}

Vec expm1(Vec x) {
  const auto [k, rest] = inlined::split_exp(clamp(x, -40.0, inlined::kExpNormalRange));
  const Vec power = inlined::power_of_two(k);
  const Vec result = fma(power, rest, power - 1.0);
  const Mask huge = x > inlined::kExpNormalRange;
  return any(huge) ? select(huge, exp(x), result) : result;
}

Vec log(Vec x) {
  const Mask subnormal = x < std::numeric_limits<double>::min();
  const Vec result =
      inlined::log_of_normal(select(subnormal, x * 0x1p54, x), select(subnormal, -54.0, 0.0));
  return select(x > 0.0, select(x < kInf, result, kInf), select(x == 0.0, -kInf, kNaN));
}

Vec log1p(Vec x) {
  const Vec result = inlined::log1p(x);
  return select(x == -1.0, -kInf, select(x == kInf, kInf, result));
}

Vec expm1_over(Vec x, Vec c) {
  const Vec product = product_or_zero(c, x);
  return select(abs(product) < kNegligible, x, expm1(product) / c);
}

Vec log1p_over(Vec x, Vec c) {
  const Vec product = product_or_zero(c, x);
  Vec logarithm = log1p(clamp(product, -1.0, kInf));
  const Mask near_pole = (product < -0.9) & (product > -1.0);
  if (any(near_pole)) {
    logarithm = select(near_pole, log(one_plus_product(c, x)), logarithm);
  }
  return select(abs(product) < kNegligible, x, logarithm / c);
}

Vec one_plus_product(Vec a, Vec b) {
  // Halves of 26 bits multiply exactly, with or without a fused multiply-add.
  const auto head = [](Vec v) { return map_bits(v, [](auto bits) { return bits >> 27 << 27; }); };
  const Vec a1 = head(a), a2 = a - a1, b1 = head(b), b2 = b - b1;
  const Vec sum = (1.0 + a1 * b1) + (a1 * b2 + a2 * b1) + a2 * b2;
  return select(abs(a * b) < 2.0, sum, 1.0 + a * b);
}

Vec log1p_remainder3(Vec u) {
  // With t = u / (2 + u), ln(1 + u) = 2t + 2t^3 (1/3 + t^2/5 + ...), and 2t - u + u^2/2 = t u^2/2.
  const Vec r = 1.0 / (2.0 + u), t2 = square(u * r);
  Vec series = 0.0;
  for (int k = 35; k >= 3; k -= 2) series = fma(series, t2, 1.0 / k);
  const Vec near = r * fma(2.0 * r * r, series, 0.5);
  const Mask far = t2 > 1.0 / 9;
  return any(far) ? select(far, ((log1p(u) - u) / (u * u) + 0.5) / u, near) : near;
}

Vec log1p_remainder2(Vec u) {
  const Vec near = fma(u, log1p_remainder3(u), -0.5);
  return any(u > 1.0) ? select(u > 1.0, (log1p(u) / u - 1.0) / u, near) : near;
}

}  // namespace hc::HC_LEVEL
