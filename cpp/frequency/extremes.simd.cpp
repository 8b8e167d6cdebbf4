#include <algorithm>

#include "batch/driver.hpp"
#include "batch/strips.hpp"
#include "frequency/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

// The first largest value so far, its place, and how many values there were.
struct Leader {
  Vec value = -kInf, place = 0.0, count = 0.0, least = 0.0;  // `least` only shows an infinity

  static constexpr Index kDepth = 8;

  // Takes up to kDepth rows. Most have no gap, and need no count of their own.
  template <class Value>
  HC_INLINE void add(Value at, Index first, Index depth) {
    if (depth == kDepth) {
      // Written out, so that each stream has a load of its own for the hardware to follow.
      const Vec rows[kDepth] = {at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
      Vec sum = rows[0], most = sum;
      for (Index d = 1; d < kDepth; ++d) sum += rows[d], most = max(most, rows[d]);
      if (all(isfinite(sum))) {
        count += double(kDepth);
        Vec where = 0.0;
        for (Index d = kDepth - 1; d > 0; --d)
          where = select(rows[d - 1] == most, double(d - kDepth), where);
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

template <bool Largest>
void extremes_of_strip(const Strip& strip, const Table& table) {
  const Batch& batch = *strip.batch;
  Leader leaders[Strip::kMostTiles];
  strip.read([&](auto at) {
    for (Index t = 0; t < strip.length; t += Leader::kDepth) {
      const Index depth = std::min(Leader::kDepth, strip.length - t);
      for (int tile = 0, tiles = strip.tiles(); tile < tiles; ++tile) {
        leaders[tile].add(
            [&](Index d) HC_HOT { return Largest ? at(t + d, tile) : -at(t + d, tile); }, t, depth);
      }
    }
  });
  for (int tile = 0; tile < strip.tiles(); ++tile) {
    const Leader& leader = leaders[tile];
    const Mask finite = isfinite(leader.value) & isfinite(leader.least);
    Outcome outcome;
    outcome.fail(Mask(batch.propagate_missing) & (leader.count < double(strip.length)),
                 Status::kMissing);
    outcome.require(leader.count > 0.0, Status::kTooFew);
    outcome.require(finite, Status::kOutOfSupport);
    const Index first = strip.first + strip.start_of(tile);
    select(outcome.ok(), Largest ? leader.value : -leader.value, kNaN).store(table.row(0) + first);
    select(outcome.ok(), leader.place, kNaN).store(table.row(1) + first);
    select(finite, leader.count, 0.0).store(table.row(2) + first);
    const Lanes count = leader.count, codes = outcome.code;
    for (int lane = 0; lane < kLanes; ++lane) {
      batch.n[first + lane] = static_cast<Index>(count[lane]);
      batch.status[first + lane] = static_cast<Status>(static_cast<int>(codes[lane]));
    }
  }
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
    if (end % 4096 == 4095) allow_interrupt();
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
  const auto in_place = [&](const Strip& strip) {
    (options.largest ? extremes_of_strip<true> : extremes_of_strip<false>)(strip, table);
  };
  if (options.window == 1 && for_each_strip(batch, in_place)) return;
  const Needs needs{.arrangement = Arrangement::kWithGaps,
                    .nanoseconds_per_value = 3.0 + double(options.window),
                    .longest_across = 1024};
  for_each_tile(batch, needs, [&](Tile& tile) {
    for (int lane = 0; lane < tile.count; ++lane) extreme_of_series(tile, lane, options, table);
  });
}

}  // namespace hc::HC_LEVEL
