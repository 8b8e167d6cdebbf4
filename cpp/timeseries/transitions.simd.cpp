#include <algorithm>

#include "batch/driver.hpp"
#include "math/dense.hpp"
#include "simd/sort.hpp"
#include "timeseries/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

Numbers equal_shares(const double* x, Index length, int states) {
  Numbers sorted, edges(states - 1, kNaN);
  std::copy_if(x, x + length, std::back_inserter(sorted),
               [](double value) { return value < kInf; });
  sort_values(sorted.data(), Index(sorted.size()));
  for (int k = 1; k < states && sorted.size() > 1; ++k) {
    const double place = double(sorted.size() - 1) * k / states;
    const auto below = static_cast<std::size_t>(place);
    edges[k - 1] = sorted[below] + (place - double(below)) * (sorted[below + 1] - sorted[below]);
  }
  return edges;
}

}  // namespace

void count_transitions(const Batch& batch, int states, const std::vector<Field>& given,
                       const Table& edges_out, const Table& table) {
  for_each_series(batch, 10, [&](Tile& tile, Index length) {
    Numbers edges = given.empty() ? equal_shares(tile.data, length, states) : Numbers();
    for (const Field& field : given) edges.push_back(first_lane(tile.read(field)));
    if (given.empty() && length > 1) tile.require_spread();
    // A gap is one more state, which is counted and then ignored.
    for (Index i = 0; i < tile.rows; ++i) {
      Vec state = 0.0;
      for (const double edge : edges) state = select(tile.row(i) >= edge, state + 1.0, state);
      select(tile.row(i) < kInf, state, states).store(tile.data + i * kLanes);
    }
    const int width = states + 1;
    std::vector<Index> counts(width * width);
    for (Index t = 1; t < length; ++t) ++counts[int(tile.data[t - 1]) * width + int(tile.data[t])];
    const auto count = [&](int k) { return double(counts[k / states * width + k % states]); };
    bool any_pair = false;
    for (int k = 0; k < states * states; ++k) any_pair |= count(k) > 0;
    tile.outcome.require(any_pair, Status::kTooFew);
    for (int k = 0; k + 1 < states; ++k) tile.write(edges_out, k, edges[k]);
    for (int k = 0; k < states * states; ++k) tile.write(table, k, count(k));
  });
}

}  // namespace hc::HC_LEVEL
