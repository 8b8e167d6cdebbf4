// Forecasts that allow for the error of the fit. Given the ARMA coefficients, a flat prior on the
// mean, the slopes and ln sigma makes a coming value Student's t, and leaves the restricted
// likelihood. The coefficients are drawn from that, with a draw in each lane.
#include <algorithm>
#include <cmath>

#include "batch/driver.hpp"
#include "simd/elementary.hpp"
#include "timeseries/importance.hpp"
#include "timeseries/kalman.hpp"
#include "timeseries/levinson.hpp"
#include "timeseries/student_mixture.hpp"

namespace hc::HC_LEVEL {
namespace {

// Each partial autocorrelation is the sine of an angle, so every draw is stationary and invertible.
Process process_at(const ArimaOrder& order, const Vec* angles) {
  Vecs coefficients(order.arma_count()), phi(order.arma_count() + 1);
  for (const Factor& factor : factors_of(order)) {
    for (int k = 1; k <= factor.count; ++k) {
      const Vec sine =
          each_lane([](double x) { return std::sin(x); }, angles[factor.first + k - 1]);
      raise_order(phi.data(), k, kNearlyOne * sine);
    }
    for (int k = 0; k < factor.count; ++k)
      coefficients[factor.first + k] = factor.sign() * phi[k + 1];
  }
  return Process(order, coefficients.data());
}

// The angles of a fit, kept away from the ends of their range.
Numbers angles_of(const ArimaOrder& order, Numbers coefficients, double margin) {
  coefficients.resize(order.arma_count());
  for (const Factor& factor : factors_of(order)) {
    for (int k = 0; k < factor.count; ++k) coefficients[factor.first + k] *= factor.sign();
    to_partials(coefficients.data() + factor.first, factor.count);
  }
  const double largest = std::cos(margin);
  for (double& each : coefficients)
    each = each == each ? std::asin(std::clamp(each, -largest, largest)) : 0;
  return coefficients;
}

// Uniform angles are close to Jeffreys's prior. But on a short record they make the limits several
// steps ahead too wide for a series with no persistence, and too narrow for one with much. So the
// first autoregressive term has more weight near 0 and near 1 in size. The constants minimise the
// worst error of coverage for an AR(1) of 15 values, with a coefficient from 0 to 0.9. Beside a
// moving average that term says less of the persistence, and milder weights cover better.
Vec log_prior(const ArimaOrder& order, const Vec* angles) {
  if (order.p == 0) return 0.0;
  const double near_zero = order.q > 0 ? 2 : 40, near_one = order.q > 0 ? 4 : 45;
  const auto at = [&](double angle) {
    const double partial = std::sin(angle);
    return std::log(1 + near_zero * std::exp(-12.5 * partial * partial) +
                    near_one * std::pow(partial, 40));
  };
  return each_lane(at, angles[0]);
}

// The columns of a regression, all with the same gaps: a constant if there is a mean, the
// regressors, and last the data less what the fit explained. Each is scaled to about 1.
class Columns {
 public:
  Columns(const Tile& tile, Index length, const ArimaModel& model, const Numbers& coefficients,
          double sigma)
      : length_(length), mean_(model.order.mean) {
    const double* slope = coefficients.data() + model.order.arma_count();
    Numbers rest(tile.data, tile.data + length);
    if (mean_) values_.emplace_back(length, 1.0);
    for (const Source& source : model.regressors) values_.push_back(tile.values_of(source));
    for (const Numbers& column : values_) {
      for (Index t = 0; t < length; ++t) rest[t] -= *slope * column[t];
      ++slope;
    }
    for (double& value : rest) value = std::isfinite(value) ? value / sigma : kInf;
    for (int j = 0; j < int(values_.size()); ++j) {
      Numbers& column = values_[j];
      double low = kInf, high = -kInf;
      for (Index t = 0; t < length; ++t) {
        if (rest[t] < kInf) low = std::min(low, column[t]), high = std::max(high, column[t]);
      }
      const bool centred = mean_ ? j > 0 : model.order.differences() > 0;
      centres_.push_back(centred ? 0.5 * (low + high) : 0);
      units_.push_back(std::max(high - centres_[j], centres_[j] - low));
      for (Index t = 0; t < length; ++t) column[t] = rest[t] < kInf ? scaled(j, column[t]) : kInf;
    }
    values_.push_back(std::move(rest));
  }

  int slopes() const { return int(values_.size()) - 1; }
  Record record(int column) const { return {values_[column].data(), length_, false, {}}; }
  double value(int column, Index t) const { return values_[column][t]; }

  // The row of a coming step, given its regressors `stride` apart.
  Numbers row(const double* regressors, Index stride) const {
    Numbers found(slopes(), 1.0);
    for (int j = mean_; j < slopes(); ++j) found[j] = scaled(j, regressors[(j - mean_) * stride]);
    return found;
  }

 private:
  double scaled(int column, double value) const {
    return (value - centres_[column]) / units_[column];
  }

  Index length_;
  bool mean_;
  std::vector<Numbers> values_;
  Numbers centres_, units_;
};

// Generalised least squares, by running the filter over every column. The gains are the same for
// all, so a regressor needs only a state of its own.
class Regression {
 public:
  Regression(const Process& process, const Columns& columns, const Start& start)
      : slopes_(columns.slopes()),
        filter_(process, columns.record(slopes_), start, nullptr),
        states_(slopes_),
        products_((slopes_ + 1) * (slopes_ + 1), 0.0) {
    for (int j = 0; j < slopes_; ++j) {
      // A stationary filter starts at 0, and an integrated one from the column's first values.
      states_[j].assign(filter_.size(), 0.0);
      if (process.differencing.size() == 1) continue;
      const Filter own(process, columns.record(j), start, nullptr);
      for (int i = 0; i < own.size(); ++i) states_[j][i] = own.prediction(i);
    }
    accumulate(columns, start);
    factorise();
  }

  Index df() const { return terms_ - slopes_; }

  Vec restricted_loglik() const {
    Vec log_determinants = log_variances_;
    for (int j = 0; j < slopes_; ++j) log_determinants += log(product(j, j));
    return -0.5 * (log_determinants + double(df()) * log(product(slopes_, slopes_)));
  }

  // Gives the t distribution of the next value, and moves on a step.
  void predict(const Numbers& row, Vec& location, Vec& scale) {
    Vecs unforeseen(slopes_);
    Vec variance = filter_.covariance(0, 0);
    location = filter_.prediction();
    for (int j = 0; j < slopes_; ++j) {
      unforeseen[j] = row[j] - states_[j][0];
      for (int k = 0; k < j; ++k) unforeseen[j] -= product(j, k) / product(k, k) * unforeseen[k];
      location += unforeseen[j] * product(slopes_, j) / product(j, j);
      variance += square(unforeseen[j]) / product(j, j);
    }
    scale = sqrt(variance * product(slopes_, slopes_) / double(df()));
    skip();
  }

 private:
  Vec& product(int i, int j) { return products_[i * (slopes_ + 1) + j]; }
  Vec product(int i, int j) const { return products_[i * (slopes_ + 1) + j]; }

  void skip() {
    for (Vecs& state : states_) filter_.advance(state);
    filter_.skip();
  }

  void accumulate(const Columns& columns, const Start& start) {
    const Record data = columns.record(slopes_);
    Vecs errors(slopes_ + 1);
    Vec variances = 1.0;
    auto uncounted = start.uncounted.begin();
    for (Index t = start.time; t < data.length; ++t) {
      if (t % 4096 == 4095) allow_interrupt();
      if (!data.has(t)) {
        skip();
        continue;
      }
      // A variance below that of the shock is rounding at work, next to a unit root.
      const Vec variance = select(filter_.covariance(0, 0) > 0.999, filter_.covariance(0, 0), kNaN),
                inverse = 1.0 / variance;
      errors[slopes_] = data.values[t] - filter_.prediction();
      for (int j = 0; j < slopes_; ++j) {
        Vecs& state = states_[j];
        errors[j] = columns.value(j, t) - state[0];
        for (int i = 0; i < filter_.size(); ++i)
          state[i] = fma(filter_.covariance(0, i), errors[j] * inverse, state[i]);
        filter_.advance(state);
      }
      filter_.steady() ? filter_.observe_steadily(errors[slopes_])
                       : filter_.observe(errors[slopes_]);
      if (uncounted != start.uncounted.end() && *uncounted == t) {
        ++uncounted;
        continue;
      }
      for (int i = 0; i <= slopes_; ++i) {
        for (int j = 0; j <= i; ++j)
          product(i, j) = fma(errors[i] * inverse, errors[j], product(i, j));
      }
      variances *= variance;
      if (++terms_ % 16 == 0) log_variances_ += log(std::exchange(variances, 1.0));
    }
    log_variances_ += log(variances);
  }

  // Gaussian elimination on the lower triangle. The last pivot is the residual sum of squares.
  void factorise() {
    for (int k = 0; k < slopes_; ++k) {
      for (int i = k + 1; i <= slopes_; ++i) {
        const Vec multiple = product(i, k) / product(k, k);
        for (int j = k + 1; j <= i; ++j) product(i, j) -= multiple * product(j, k);
      }
    }
  }

  int slopes_;
  Filter filter_;
  std::vector<Vecs> states_;
  Vecs products_;
  Vec log_variances_ = 0.0;
  Index terms_ = 0;
};

}  // namespace

void predictive_arima(const Batch& batch, const ArimaModel& model, const Field& sigma,
                      const double* coming, Index steps, double tail, const Table& table) {
  const ArimaOrder& order = model.order;
  for_each_series(batch, 3000.0 * order.states(), [&](Tile& tile, Index length) {
    tile.outcome = {};  // a fit that failed has a NaN for sigma
    for (Index row = 0; row <= 4 * steps; ++row) table.row(row)[tile.first] = kNaN;
    const double unit = first_lane(tile.read(sigma));
    if (!(unit > 0)) return;
    Numbers coefficients;
    for (const Field& field : model.coefficients)
      coefficients.push_back(first_lane(tile.read(field)));
    const Columns columns(tile, length, model, coefficients, unit);
    const Start start(columns.record(columns.slopes()), order, false);
    const auto regression_at = [&](const Vec* angles) {
      return Regression(process_at(order, angles), columns, start);
    };

    const double width = 1 / std::sqrt(std::max(first_lane(tile.n), 1.0));
    const AngleDraws draws = draw_angles(
        [&](const Vec* angles) {
          return regression_at(angles).restricted_loglik() + log_prior(order, angles);
        },
        angles_of(order, coefficients, 0.2 * width), width);
    table.row(4 * steps)[tile.first] = draws.effective;
    std::vector<Regression> regressions;
    for (const Vecs& angles : draws.angles) regressions.push_back(regression_at(angles.data()));
    if (regressions.empty() || regressions[0].df() < 1) return;

    StudentMixture mixture(draws.weights, regressions[0].df(), tail);
    for (Index step = 0; step < steps; ++step) {
      allow_interrupt();
      const double* regressors =
          model.regressors.empty() ? nullptr : coming + step * table.width + tile.first;
      const Numbers row = columns.row(regressors, steps * table.width);
      for (std::size_t i = 0; i < regressions.size(); ++i)
        regressions[i].predict(row, mixture.locations[i], mixture.scales[i]);
      table.row(step)[tile.first] = mixture.mean();
      table.row(steps + step)[tile.first] = mixture.variance();
      table.row(2 * steps + step)[tile.first] = mixture.limit(-1);
      table.row(3 * steps + step)[tile.first] = mixture.limit(1);
    }
  });
}

}  // namespace hc::HC_LEVEL
