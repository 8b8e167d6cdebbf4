#include "bulletin17c/uncertainty.hpp"

#include <algorithm>
#include <cmath>

#include "batch/threads.hpp"
#include "bulletin17c/ema.hpp"
#include "bulletin17c/truncated.hpp"
#include "math/dense.hpp"
#include "math/special.hpp"

namespace hc::bulletin17c {
namespace {

// PeakFQ works no nearer to skew 0 than this, and interpolates across the gap.
constexpr double kLeastSkew = 0.06324555;
constexpr int kPairs[6][2] = {{0, 0}, {1, 0}, {1, 1}, {2, 0}, {2, 1}, {2, 2}};

using Square = FixedMatrix<3>;
using ByPair = std::array<double, 6>;

double years_in(const Tally& tally) {
  double n = 0;
  for (const auto& each : tally) n += each.second;
  return n;
}

// Replaces a symmetric matrix S by A^-1 S A^-T.
void transform_by_inverse(const Square& a, Square& s) {
  for (int pass = 0; pass < 2; ++pass) {
    const Square before = s;
    for (int j = 0; j < 3; ++j) {
      std::array column{before(0, j), before(1, j), before(2, j)};
      solve(a, column);
      for (int i = 0; i < 3; ++i) s(j, i) = column[i];
    }
  }
}

// The first-order covariance of the three raw moments, in units where the fit has mean 0 and
// variance 1. Every year falls below, inside or above its range of perception.
Square raw_covariance(const Tally& perception, const Moments& fit) {
  constexpr double kStep = 1e-5;
  const double skew = std::copysign(std::clamp(std::abs(fit.skew), kLeastSkew, 1.41), fit.skew),
               n = years_in(perception);
  Square scatter, feedback;
  for (int i = 0; i < 3; ++i) feedback(i, i) = n;
  if (perception.size() > 64) allow_interrupt();
  for (const auto& [range, count] : perception) {
    const auto [low, high] = fit.standardised(range);
    const Range ranges[] = {{-kEndless, low}, {low, high}, {high, kEndless}};
    const double whole[] = {0, 1, skew};
    for (int p = 0; p < 3; ++p) {
      const Part part = part_of(ranges[p], skew);
      for (int i = 0; i < 9; ++i) {
        const int j = i / 3 + 1, k = i % 3 + 1;
        const double product = p == 1 ? part.power[j + k] : part.power[j] * part.power[k];
        scatter.entries[i] += count * part.probability * (product - whole[j - 1] * whole[k - 1]);
      }
      for (int j = 0; j < 6 && p != 1 && part.probability >= 1e-6; ++j) {
        const double h = j % 2 ? -kStep : kStep, mean = h * (j / 2 == 0),
                     variance = 1 + h * (j / 2 == 1) - mean * mean;
        const double third = skew + h * (j / 2 == 2) - mean * (3 * variance + mean * mean);
        const Moments moved{mean, std::sqrt(variance), third / std::pow(variance, 1.5)};
        const auto raw = part_of(moved.standardised(ranges[p]), moved.skew).moved(mean, moved.std);
        for (int i = 0; i < 3; ++i)
          feedback(i, j / 2) -= count * part.probability * raw[i] / (2 * h);
      }
    }
  }
  transform_by_inverse(feedback, scatter);
  return scatter;
}

// Gauss quadrature over (variance, mean, skew), two points each: gamma for the first, else normal.
// The covariance is in that order too, and in the units of the centre.
struct Grid {
  Moments points[8];
  double weights[8];

  Grid() = default;
  Grid(const Moments& centre, Square root) {
    const double shape = std::min(1 / root(0, 0), 160.0), spread = std::sqrt(shape + 1);
    const double usable = cholesky(root) ? 1 : std::nan("");
    for (int i = 0; i < 8; ++i) {
      const double side = i & 4 ? 1 : -1, z[] = {(1 + side * spread) / std::sqrt(shape),
                                                 i & 2 ? 1.0 : -1.0, i & 1 ? 1.0 : -1.0};
      weights[i] = usable * (spread - side) / (8 * spread);
      points[i] = {centre.mean + centre.std * (root(1, 0) * z[0] + root(1, 1) * z[1]),
                   centre.std * std::sqrt(1 + root(0, 0) * z[0]),
                   centre.skew + root(2, 0) * z[0] + root(2, 1) * z[1] + root(2, 2) * z[2]};
    }
  }

  double covariance(const double* a, const double* b) const {
    double mean_a = 0, mean_b = 0, sum = 0;
    for (int i = 0; i < 8; ++i) mean_a += weights[i] * a[i], mean_b += weights[i] * b[i];
    for (int i = 0; i < 8; ++i) sum += weights[i] * (a[i] - mean_a) * (b[i] - mean_b);
    return sum;
  }

  void to_quantiles(double* factors) const {
    for (int i = 0; i < 8; ++i) factors[i] = points[i].mean + points[i].std * factors[i];
  }
};

// The covariance whose grid gives the raw moments theirs, by Newton's method from the linear
// answer.
Square parameter_covariance(const Tally& perception, const Moments& fit) {
  const Square raw = raw_covariance(perception, fit);
  const double skew = std::clamp(fit.skew, -1.5, 1.5);
  const auto misfit = [&](const Square& s) {
    const Grid grid({0, 1, skew}, s);
    double moments[3][8];
    for (int i = 0; i < 8; ++i) {
      const auto [mean, std, g] = grid.points[i];
      moments[0][i] = mean, moments[1][i] = std * std + mean * mean,
      moments[2][i] = std * std * (g * std + 3 * mean) + mean * mean * mean;
    }
    ByPair errors;
    for (int k = 0; k < 6; ++k) {
      const auto [i, j] = kPairs[k];
      errors[k] = grid.covariance(moments[i], moments[j]) - raw(i, j);
    }
    return errors;
  };
  Square linear, s = raw;
  linear.entries = {0, 1, 0, 1, 0, 0, 1.5 * skew, 3, 1};
  transform_by_inverse(linear, s);
  FixedMatrix<6> slopes;
  ByPair errors = misfit(s), units;
  double size = kEndless;
  for (int round = 0; round < 60; ++round) {
    // After a short step the slopes have hardly changed.
    for (int pair = 0; pair < 6 && size > 0.01; ++pair) {
      const auto [i, j] = kPairs[pair];
      Square moved = s;
      units[pair] = std::sqrt(s(i, i) * s(j, j));
      moved(i, j) += 1e-7 * units[pair];
      const ByPair there = misfit(moved);
      for (int k = 0; k < 6; ++k) slopes(k, pair) = (there[k] - errors[k]) / 1e-7;
    }
    ByPair step = errors;
    solve(slopes, step);
    size = 0;
    for (const double each : step) size += std::abs(each);
    if (!std::isfinite(size)) break;
    if (size < 1e-9) return s;
    for (double share = 1; share > 1e-6; share /= 2) {
      Square next = s;
      for (int k = 0; k < 6; ++k) next(kPairs[k][0], kPairs[k][1]) -= share * step[k] * units[k];
      const ByPair there = misfit(next);
      if (std::isnan(there[5])) continue;
      s = next, errors = there;
      break;
    }
  }
  s.entries.fill(std::nan(""));
  return s;
}

Grid grid_about(const Sampling& sampling, const Moments& fit) {
  Square s = parameter_covariance(sampling.perception, fit);
  if (sampling.regional_mse < kEndless) {
    const double own =
        sampling.regional_alone
            ? 0
            : sampling.regional_mse / (sampling.regional_mse + station_skew_mse(sampling, fit));
    s(2, 0) *= own, s(2, 1) *= own;
    s(2, 2) = own * own * s(2, 2) + (1 - own) * (1 - own) * sampling.regional_mse + 1e-18;
  }
  return {fit, s};
}

// The limits allow for the estimated standard error moving with the estimate.
class Limits {
 public:
  Limits(const Sampling& sampling, const Moments& fit, FrequencyFactors factors)
      : fit_(fit), outer_(grid_about(sampling, fit)), factors_(factors) {
    for (int i = 0; i < 8; ++i) {
      inner_[i] = grid_about(sampling, outer_.points[i]);
      for (int j = 0; j < 8; ++j) skews_[8 * i + j] = inner_[i].points[j].skew;
      skews_[kOuter + i] = outer_.points[i].skew;
    }
    skews_.back() = fit.skew;
  }

  Range at(double probability, double level) const {
    auto values = skews_;
    factors_(probability, values);
    double errors[8], *y = values.data();
    for (int i = 0; i < 8; ++i, y += 8) {
      inner_[i].to_quantiles(y);
      errors[i] = std::sqrt(inner_[i].covariance(y, y));
    }
    outer_.to_quantiles(y);
    const double variance = outer_.covariance(y, y),
                 slope = outer_.covariance(y, errors) / variance;
    const double rest = outer_.covariance(errors, errors) - slope * slope * variance;
    const double t = special::student_quantile(
        (1 + level) / 2, std::clamp(variance / (2 * std::abs(rest)), 5.0, 1e9));
    const double estimate = fit_.mean + fit_.std * values.back(), half = t * std::sqrt(variance);
    return {estimate - half / std::max(1 + slope * t, 0.5),
            estimate + half / std::max(1 - slope * t, 0.5)};
  }

 private:
  static constexpr int kOuter = 64;
  Moments fit_;
  Grid outer_, inner_[8];
  FrequencyFactors factors_;
  std::array<double, kOuter + 9> skews_;  // of the inner grids, the outer one and the fit
};

}  // namespace

double station_skew_mse(const Sampling& sampling, const Moments& fit) {
  const double n = years_in(sampling.perception), m = std::min(n, 150.0);
  const Tally complete{{Range{}, m}};
  if (sampling.tested_outliers || sampling.perception == complete)
    return plain_skew_mse(n, fit.skew);
  const auto variance = [&](const Tally& tally) {
    const auto at = [&](double skew) {
      return parameter_covariance(tally, {fit.mean, fit.std, skew})(2, 2);
    };
    // The weight is PeakFQ's, though an interpolation would have the opposite sign.
    return std::abs(fit.skew) > kLeastSkew ? at(fit.skew)
                                           : std::lerp(at(kLeastSkew), at(-kLeastSkew),
                                                       (fit.skew - kLeastSkew) / (2 * kLeastSkew));
  };
  return plain_skew_mse(m, fit.skew) * variance(sampling.perception) / variance(complete);
}

std::vector<Range> confidence_limits(const Sampling& sampling, const Moments& fit,
                                     const std::vector<double>& probabilities, double level,
                                     FrequencyFactors factors) {
  std::vector<Limits> ends;
  const bool small = std::abs(fit.skew) <= kLeastSkew;
  ends.emplace_back(sampling, Moments{fit.mean, fit.std, small ? -kLeastSkew : fit.skew}, factors);
  if (small) ends.emplace_back(sampling, Moments{fit.mean, fit.std, kLeastSkew}, factors);
  std::map<double, Range> known;
  const auto at = [&](double probability) {
    const auto [place, fresh] = known.try_emplace(probability);
    if (fresh) place->second = ends[0].at(probability, level);
    if (fresh && small) {
      const Range first = place->second, second = ends[1].at(probability, level);
      const double share = 0.5 + fit.skew / (2 * kLeastSkew);
      place->second = {std::lerp(first.low, second.low, share),
                       std::lerp(first.high, second.high, share)};
    }
    return place->second;
  };
  // Far out, the limit on the side of the median can turn back. It is then held at its furthest
  // among the standard probabilities.
  constexpr double kStandard[] = {0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02,
                                  0.025,  0.04,   0.05,   0.1,   0.2,   0.3,   0.4,  0.5};
  std::vector<Range> result;
  for (const double probability : probabilities) {
    Range limits = at(probability);
    const bool rare = probability < 0.5;
    for (const double tail : kStandard) {
      if (tail <= std::min(probability, 1 - probability) * (1 + 1e-9)) continue;
      const Range inward = at(rare ? tail : 1 - tail), before = limits;
      limits = rare ? Range{std::max(limits.low, inward.low), std::max(limits.high, inward.high)}
                    : Range{std::min(limits.low, inward.low), std::min(limits.high, inward.high)};
      if (limits == before) break;
    }
    result.push_back(limits);
  }
  return result;
}

}  // namespace hc::bulletin17c
