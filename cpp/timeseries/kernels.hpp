#pragma once

#include <algorithm>
#include <optional>

#include "batch/batch.hpp"
#include "simd/level.hpp"

namespace hc {

enum class Correlogram { kCovariance, kCorrelation, kPartial, kSerial, kPartialByLeastSquares };

// At lags 0 to `last_lag`.
HC_KERNEL(void correlogram(const Batch&, Correlogram, Index last_lag, const Table& out))

// Of x(t) with y(t + lag), at lags from -last_lag to last_lag.
HC_KERNEL(void cross_correlation(const Batch& x, const Source& y, Index last_lag, const Table& out))

// The longest state of a model, which is one more than its moving average may reach back.
inline constexpr int kMostStates = 201;

// The coefficients are in the order ar, ma, seasonal ar, seasonal ma, any mean, the regressors'.
struct ArimaOrder {
  int p, d, q, seasonal_p, seasonal_d, seasonal_q, period;
  bool mean;

  int arma_count() const { return p + q + seasonal_p + seasonal_q; }
  int differences() const { return d + seasonal_d * period; }
  int states() const {
    return std::max(p + seasonal_p * period + differences(), q + seasonal_q * period + 1);
  }
  int state_rows() const { return states() * (states() + 3) / 2; }
};

enum class ArimaMethod { kLikelihood, kConditional, kMoments };

// The rows of `summary` are sigma2, the exact log-likelihood, and the number of terms in it.
HC_KERNEL(void fit_arima(const Batch&, const ArimaOrder&, const std::vector<Source>& regressors,
                         ArimaMethod, const Table& coefficients, const Table& covariance,
                         const Table& summary))

struct ArimaModel {
  ArimaOrder order;
  std::vector<Source> regressors;
  std::vector<Field> coefficients;
};

// What a fitted model gives, with variances for sigma2 = 1.
enum class ArimaOutput {
  kResiduals,    // `length` rows
  kFilled,       // `length` values, then their variances
  kCorrelations  // `length` autocorrelations, then the partial ones, of the differenced series
};
HC_KERNEL(void apply_arima(const Batch&, const ArimaModel&, ArimaOutput, Index length,
                           const Table& out))

// The filter after the last value, in `state_rows`: its state, then the upper triangle of the
// state's covariance, row by row.
HC_KERNEL(void arima_state(const Batch&, const ArimaModel&, const Table& out))

// `steps` forecasts without the mean and regressors, then their variances for sigma2 = 1. The rows
// of `coefficients` and `state` are as wide as those of `out`.
HC_KERNEL(void forecast_arima(const Execution&, const ArimaOrder&, const double* coefficients,
                              const double* state, Index steps, const Table& out))

// The distribution of the next values, with every coefficient and the variance integrated out.
// `coming` has `steps` rows for each regressor, as wide as those of `out`. The rows of `out` are
// `steps` each of the mean, the variance, and the limits that leave `tail` below and above; all in
// units of `sigma`, and without the fitted mean and regressors. A last row has the effective number
// of draws.
HC_KERNEL(void predictive_arima(const Batch&, const ArimaModel&, const Field& sigma,
                                const double* coming, Index steps, double tail, const Table& out))

// Rows run over time, then over `count` replicates. A stationary model starts in its stationary
// state; an integrated one goes on from the end of its record. The mean and regressors are left
// out.
HC_KERNEL(void simulate_arima(const Batch&, const ArimaModel&, const Field& sigma, Index length,
                              Index count, std::uint64_t seed, const Table& out))

// A value's state is the number of edges at or below it. Without edges, they are the quantiles that
// make the states equally likely.
HC_KERNEL(void count_transitions(const Batch&, int states, const std::vector<Field>& edges,
                                 const Table& edges_out, const Table& counts))

// Walks each of `chains` chains by its uniform numbers. `cumulative` is laid out as (chain, from,
// to), with a last row for the first state; the walk is -1 from where it meets a row of NaN.
void walk_chains(const Execution& execution, const double* cumulative, int states, Index chains,
                 const double* uniform, Index walks, Index length, Index* out);

}  // namespace hc
