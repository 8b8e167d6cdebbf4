#include "sample/lmoments.hpp"

#include "batch/driver.hpp"
#include "sample/kernels.hpp"
#include "sample/limits.hpp"

namespace hc::HC_LEVEL {
namespace {

// Weights w(0) = 1 and w(r + 1) = ahead(r) u w(r) - behind(r) w(r - 1), with u linear in the rank.
// Going through orthogonal polynomials, not PWMs, avoids cancelling coefficients of 1e13.
struct Recurrence {
  Vec slope, intercept;
  Vec ahead[kHighestOrder], behind[kHighestOrder];
};

template <int Capacity>
HC_INLINE void weighted_means(const Sample& sample, const Recurrence& weights, Vec origin,
                              int count, Vec* out) {
  const auto sums = sample.sums<Capacity>(
      [&](Vec x, Vec rank, Vec* term) HC_HOT {
        const Vec u = fma(weights.slope, rank, weights.intercept);
        term[0] = x - origin;
        term[1] = u * term[0];
        for (int r = 1; r + 1 < count; ++r) {
          term[r + 1] = fma(weights.ahead[r] * u, term[r], weights.behind[r] * term[r - 1]);
        }
      },
      count);
  for (int r = 0; r < count; ++r) out[r] = sums[r] / sample.n;
}

// The weights are discrete Legendre polynomials, scaled to be 1 at the largest value.
template <int Capacity>
HC_INLINE void unbiased(const Sample& sample, int count, Vec* out) {
  const Vec n = sample.n, origin = clamp(0.0, sample.min, sample.max);
  Recurrence weights;
  weights.slope = 2.0 / (n - 1.0);
  weights.intercept = -1.0;
  for (int r = 1; r + 1 < count; ++r) {
    const Vec share = 1.0 / ((r + 1) * (n - (r + 1)));
    weights.ahead[r] = (2 * r + 1) * (n - 1.0) * share;
    weights.behind[r] = -r * (n + r) * share;
  }
  weighted_means<Capacity>(sample, weights, origin, count, out);
  out[0] += origin;
}

// The weights are Legendre polynomials at the plotting positions.
void by_position(const Sample& sample, int count, PlottingPosition position, Vec* out) {
  Recurrence weights;
  weights.slope = 2.0 / (sample.n + position.b);
  weights.intercept = (1 - position.a) * weights.slope - 1.0;
  for (int r = 1; r + 1 < count; ++r) {
    weights.ahead[r] = (2.0 * r + 1) / (r + 1);
    weights.behind[r] = -r / (r + 1.0);
  }
  weighted_means<kHighestOrder>(sample, weights, 0.0, count, out);
}

}  // namespace

void sample_lmoments(const Sample& sample, int count, Vec* out) {
  // The usual orders get loops of constant length, which stay in registers.
  if (count <= 2) return unbiased<2>(sample, 2, out);
  if (count == 3) return unbiased<3>(sample, 3, out);
  if (count == 4) return unbiased<4>(sample, 4, out);
  unbiased<kHighestOrder>(sample, count, out);
}

void lmoments(const Batch& batch, const OrderOptions& options, bool ratios, const Table& table) {
  const int count = options.count;
  for_each_tile(batch, {.arrangement = Arrangement::kSorted}, [&](Tile& tile) {
    tile.require_count(count);
    if (ratios && count > 2) tile.require_spread();
    Vec values[kHighestOrder];
    if (options.position) {
      by_position(tile, count, *options.position, values);
    } else {
      sample_lmoments(tile, count, values);
    }
    for (int r = 0; r < count; ++r) {
      if (ratios && r >= 2) values[r] /= values[1];
      tile.outcome.require(isfinite(values[r]), Status::kNoSolution);
    }
    for (int r = 0; r < count; ++r) tile.write(table, r, values[r]);
  });
}

}  // namespace hc::HC_LEVEL
