#include <algorithm>
#include <map>

#include "batch/driver.hpp"
#include "frequency/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

struct Peak {
  double value;
  Index place;
  double trough_before;  // the least value since the peak before
};

// Of peaks that are too close in time, the largest stay.
void separate(const double* times, double separation, std::vector<Peak>& peaks) {
  sort_by(peaks, [](const Peak& a, const Peak& b) { return a.value > b.value; });
  std::map<double, Peak> kept;
  for (const Peak& peak : peaks) {
    if ((&peak - peaks.data()) % 4096 == 4095) allow_interrupt();
    const auto near = kept.upper_bound(times[peak.place] - separation);
    if (near == kept.end() || near->first >= times[peak.place] + separation)
      kept[times[peak.place]] = peak;
  }
  peaks.clear();
  for (const auto& entry : kept) peaks.push_back(entry.second);
}

// Each exceedance in turn is compared with the last peak kept. If the flow has not fallen enough
// between them, the larger stays, and is compared with the peak before that.
void find_peaks(const double* x, Index step, Span span, double threshold,
                const PeakOptions& options, std::vector<Peak>& peaks) {
  const double* times = options.times + span.start;
  double trough = kInf, last_seen = kInf;
  peaks.clear();
  for (Index i = 0; i < span.length; ++i) {
    const double value = x[i * step];
    if (!(value < kInf)) continue;
    if (times[i] - std::exchange(last_seen, times[i]) > options.longest_gap) trough = -kInf;
    bool kept = value > threshold;
    while (kept && options.decluster && !peaks.empty()) {
      const Peak last = peaks.back();
      if (trough <=
          (std::isnan(options.trough) ? threshold : options.trough * std::min(value, last.value)))
        break;
      kept = value > last.value;
      if (kept) {
        trough = std::min({trough, last.value, last.trough_before});
        peaks.pop_back();
      }
    }
    if (kept) peaks.push_back({value, i, trough});
    trough = kept ? kInf : std::min(trough, value);
  }
  if (options.separation > 0) separate(times, options.separation, peaks);
}

}  // namespace

void threshold_peaks(const Batch& batch, const PeakOptions& options, Index room,
                     const Table& table) {
  for_each_tile(
      batch, {.arrangement = Arrangement::kWithGaps, .longest_across = 1024}, [&](Tile& tile) {
        const Lanes thresholds = select(tile.outcome.ok(), tile.read(options.threshold), kNaN);
        std::vector<Peak> peaks;
        for (int lane = 0; lane < tile.count; ++lane) {
          const Index series = tile.first + lane;
          find_peaks(tile.data + lane, tile.step(), batch.span(series / batch.columns),
                     thresholds[lane], options, peaks);
          table.row(0)[series] = double(peaks.size());
          for (Index k = 0; k < room; ++k) {
            const bool exists = k < Index(peaks.size());
            table.row(1 + k)[series] = exists ? peaks[k].value : kNaN;
            table.row(1 + room + k)[series] = exists ? double(peaks[k].place) : kNaN;
          }
        }
      });
}

}  // namespace hc::HC_LEVEL
