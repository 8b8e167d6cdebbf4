#include <algorithm>

#include "batch/driver.hpp"
#include "frequency/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

// The first largest value so far, its place, and how many values there were.
struct Leader {
  Vec value = -kInf, place = 0.0, count = 0.0, least = 0.0;  // `least` only shows an infinity

  static constexpr Index kDepth = 8;

  // Takes up to kDepth rows. Most have no gap and no new leader, and are soon done with.
  template <class Value>
  HC_INLINE void add(Value at, Index first, Index depth) {
    if (depth == kDepth) {
      Vec sum = at(0), most = sum;
      for (Index d = 1; d < kDepth; ++d) sum += at(d), most = max(most, at(d));
      if (all(isfinite(sum))) {
        count += double(kDepth);
        if (!any(most > value)) return;
        Vec where = 0.0;
        for (Index d = kDepth - 1; d > 0; --d)
          where = select(at(d - 1) == most, double(d - kDepth), where);
        place = select(most > value, where + double(first + kDepth - 1), place);
        value = max(value, most);
        return;
      }
    }
    for (Index d = 0; d < depth; ++d) {
      const Vec x = at(d);
      place = select(x > value, double(first + d), place);
      value = select(x > value, x, value);
      least = select(x < least, x, least);
      count += select(x == x, 1.0, 0.0);
    }
  }
};

// A time-first grid is read just once, in long runs along its rows, with no tile in between.
template <class Real, bool Largest>
void stream_grid(const Batch& batch, const Table& table) {
  constexpr Index kWidth = 2048, kDepth = Leader::kDepth;
  const Index blocks = (batch.columns + kWidth - 1) / kWidth;
  const Vec sign = Largest ? 1.0 : -1.0;
  const double cost = 0.5 * kWidth * double(batch.length / batch.groups);
  run_parallel(batch.execution, batch.groups * blocks, cost, 1, [&](WorkQueue& queue) {
    for (Index item, end; queue.take(item, end);) {
      for (; item < end; ++item) {
        const Span span = batch.span(item / blocks);
        const Index first = item % blocks * kWidth, width = std::min(kWidth, batch.columns - first);
        const Index vectors = (width + kLanes - 1) / kLanes, step = batch.source.values.step;
        const auto column_of = [&](Index v) {
          return std::min(first + v * kLanes, batch.columns - kLanes);
        };
        Leader leaders[kWidth / kLanes];
        for (Index t = 0; t < span.length; t += kDepth) {
          const char* rows = batch.source.values.data + (span.start + t) * step;
          const Index depth = std::min(kDepth, span.length - t);
          for (Index v = 0; v < vectors; ++v) {
            const auto value = [&](Index d) HC_HOT {
              const Vec x =
                  Vec::load(reinterpret_cast<const Real*>(rows + d * step) + column_of(v));
              return Largest ? x : -x;
            };
            leaders[v].add(value, t, depth);
          }
        }
        for (Index v = 0; v < vectors; ++v) {
          const Leader& leader = leaders[v];
          const Lanes value = sign * leader.value, place = leader.place, count = leader.count,
                      least = leader.least;
          for (Index lane = std::max<Index>(0, first + v * kLanes - column_of(v)); lane < kLanes;
               ++lane) {
            const Index series = item / blocks * batch.columns + column_of(v) + lane;
            const bool finite = std::isfinite(value[lane]) && std::isfinite(least[lane]);
            batch.n[series] = static_cast<Index>(count[lane]);
            batch.status[series] = batch.propagate_missing && batch.n[series] < span.length
                                       ? Status::kMissing
                                   : count[lane] == 0 ? Status::kTooFew
                                   : finite           ? Status::kOk
                                                      : Status::kOutOfSupport;
            const bool ok = batch.status[series] == Status::kOk;
            table.row(0)[series] = ok ? value[lane] : kNaN;
            table.row(1)[series] = ok ? place[lane] : kNaN;
            table.row(2)[series] = finite ? count[lane] : 0;
          }
        }
      }
    }
  });
}

void extreme_of_series(const Tile& tile, int lane, const ExtremeOptions& options,
                       const Table& table) {
  const Index series = tile.first + lane, group = series / tile.batch->columns,
              window = options.window;
  const Span span = tile.batch->span(group);
  const double* x = tile.data + lane;
  const Index* ticks = options.ticks + span.start;
  const double sign = options.largest ? 1 : -1;
  double best = -kInf, place = kNaN, count = 0;
  for (Index end = std::max(options.leads[group], window - 1); end < span.length; ++end) {
    if (ticks[end] - ticks[end - window + 1] != window - 1) continue;
    // Each window is added afresh: a running sum would leave rounding in a run of zero flows.
    double sum = 0;
    for (Index i = end - window + 1; i <= end; ++i) sum += x[i * tile.step()];
    if (!(sum < kInf)) continue;
    ++count;
    if (sign * sum > best) best = sign * sum, place = double(end);
  }
  const bool ok = count > 0 && Lanes(tile.outcome.code)[lane] == 0;
  table.row(0)[series] = ok ? sign * best / double(window) : kNaN;
  table.row(1)[series] = ok ? place : kNaN;
  table.row(2)[series] =
      Lanes(tile.outcome.code)[lane] == double(Status::kOutOfSupport) ? 0 : count;
}

}  // namespace

void period_extremes(const Batch& batch, const ExtremeOptions& options, const Table& table) {
  const Source& source = batch.source;
  const int size = source.native_float_size;
  if (options.window == 1 && batch.columns >= kLanes && batch.groups > 0 && !source.mask.data &&
      !batch.order && source.values.columns.is_contiguous(size)) {
    if (size == 8)
      return (options.largest ? stream_grid<double, true> : stream_grid<double, false>)(batch,
                                                                                        table);
    if (size == 4)
      return (options.largest ? stream_grid<float, true> : stream_grid<float, false>)(batch, table);
  }
  const Needs needs{.arrangement = Arrangement::kWithGaps,
                    .nanoseconds_per_value = 3.0 + double(options.window),
                    .longest_across = 1024};
  for_each_tile(batch, needs, [&](Tile& tile) {
    for (int lane = 0; lane < tile.count; ++lane) extreme_of_series(tile, lane, options, table);
  });
}

}  // namespace hc::HC_LEVEL
