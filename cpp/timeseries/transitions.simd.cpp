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
    Matrix counts(states);
    bool any_pair = false;
    for (Index t = 0, before = -1; t < length; ++t) {
      Index state = tile.data[t] < kInf ? 0 : -1;
      for (const double edge : edges) state += state >= 0 && tile.data[t] >= edge;
      if (state >= 0 && before >= 0) ++counts(int(before), int(state)), any_pair = true;
      before = state;
    }
    tile.outcome.require(any_pair, Status::kTooFew);
    for (int k = 0; k + 1 < states; ++k) tile.write(edges_out, k, edges[k]);
    for (int k = 0; k < states * states; ++k) tile.write(table, k, counts.entries[k]);
  });
}

}  // namespace hc::HC_LEVEL
