// What a fitted ARIMA model gives: residuals, forecasts, filled gaps and synthetic series.
#include <algorithm>

#include "batch/driver.hpp"

#include "math/normal.hpp"
#include "math/random.hpp"
#include "timeseries/kalman.hpp"
#include "timeseries/levinson.hpp"

namespace hc::HC_LEVEL {
namespace {

// One series with its model.
struct Fitted {
  Vecs coefficients;
  Record record;
  Process process;
  const Vec* slopes;

  static Vecs read(const Tile& tile, const std::vector<Field>& fields) {
    Vecs values;
    for (const Field& field : fields) values.push_back(tile.read(field));
    return values;
  }

  Fitted(Tile& tile, Index length, const ArimaModel& model)
      : coefficients(read(tile, model.coefficients)),
        record{tile.data, length, model.order.mean, {}},
        process(model.order, coefficients.data()),
        slopes(coefficients.data() + model.order.arma_count()) {
    for (const Source& source : model.regressors) {
      const Numbers& regressor = record.regressors.emplace_back(tile.values_of(source));
      for (Index t = 0; t < length; ++t)
        tile.data[t] = std::isnan(regressor[t]) ? kInf : tile.data[t];
    }
    tile.outcome = {};  // a model without data is in order; one that failed has NaN coefficients
  }

  // Calls `visit(t, filter, error)` before each step; the error is NaN at a gap.
  template <class Visit>
  Filter run(const Start& start, Visit visit) const {
    Filter filter(process, record, start, slopes);
    for (Index t = start.time; t < record.length; ++t) {
      const Vec error = record.has(t)
                            ? record.values[t] - record.explained(t, slopes) - filter.prediction()
                            : kNaN;
      visit(t, filter, error);
      record.has(t) ? filter.observe(error) : filter.skip();
    }
    return filter;
  }
};

// The state smoother of Durbin and Koopman (2012, 4.4), for the first entry of the state alone.
void smooth(const Fitted& fitted, const ArimaOrder& order,
            FunctionRef<void(Index, double, double)> write) {
  const Record& record = fitted.record;
  Numbers kept;  // for each time: the prediction, its error, and the first column of the covariance
  const Filter end =
      fitted.run(Start(record, order, true), [&](Index, const Filter& filter, Vec error) {
        kept.push_back(first_lane(filter.prediction()));
        kept.push_back(first_lane(error));
        for (int i = 0; i < filter.size(); ++i) kept.push_back(first_lane(filter.covariance(0, i)));
      });
  const int r = end.size();
  Numbers phi, score(r), pulled(r);
  for (int i = r - 1; i >= 0; --i) phi.push_back(first_lane(end.recursion()[i]));
  Matrix information(r);
  const auto step_back = [&](auto entry) {
    const double last = entry(r - 1);
    for (int i = r - 1; i >= 0; --i) entry(i) = (i > 0 ? entry(i - 1) : 0) + phi[i] * last;
  };
  for (Index t = record.length - 1; t >= 0; --t) {
    const double *at = kept.data() + t * (r + 2), *column = at + 2, variance = column[0];
    step_back([&](int i) -> double& { return score[i]; });
    for (int j = 0; j < r; ++j) step_back([&](int i) -> double& { return information(i, j); });
    for (int j = 0; j < r; ++j) step_back([&](int i) -> double& { return information(j, i); });
    double shift = 0, explained = 0;
    for (int i = 0; i < r; ++i) {
      pulled[i] = 0;
      for (int j = 0; j < r; ++j) pulled[i] += information(i, j) * column[j];
      shift += column[i] * score[i];
      explained += column[i] * pulled[i];
    }
    if (!record.has(t)) {
      write(t, at[0] + shift + first_lane(record.explained(t, fitted.slopes)),
            std::max(variance - explained, 0.0));
      continue;
    }
    write(t, record.values[t], 0);
    score[0] += (at[1] - shift) / variance;
    for (int i = 0; i < r; ++i)
      information(0, i) -= pulled[i] / variance, information(i, 0) -= pulled[i] / variance;
    information(0, 0) += (1 + explained / variance) / variance;
  }
}

// Before the start of an integrated process is settled, the smoother's variances cancel. The
// process is the same run backwards, so those gaps are filled from the other end.
void fill_gaps(Fitted fitted, const ArimaOrder& order,
               FunctionRef<void(Index, double, double)> write) {
  Record& record = fitted.record;
  const auto settled = [&] {
    const Start start(record, order, false);
    return order.differences() == 0  ? 0
           : start.uncounted.empty() ? start.time
                                     : start.uncounted.back();
  };
  const Index from = settled(), last = record.length - 1;
  bool left_over = false;
  smooth(fitted, order, [&](Index t, double mean, double variance) {
    t >= from || record.has(t) ? write(t, mean, variance) : void(left_over = true);
  });
  if (!left_over) return;
  Numbers reversed(record.values, record.values + record.length);
  std::reverse(reversed.begin(), reversed.end());
  record.values = reversed.data();
  for (Numbers& regressor : record.regressors)
    std::reverse(regressor.begin(), regressor.begin() + record.length);
  const Index back_from = settled();
  smooth(fitted, order, [&](Index t, double mean, double variance) {
    if (last - t < from && t >= back_from) write(last - t, mean, variance);
  });
}

}  // namespace

void apply_arima(const Batch& batch, const ArimaModel& model, ArimaOutput output, Index count,
                 const Table& table) {
  for_each_series(batch, 60, [&](Tile& tile, Index length) {
    const Fitted fitted(tile, length, model);
    const Start start(fitted.record, model.order, false);
    const auto write = [&](Index t, double first, double second) {
      table.row(t)[tile.first] = first;
      if (output != ArimaOutput::kResiduals) table.row(count + t)[tile.first] = second;
    };
    for (Index t = 0; t < count; ++t) write(t, kNaN, kNaN);
    if (output == ArimaOutput::kResiduals) {
      fitted.run(start, [&](Index t, const Filter& filter, Vec error) {
        if (!std::binary_search(start.uncounted.begin(), start.uncounted.end(), t))
          write(t, first_lane(error / sqrt(filter.covariance(0, 0))), 0);
      });
    } else if (output == ArimaOutput::kFilled) {
      fill_gaps(fitted, model.order, write);
    } else {
      Vecs rho = fitted.process.autocovariances(int(count)), phi(count), partials(count);
      for (Index k = count - 1; k >= 0; --k) rho[k] /= rho[0];
      partial_autocorrelations(rho.data(), count - 1, phi.data(), partials.data());
      for (Index k = 0; k < count; ++k) write(k, first_lane(rho[k]), first_lane(partials[k]));
    }
  });
}

void arima_state(const Batch& batch, const ArimaModel& model, const Table& table) {
  for_each_series(batch, 60, [&](Tile& tile, Index length) {
    const Fitted fitted(tile, length, model);
    const Filter filter = fitted.run(Start(fitted.record, model.order, false), [](auto&&...) {});
    filter.save(table.data + tile.first, table.width);
  });
}

void forecast_arima(const Execution& execution, const ArimaOrder& order, const double* coefficients,
                    const double* state, Index steps, const Table& table) {
  const double cost = 500 + double(steps) * (20 + 2 * order.state_rows());
  run_parallel(execution, table.width, cost, 1, [&](WorkQueue& queue) {
    Vecs own(order.arma_count());
    for (Index begin, end; queue.take(begin, end);) {
      for (Index series = begin; series < end; ++series) {
        for (int k = 0; k < order.arma_count(); ++k)
          own[k] = coefficients[k * table.width + series];
        Filter filter(Process(order, own.data()), state + series, table.width);
        for (Index t = 0; t < steps; ++t, filter.skip()) {
          table.row(t)[series] = first_lane(filter.prediction());
          table.row(steps + t)[series] = first_lane(filter.covariance(0, 0));
        }
      }
    }
  });
}

// The lanes are replicates.
void simulate_arima(const Batch& batch, const ArimaModel& model, const Field& sigma, Index steps,
                    Index count, std::uint64_t seed, const Table& table) {
  for_each_series(
      batch,
      20.0 * double(steps * count) / double(batch.length / std::max<Index>(batch.groups, 1) + 10),
      [&](Tile& tile, Index length) {
        const Fitted fitted(tile, model.order.differences() > 0 ? length : 0, model);
        const Filter filter =
            fitted.run(Start(fitted.record, model.order, false), [](auto&&...) {});
        const int r = filter.size();
        Matrix root(r);
        for (int i = 0; i < r * r; ++i)
          root.entries[i] = first_lane(filter.covariance(i / r, i % r));
        cholesky(root);
        const Vec spread = tile.read(sigma);
        for (Index first = 0; first < count; first += kLanes) {
          const int used = int(std::min<Index>(kLanes, count - first));
          std::vector<RandomStream> streams;
          for (int lane = 0; lane < used; ++lane)
            streams.emplace_back(seed, tile.first * count + first + lane);
          const auto shock = [&](Index position) {
            Lanes chances = Vec(0.5);
            for (int lane = 0; lane < used; ++lane) chances[lane] = streams[lane].uniform(position);
            return spread * normal_quantile(chances.vec());
          };
          Vecs state(r);
          for (int i = 0; i < r; ++i) state[i] = filter.prediction(i);
          for (int j = 0; j < r; ++j) {
            const Vec drawn = shock(j);
            for (int i = j; i < r; ++i) state[i] += root(i, j) * drawn;
          }
          for (Index t = 0; t < steps; ++t) {
            if (t % 4096 == 0) allow_interrupt();
            const Lanes values = state[0];
            for (int lane = 0; lane < used; ++lane)
              table.row(t * count + first + lane)[tile.first] = values[lane];
            Vec last = 0.0;
            for (int k = 0; k < r; ++k) last = fma(filter.recursion()[r - 1 - k], state[k], last);
            const Vec drawn = shock(r + t);
            for (int i = 0; i < r; ++i)
              state[i] = fma(filter.shock_weights()[i], drawn, i + 1 < r ? state[i + 1] : last);
          }
        }
      });
}

}  // namespace hc::HC_LEVEL
