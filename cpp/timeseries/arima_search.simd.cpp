#include "timeseries/arima_search.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "math/random.hpp"
#include "simd/elementary.hpp"
#include "timeseries/levinson.hpp"

namespace hc::HC_LEVEL {
namespace {

// Taylor's series about the nearest multiple of pi, for arguments of a few turns.
Vec sine(Vec x) {
  constexpr int kTerms = 11;
  static constexpr auto kSeries = [] {
    std::array<double, kTerms> series{1};
    for (int k = 1; k < kTerms; ++k) series[k] = -series[k - 1] / (2 * k * (2 * k + 1));
    return series;
  }();
  const Vec half_turns = floor(fma(x, std::numbers::inv_pi, 0.5));
  const Vec rest = fma(half_turns, -std::numbers::pi, x), rest_squared = rest * rest;
  Vec sum = kSeries.back();
  for (int k = kTerms - 2; k >= 0; --k) sum = fma(sum, rest_squared, kSeries[k]);
  return sum * select(half_turns == 2.0 * floor(0.5 * half_turns), rest, -rest);
}

Numbers partials_of(const ArimaOrder& order, Numbers coefficients) {
  for (const Factor& factor : factors_of(order)) {
    for (int k = 0; k < factor.count; ++k) coefficients[factor.first + k] *= factor.sign();
    to_partials(coefficients.data() + factor.first, factor.count);
  }
  return coefficients;
}

int count_further_starts(const ArimaOrder& order) {
  if (order.q + order.seasonal_q == 0) return 1;
  if (order.p == 0 || order.q == 0) return 3;
  return 1 + 2 * std::min(order.p + order.q, 5);
}

// The partial autocorrelations of a further start. The first is white noise. In the others the
// autoregression nearly cancels the moving average, which has a root near 1, then one near -1, and
// then arbitrary ones; from the sixth start on, with a pair near the unit circle.
Numbers further_start(const ArimaOrder& order, int attempt) {
  Numbers partials(order.arma_count());
  if (attempt == 0) return partials;
  const RandomStream stream(0, 0);
  for (int k = 0; k < order.q; ++k) {
    double value = 1.9 * stream.uniform(8 * attempt + k) - 0.95;
    if (attempt <= 2) value = 0;
    if (attempt <= 2 && k == 0) value = attempt == 1 ? 0.9 : -0.9;
    if (attempt > 4 && k == 1) value = -0.9;
    partials[order.p + k] = value;
    if (k < order.p) partials[k] = 0.95 * value;
  }
  return partials;
}

// A climb that has settled is preferred to one that has not, unless that is clearly higher.
bool is_better(const Climb& other, const Climb& best) {
  if (!(best.value > -kInf)) return true;
  if (!other.converged) return other.value > best.value + 1e-4;
  return other.value > best.value + (best.converged ? 1e-7 : -1e-4);
}

}  // namespace

LargestPartials largest_partials(const ArimaOrder& order, const Numbers& coefficients) {
  const Numbers partials = partials_of(order, coefficients);
  LargestPartials result;
  for (const Factor& factor : factors_of(order)) {
    double& largest = factor.moving_average ? result.ma : result.ar;
    for (int k = factor.first; k < factor.first + factor.count; ++k)
      largest = std::isnan(partials[k]) ? kInf : std::max(largest, std::abs(partials[k]));
  }
  return result;
}

Search::Search(const Record& record, const ArimaOrder& order, const Noise& noise)
    : record_(record),
      order_(order),
      noise_(noise),
      start_(record, order, false),
      backcast_(record, order, start_),
      coefficients_(order.arma_count() + noise.slopes.size(), 0.0),
      phi_(order.arma_count() + 1),
      process_(order, coefficients_.data()) {}

Sums Search::sums(const Vec* coefficients, bool exact) {
  process_.assign(order_, coefficients);
  const Vec* slopes = coefficients + order_.arma_count();
  if (!exact) return conditional_sums(process_, record_, start_, slopes);
  if (const std::optional<Sums> sums = backcast_.sums(process_, slopes)) return *sums;
  return exact_sums(process_, record_, start_, slopes);
}

const Vec* Search::coefficients_at(const Vec* point) {
  std::copy_n(point, coefficients_.size(), coefficients_.begin());
  for (const Factor& factor : factors_of(order_)) {
    for (int k = 1; k <= factor.count; ++k) {
      const Vec u = point[factor.first + k - 1];
      raise_order(phi_.data(), k,
                  factor.moving_average ? kNearlyOne * sine(u) : 1.0 - 2.0 / (exp(2.0 * u) + 1.0));
    }
    for (int k = 0; k < factor.count; ++k)
      coefficients_[factor.first + k] = factor.sign() * phi_[k + 1];
  }
  return coefficients_.data();
}

Numbers Search::point_at(Numbers partials) const {
  for (const Factor& factor : factors_of(order_)) {
    for (int k = factor.first; k < factor.first + factor.count; ++k) {
      const double inside = std::isnan(partials[k]) ? 0 : std::clamp(partials[k], -0.98, 0.98);
      partials[k] = factor.moving_average ? std::asin(inside) : std::atanh(inside);
    }
  }
  partials.insert(partials.end(), noise_.slopes.begin(), noise_.slopes.end());
  return partials;
}

// A moving average that is poorly defined, as when it nearly cancels an autoregression, often has
// several maxima. More starts are then tried.
Search::Found Search::best(bool exact) {
  const auto loglik = [&](const Vec* point) {
    return sums(coefficients_at(point), exact).loglik();
  };
  Climber climber(loglik, int(coefficients_.size()));
  Climb top = climber.climb(point_at(partials_of(order_, regress_on_shocks(noise_, order_))));
  const bool well_defined = order_.q + order_.seasonal_q == 0 || top.least_pivot > 12;
  const int attempts = top.converged && well_defined ? 0 : count_further_starts(order_);
  for (int attempt = 0; attempt < attempts; ++attempt) {
    Climb other = climber.climb(point_at(further_start(order_, attempt)));
    if (is_better(other, top)) top = std::move(other);
  }
  const Vec* found = coefficients_at(Vecs(top.point.begin(), top.point.end()).data());
  Numbers coefficients(top.point.size());
  std::transform(found, found + coefficients.size(), coefficients.begin(),
                 [](Vec each) { return first_lane(each); });
  return {coefficients, top.converged};
}

}  // namespace hc::HC_LEVEL
