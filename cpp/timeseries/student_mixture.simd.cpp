#include "timeseries/student_mixture.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "math/special.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr Index kLongestSeriesDf = 200;

}  // namespace

StudentMixture::StudentMixture(Vecs weights, Index df, double tail)
    : locations(weights.size()),
      scales(weights.size()),
      weights_(std::move(weights)),
      df_(double(df)),
      tail_(tail),
      deviate_(-special::student_quantile(tail, df_)),
      series_df_(int(std::min(df, kLongestSeriesDf))),
      series_(series_df_ / 2, 1.0),
      log_peak_(special::log_gamma(0.5 * (series_df_ + 1)) - special::log_gamma(0.5 * series_df_) -
                0.5 * std::log(series_df_ * std::numbers::pi)) {
  const int odd = series_df_ % 2;
  for (int j = 1; j < int(series_.size()); ++j)
    series_[j] = series_[j - 1] * (2 * j - 1 + odd) / (2 * j + odd);
}

// For whole degrees of freedom the tail is a finite series in cos^2 of atan(t / sqrt(df)).
StudentMixture::Point StudentMixture::standard(Vec t) const {
  Vec tangent = t / std::sqrt(df_);
  if (df_ > series_df_) {
    // (df - 1/2) ln(1 + t^2 / df) is a squared normal deviate but for terms in 1 / df^2, so equal
    // values of it have equal tails, and a shorter series serves.
    const Vec exponent = (df_ - 0.5) / (series_df_ - 0.5) * log1p(square(tangent));
    tangent = select(t < 0.0, -1.0, 1.0) * sqrt(expm1(clamp(exponent, 0.0, 100.0)));
  }
  const Vec cos_squared = 1.0 / fma(tangent, tangent, 1.0);
  Vec sum = 0.0;
  for (auto term = series_.rbegin(); term != series_.rend(); ++term)
    sum = fma(sum, cos_squared, *term);
  const Vec from_centre =
      series_df_ % 2
          ? fma(tangent * cos_squared, sum, Vec(xsimd::atan(tangent.lo), xsimd::atan(tangent.hi))) *
                std::numbers::inv_pi
          : 0.5 * tangent * sqrt(cos_squared) * sum;
  return {0.5 - from_centre, exp(fma(0.5 * (series_df_ + 1), log(cos_squared), log_peak_))};
}

double StudentMixture::mean() const {
  Vec sum = 0.0;
  for (std::size_t i = 0; i < weights_.size(); ++i) sum = fma(weights_[i], locations[i], sum);
  return lane_sum(sum);
}

double StudentMixture::variance() const {
  const double centre = mean();
  if (df_ <= 2) return centre == centre ? kInf : kNaN;
  Vec sum = 0.0;
  for (std::size_t i = 0; i < weights_.size(); ++i)
    sum += weights_[i] * (square(locations[i] - centre) + df_ / (df_ - 2) * square(scales[i]));
  return lane_sum(sum);
}

// Newton's method, kept between the least and the greatest limit of a component.
double StudentMixture::limit(double side) const {
  Vec least = kInf, greatest = -kInf, average = 0.0, spread = 0.0;
  for (std::size_t i = 0; i < weights_.size(); ++i) {
    const Vec own = fma(deviate_, scales[i], side * locations[i]);
    least = min(least, own), greatest = max(greatest, own);
    average = fma(weights_[i], own, average);
    spread = fma(weights_[i], scales[i], spread);
  }
  double low = lane_min(least), high = lane_max(greatest), x = lane_sum(average);
  const double tolerance = 1e-6 * lane_sum(spread);
  if (!std::isfinite(x)) return kNaN;
  for (int iteration = 0; iteration < 100 && high - low > tolerance; ++iteration) {
    Vec above = 0.0, density = 0.0;
    for (std::size_t i = 0; i < weights_.size(); ++i) {
      const Vec inverse = 1.0 / scales[i];
      const Point point = standard((x - side * locations[i]) * inverse);
      above = fma(weights_[i], point.above, above);
      density = fma(weights_[i] * inverse, point.density, density);
    }
    const double excess = lane_sum(above) - tail_, step = excess / lane_sum(density);
    if (std::abs(step) < tolerance) return side * (x + step);
    (excess > 0 ? low : high) = x;
    x = x + step > low && x + step < high ? x + step : 0.5 * (low + high);
  }
  return side * x;
}

}  // namespace hc::HC_LEVEL
