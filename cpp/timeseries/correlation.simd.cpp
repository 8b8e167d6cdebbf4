#include <algorithm>

#include "batch/driver.hpp"
#include "batch/load.hpp"
#include "math/fourier.hpp"
#include "math/triangle.hpp"
#include "timeseries/kernels.hpp"
#include "timeseries/levinson.hpp"

namespace hc::HC_LEVEL {
namespace {

constexpr int kLagBlock = 6;     // lags summed in one pass: as many as the registers hold
constexpr Index kFftFrom = 500;  // lags

Needs needs_for(Index last_lag) {
  return {.arrangement = Arrangement::kWithGaps,
          .nanoseconds_per_value = 1.0 + 0.05 * double(std::min(last_lag, kFftFrom)),
          .longest_across = last_lag < kFftFrom ? 4096 : -1,
          .zero_rows = kLagBlock};
}

// Replaces values by deviations from their mean, and gaps by 0, and returns their unit. Deviations
// that are exactly 0 become -0, which leaves the products as they are and tells them from gaps.
Vec centre(Sample& sample) {
  const Vec unit = sample.standardise().scale;
  Vec sum = 0.0;
  for (Index t = 0; t < sample.rows; ++t) sum += select(sample.row(t) < kInf, sample.row(t), 0.0);
  const Vec mean = sample.total(sum) / sample.n;
  for (Index t = 0; t < sample.rows; ++t) {
    const Vec x = sample.row(t);
    select(x < kInf, -(mean - x), 0.0).store(sample.data + t * kLanes);
  }
  return unit;
}

// Writes a function of each centred value, 0 at the gaps and in the padding.
template <class Function>
double* derive(const Sample& sample, double* out, Function f) {
  for (Index t = 0; t < sample.rows + kLagBlock; ++t) {
    select(1.0 / sample.row(t) < kInf, f(sample.row(t)), 0.0).store(out + t * kLanes);
  }
  return out;
}

// Sums of a(t) b(t + lag), for lags up to the end of the block that holds `last_lag`.
void lagged_products(const Sample& sample, const double* a, const double* b, Index last_lag,
                     Vec* out) {
  if (a == b && last_lag >= kFftFrom) {
    const auto sums = lagged_products_by_fft({a, std::size_t(sample.places())}, last_lag);
    return void(std::copy(sums.begin(), sums.end(), out));
  }
  const Index lag_step = sample.along ? 1 : kLanes;
  for (Index first = 0; first <= last_lag; first += kLagBlock) {
    if (sample.rows > 4096) allow_interrupt();
    Vec sums[kLagBlock];
    for (Vec& sum : sums) sum = 0.0;
    const Index end = sample.rows * kLanes - first * lag_step;
    for (Index at = 0; at < end; at += kLanes) {
      const Vec x = Vec::load(a + at);
      for (int k = 0; k < kLagBlock; ++k)
        sums[k] = fma(x, Vec::load(b + at + (first + k) * lag_step), sums[k]);
    }
    for (int k = 0; k < kLagBlock; ++k) out[first + k] = sample.total(sums[k]);
  }
}

// A lag with no pair sums to 0, and must not pass for one with no correlation.
void require_pairs(Sample& a, const Sample& b, const Vec* sums, Vec size, Index last_lag,
                   Vec* counts) {
  Mask doubtful(false);
  for (Index k = 0; k <= last_lag; ++k) doubtful |= abs(sums[k]) <= 1e-13 * size;
  if (!any(doubtful & a.outcome.ok())) return;
  Numbers first((a.rows + kLagBlock) * kLanes), second(first.size());
  const auto one = [](Vec) { return Vec(1.0); };
  derive(a, first.data(), one);
  lagged_products(a, first.data(), &a == &b ? first.data() : derive(b, second.data(), one),
                  last_lag, counts);
  for (Index k = 0; k <= last_lag; ++k) a.outcome.require(counts[k] > 0.5, Status::kTooFew);
}

// Pearson's correlation of the pairs at each lag, about their own means.
void serial_correlations(Sample& sample, Index last_lag, Vec* room, Vec* out) {
  const Index size = last_lag + kLagBlock;
  Numbers ones((sample.rows + kLagBlock) * kLanes), squares(ones.size());
  const double *x = sample.data, *w = derive(sample, ones.data(), [](Vec) { return Vec(1.0); });
  const double* xx = derive(sample, squares.data(), [](Vec v) { return v * v; });
  const double* factors[6][2] = {{w, w}, {x, w}, {w, x}, {xx, w}, {w, xx}, {x, x}};
  for (int i = 0; i < 6; ++i)
    lagged_products(sample, factors[i][0], factors[i][1], last_lag, room + i * size);
  for (Index k = 0; k <= last_lag; ++k) {
    const auto sum = [&](int i) { return room[i * size + k]; };
    const Vec first = sum(0) * sum(3) - square(sum(1)), second = sum(0) * sum(4) - square(sum(2));
    sample.outcome.require(sum(0) > 2.5, Status::kTooFew);
    sample.outcome.require((first > 1e-13 * sum(0) * sum(3)) & (second > 1e-13 * sum(0) * sum(4)),
                           Status::kConstant);
    out[k] =
        k == 0 ? 1.0 : clamp((sum(0) * sum(5) - sum(1) * sum(2)) / sqrt(first * second), -1.0, 1.0);
  }
}

// Each order is fitted, with an intercept, to all the values that have that many before them. Going
// down the orders only adds rows, so one factorisation serves them all.
void partial_by_least_squares(Tile& tile, Index length, Index last_lag, const Table& table) {
  tile.require_spread();
  tile.standardise();
  const double* x = tile.data;
  std::vector<std::vector<Index>> by_history(last_lag + 1);
  for (Index t = 0, run = 0; t < length; ++t) {
    run = x[t] < kInf ? run + 1 : 0;
    if (run > 0) by_history[std::min(run - 1, last_lag)].push_back(t);
  }
  Triangle triangle(int(last_lag + 1));
  Numbers row(last_lag + 1), result(last_lag + 1, 1.0);
  for (Index order = last_lag, rows = 0; order > 0; --order) {
    for (const Index t : by_history[order]) {
      if (t % 64 == 0) allow_interrupt();
      row[0] = 1;
      for (Index k = 1; k <= order; ++k) row[k] = x[t - k];
      triangle.add(row, x[t], int(order + 1));
    }
    rows += Index(by_history[order].size());
    tile.outcome.require(rows > order + 1, Status::kTooFew);
    tile.outcome.require(!triangle.is_dependent(int(order)), Status::kNoSolution);
    result[order] = triangle.last_coefficient(int(order));
  }
  for (Index k = 0; k <= last_lag; ++k) tile.write(table, k, result[k]);
}

void screen(Sample& sample, Index last_lag) {
  sample.require_count(double(std::max<Index>(last_lag + 1, 2)));
  sample.require_spread();
}

}  // namespace

void correlogram(const Batch& batch, Correlogram kind, Index last_lag, const Table& table) {
  if (kind == Correlogram::kPartialByLeastSquares) {
    return for_each_series(batch, double(last_lag * last_lag), [&](Tile& tile, Index length) {
      tile.require_count(2.0);
      partial_by_least_squares(tile, length, last_lag, table);
    });
  }
  for_each_tile(batch, needs_for(last_lag), [&](Tile& tile) {
    screen(tile, last_lag);
    const Index size = last_lag + kLagBlock;
    Vec *result = tile.scratch->rows((kind == Correlogram::kSerial ? 7 : 3) * size),
        *room = result + size;
    const Vec unit = centre(tile);
    if (kind == Correlogram::kSerial) {
      serial_correlations(tile, last_lag, room, result);
    } else {
      lagged_products(tile, tile.data, tile.data, last_lag, result);
      require_pairs(tile, tile, result, result[0], last_lag, room);
      const Vec divisor = kind == Correlogram::kCovariance ? tile.n / unit / unit : result[0];
      for (Index k = 0; k <= last_lag; ++k) result[k] /= divisor;
    }
    if (kind == Correlogram::kPartial) {
      partial_autocorrelations(result, last_lag, room + size, room);
      result = room;
      // Only a matrix that is singular to rounding can break this bound.
      for (Index k = 1; k <= last_lag; ++k)
        tile.outcome.require(abs(result[k]) <= 1.0, Status::kNoSolution);
    }
    for (Index k = 0; k <= last_lag; ++k) tile.write(table, k, result[k]);
  });
}

void cross_correlation(const Batch& batch, const Source& other, Index last_lag,
                       const Table& table) {
  for_each_tile(batch, needs_for(last_lag), [&](Tile& x) {
    const Index size = last_lag + kLagBlock;
    Vec *ahead = x.scratch->rows(3 * size + x.rows + kLagBlock), *behind = ahead + size,
        *room = behind + size;
    Sample y = x;
    y.data = reinterpret_cast<double*>(room + size);
    x.read(other, y.data);
    std::fill_n(y.data + y.rows * kLanes, kLagBlock * kLanes, 0.0);
    survey(y);
    if (batch.propagate_missing) y.outcome.fail(y.n < x.n, Status::kMissing);
    y.outcome.fail((y.min == -kInf) | (y.max == kInf), Status::kOutOfSupport);
    screen(y, last_lag);
    x.outcome = y.outcome;
    screen(x, last_lag);
    centre(x);
    centre(y);
    lagged_products(x, x.data, x.data, 0, ahead);
    lagged_products(x, y.data, y.data, 0, behind);
    const Vec divisor = sqrt(ahead[0] * behind[0]);
    lagged_products(x, x.data, y.data, last_lag, ahead);
    lagged_products(x, y.data, x.data, last_lag, behind);
    require_pairs(y, x, behind, divisor, last_lag, room);
    x.outcome.fail(!y.outcome.ok(), Status::kTooFew);
    require_pairs(x, y, ahead, divisor, last_lag, room);
    x.n = min(x.n, y.n);
    for (Index k = -last_lag; k <= last_lag; ++k)
      x.write(table, last_lag + k, (k < 0 ? behind[-k] : ahead[k]) / divisor);
  });
}

}  // namespace hc::HC_LEVEL
