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
  return select(abs(product) < kNegligible, x, log1p(clamp(product, -1.0, kInf)) / c);
}

}  // namespace hc::HC_LEVEL
