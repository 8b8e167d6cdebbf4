#include "timeseries/arima_start.hpp"

#include <algorithm>

#include "math/triangle.hpp"
#include "timeseries/levinson.hpp"

namespace hc::HC_LEVEL {
namespace {

Numbers differenced(const double* x, const Record& record, const Numbers& differencing) {
  const Index depth = Index(differencing.size()) - 1;
  Numbers result(std::max<Index>(record.length - depth, 0));
  for (Index k = 0; k <= depth; ++k) {
    for (Index t = depth; t < record.length && differencing[k] != 0; ++t) {
      result[t - depth] += record.has(t - k) ? differencing[k] * x[t - k] : kNaN;
    }
  }
  return result;
}

double dot(const double* a, const double* b, Index count) {
  Vec sum = 0.0;
  Index i = 0;
  for (; i + kLanes <= count; i += kLanes) sum = fma(Vec::load(a + i), Vec::load(b + i), sum);
  double total = lane_sum(sum);
  for (; i < count; ++i) total += a[i] * b[i];
  return total;
}

Numbers without_gaps(Numbers values) {
  for (double& value : values) value = std::isnan(value) ? 0 : value;
  return values;
}

}  // namespace

Noise::Noise(const Record& record, const ArimaOrder& order) {
  const Numbers differencing = differencing_of(order);
  values = differenced(record.values, record, differencing);
  std::vector<Numbers> columns(record.mean, Numbers(values.size(), 1.0));
  for (const Numbers& regressor : record.regressors)
    columns.push_back(differenced(regressor.data(), record, differencing));
  const int count = int(columns.size());
  const auto present =
      double(std::count_if(values.begin(), values.end(), [](double x) { return x == x; }));
  if (record.regressors.empty()) {
    const Numbers filled = without_gaps(values);
    if (record.mean)
      slopes = {dot(filled.data(), columns[0].data(), Index(filled.size())) / present};
  } else {
    Triangle triangle(count);
    Numbers row(count);
    for (std::size_t t = 0; t < values.size(); ++t) {
      for (int j = 0; j < count; ++j) row[j] = std::abs(columns[j][t]) < 1e-13 ? 0 : columns[j][t];
      if (!std::isnan(values[t])) triangle.add(row, values[t]);
    }
    for (int j = 0; j < count; ++j) identified &= !triangle.is_dependent(j);
    slopes = triangle.coefficients();
  }
  for (int j = 0; j < count; ++j) {
    for (std::size_t t = 0; t < values.size(); ++t) values[t] -= slopes[j] * columns[j][t];
  }
  variance = autocovariances(0)[0];
}

Numbers Noise::autocovariances(int last_lag) const {
  const Numbers x = without_gaps(values);
  const auto present =
      double(std::count_if(values.begin(), values.end(), [](double v) { return v == v; }));
  Numbers result(last_lag + 1);
  for (int k = 0; k <= last_lag && k < Index(x.size()); ++k)
    result[k] = dot(x.data(), x.data() + k, Index(x.size()) - k) / present;
  return result;
}

std::optional<Numbers> match_autocovariances(const Noise& noise, const ArimaOrder& order) {
  const int p = order.p, q = order.q;
  const Numbers c = noise.autocovariances(p + q);
  // Beyond lag q the autocovariances follow the autoregression: the Yule-Walker equations.
  Matrix toeplitz(p);
  Numbers result(c.begin() + q + 1, c.end());
  for (int i = 0; i < p * p; ++i) toeplitz.entries[i] = c[std::abs(q + i / p - i % p)];
  solve(toeplitz, result);
  const auto ar = [&](int i) { return i == 0 ? 1 : -result[i - 1]; };
  Numbers filtered(q + 1), tau(q + 1);
  for (int k = 0; k <= q; ++k) {
    for (int i = 0; i <= p; ++i) {
      for (int j = 0; j <= p; ++j) filtered[k] += ar(i) * ar(j) * c[std::abs(k + i - j)];
    }
  }
  // Wilson's (1969) Newton iteration factorises what is left, and converges only if it can.
  tau[0] = std::sqrt(filtered[0]);
  for (int count = 0; count < 60; ++count) {
    Matrix jacobian(q + 1);
    Numbers step = filtered;
    for (int k = 0; k <= q; ++k) {
      for (int i = 0; i + k <= q; ++i) {
        step[k] -= tau[i] * tau[i + k];
        jacobian(k, i) += tau[i + k];
        jacobian(k, i + k) += tau[i];
      }
    }
    solve(jacobian, step);
    double change = 0;
    for (int i = 0; i <= q; ++i) tau[i] += step[i], change += std::abs(step[i]);
    if (!(change < 1e-10 * tau[0])) continue;
    for (int i = 1; i <= q; ++i) result.push_back(tau[i] / tau[0]);
    result.push_back(tau[0] * tau[0]);
    return result;
  }
  return {};
}

Numbers regress_on_shocks(const Noise& noise, const ArimaOrder& order) {
  const Numbers x = without_gaps(noise.values);
  const Index n = Index(x.size());
  Numbers shocks = x;
  if (order.q + order.seasonal_q > 0) {
    const int depth =
        int(std::min<Index>(n / 3, 10 + 2 * (order.q + order.seasonal_q * order.period)));
    const Numbers c = noise.autocovariances(depth);
    Vecs rho, phi(depth + 1), partials(depth + 1);
    for (const double value : c) rho.emplace_back(value / c[0]);
    partial_autocorrelations(rho.data(), depth, phi.data(), partials.data());
    for (int k = 1; k <= depth; ++k) {
      const double weight = Lanes(phi[k])[0];
      for (Index t = k; t < n; ++t) shocks[t] -= weight * x[t - k];
    }
  }
  std::vector<std::pair<const double*, Index>> terms;
  for (int k = 1; k <= order.p; ++k) terms.emplace_back(x.data(), k);
  for (int k = 1; k <= order.q; ++k) terms.emplace_back(shocks.data(), k);
  for (int k = 1; k <= order.seasonal_p; ++k) terms.emplace_back(x.data(), k * order.period);
  for (int k = 1; k <= order.seasonal_q; ++k) terms.emplace_back(shocks.data(), k * order.period);
  // A start needs few digits, so the normal equations will do.
  const int count = int(terms.size());
  Matrix gram(count);
  Numbers result(count);
  Index from = 0;
  for (const auto& term : terms) from = std::max(from, term.second);
  for (int i = 0; i < count && from < n; ++i) {
    const double* column = terms[i].first + from - terms[i].second;
    result[i] = dot(column, x.data() + from, n - from);
    for (int j = 0; j <= i; ++j)
      gram(i, j) = dot(column, terms[j].first + from - terms[j].second, n - from);
  }
  if (!cholesky(gram)) return Numbers(count);
  solve_cholesky(gram, result);
  return result;
}

}  // namespace hc::HC_LEVEL
