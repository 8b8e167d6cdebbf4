#include "batch/driver.hpp"
#include "sample/kernels.hpp"
#include "sample/ranks.hpp"

namespace hc::HC_LEVEL {
namespace {

// The value of the first of the longest runs; NaN if none repeats.
Vec mode(const Sample& sorted) {
  Vec best = kNaN, longest = 1.0, run = 0.0, previous = kNaN;
  const Index places = sorted.along ? sorted.rows * kLanes : sorted.rows;
  for (Index i = 0; i < places; ++i) {
    const Vec x = sorted.along ? Vec(sorted.data[i]) : sorted.row(i);
    run = select((x == previous) & (x < kInf), run + 1.0, 1.0);
    best = select(run > longest, x, best);
    longest = max(longest, run);
    previous = x;
  }
  return best;
}

Vec median(const Sample& sorted) {
  const Vec low = value_at(sorted, 0.5 * (sorted.n - 1.0)), high = value_at(sorted, 0.5 * sorted.n);
  return select(isfinite(low + high), 0.5 * (low + high), 0.5 * low + 0.5 * high);
}

}  // namespace

void describe(const Batch& batch, double ddof, const Table& table) {
  for_each_tile(batch, {.arrangement = Arrangement::kSorted}, [&](Tile& tile) {
    const Vec n = tile.n, least = tile.min, most = tile.max;
    const Vec middle = median(tile), commonest = mode(tile);
    const Units units = tile.standardise();
    const Vec centre = tile.sum([](Vec x) { return x; }) / n;
    const auto [second, third, fourth, ranked] =
        tile.sums<4>([&](Vec x, Vec rank, Vec* term) HC_HOT {
          term[0] = square(x - centre);
          term[1] = term[0] * (x - centre);
          term[2] = square(term[0]);
          term[3] = (x - centre) * (2.0 * rank - (n - 1.0));
        });
    const auto where = [](Mask exists, Vec value) { return select(exists, value, kNaN); };
    const Vec mean = fma(units.scale, centre, units.origin);
    const Vec spread = where(n > ddof, second / (n - ddof)), std = units.scale * sqrt(spread);
    const Mask has_skew = (n > 2.0) & (least < most), has_kurtosis = has_skew & (n > 3.0);
    const Vec skew = n * sqrt(n - 1.0) * third / ((n - 2.0) * second * sqrt(second));
    const Vec flatness = n * fourth / square(second);
    const Vec factor = where(has_kurtosis, (n - 1.0) / ((n - 2.0) * (n - 3.0)));
    const Vec rows[kDescribed] = {
        least,
        most,
        mean,
        middle,
        commonest,
        spread * units.scale * units.scale,
        std,
        where(abs(mean) > 0.0, std / mean),
        where(has_skew, skew),
        factor * ((n + 1.0) * flatness - 3.0 * (n - 1.0)),
        factor * n * flatness,
        std / sqrt(n),
        std / sqrt(2.0 * n),
        where(has_skew, sqrt(6.0 * n * (n - 1.0) / ((n - 2.0) * (n + 1.0) * (n + 3.0)))),
        where(abs(mean) > 0.0, units.scale * (ranked / (n * (n - 1.0))) / mean),
    };
    for (int k = 0; k < kDescribed; ++k) tile.write(table, k, rows[k]);
  });
}

}  // namespace hc::HC_LEVEL
