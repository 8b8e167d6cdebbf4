#include <algorithm>

#include "batch/driver.hpp"
#include "sample/kernels.hpp"
#include "sample/ranks.hpp"

namespace hc::HC_LEVEL {
namespace {

// The first rank from `begin` whose value reaches the edge.
Index first_reaching(LaneValues values, Index begin, Index end, double edge) {
  for (Index length = end - begin; length > 0;) {
    const Index half = length / 2;
    begin += values[begin + half] < edge ? length - half : 0;
    length = half;
  }
  return begin;
}

}  // namespace

void frequency_table(const Batch& batch, const Classes& classes, const Table& edges,
                     const Table& counts) {
  const auto& given = classes.edges;
  const auto& steps = classes.least_sizes;
  for_each_tile(batch, {.arrangement = Arrangement::kSorted}, [&](Tile& tile) {
    if (given.empty()) {
      tile.require_spread();
      tile.outcome.require(isfinite(tile.max - tile.min), Status::kNoSolution);
    } else {
      const Mask covered = (tile.min >= given.front()) & (tile.max <= given.back());
      tile.outcome.require(covered, Status::kOutOfSupport);
    }
    const Lanes sizes = select(tile.outcome.ok(), tile.n, 0.0), least = tile.min, most = tile.max;
    for (int lane = 0; lane < tile.count; ++lane) {
      const Index series = tile.first + lane, n = static_cast<Index>(sizes[lane]);
      const Index used = std::upper_bound(steps.begin(), steps.end(), n) - steps.begin();
      const double width = (most[lane] - least[lane]) / double(used);
      const auto edge = [&](Index k) {
        if (n == 0) return kNaN;
        if (!given.empty()) return given[k];
        return k < used ? std::min(least[lane] + double(k) * width, most[lane]) : most[lane];
      };
      edges.row(0)[series] = edge(0);
      for (Index k = 1, begin = 0; k <= Index(steps.size()); ++k) {
        const double upper = edges.row(k)[series] = edge(k);
        const Index end = k < used ? first_reaching({tile, lane}, begin, n, upper) : n;
        counts.row(k - 1)[series] = double(end - begin);
        begin = end;
      }
    }
  });
}

}  // namespace hc::HC_LEVEL
