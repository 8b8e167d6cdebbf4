#include <cmath>

#include "batch/driver.hpp"
#include "math/gamma.hpp"
#include "sample/kernels.hpp"
#include "sample/limits.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

Vec power(Vec x, double exponent) {
  if (exponent != std::floor(exponent)) return exp(exponent * log(x));
  Vec result = 1.0, base = exponent < 0 ? 1.0 / x : x;
  for (int rest = static_cast<int>(std::abs(exponent)); rest > 0; rest /= 2, base *= base) {
    if (rest % 2) result *= base;
  }
  return result;
}

// z! / (z - fraction)!, which continues a falling factorial past its whole factors.
Vec falling(Vec z, double fraction) {
  if (fraction == 0) return 1.0;
  return exp(fraction * log_gamma_slope(max(z, 0.0) + 1.0, -fraction));
}

}  // namespace

// A value with `below` smaller and `above` larger ones has the weight
// below^(j) above^(k) / (n - 1)^(j + k), in falling factorials.
void weighted_moment(const Batch& batch, double i, double j, double k, const Table& table) {
  const int low = static_cast<int>(j), high = static_cast<int>(k);
  const double cost = j == low && k == high ? 3 : 30;
  for_each_tile(batch, {Arrangement::kSorted, cost}, [&](Tile& tile) {
    tile.require_count(j + k + 1);
    if (i != std::floor(i)) tile.outcome.require(tile.min >= 0.0, Status::kOutOfSupport);
    if (i < 0) {
      const Vec zeros = tile.sum([](Vec x) { return select(x == 0.0, 1.0, 0.0); });
      tile.outcome.require(zeros == 0.0, Status::kOutOfSupport);
    }
    const Vec last = tile.n - 1.0;
    Vec factor[2 * kMostTrimmed];
    for (int m = 0; m < low + high; ++m) factor[m] = 1.0 / (last - m);
    const Vec room = select(tile.outcome.ok(), last - (low + high), 2.0);
    const Vec share = 1.0 / (tile.n * falling(room, (j - low) + (k - high)));
    const Vec moment = tile.sums<1>([&](Vec x, Vec below, Vec* term) HC_HOT {
      const Vec above = last - below;
      Vec weight = share * falling(below - low, j - low) * falling(above - high, k - high);
      for (int m = 0; m < low; ++m) weight *= (below - m) * factor[m];
      for (int m = 0; m < high; ++m) weight *= (above - m) * factor[low + m];
      term[0] = product_or_zero(weight, power(x, i));
    })[0];
    tile.outcome.require(isfinite(moment), Status::kNoSolution);
    tile.write(table, 0, moment);
  });
}

}  // namespace hc::HC_LEVEL
