#include "timeseries/process.hpp"

#include <algorithm>

#include "timeseries/levinson.hpp"

namespace hc::HC_LEVEL {
namespace {

template <class Number>
void multiply(const std::vector<Number>& a, const Numbers& b, std::vector<Number>& product) {
  product.assign(a.size() + b.size() - 1, 0.0);
  for (std::size_t j = b.size(); j-- > 0;) {
    if (b[j] == 0) continue;
    for (std::size_t i = 0; i < a.size(); ++i) product[i + j] += a[i] * b[j];
  }
}

// The product of a factor in B and one in B^period.
void expand(const Vec* coefficients, const Factor& plain, const Factor& seasonal, int period,
            Vecs& product) {
  const auto term = [&](const Factor& factor, int k) {
    return k == 0 ? 1.0 : -factor.sign() * coefficients[factor.first + k - 1];
  };
  product.assign(plain.count + seasonal.count * period + 1, 0.0);
  for (int i = 0; i <= plain.count; ++i) {
    for (int j = 0; j <= seasonal.count; ++j)
      product[i + j * period] += term(plain, i) * term(seasonal, j);
  }
}

}  // namespace

Numbers differencing_of(const ArimaOrder& order) {
  Numbers result{1.0};
  for (int i = 0; i < order.d + order.seasonal_d; ++i) {
    Numbers step((i < order.d ? 1 : order.period) + 1);
    step.front() = 1, step.back() = -1;
    multiply(Numbers(result), step, result);
  }
  return result;
}

Process::Process(const ArimaOrder& order, const Vec* coefficients)
    : differencing(differencing_of(order)) {
  assign(order, coefficients);
}

void Process::assign(const ArimaOrder& order, const Vec* coefficients) {
  const auto [plain_ar, plain_ma, seasonal_ar, seasonal_ma] = factors_of(order);
  expand(coefficients, plain_ar, seasonal_ar, order.period, ar);
  expand(coefficients, plain_ma, seasonal_ma, order.period, ma);
  multiply(ar, differencing, integrated_ar);
}

Vecs divide(const Vecs& numerator, const Vecs& denominator, int count) {
  Vecs series(count, 0.0);
  for (int k = 0; k < count; ++k) {
    if (k < int(numerator.size())) series[k] = numerator[k];
    for (int j = 1; j <= k && j < int(denominator.size()); ++j)
      series[k] -= denominator[j] * series[k - j];
  }
  return series;
}

// Those of the pure autoregression come from Levinson's recursion run from its partial
// autocorrelations; the moving average then filters them.
Vecs Process::autocovariances(int count) const {
  const int p = int(ar.size()) - 1, q = int(ma.size()) - 1;
  Vecs partials(p, 0.0), phi(p + 1, 0.0), pure(std::max(count + q, p + 1), 0.0);
  for (int i = 0; i < p; ++i) partials[i] = -ar[i + 1];
  to_partials(partials.data(), p);
  Vec unexplained = pure[0] = 1.0;
  for (int k = 1; k < int(pure.size()); ++k) {
    for (int j = 1; j < k && j <= p; ++j) pure[k] = fma(phi[j], pure[k - j], pure[k]);
    if (k > p) continue;
    const Vec partial = select(abs(partials[k - 1]) < 1.0, partials[k - 1], kNaN);
    pure[k] = fma(partial, unexplained, pure[k]);
    unexplained *= (1.0 - partial) * (1.0 + partial);
    raise_order(phi.data(), k, partial);
  }
  Vecs result(count, 0.0);
  for (int j = -q; j <= q; ++j) {
    Vec weight = 0.0;
    for (int i = 0; i + std::abs(j) <= q; ++i) weight = fma(ma[i], ma[i + std::abs(j)], weight);
    weight /= unexplained;
    for (int k = 0; k < count; ++k) result[k] = fma(weight, pure[std::abs(k + j)], result[k]);
  }
  return result;
}

}  // namespace hc::HC_LEVEL
