#include "bulletin17c/low_outliers.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "batch/threads.hpp"
#include "math/gamma.hpp"
#include "math/normal.hpp"
#include "math/special.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

using namespace bulletin17c;
using Nodes = GrubbsBeck::Nodes;

// Above this the Bulletin's results rest on a normal approximation of the noncentral t.
constexpr double kMostExactDf = 20;
constexpr double kLogOfZero = -88;

Vec normal_density(Vec z) { return exp(fma(-0.5 * z, z, -kLogRootTwoPi)); }

// P(Z + shift > t S), where df S^2 is chi-square: the trapezoidal rule in ln S, to about 1e-10.
double noncentral_student_above(double t, double df, double shift) {
  const double step = std::min(0.8 / std::sqrt(2 * df + shift * shift + 20), 0.12);
  const double first = -std::sqrt(26 / df) - 22 / df, last = std::min(std::sqrt(26 / df), 2.2);
  const int count = std::isfinite(first / step) ? int(std::min((last - first) / step, 1e4)) : 0;
  Vec sum = 0.0, total = 0.0;
  for (int i = 0; i < count; i += kLanes) {
    const Vec log_s = fma(lane_index() + i, step, first), s = inlined::exp(log_s);
    const Vec weight = inlined::exp(df * (log_s + 0.5 * (1.0 - s * s)));
    sum = fma(weight, normal_tails(fma(t, s, -shift)).above, sum);
    total += weight;
  }
  return lane_sum(sum) / lane_sum(total);
}

// Given that the value of this rank is z, the k above it are a truncated normal sample. Their mean
// is taken as normal and their variance as gamma, so that the statistic is a noncentral t.
Nodes nodes_at(Vec z, double rank, double k) {
  const auto [below, above] = normal_tails(z);
  const Vec hazard = normal_density(z) / above;
  const Vec e1 = hazard, e2 = 1 + hazard * z, e3 = 2 * e1 + hazard * z * z,
            e4 = 3 * e2 + hazard * z * z * z;
  const Vec m2 = e2 - e1 * e1, m3 = e3 - 3 * e2 * e1 + 2 * e1 * e1 * e1,
            m4 = e4 - 4 * e3 * e1 + (6 * e2 - 3 * e1 * e1) * e1 * e1;
  const Vec variance = (m4 - m2 * m2) / k + 2 * m2 * m2 / (k * (k - 1)), shape = m2 * m2 / variance;
  const Vec mean_std = sqrt(variance / m2) * exp(0.5 * log_gamma_slope(shape, 0.5));
  const Vec covariance = m3 / (2 * mean_std * std::sqrt(k * (k - 1))),
            slope = covariance / (m2 - mean_std * mean_std);
  const Vec rest = sqrt(m2 / k - covariance * slope);
  const Vec log_weight = (rank - 1) * log(below) + k * log(above) - 0.5 * z * z;
  return {log_weight, -sqrt(m2) / rest, slope, (e1 - slope * mean_std - z) / rest, 2 * shape, 0};
}

// The trapezoidal rule over the density of the order statistic, which is smooth and falls off fast.
std::vector<Nodes> rule_for(double rank, double count) {
  constexpr int kLast = 14, kMostNodes = 48;
  const double p = rank / (count + 1), centre = special::normal_quantile(p, false);
  const double step =
      0.4 * std::sqrt(p * (1 - p) / (count + 2)) / first_lane(normal_density(centre));
  std::vector<Nodes> rule;
  rule.reserve(kMostNodes / kLanes);
  double most = -kInf, total = 0, dfs[kMostNodes + 1];
  for (int i = rank < 5 ? -26 : -16; i <= kLast; i += kLanes) {
    const Vec place = lane_index() + i;
    Nodes nodes = nodes_at(centre + min(place, kLast) * step, rank, count - rank);
    nodes.weight = select(place > kLast, -kInf, nodes.weight);
    most = std::max(most, lane_max(nodes.weight));
    nodes.df.store(dfs + 1 + rule.size() * kLanes);
    rule.push_back(nodes);
  }
  dfs[0] = dfs[2];
  for (Nodes& nodes : rule) total += lane_sum(nodes.weight = exp(nodes.weight - most));
  const double* earlier_dfs = dfs;
  for (Nodes& nodes : rule) {
    const Vec change = abs(nodes.df - Vec::load(std::exchange(earlier_dfs, earlier_dfs + kLanes)));
    nodes.weight = select(nodes.weight < 1e-9 * total, 0.0, nodes.weight / total);
    const Vec share = clamp(0.5 + (kMostExactDf - nodes.df) / (change + 1e-300), 0.0, 1.0);
    nodes.exact_share = select(nodes.weight > 0.0, share, 0.0);
  }
  return rule;
}

double pvalue(const std::vector<Nodes>& rule, double statistic) {
  const auto exact = [](double share, double t, double df, double shift) {
    return share > 0 ? noncentral_student_above(t, df, shift) : 0;
  };
  Vec sum = 0.0;
  for (const auto& [weight, slope, offset, shift, df, exact_share] : rule) {
    const Vec t = slope * (statistic + offset);
    Vec chance = normal_tails((t * (1 - 0.25 / df) - shift) / sqrt(1 + t * t / (2 * df))).above;
    if (any(exact_share > 0.0))
      chance += exact_share * (each_lane(exact, exact_share, t, df, shift) - chance);
    sum += product_or_zero(weight, select(isnan(shift), 1.0, chance));
  }
  return lane_sum(sum);
}

// A year known only to be below a limit joins, at that limit, if no measured peak is smaller.
std::vector<double> sample_of(const Years& years, double log_of_zero) {
  std::vector<double> x;
  for (const Year& year : years) {
    if (year.systematic && year.measured()) x.push_back(std::max(year.flow.low, log_of_zero));
  }
  std::sort(x.begin(), x.end());
  const double least = x.empty() ? -kEndless : x[0];
  for (const Year& year : years) {
    if (year.systematic && !year.measured() && year.flow.low == -kEndless &&
        year.flow.high <= least)
      x.push_back(year.flow.high);
  }
  std::sort(x.begin(), x.end());
  return x;
}

}  // namespace

LowOutliers GrubbsBeck::run(const Years& years) {
  double log_of_zero = kLogOfZero;
  for (const Year& year : years) {
    if (year.flow.high > -kEndless) log_of_zero = std::min(log_of_zero, year.flow.high - 1);
  }
  const std::vector<double> x = sample_of(years, log_of_zero);
  const std::size_t n = x.size(), half = n / 2,
                    zeros = std::upper_bound(x.begin(), x.end(), log_of_zero) - x.begin();
  // The mean and standard deviation of the values from each one up, by Welford's updates.
  std::vector<double> means(n + 1), stds(n + 1);
  double squares = 0;
  for (std::size_t i = n; i-- > 0;) {
    means[i] = means[i + 1] + (x[i] - means[i + 1]) / double(n - i);
    squares += (x[i] - means[i + 1]) * (x[i] - means[i]);
    stds[i] = std::sqrt(squares / double(n - i - 1));
  }
  LowOutliers result{-kEndless, {}};
  std::size_t count = zeros;
  if (n - zeros > 5 && zeros >= half) {
    // With so many zeros, the single test at 10% is run on the rest.
    const double size = std::log10(double(n - zeros));
    const double critical =
        means[zeros] - stds[zeros] * (-0.9043 + 3.345 * std::sqrt(size) - 0.4046 * size);
    count = std::lower_bound(x.begin() + zeros, x.end(), critical) - x.begin();
  } else if (n - zeros > 5 && n >= 10) {
    if (nodes_.size() > 200 || (n > 300 && !nodes_.contains(n))) nodes_.clear();
    auto& rules = nodes_[n];
    bool unbroken = true;
    for (std::size_t rank = 1; rank <= half; ++rank) {
      allow_interrupt();
      if (rules.size() < rank) rules.push_back(rule_for(double(rank), double(n)));
      const double distance = x[rank - 1] - means[rank];
      const double p =
          stds[rank] > 0 ? pvalue(rules[rank - 1], distance / stds[rank]) : distance == 0;
      result.pvalues.push_back(p);
      unbroken &= p < 0.10;
      if (unbroken || p < 0.005) count = std::max(count, rank);
    }
  }
  if (count > 0 && count < n) result.threshold = x[count];
  return result;
}

}  // namespace hc::HC_LEVEL
