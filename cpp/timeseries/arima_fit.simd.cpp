#include <algorithm>
#include <cmath>

#include "batch/driver.hpp"
#include "math/random.hpp"
#include "math/stencil.hpp"
#include "simd/elementary.hpp"
#include "timeseries/arima_start.hpp"
#include "timeseries/levinson.hpp"

namespace hc::HC_LEVEL {
namespace {

// The search runs over the partial autocorrelations of each factor, so every point is stationary
// and invertible. An AR one is tanh(u). An MA one is nearly sin(u): the likelihood often peaks at 1
// itself, and that is then an ordinary maximum in u.
class Search {
 public:
  Search(const Record& record, const ArimaOrder& order, const Noise& noise)
      : record_(record),
        order_(order),
        start_(record, order, false),
        noise_(noise),
        count_(order.arma_count() + int(noise.slopes.size())) {}

  Sums sums(const Vec* coefficients, bool exact) const {
    return (exact ? exact_sums : conditional_sums)(Process(order_, coefficients), record_, start_,
                                                   coefficients + order_.arma_count());
  }

  Vecs coefficients_at(const Vec* point) const {
    Vecs result(point, point + count_), phi(count_ + 1);
    for (const Factor& factor : factors_of(order_)) {
      for (int k = 1; k <= factor.count; ++k) {
        const Vec u = point[factor.first + k - 1];
        raise_order(phi.data(), k,
                    factor.moving_average
                        ? kNearlyOne * each_lane([](double x) { return std::sin(x); }, u)
                        : 1.0 - 2.0 / (exp(2.0 * u) + 1.0));
      }
      for (int k = 0; k < factor.count; ++k) result[factor.first + k] = factor.sign() * phi[k + 1];
    }
    return result;
  }

  // Replaces the ARMA coefficients by their partial autocorrelations, and returns the largest AR
  // and MA one.
  std::array<double, 2> partials(Numbers& c) const {
    std::array<double, 2> largest{};
    for (const Factor& factor : factors_of(order_)) {
      for (int k = 0; k < factor.count; ++k) c[factor.first + k] *= factor.sign();
      to_partials(c.data() + factor.first, factor.count);
      for (int k = 0; k < factor.count; ++k) {
        const double size = std::abs(c[factor.first + k]);
        if (!(size <= largest[factor.moving_average]))
          largest[factor.moving_average] = size == size ? size : kInf;
      }
    }
    return largest;
  }

  Climb climb_from(Numbers partial, bool exact) const {
    for (const Factor& factor : factors_of(order_)) {
      for (int k = factor.first; k < factor.first + factor.count; ++k) {
        const double inside = partial[k] == partial[k] ? std::clamp(partial[k], -0.98, 0.98) : 0;
        partial[k] = factor.moving_average ? std::asin(inside) : std::atanh(inside);
      }
    }
    partial.insert(partial.end(), noise_.slopes.begin(), noise_.slopes.end());
    return climb(
        [&](const Vec* point) { return sums(coefficients_at(point).data(), exact).loglik(); },
        partial);
  }

  // A moving average that is poorly defined, as when it nearly cancels an autoregression, often has
  // several maxima. More starts are then tried, among them factors that do cancel.
  Climb best(bool exact) const {
    Numbers first = regress_on_shocks(noise_, order_);
    partials(first);
    Climb result = climb_from(first, exact);
    const bool simple = order_.q + order_.seasonal_q == 0;
    if (result.converged && (simple || result.least_pivot > 12)) return result;
    const RandomStream stream(0, 0);
    const int tries = simple                         ? 1
                      : order_.p > 0 && order_.q > 0 ? 1 + 2 * std::min(order_.p + order_.q, 5)
                                                     : 3;
    for (int attempt = 0; attempt < tries; ++attempt) {
      Numbers partial(order_.arma_count());
      for (int k = 0; k < order_.q && attempt > 0; ++k) {
        const double sign = attempt % 2 ? 1 : -1,
                     drawn = 1.9 * stream.uniform(8 * attempt + k) - 0.95;
        const double value = attempt <= 2            ? (k == 0 ? 0.9 * sign : 0)
                             : k == 1 && attempt > 4 ? -0.9
                                                     : drawn;
        partial[order_.p + k] = value;
        if (k < order_.p) partial[k] = 0.95 * value;
      }
      const Climb other = climb_from(partial, exact);
      if (other.value > result.value + (other.converged && !result.converged ? -1e-4
                                        : other.converged                    ? 1e-7
                                                                             : 1e-4) ||
          !(result.value > -kInf))
        result = other;
    }
    return result;
  }

 private:
  const Record& record_;
  const ArimaOrder& order_;
  Start start_;
  const Noise& noise_;
  int count_;
};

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
      const Search search(record, order, noise);

      if (method == ArimaMethod::kMoments) {
        const auto matched = match_autocovariances(noise, order);
        if (!outcome.require(matched.has_value(), Status::kNoSolution)) return;
        sigma2 = matched->back();
        std::copy(noise.slopes.begin(), noise.slopes.end(),
                  std::copy_n(matched->begin(), arma, c.begin()));
      } else if (count > 0) {
        const Climb top = search.best(method == ArimaMethod::kLikelihood);
        const Vecs found = search.coefficients_at(Vecs(top.point.begin(), top.point.end()).data());
        std::transform(found.begin(), found.end(), c.begin(), [](Vec v) { return first_lane(v); });
        Numbers partial = c;
        outcome.require(search.partials(partial)[0] < 1 - 1e-7, Status::kNoSolution);
        if (!outcome.require(top.converged, Status::kNotConverged)) return;
      }
      Numbers partial = c;
      const auto [largest_ar, largest_ma] = search.partials(partial);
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
