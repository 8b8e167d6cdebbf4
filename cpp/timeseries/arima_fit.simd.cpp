#include <algorithm>
#include <cmath>

#include "batch/driver.hpp"
#include "timeseries/arima_search.hpp"

namespace hc::HC_LEVEL {
namespace {

struct Scaling {
  double centre, unit;
};

// Also takes out the values whose regressor is missing.
Scaling standardise(Numbers& regressor, double* values, Index length, bool centred) {
  double low = kInf, high = -kInf;
  for (Index t = 0; t < length; ++t) {
    if (std::isnan(regressor[t])) values[t] = kInf;
    if (values[t] < kInf) low = std::min(low, regressor[t]), high = std::max(high, regressor[t]);
  }
  const double centre = centred ? 0.5 * (low + high) : 0,
               unit = std::max(high - centre, centre - low);
  for (double& value : regressor) value = unit > 0 ? (value - centre) / unit : 0;
  return {centre, unit};
}

}  // namespace

void fit_arima(const Batch& batch, const ArimaOrder& order, const std::vector<Source>& regressors,
               ArimaMethod method, const Table& coefficients, const Table& covariance,
               const Table& summary) {
  const int arma = order.arma_count(), count = arma + order.mean + int(regressors.size());
  for_each_series(batch, 100.0 * (1 + count), [&](Tile& tile, Index length) {
    Numbers c(count);
    Matrix cov(count);
    double sigma2 = kNaN, loglik = kNaN, terms = 0;
    const auto estimate = [&] {
      Outcome& outcome = tile.outcome;
      tile.require_count(order.differences() + count + 2);
      tile.require_spread();
      if (!all(outcome.ok())) return;
      const bool centred = order.mean || order.differences() > 0;
      const Units units = tile.standardise(centred);
      const double unit = first_lane(units.scale);
      Record record{tile.data, length, order.mean, {}};
      std::vector<Scaling> scalings;
      for (const Source& source : regressors) {
        scalings.push_back(standardise(record.regressors.emplace_back(tile.values_of(source)),
                                       tile.data, length, centred));
      }
      const Noise noise(record, order);
      if (!outcome.require(noise.identified, Status::kNoSolution) ||
          !outcome.require(!(noise.variance < 1e-28), Status::kConstant))
        return;
      Search search(record, order, noise);

      if (method == ArimaMethod::kMoments) {
        const auto matched = match_autocovariances(noise, order);
        if (!outcome.require(matched.has_value(), Status::kNoSolution)) return;
        sigma2 = matched->back();
        std::copy(noise.slopes.begin(), noise.slopes.end(),
                  std::copy_n(matched->begin(), arma, c.begin()));
      } else if (count > 0) {
        const Search::Found top = search.best(method == ArimaMethod::kLikelihood);
        c = top.coefficients;
        outcome.require(largest_partials(order, c).ar < 1 - 1e-7, Status::kNoSolution);
        if (!outcome.require(top.converged, Status::kNotConverged)) return;
      }
      const auto [largest_ar, largest_ma] = largest_partials(order, c);
      if (!outcome.require(largest_ar < 1 && (largest_ma < 1 || method != ArimaMethod::kMoments),
                           Status::kNoSolution))
        return;

      const Vecs at(c.begin(), c.end());
      const bool exact = method != ArimaMethod::kConditional;
      const Sums sums = search.sums(at.data(), true),
                 own = exact ? sums : search.sums(at.data(), false);
      if (method != ArimaMethod::kMoments) sigma2 = first_lane(own.squares) / own.count;
      terms = sums.count;
      loglik = first_lane(sums.loglik()) - terms * std::log(unit);
      outcome.require(own.count > count + 1, Status::kTooFew);
      if (!outcome.require(std::isfinite(loglik), Status::kNoSolution)) return;

      Numbers steps(count, 0.02 * std::sqrt(sigma2 / terms));
      std::fill_n(steps.begin(), arma, std::min(1e-4, 0.02 * (1 - largest_ar)));
      LocalModel model = expand_by_differences(
          [&](const Vec* point) { return search.sums(point, exact).loglik(); }, c, steps);
      const bool definite = cholesky(model.curvature);
      sigma2 *= unit * unit;
      outcome.require(std::isnormal(sigma2), Status::kNoSolution);

      // Back to the units of the data. The map is linear, and is applied to both sides of `cov`.
      const auto restore = [&](Numbers& v) {
        for (int j = arma; j < count; ++j) v[j] *= unit;
        for (std::size_t j = 0; j < scalings.size(); ++j) {
          v[arma + order.mean + j] /= scalings[j].unit;
          if (order.mean) v[arma] -= v[arma + 1 + j] * scalings[j].centre;
        }
      };
      for (const bool second : {false, true}) {
        Matrix next(count);
        for (int i = 0; i < count; ++i) {
          Numbers column(count);
          for (int j = 0; j < count; ++j) column[j] = second ? cov(i, j) : i == j;
          if (!second) solve_cholesky(model.curvature, column);
          restore(column);
          for (int j = 0; j < count; ++j) next(j, i) = definite ? column[j] : kNaN;
        }
        cov = next;
      }
      restore(c);
      if (order.mean) c[arma] += first_lane(units.origin);
    };
    estimate();
    for (int i = 0; i < count; ++i) tile.write(coefficients, i, c[i]);
    for (int i = 0; i < count * count; ++i) tile.write(covariance, i, cov.entries[i]);
    tile.write(summary, 0, sigma2);
    tile.write(summary, 1, loglik);
    summary.row(2)[tile.first] = terms;
  });
}

}  // namespace hc::HC_LEVEL
