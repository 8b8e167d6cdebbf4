// Tests of the order of a series' values. Gaps are passed over.
#include <cmath>
#include <numeric>

#include "batch/driver.hpp"
#include "trend/kernels.hpp"
#include "trend/pairs.hpp"

namespace hc::HC_LEVEL {

void pettitt(const Batch& batch, const Table& table) {
  for_each_series(batch, 30, [&](Tile& tile, Index length) {
    tile.require_count(3.0);
    tile.require_spread();
    Numbers values, positions;
    for (Index t = 0; t < length; ++t) {
      if (tile.data[t] < kInf) values.push_back(tile.data[t]), positions.push_back(double(t));
    }
    const Numbers ranks = midranks(values);
    const auto n = Index(values.size());
    double sum = 0, largest = -1;
    Index before = 0;
    for (Index t = 0; t + 1 < n; ++t) {
      sum += 2 * ranks[t] - double(n + 1);
      if (std::abs(sum) > largest) largest = std::abs(sum), before = t + 1;
    }
    tile.write(table, 0, largest);
    tile.write(table, 1, before > 0 ? positions[before - 1] : kNaN);
    tile.write(table, 2,
               std::accumulate(values.begin(), values.begin() + before, 0.0) / double(before));
    tile.write(table, 3,
               std::accumulate(values.begin() + before, values.end(), 0.0) / double(n - before));
  });
}

void turning_points(const Batch& batch, const Table& table) {
  for_each_series(batch, 3, [&](Tile& tile, Index length) {
    tile.require_count(3.0);
    tile.require_spread();
    double last = kNaN, turns = 0, count = 0;
    bool rising = false;
    for (Index t = 0; t < length; ++t) {
      const double x = tile.data[t];
      if (x == kInf || x == last) continue;
      turns += ++count > 2 && (x > last) != rising;
      rising = x > last;
      last = x;
    }
    tile.outcome.require(count >= 3, Status::kTooFew);
    tile.write(table, 0, turns);
    tile.write(table, 1, count);
  });
}

}  // namespace hc::HC_LEVEL
