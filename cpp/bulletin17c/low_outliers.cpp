#include "bulletin17c/low_outliers.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "batch/threads.hpp"
#include "math/special.hpp"

namespace hc::bulletin17c {
namespace {

using Node = GrubbsBeck::Node;

// Above this the Bulletin's results rest on a normal approximation of the noncentral t.
constexpr double kMostExactDf = 20;
constexpr double kLogOfZero = -88;

double normal_above(double z) { return 0.5 * std::erfc(z / std::numbers::sqrt2); }
double normal_density(double z) {
  return std::exp(-0.5 * z * z) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}

// Given that the value of this rank is z, the k above it are a truncated normal sample. Their mean
// is taken as normal and their variance as gamma, so that the statistic is a noncentral t.
Node node_at(double z, double rank, double k) {
  const double above = normal_above(z), hazard = normal_density(z) / above;
  const double e1 = hazard, e2 = 1 + hazard * z, e3 = 2 * e1 + hazard * z * z,
               e4 = 3 * e2 + hazard * z * z * z;
  const double m2 = e2 - e1 * e1, m3 = e3 - 3 * e2 * e1 + 2 * e1 * e1 * e1,
               m4 = e4 - 4 * e3 * e1 + (6 * e2 - 3 * e1 * e1) * e1 * e1;
  const double variance = (m4 - m2 * m2) / k + 2 * m2 * m2 / (k * (k - 1)),
               shape = m2 * m2 / variance;
  const double mean_std = std::sqrt(variance / m2) *
                          std::exp(special::log_gamma(shape + 0.5) - special::log_gamma(shape));
  const double covariance = m3 / (2 * mean_std * std::sqrt(k * (k - 1))),
               slope = covariance / (m2 - mean_std * mean_std);
  const double rest = std::sqrt(m2 / k - covariance * slope);
  const double log_weight =
      (rank - 1) * std::log(normal_above(-z)) + k * std::log(above) - 0.5 * z * z;
  return {log_weight, -std::sqrt(m2) / rest, slope, (e1 - slope * mean_std - z) / rest, 2 * shape,
          0};
}

// The trapezoidal rule over the density of the order statistic, which is smooth and falls off fast.
std::vector<Node> nodes_for(double rank, double count) {
  const double p = rank / (count + 1), centre = special::normal_quantile(p, false);
  const double step = 0.4 * std::sqrt(p * (1 - p) / (count + 2)) / normal_density(centre);
  std::vector<Node> nodes;
  for (int i = rank < 5 ? -26 : -16; i <= 14; ++i)
    nodes.push_back(node_at(centre + i * step, rank, count - rank));
  double most = -kEndless, total = 0;
  for (const Node& node : nodes) most = std::max(most, node.weight);
  for (Node& node : nodes) total += node.weight = std::exp(node.weight - most);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const double change = std::abs(nodes[i].df - nodes[i ? i - 1 : 1].df);
    nodes[i].weight /= total;
    nodes[i].exact_share =
        std::clamp(0.5 + (kMostExactDf - nodes[i].df) / (change + 1e-300), 0.0, 1.0);
  }
  std::erase_if(nodes, [](const Node& node) { return node.weight < 1e-9; });
  return nodes;
}

double pvalue(const std::vector<Node>& nodes, double statistic) {
  double sum = 0;
  for (const Node& node : nodes) {
    const double t = node.slope * (statistic + node.offset);
    double chance = normal_above((t * (1 - 0.25 / node.df) - node.shift) /
                                 std::sqrt(1 + t * t / (2 * node.df)));
    if (node.exact_share > 0)
      chance +=
          node.exact_share * (special::noncentral_student_above(t, node.df, node.shift) - chance);
    sum += node.weight * (std::isnan(node.shift) ? 1 : chance);
  }
  return sum;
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
      if (rules.size() < rank) rules.push_back(nodes_for(double(rank), double(n)));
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

}  // namespace hc::bulletin17c
