// Tests of the order of a series' values. Gaps are passed over.
#include <algorithm>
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
    values.reserve(length), positions.reserve(length);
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
    double squares = 0;
    for (const double rank : ranks) squares += std::pow(rank - 0.5 * double(n + 1), 2);
    tile.write(table, 4, 12 * squares / (double(n) * double(n - 1) * double(n + 1)));
  });
}

void kruskal_wallis(const Batch& batch, const Source& classes, Index count, const Table& table) {
  for_each_series(batch, 30, [&](Tile& tile, Index length) {
    const Numbers numbers = tile.values_of(classes);
    Numbers values, sums(count), sizes(count);
    values.reserve(length);
    std::copy_if(tile.data, tile.data + length, std::back_inserter(values),
                 [](double x) { return x < kInf; });
    const Numbers ranks = midranks(values);
    const auto n = double(values.size());
    double total = 0, between = 0, used = 0;
    for (Index t = 0, k = 0; t < length; ++t) {
      if (tile.data[t] == kInf) continue;
      const double rank = ranks[k++] - 0.5 * (n + 1);
      sums[Index(numbers[t])] += rank, ++sizes[Index(numbers[t])], total += rank * rank;
    }
    for (Index c = 0; c < count; ++c) {
      if (sizes[c] > 0) between += sums[c] * sums[c] / sizes[c], ++used;
    }
    tile.outcome.require(used > 1, Status::kTooFew);
    tile.outcome.require(total > 0, Status::kConstant);
    tile.write(table, 0, (n - 1) * between / total);
    tile.write(table, 1, used - 1);
  });
}

void turning_points(const Batch& batch, const Table& table) {
  for_each_tile(batch, {.arrangement = Arrangement::kWithGaps}, [&](Tile& tile) {
    tile.require_count(3.0);
    tile.require_spread();
    Vec last = kNaN, way = 0.0, turns = 0.0, count = 0.0;
    for (Index t = 0; t < tile.places(); ++t) {
      const Vec x = tile.along ? Vec(tile.data[t]) : tile.row(t),
                step = select(x > last, 1.0, -1.0);
      const Mask moves = (x < kInf) & !(x == last);
      turns += select(moves & (count >= 2.0) & (step * way < 0.0), 1.0, 0.0);
      count += select(moves, 1.0, 0.0);
      way = select(moves, step, way), last = select(moves, x, last);
    }
    tile.outcome.require(count >= 3.0, Status::kTooFew);
    tile.write(table, 0, turns);
    tile.write(table, 1, count);
  });
}

}  // namespace hc::HC_LEVEL
