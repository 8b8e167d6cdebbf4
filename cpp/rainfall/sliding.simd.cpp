#include "batch/driver.hpp"
#include "rainfall/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

// Entry i + 1 has the sum up to value i, and the length of the unbroken run that ends there. Sums
// start afresh with each period, so they lose few digits.
struct Running {
  std::vector<double> sums, runs;
};

}  // namespace

void sliding_totals(const Batch& batch, const SlidingOptions& options, const Table& table) {
  const Index count = std::ssize(options.windows);
  for_each_series(batch, 2.0 + double(count), [&](Tile& tile, Index length) {
    const Index group = tile.first / batch.columns, lead = options.leads[group];
    const Index* ticks = options.ticks + batch.span(group).start;
    tile.outcome.require(tile.min >= 0.0, Status::kOutOfSupport);
    auto& [sums, runs] = tile.state<Running>();
    sums.assign(length + 1 + kLanes, 0.0), runs.assign(length + 1 + kLanes, 0.0);
    for (Index i = 0; i < length; ++i) {
      const bool is_known = tile.data[i] < kInf, follows = i > 0 && ticks[i] == ticks[i - 1] + 1;
      sums[i + 1] = sums[i] + (is_known ? tile.data[i] : 0);
      runs[i + 1] = is_known ? 1 + follows * runs[i] : 0;
    }
    const double before = lead < length ? std::max(runs[lead + 1] - 1, 0.0) : 0;
    for (Index k = 0; k < count; ++k) {
      const Index window = options.windows[k];
      Vec largest = -kInf, whole = 0.0;
      for (Index end = std::max(lead + 1, window); end <= length; end += kLanes) {
        const Mask fits = Vec::load(&runs[end]) >= double(window);
        largest = max(largest,
                      select(fits, Vec::load(&sums[end]) - Vec::load(&sums[end - window]), -kInf));
        whole += select(fits, 1.0, 0.0);
      }
      const double found = lane_sum(whole), excused = std::max(double(window - 1) - before, 0.0);
      tile.write(table, k, found > 0 ? lane_max(largest) : kNaN);
      tile.write(table, count + k, found > 0 ? found + excused : 0);
      allow_interrupt();
    }
  });
}

}  // namespace hc::HC_LEVEL
