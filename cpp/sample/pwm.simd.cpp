#include "batch/driver.hpp"
#include "sample/kernels.hpp"
#include "sample/limits.hpp"

namespace hc::HC_LEVEL {
namespace {

void write_pwm(Tile& tile, const OrderOptions& options, bool exceedance, const Table& table) {
  const int count = options.count;
  tile.require_count(count);
  // Each order multiplies the weight by one factor that is linear in the rank.
  Vec shift[kHighestOrder], factor[kHighestOrder];
  for (int r = 1; r < count; ++r) {
    if (options.position) {
      const auto [a, b] = *options.position;
      shift[r] = exceedance ? a + b : 1 - a;
      factor[r] = 1.0 / (tile.n + b);
    } else {
      shift[r] = 1 - r;
      factor[r] = 1.0 / (tile.n - r);
    }
  }
  const auto sums = tile.sums<kHighestOrder>(
      [&](Vec x, Vec rank, Vec* term) HC_HOT {
        const Vec place = exceedance ? tile.n - 1.0 - rank : rank;
        term[0] = x;
        for (int r = 1; r < count; ++r) term[r] = term[r - 1] * ((place + shift[r]) * factor[r]);
      },
      count);
  for (int r = 0; r < count; ++r) tile.outcome.require(isfinite(sums[r]), Status::kNoSolution);
  for (int r = 0; r < count; ++r) tile.write(table, r, sums[r] / tile.n);
}

}  // namespace

void pwm(const Batch& batch, const OrderOptions& options, bool exceedance, const Table& table) {
  for_each_tile(batch, {.arrangement = Arrangement::kSorted},
                [&](Tile& tile) { write_pwm(tile, options, exceedance, table); });
}

void partial_pwm(const Batch& batch, int count, const Field& threshold, const Table& table) {
  for_each_tile(batch, {.arrangement = Arrangement::kSorted}, [&](Tile& tile) {
    const Vec level = tile.read(threshold);
    tile.outcome.fail(isnan(level), Status::kOutOfSupport);
    tile.outcome.require(tile.max > level, Status::kTooFew);
    for (Index i = 0; i < tile.rows; ++i) {
      select(tile.row(i) > level, tile.row(i), 0.0).store(tile.data + i * kLanes);
    }
    write_pwm(tile, {count, {}}, false, table);
  });
}

}  // namespace hc::HC_LEVEL
