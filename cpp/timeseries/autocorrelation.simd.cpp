#include <algorithm>

#include "batch/driver.hpp"
#include "timeseries/kernels.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr int kLagBlock = 6;  // lags summed in one pass: as many as the registers hold

// Replaces values by deviations from their mean, and gaps by 0. Deviations that are exactly 0
// become -0, which leaves the products as they are and tells them from gaps.
void centre(Sample& sample) {
  sample.standardise();
  Vec sum = 0.0;
  for (Index t = 0; t < sample.rows; ++t) sum += select(sample.row(t) < kInf, sample.row(t), 0.0);
  const Vec mean = sample.total(sum) / sample.n;
  for (Index t = 0; t < sample.rows; ++t) {
    const Vec x = sample.row(t);
    select(x < kInf, -(mean - x), 0.0).store(sample.data + t * kLanes);
  }
}

// Sums of x(t) x(t + lag), for lags up to the end of the block that holds `last_lag`.
void lagged_products(const Sample& sample, Index last_lag, Vec* out) {
  const Index lag_step = sample.along ? 1 : kLanes;
  for (Index first = 0; first <= last_lag; first += kLagBlock) {
    Vec sums[kLagBlock];
    for (Vec& sum : sums) sum = 0.0;
    const double* const end = sample.data + sample.rows * kLanes - first * lag_step;
    for (const double* row = sample.data; row < end; row += kLanes) {
      const Vec x = Vec::load(row);
      for (int k = 0; k < kLagBlock; ++k) {
        sums[k] = fma(x, Vec::load(row + (first + k) * lag_step), sums[k]);
      }
    }
    for (int k = 0; k < kLagBlock; ++k) out[first + k] = sample.total(sums[k]);
  }
}

// Whether any two values lie this far apart.
Mask has_pair(const Sample& sample, Index lag) {
  const auto present = [](Vec x) { return 1.0 / x < kInf; };  // false for +0 alone
  const Index distance = lag * (sample.along ? 1 : kLanes);
  const double* const end = sample.data + sample.rows * kLanes - distance;
  Vec pairs = 0.0;
  for (const double* row = sample.data; row < end; row += kLanes) {
    pairs += select(present(Vec::load(row)) & present(Vec::load(row + distance)), 1.0, 0.0);
  }
  return sample.total(pairs) > 0.0;
}

// The Durbin-Levinson recursion; `phi` holds the autoregression of the current order.
void partial_autocorrelations(const Vec* rho, Index last_lag, Vec* phi, Vec* out) {
  Vec variance = out[0] = 1.0;
  for (Index k = 1; k <= last_lag; ++k) {
    Vec predicted = 0.0;
    for (Index j = 1; j < k; ++j) predicted = fma(phi[j], rho[k - j], predicted);
    const Vec partial = out[k] = phi[k] = (rho[k] - predicted) / variance;
    for (Index j = 1; 2 * j <= k; ++j) {
      const Vec near = phi[j], far = phi[k - j];
      phi[j] = fma(-partial, far, near);
      phi[k - j] = fma(-partial, near, far);
    }
    variance *= (1.0 - partial) * (1.0 + partial);
  }
}

}  // namespace

void autocorrelation(const Batch& batch, Index last_lag, bool partial, const Table& table) {
  const Needs needs{.arrangement = Arrangement::kWithGaps,
                    .nanoseconds_per_value = 1.0 + 0.05 * double(last_lag),
                    .longest_across = 4096,
                    .zero_rows = kLagBlock};
  for_each_tile(batch, needs, [&](Tile& tile) {
    tile.require_count(double(last_lag + 1));
    tile.require_count(2.0);
    tile.require_spread();
    const Index size = last_lag + kLagBlock;
    Vec *rho = tile.scratch->rows(3 * size), *result = rho;
    centre(tile);
    lagged_products(tile, last_lag, rho);
    for (Index k = last_lag; k >= 0; --k) {
      const Mask zero = tile.outcome.ok() & (rho[k] == 0.0);
      if (any(zero)) tile.outcome.fail(zero & !has_pair(tile, k), Status::kTooFew);
      rho[k] /= rho[0];
    }
    if (partial) {
      result = rho + size;
      partial_autocorrelations(rho, last_lag, rho + 2 * size, result);
      // Only a matrix that is singular to rounding can break this bound.
      for (Index k = 1; k <= last_lag; ++k) {
        tile.outcome.require(abs(result[k]) <= 1.0, Status::kNoSolution);
      }
    }
    for (Index k = 0; k <= last_lag; ++k) tile.write(table, k, result[k]);
  });
}

}  // namespace hc::HC_LEVEL
