#include "timeseries/process.hpp"

#include <algorithm>

#include "timeseries/levinson.hpp"

namespace hc::HC_LEVEL {
namespace {

template <class A, class B>
std::vector<A> multiply(const std::vector<A>& a, const std::vector<B>& b) {
  std::vector<A> product(a.size() + b.size() - 1, 0.0);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j] += a[i] * b[j];
  }
  return product;
}

Vecs operator_of(const Vec* coefficients, int count, int spacing, double sign) {
  Vecs result(count * spacing + 1, 0.0);
  result[0] = 1.0;
  for (int i = 0; i < count; ++i) result[(i + 1) * spacing] = sign * coefficients[i];
  return result;
}

}  // namespace

Numbers differencing_of(const ArimaOrder& order) {
  Numbers result{1.0};
  for (int i = 0; i < order.d + order.seasonal_d; ++i) {
    Numbers step((i < order.d ? 1 : order.period) + 1);
    step.front() = 1, step.back() = -1;
    result = multiply(result, step);
  }
  return result;
}

Process::Process(const ArimaOrder& order, const Vec* c) : differencing(differencing_of(order)) {
  const Vec* seasonal = c + order.p + order.q;
  ar = multiply(operator_of(c, order.p, 1, -1),
                operator_of(seasonal, order.seasonal_p, order.period, -1));
  ma = multiply(operator_of(c + order.p, order.q, 1, 1),
                operator_of(seasonal + order.seasonal_p, order.seasonal_q, order.period, 1));
  integrated_ar = multiply(ar, differencing);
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
