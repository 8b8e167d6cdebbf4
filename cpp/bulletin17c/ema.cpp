#include "bulletin17c/ema.hpp"

#include <algorithm>
#include <cmath>

#include "batch/threads.hpp"
#include "bulletin17c/truncated.hpp"

namespace hc::bulletin17c {

ExpectedMoments::ExpectedMoments(const Years& years) : n_(double(years.size())) {
  for (const Year& year : years) {
    if (year.measured()) mean_ += (year.flow.low - mean_) / ++measured_;
    if (!year.measured()) ++intervals_[year.flow];
  }
  for (const Year& year : years) {
    const double d = year.measured() ? year.flow.low - mean_ : 0;
    squares_ += d * d, cubes_ += d * d * d;
  }
}

Moments ExpectedMoments::step(const Moments& now, double regional_skew,
                              double regional_years) const {
  constexpr double kLeastSkew = -1.41;
  Part all{0, {}};  // the sums over the interval years
  for (const auto& [range, count] : intervals_) {
    const Part part = part_of(now.standardised(range), now.skew);
    for (int k = 1; k <= 3; ++k) all.power[k] += count * part.power[k] / (n_ - measured_);
  }
  const double m = measured_, rest = n_ - m,
               mean = mean_ + rest * (now.mean - mean_ + now.std * all.power[1]) / n_,
               d = mean_ - mean;
  const auto expected = all.moved(now.mean - mean, now.std);
  // The corrections for bias apply to the measured years alone.
  const double variance = (m / (m - 1) * (squares_ + m * d * d) + rest * expected[1]) / n_;
  const double third =
      m * m / ((m - 1) * (m - 2)) * (cubes_ + d * (3 * squares_ + m * d * d)) + rest * expected[2];
  const double own = third / (n_ * variance * std::sqrt(variance));
  return {mean, std::sqrt(variance),
          std::max(regional_skew + (own - regional_skew) * n_ / (n_ + regional_years), kLeastSkew)};
}

Status ExpectedMoments::solve(double regional_skew, double regional_years, Moments& fit) const {
  if (measured_ < 3) return Status::kTooFew;
  if (!std::isfinite(mean_)) return Status::kOutOfSupport;
  if (!(squares_ > 1e-28 * measured_)) return Status::kConstant;
  fit = {mean_, std::sqrt(squares_ / measured_), 0};
  for (int round = 0; round < 20'000; ++round) {
    allow_interrupt();
    const Moments next = step(fit, regional_skew, regional_years);
    const double change =
        (std::abs(next.mean - fit.mean) + std::abs(next.std - fit.std)) / fit.std +
        std::abs(next.skew - fit.skew);
    if (!std::isfinite(change)) break;
    if (change < (round < 1000 ? 1e-11 : 1e-8)) return fit = next, Status::kOk;
    const double keep = round < 1000 ? 0 : 0.5;  // damping breaks a cycle
    fit = {std::lerp(next.mean, fit.mean, keep), std::lerp(next.std, fit.std, keep),
           std::lerp(next.skew, fit.skew, keep)};
  }
  return Status::kNotConverged;
}

// With K the identity less the Jacobian of one expected step in (mean, variance, skew), the factor
// is det K over the determinant of its first two rows and columns.
double censoring_factor(const Tally& perception, const Moments& fit) {
  if (std::abs(fit.skew) < 0.04) return 1;
  constexpr double kStep = 1e-4;
  double k[3][3] = {}, n = 0;
  for (const auto& [range, count] : perception) {
    const auto [low, high] = fit.standardised(range);
    const Part inside = part_of({low, high}, fit.skew);
    n += count;
    for (int j = 0; j < 6; ++j) {
      const double h = j % 2 ? -kStep : kStep;
      const Moments moved{h * (j / 2 == 0), std::sqrt(1 + h * (j / 2 == 1)),
                          fit.skew + h * (j / 2 == 2)};
      const auto add = [&](double probability, const std::array<double, 3>& g) {
        for (int i = 0; i < 3; ++i)
          k[i][j / 2] -=
              count * probability * g[i] / (i == 2 ? std::pow(moved.std, 3) : 1) / (2 * h);
      };
      auto seen = inside.moved(-moved.mean, 1);
      seen[0] += moved.mean;
      add(inside.probability, seen);
      for (const Range outside : {Range{-kEndless, low}, Range{high, kEndless}}) {
        auto unseen = part_of(moved.standardised(outside), moved.skew).moved(0, moved.std);
        unseen[0] += moved.mean;
        add(part_of(outside, fit.skew).probability, unseen);
      }
    }
  }
  for (int i = 0; i < 3; ++i) k[i][i] += n;
  const auto minor = [&](int a, int b) { return k[0][a] * k[1][b] - k[0][b] * k[1][a]; };
  return (k[2][0] * minor(1, 2) - k[2][1] * minor(0, 2) + k[2][2] * minor(0, 1)) /
         (n * minor(0, 1));
}

double plain_skew_mse(double n, double skew) {
  const double g = std::abs(skew), a = g <= 0.9 ? -0.33 + 0.08 * g : -0.52 + 0.30 * g,
               b = g <= 1.5 ? 0.94 - 0.26 * g : 0.55;
  return std::pow(10, a - b * std::log10(n / 10));
}

// By the formula of Griffis, Stedinger and Cohn (2004) for the error of a sample's skew.
double record_length_factor(double n, double skew) {
  const auto error = [g2 = skew * skew](double m) {
    const double a = -17.75 / (m * m) + 50.06 / (m * m * m);
    const double b = 3.93 / std::pow(m, 0.3) - 30.97 / std::pow(m, 0.6) + 37.1 / std::pow(m, 0.9);
    const double c =
        -6.16 / std::pow(m, 0.56) + 36.83 / std::pow(m, 1.12) - 66.9 / std::pow(m, 1.68);
    return (6 / m + a) * (1 + (1.5 + b) * g2 + (15.0 / 48 + c) * g2 * g2);
  };
  double low = 5, high = 1e7;
  for (int round = 0; round < 50; ++round) {
    const double middle = std::sqrt(low * high);
    (error(middle) > plain_skew_mse(n, skew) ? low : high) = middle;
  }
  return low / n;
}

}  // namespace hc::bulletin17c
