#include "sample/lmoments.hpp"

#include "batch/driver.hpp"
#include "sample/kernels.hpp"
#include "sample/limits.hpp"
#include "sample/ranks.hpp"

namespace hc::HC_LEVEL {
namespace {

// The weights are discrete Legendre polynomials w(r) in u = 2 rank - (n - 1), with w(r) = 1 at the
// largest value: (r + 1)(n - r - 1) w(r + 1) = (2r + 1) u w(r) - r (n + r) w(r - 1).
// Going through PWMs instead would cancel coefficients of up to 1e16.
template <int Count>
void low_orders(const Sample& sample, Vec origin, Vec* out) {
  const Vec n = sample.n, slope = 2.0 / (n - 1.0);
  Vec ahead[Count], behind[Count];
  for (int r = 1; r + 1 < Count; ++r) {
    const Vec share = 1.0 / ((r + 1) * (n - (r + 1)));
    ahead[r] = (2 * r + 1) * (n - 1.0) * share;
    behind[r] = -r * (n + r) * share;
  }
  const auto sums = sample.sums<Count>([&](Vec x, Vec rank, Vec* term) HC_HOT {
    const Vec first = fma(slope, rank, -1.0);
    term[0] = x - origin;
    term[1] = first * term[0];
    for (int r = 1; r + 1 < Count; ++r) {
      term[r + 1] = fma(ahead[r] * first, term[r], behind[r] * term[r - 1]);
    }
  });
  for (int r = 0; r < Count; ++r) out[r] = sums[r] / n;
}

// As r nears n that recurrence amplifies rounding. But C(n - 1, r) w(r) is a whole number, and for
// just those short samples it is small enough to be computed exactly.
void high_orders(const Sample& sample, Vec origin, int count, Vec* out) {
  const Vec n = sample.n;
  Vec inverse_binomial[kHighestOrder] = {1.0};
  for (int r = 1; r < count; ++r) inverse_binomial[r] = inverse_binomial[r - 1] * r / (n - r);
  const auto sums = sample.sums<kHighestOrder>(
      [&](Vec x, Vec rank, Vec* term) HC_HOT {
        const Vec u = 2.0 * rank - (n - 1.0);
        Vec whole = 1.0, earlier = 0.0;
        for (int r = 0; r < count; ++r) {
          term[r] = whole * inverse_binomial[r] * (x - origin);
          const Vec next = (2 * r + 1) * u * whole - (n * n - r * r) * earlier;
          earlier = std::exchange(whole, next / ((r + 1) * (r + 1)));
        }
      },
      count);
  for (int r = 0; r < count; ++r) out[r] = sums[r] / n;
}

// The weights are Legendre polynomials at the plotting positions.
void by_position(const Sample& sample, int count, PlottingPosition position, Vec* out) {
  const Vec slope = 2.0 / (sample.n + position.b);
  const auto sums = sample.sums<kHighestOrder>(
      [&](Vec x, Vec rank, Vec* term) HC_HOT {
        const Vec u = fma(slope, rank + (1 - position.a), -1.0);
        term[0] = x;
        term[1] = u * x;
        for (int r = 1; r + 1 < count; ++r) {
          term[r + 1] = ((2 * r + 1) * u * term[r] - r * term[r - 1]) * (1.0 / (r + 1));
        }
      },
      count);
  for (int r = 0; r < count; ++r) out[r] = sums[r] / sample.n;
}

}  // namespace

void sample_lmoments(const Sample& sample, int count, Vec* out) {
  const Vec origin = clamp(0.0, sample.min, sample.max);
  if (count <= 2) {
    low_orders<2>(sample, origin, out);
  } else if (count == 3) {
    low_orders<3>(sample, origin, out);
  } else if (count == 4) {
    low_orders<4>(sample, origin, out);
  } else {
    high_orders(sample, origin, count, out);
  }
  out[0] += origin;
}

void lmoments(const Batch& batch, const OrderOptions& options, bool ratios, const Table& table) {
  const int count = options.count, low = options.low, high = options.high;
  for_each_tile(batch, {.arrangement = Arrangement::kSorted}, [&](Tile& tile) {
    tile.require_count(count + low + high);
    if (ratios && count > 2) {
      tile.require_spread();
      if (low + high > 0) {
        const Mask spread = value_at(tile, low) < value_at(tile, tile.n - (high + 1));
        tile.outcome.require(spread, Status::kConstant);
      }
    }
    Vec values[kHighestOrder];
    if (options.position) {
      by_position(tile, count, *options.position, values);
    } else {
      sample_trimmed_lmoments(tile, count, low, high, values);
    }
    for (int r = 0; r < count; ++r) {
      if (ratios && r >= 2) values[r] /= values[1];
      tile.outcome.require(isfinite(values[r]), Status::kNoSolution);
    }
    for (int r = 0; r < count; ++r) tile.write(table, r, values[r]);
  });
}

}  // namespace hc::HC_LEVEL
