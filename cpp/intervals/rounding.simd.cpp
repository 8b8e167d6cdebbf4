#include "intervals/rounding.hpp"

#include <algorithm>
#include <cmath>

namespace hc::HC_LEVEL {

// The least of a few neighbouring gaps is the grid's step there; or, where values are sparse, a step
// too small beside them to matter. Each gap takes the largest such step of the runs that hold it, so
// that a fine part of the grid does not spread into a coarse one.
Rounding::Rounding(const Sample& sorted, int lane, Index n) {
  constexpr Index kRun = 4;
  std::vector<double> distinct, gaps;
  for (Index i = 0; i < n; ++i) distinct.push_back(sorted.data[lane + i * sorted.step()]);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  const Index count = Index(distinct.size()) - 1, run = std::min(kRun, count);
  if (count < 1 || count == n - 1) return;
  for (Index i = 0; i < count; ++i) gaps.push_back(distinct[i + 1] - distinct[i]);
  steps_.assign(count, 0.0);
  for (Index first = 0; first + run <= count; ++first) {
    const double least = *std::min_element(gaps.begin() + first, gaps.begin() + first + run);
    for (Index i = first; i < first + run; ++i) steps_[i] = std::max(steps_[i], least);
  }
  for (Index i = 0; i < count; ++i) steps_[i] = gaps[i] / std::round(gaps[i] / steps_[i]);
  values_ = std::move(distinct);
}

void Rounding::apply(const Sample& sorted, Index n) const {
  for (int s = 0; s < sorted.series() && !steps_.empty(); ++s) {
    std::size_t gap = 0;
    for (Index i = 0; i < n; ++i) {
      double& x = sorted.data[s + i * sorted.step()];
      while (gap + 1 < steps_.size() && x >= values_[gap + 1]) ++gap;
      // Counting from the nearer end gives the record's own values to the bit.
      const double from = values_[gap + (x - values_[gap] > values_[gap + 1] - x)];
      x = from + steps_[gap] * std::floor((x - from) / steps_[gap] + 0.5);
    }
  }
}

}  // namespace hc::HC_LEVEL
