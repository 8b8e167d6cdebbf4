#include "bulletin17c/years.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace hc::bulletin17c {

Index censor_below(Years& years, double threshold) {
  Index count = 0;
  for (Year& year : years) {
    if (year.flow.high < threshold) year.flow = {-kEndless, threshold}, ++count;
    year.perception.low = std::max(year.perception.low, threshold);
    year.perception.high = std::max(year.perception.high, threshold);
  }
  return count;
}

Tally tally_perception(const Years& years) {
  Tally tally;
  for (const Year& year : years) ++tally[year.perception];
  return tally;
}

std::vector<double> plotting_positions(const Years& years) {
  std::vector<std::pair<double, std::size_t>> seen;
  std::vector<double> unseen, result(years.size(), std::nan(""));
  std::set<double, std::greater<>> thresholds;
  for (std::size_t i = 0; i < years.size(); ++i) {
    const auto [low, high] = years[i].flow;
    const double value = high == kEndless ? low : 0.5 * (low + high),
                 threshold = years[i].perception.low;
    value >= threshold ? void(seen.emplace_back(value, i)) : unseen.push_back(threshold);
    thresholds.insert(threshold);
  }
  std::sort(seen.rbegin(), seen.rend());
  std::sort(unseen.begin(), unseen.end());
  double chance = 0;
  std::size_t begin = 0;
  for (const double threshold : thresholds) {
    std::size_t end = begin;
    while (end < seen.size() && seen[end].first >= threshold) ++end;
    const auto above = double(end - begin);
    const auto below =
        double(seen.size() - end) +
        double(std::upper_bound(unseen.begin(), unseen.end(), threshold) - unseen.begin());
    const double step = above > 0 ? (1 - chance) * above / (above + below) : 0;
    for (auto i = begin; i < end; ++i) {
      if (years[seen[i].second].flow.low > -kEndless || years[seen[i].second].measured())
        result[seen[i].second] = chance + step * double(i - begin + 1) / (above + 1);
    }
    chance += step, begin = end;
  }
  return result;
}

}  // namespace hc::bulletin17c
