#include "batch/driver.hpp"
#include "math/roots.hpp"
#include "sample/kernels.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// ln(x / least), keeping the digits of values that are close together.
Vec log_ratio(Vec x, Vec least) {
  const Vec rise = (x - least) / least, near = log1p(rise);
  const Mask overflows = (rise > 1e300) & (x < kInf);
  return any(overflows) ? select(overflows, log(x) - log(least), near) : near;
}

// With logarithms z in [0, 1] and y = (e^(t z) - 1) / t, the profile log-likelihood is
// n (t mean(z) - ln std(y)), which is concave in t. This is minus its slope, over n. Measuring z
// from the end that t favours keeps every exponent negative.
Vec descent(const Sample& logs, Vec mean, Vec t) {
  const Vec end = select(t > 0.0, 1.0, 0.0);
  const auto [y, dy, yy, ydy] = logs.sums<4>([&](Vec z, Vec, Vec* term) HC_HOT {
    const Vec w = z - end, a = t * w, e = inlined::exp(a), inverse = 1.0 / a;
    const Mask small = a > -0.25;
    // (e^a - 1) / a and its derivative.
    const Vec series = polynomial(a, 1. / 2, 1. / 3, 1. / 8, 1. / 30, 1. / 144, 1. / 840, 1. / 5760,
                                  1. / 45360, 1. / 403200, 1. / 3991680, 1. / 43545600);
    const Vec ratio = select(small, fma(-a, series, e), (e - 1.0) * inverse);
    term[0] = w * ratio;
    term[1] = w * w * select(small, series, (e - ratio) * inverse);
    term[2] = term[0] * term[0];
    term[3] = term[0] * term[1];
  });
  return (end - mean) + (logs.n * ydy - y * dy) / (logs.n * yy - y * y);
}

}  // namespace

void boxcox_lambda(const Batch& batch, const Table& table) {
  for_each_tile(batch, {.nanoseconds_per_value = 30}, [&](Tile& tile) {
    tile.outcome.require(tile.min > 0.0, Status::kOutOfSupport);
    tile.require_count(3.0);
    tile.require_spread();
    const Vec range = log_ratio(tile.max, tile.min);
    for (Index i = 0; i < tile.rows; ++i) {
      (log_ratio(tile.row(i), tile.min) / range).store(tile.data + i * kLanes);
    }
    const Vec mean = tile.sum([](Vec z) { return z; }) / tile.n;
    // The root is largest, about n, when one value stands apart from all the others.
    const Vec bound = 4.0 * tile.n + 50.0;
    const Vec root = find_root([&](Vec t) { return descent(tile, mean, t); },
                               select(tile.outcome.ok(), 0.0, kNaN), -bound, bound);
    tile.outcome.require(isfinite(root), Status::kNotConverged);
    tile.write(table, 0, root / range);
  });
}

}  // namespace hc::HC_LEVEL
