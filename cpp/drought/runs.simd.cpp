#include "batch/driver.hpp"
#include "drought/kernels.hpp"

namespace hc::HC_LEVEL {

void runs_below(const Batch& batch, const Field& thresholds, Index room, const Table& table) {
  for_each_series(batch, 3, [&](Tile& tile, Index length) {
    // An index is infinite beyond a bound of its distribution, and such a run still counts.
    const Vec code = tile.outcome.code;
    tile.outcome.code = select(code == double(Status::kOutOfSupport), 0.0, code);
    const double threshold = first_lane(tile.read(thresholds)), *x = tile.data;
    tile.outcome.require(!std::isnan(threshold), Status::kNoSolution);
    const auto is_known = [&](Index i) { return i >= 0 && i < length && x[i] < kInf; };
    const bool ok = all(tile.outcome.ok());
    Index count = 0;
    for (Index i = 0; i < length && ok; ++i) {
      if (!(x[i] < threshold)) continue;
      const Index first = i;
      double deficit = 0, least = kInf;
      for (; i < length && x[i] < threshold; ++i)
        deficit += threshold - x[i], least = std::min(least, x[i]);
      const double measures[kRunMeasures] = {double(first), double(i - first), deficit, least,
                                             double(!is_known(first - 1) || !is_known(i))};
      for (int k = 0; k < kRunMeasures && count < room; ++k)
        table.row(1 + k * room + count)[tile.first] = measures[k];
      ++count;
    }
    table.row(0)[tile.first] = double(count);
    for (; count < room; ++count) {
      for (int k = 0; k < kRunMeasures; ++k) table.row(1 + k * room + count)[tile.first] = kNaN;
    }
  });
}

}  // namespace hc::HC_LEVEL
