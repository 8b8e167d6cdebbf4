#include "math/gamma.hpp"

#include <array>

#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// Stirling's series, the sum of c[k] / x^(2k + 1), is good to rounding from here on.
constexpr int kStirlingFrom = 10;
constexpr std::array kStirling = {1.0 / 12,   -1.0 / 360,      1.0 / 1260, -1.0 / 1680,
                                  1.0 / 1188, -691.0 / 360360, 1.0 / 156,  -3617.0 / 122400};

// Riemann's zeta function by the Euler-Maclaurin formula, for a whole s of at least 2.
constexpr double zeta(int s) {
  const auto inverse_power = [](double x, int exponent) {
    double result = 1;
    while (exponent-- > 0) result *= x;
    return 1 / result;
  };
  constexpr int kCut = 16;
  double sum = inverse_power(kCut, s - 1) / (s - 1) + inverse_power(kCut, s) / 2;
  double factor = s * inverse_power(kCut, s + 1);
  for (int k = 0; k < 8; ++k) {
    sum += kStirling[k] * factor;
    factor *= double(s + 2 * k + 1) * (s + 2 * k + 2) / ((2 * k + 1) * (2 * k + 2) * kCut * kCut);
  }
  for (int j = kCut - 1; j >= 1; --j) sum += inverse_power(j, s);
  return sum;
}

// ln Gamma(1 - t) = gamma t + sum of zeta(m) t^m / m, differenced term by term.
constexpr int kSeriesTerms = 42;
constexpr double kSeriesBelow = 0.1;
constexpr std::array<double, kSeriesTerms> difference_series(int order) {
  std::array<double, kSeriesTerms> coefficients{};
  for (int m = order; m < order + kSeriesTerms; ++m) {
    double difference = 0, binomial = 1;
    for (int j = order; j > 0; --j) {
      double power = 1;
      for (int i = 0; i < m; ++i) power *= j;
      difference += binomial * power;
      binomial *= -double(j) / (order - j + 1);
    }
    coefficients[m - order] = zeta(m) * difference / m;
  }
  return coefficients;
}

template <int Order>
Vec difference_by_series(Vec h) {
  static constexpr auto kCoefficients = difference_series(Order);
  Vec sum = 0.0;
  for (int i = kSeriesTerms - 1; i >= 0; --i) sum = fma(sum, h, kCoefficients[i]);
  return sum;
}

}  // namespace

Vec log_gamma_slope(Vec x, Vec h) {
  // The recurrence carries both arguments into Stirling's range. With the products
  // base = (x)(x + 1)... and moved = (x + h)(x + h + 1)..., gap is (moved - base) / h.
  const Mask small = min(x, x + h) < kStirlingFrom;
  Vec base = 1.0, moved = 1.0, gap = 0.0;
  for (int j = 0; j < kStirlingFrom; ++j) {
    const Vec factor = (x + h) + j;
    gap = fma(gap, factor, base);
    base *= x + j;
    moved *= factor;
  }
  Vec recurrence = log1p_over(gap / base, h);
  const Mask far_apart = moved < 0.5 * base;
  if (any(far_apart)) recurrence = select(far_apart, log(moved / base) / h, recurrence);

  // Horner's rule for the series at v, and for its divided difference between u and v.
  const Vec start = select(small, x + kStirlingFrom, x), u = 1.0 / start, v = 1.0 / (start + h);
  Vec at_v = 0.0, divided = 0.0;
  for (int k = kStirling.size() - 1; k >= 0; --k) {
    divided = fma(divided, u * u, at_v);
    at_v = fma(at_v, v * v, kStirling[k]);
  }
  const Vec series = -u * v * fma(u * (u + v), divided, at_v);
  return (fma(start - 0.5, log1p_over(u, h), -1.0) + series) +
         (log(start + h) - select(small, recurrence, 0.0));
}

Derivatives stirling_remainder(Vec x) {
  const Mask small = x < kStirlingFrom;
  const Vec far = select(small, x + kStirlingFrom, x), w = 1.0 / far, w2 = w * w;
  Derivatives result{0.0, 0.0, 0.0};
  for (int k = kStirling.size() - 1; k >= 0; --k) {
    result.value = fma(result.value, w2, kStirling[k]);
    result.first = fma(result.first, w2, -(2 * k + 1) * kStirling[k]);
    result.second = fma(result.second, w2, (2 * k + 1) * (2 * k + 2) * kStirling[k]);
  }
  result = {result.value * w, result.first * w2, result.second * w2 * w};
  if (!any(small)) return result;

  // The recurrence, through the product of (x + j) / far for j from 1, and its derivatives.
  Vec product = 1.0, slope = 0.0, bend = 0.0;
  for (int j = 1; j < kStirlingFrom; ++j) {
    const Vec factor = (x + j) * w;
    bend = fma(bend, factor, 2.0 * slope);
    slope = fma(slope, factor, product);
    product *= factor;
  }
  const Vec r = 1.0 / x, log_ratio = log1p(kStirlingFrom * r), share = w / product;
  const Vec harmonic = slope * share, squares = harmonic * harmonic - bend * share * w;
  result.value += select(small, (x + 0.5) * log_ratio - kStirlingFrom - log(product), 0.0);
  result.first += select(small, log_ratio - 0.5 * (w + r) - harmonic, 0.0);
  result.second += select(small, w - r + 0.5 * (w2 + r * r) + squares, 0.0);
  return result;
}

Differences log_differences(Vec h) {
  // Each difference is the logarithm of a ratio of polynomials, whose excess over 1 is exact.
  const Vec a = 1.0 - h, b = 1.0 - 2.0 * h, c = 1.0 - 3.0 * h, h2 = h * h;
  return {log1p_over(1.0, -h), log1p_over(1.0 / b, h2),
          -log1p_over((3.0 * h - 2.0) / (b * b * b), h2 * h),
          -log1p_over(polynomial(h, -6, 48, -140, 176, -81) / square(square(a * c)), h2 * h2)};
}

Differences log_gamma_differences(Vec h) {
  const Vec f1 = -log_gamma_slope(1.0, -h);
  Differences result{f1, difference_by_series<2>(h), difference_by_series<3>(h),
                     difference_by_series<4>(h)};
  const Mask direct = abs(h) >= kSeriesBelow;
  if (any(direct)) {
    const auto over_h = [&](double k) { return -k * log_gamma_slope(1.0, -k * h); };
    const Vec f2 = over_h(2), f3 = over_h(3), f4 = over_h(4);
    result.second = select(direct, (f2 - 2.0 * f1) / h, result.second);
    result.third = select(direct, (f3 - 3.0 * (f2 - f1)) / (h * h), result.third);
    result.fourth = select(direct, (f4 - 4.0 * (f3 + f1) + 6.0 * f2) / (h * h * h), result.fourth);
  }
  return result;
}

}  // namespace hc::HC_LEVEL
