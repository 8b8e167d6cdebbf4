#include <algorithm>

#include "batch/driver.hpp"
#include "batch/strips.hpp"
#include "frequency/kernels.hpp"
#include "simd/rough.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr Index kDepth = 8;
// Single precision counts exactly up to here.
constexpr Index kLongestRough = 1 << 24;

Vec widened(Vec value) { return value; }
Vec widened(Rough value) { return value.vec(); }

// The first largest value so far, its place, and how many values there were.
template <class Real>
struct Leader {
  Real value = -kInf, place = 0.0, count = 0.0, least = 0.0;  // `least` only shows an infinity

  // Takes up to kDepth rows. Most have no gap, and need no count of their own.
  template <class Value>
  HC_INLINE void add(Value at, Index first, Index depth) {
    if (depth == kDepth) {
      // Written out, so that each stream has a load of its own for the hardware to follow.
      const Real rows[kDepth] = {at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)};
      Real sum = rows[0], most = sum;
      for (Index d = 1; d < kDepth; ++d) sum = sum + rows[d], most = max(most, rows[d]);
      if (all(abs(sum) < kInf)) {
        count = count + double(kDepth);
        Real where = 0.0;
        for (Index d = kDepth - 1; d > 0; --d)
          where = select(rows[d - 1] == most, Real(double(d - kDepth)), where);
        place = select(most > value, where + double(first + kDepth - 1), place);
        value = max(value, most);
        return;
      }
    }
    for (Index d = 0; d < depth; ++d) {
      const Real x = at(d);
      place = select(x > value, Real(double(first + d)), place);
      value = select(x > value, x, value);
      least = select(x < least, x, least);
      count = count + select(x == x, Real(1.0), Real(0.0));
    }
  }
};

template <bool Largest, class Value>
void find_leaders(const Strip& strip, Value at, Leader<Vec>* found) {
  const int tiles = strip.tiles();
  std::vector<Leader<decltype(at(0, 0))>> leaders(tiles);
  for (Index t = 0; t < strip.length; t += kDepth) {
    const Index depth = std::min(kDepth, strip.length - t);
    for (int tile = 0; tile < tiles; ++tile) {
      leaders[tile].add(
          [&](Index d) HC_HOT { return Largest ? at(t + d, tile) : -at(t + d, tile); }, t, depth);
    }
  }
  for (int tile = 0; tile < tiles; ++tile) {
    const auto& [value, place, count, least] = leaders[tile];
    found[tile] = {widened(value), widened(place), widened(count), widened(least)};
  }
}

template <bool Largest>
void extremes_of_strip(const Strip& strip, const Table& table) {
  const Batch& batch = *strip.batch;
  std::vector<Leader<Vec>> leaders(strip.tiles());
  const auto find = [&](auto at) { find_leaders<Largest>(strip, at, leaders.data()); };
  strip.length < kLongestRough ? strip.read<Rough>(find) : strip.read(find);
  for (int tile = 0; tile < strip.tiles(); ++tile) {
    const Leader<Vec>& leader = leaders[tile];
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
