#include "intervals/rounding.hpp"

#include <algorithm>
#include <cmath>

namespace hc::HC_LEVEL {

// The least of a few neighbouring gaps is the grid's step there; or, where values are sparse, a
// step too small beside them to matter. Each gap takes the largest such step of the runs that hold
// it, so that a fine part of the grid does not spread into a coarse one.
Rounding::Rounding(const Sample& sorted, int lane, Index n, const Distribution& fit) {
  constexpr Index kRun = 4;
  std::vector<double> distinct, gaps;
  for (Index i = 0; i < n; ++i) distinct.push_back(sorted.data[lane + i * sorted.step()]);
  const std::vector<double> record = distinct;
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
  find_heaps(record, fit);
}

void Rounding::find_heaps(const std::vector<double>& sorted, const Distribution& fit) {
  const auto n = Index(sorted.size());
  const auto below = [&](double x) { return first_lane(fit.tails(x).below); };
  for (Index begin = 0, end = 0, k = 0; begin < n; begin = end, ++k) {
    while (end < n && sorted[end] == sorted[begin]) ++end;
    if (end - begin < 3) continue;
    const double down = steps_[std::max<Index>(k - 1, 0)],
                 up = steps_[std::min(k, Index(steps_.size()) - 1)];
    const double expected = double(n) * (below(values_[k] + up / 2) - below(values_[k] - down / 2));
    if (double(end - begin) > 2 + 4 * expected) heaps_.push_back({begin, end});
  }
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
    for (const Heap& heap : heaps_) {
      const auto value = [&](Index rank) -> double& {
        return sorted.data[s + rank * sorted.step()];
      };
      const double middle = value((heap.begin + heap.end - 1) / 2);
      for (Index rank = heap.begin; rank < heap.end; ++rank) value(rank) = middle;
    }
  }
}

}  // namespace hc::HC_LEVEL
