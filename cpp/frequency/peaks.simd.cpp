#include <algorithm>
#include <map>

#include "batch/driver.hpp"
#include "frequency/kernels.hpp"
#include "simd/sort.hpp"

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

// One series of a tile, with its sign turned if peaks are to lie below.
struct Flows {
  const double* data;
  Index step;
  Span span;
  double sign;

  // NaN in a gap.
  double operator[](Index i) const { return data[i * step] < kInf ? sign * data[i * step] : kNaN; }
};

struct Intervals {
  double exceedances = 0, index = kNaN;
  Index run = 0;
};

// Ferro and Segers (2003). The time between exceedances counts only the steps that have a value.
Intervals intervals_of(const Flows& x, double threshold) {
  std::vector<double> waits;
  Intervals found;
  double wait = 0;
  for (Index i = 0; i < x.span.length; ++i) {
    wait += x[i] == x[i];
    if (!(x[i] > threshold)) continue;
    if (found.exceedances++ > 0) waits.push_back(wait);
    wait = 0;
  }
  if (waits.empty()) return found;
  sort_values(waits.data(), std::ssize(waits));
  const double shift = waits.back() > 2;
  double sum = 0, squares = 0;
  for (const double each : waits)
    sum += each - shift, squares += (each - shift) * (each - 2 * shift);
  found.index = std::min(2 * sum * sum / (double(waits.size()) * squares), 1.0);
  const auto between_clusters = Index(found.index * found.exceedances);
  if (between_clusters < std::ssize(waits)) found.run = Index(waits.end()[-1 - between_clusters]);
  return found;
}

// Each exceedance in turn is compared with the last peak kept. If the flow has not fallen enough
// between them, the larger stays, and is compared with the peak before that.
void peaks_by_troughs(const Flows& x, double threshold, const PeakOptions& options,
                      std::vector<Peak>& peaks) {
  const double* times = options.times + x.span.start;
  double trough = kInf, last_seen = kInf;
  for (Index i = 0; i < x.span.length; ++i) {
    const double value = x[i];
    if (std::isnan(value)) continue;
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
}

// A cluster ends after `run` values that do not pass the threshold, and its peak is its largest.
void peaks_by_runs(const Flows& x, double threshold, Index run, const PeakOptions& options,
                   std::vector<Peak>& peaks) {
  const double* times = options.times + x.span.start;
  double last_seen = kInf;
  Index quiet = run;
  for (Index i = 0; i < x.span.length; ++i) {
    const double value = x[i];
    if (std::isnan(value)) continue;
    if (times[i] - std::exchange(last_seen, times[i]) > options.longest_gap) quiet = run;
    if (!(value > threshold)) {
      ++quiet;
    } else if (std::exchange(quiet, 0) >= run) {
      peaks.push_back({value, i, kInf});
    } else if (value > peaks.back().value) {
      peaks.back() = {value, i, kInf};
    }
  }
}

Index run_of(const Flows& x, double threshold, const PeakOptions& options) {
  return options.run == kRunByIntervals ? intervals_of(x, threshold).run : options.run.value_or(1);
}

void find_peaks(const Flows& x, double threshold, const PeakOptions& options,
                std::vector<Peak>& peaks) {
  peaks.clear();
  if (options.run) {
    peaks_by_runs(x, threshold, run_of(x, threshold, options), options, peaks);
  } else {
    peaks_by_troughs(x, threshold, options, peaks);
  }
  if (options.separation > 0) separate(options.times + x.span.start, options.separation, peaks);
}

// The count does not rise steadily as the threshold falls, since peaks merge. So the search comes
// down from the top in small steps, and then halves the last one.
double threshold_leaving(const Flows& x, double count, const PeakOptions& options) {
  std::vector<double> levels;
  for (Index i = 0; i < x.span.length; ++i) {
    if (x[i] == x[i]) levels.push_back(x[i]);
  }
  sort_values(levels.data(), std::ssize(levels));
  const Index last = std::ssize(levels) - 1;
  if (!(count >= 1 && count <= double(last))) return kNaN;
  std::vector<Peak> peaks;
  const auto is_enough = [&](Index rank) {
    allow_interrupt();
    find_peaks(x, levels[last - rank], options, peaks);
    return double(peaks.size()) >= count;
  };
  Index too_high = Index(count) - 1, rank = too_high + 1;
  for (; !is_enough(rank); rank = std::min(rank + rank / 8 + 1, last)) {
    if ((too_high = rank) == last) return kNaN;
  }
  while (rank - too_high > 1) {
    const Index middle = (rank + too_high) / 2;
    (is_enough(middle) ? rank : too_high) = middle;
  }
  return levels[last - rank];
}

// The kernel is given the number of the series, and the field's value; that is NaN if it has
// failed.
void for_each_record(const Batch& batch, const Field& field, double sign,
                     FunctionRef<void(Index series, const Flows&, double given)> kernel) {
  const Needs needs{.arrangement = Arrangement::kWithGaps, .longest_across = 1024};
  for_each_tile(batch, needs, [&](Tile& tile) {
    const Lanes given = select(tile.outcome.ok(), tile.read(field), kNaN);
    for (int lane = 0; lane < tile.count; ++lane) {
      const Index series = tile.first + lane;
      kernel(series, {tile.data + lane, tile.step(), batch.span(series / batch.columns), sign},
             given[lane]);
    }
  });
}

}  // namespace

void threshold_peaks(const Batch& batch, const Field& threshold, const PeakOptions& options,
                     Index room, const Table& table) {
  for_each_record(batch, threshold, options.sign, [&](Index series, const Flows& x, double level) {
    std::vector<Peak> peaks;
    find_peaks(x, x.sign * level, options, peaks);
    table.row(0)[series] = double(peaks.size());
    for (Index k = 0; k < room; ++k) {
      const bool exists = k < Index(peaks.size());
      table.row(1 + k)[series] = exists ? x.sign * peaks[k].value : kNaN;
      table.row(1 + room + k)[series] = exists ? double(peaks[k].place) : kNaN;
    }
  });
}

void threshold_for_count(const Batch& batch, const Field& count, const PeakOptions& options,
                         const Table& table) {
  for_each_record(batch, count, options.sign, [&](Index series, const Flows& x, double wanted) {
    table.row(0)[series] = x.sign * threshold_leaving(x, wanted, options);
  });
}

void extremal_index(const Batch& batch, const Field& threshold, const PeakOptions& options,
                    const Table& table) {
  for_each_record(batch, threshold, options.sign, [&](Index series, const Flows& x, double level) {
    const Intervals found = intervals_of(x, x.sign * level);
    const Index run = run_of(x, x.sign * level, options);
    std::vector<Peak> peaks;
    peaks_by_runs(x, x.sign * level, run, options, peaks);
    const double rows[] = {found.index, double(run), found.exceedances, double(peaks.size())};
    for (int k = 0; k < 4; ++k) table.row(k)[series] = rows[k];
  });
}

}  // namespace hc::HC_LEVEL
