// The algebra of an ARIMA process. Here the lanes hold different coefficients for one series, so a
// single pass over the data gives a whole stencil of finite differences.
#pragma once

#include <vector>

#include "math/dense.hpp"
#include "simd/vec.hpp"
#include "timeseries/kernels.hpp"

namespace hc::HC_LEVEL {

using Vecs = std::vector<Vec>;

// Polynomials in the backshift operator, each starting with 1.
struct Process {
  Process(const ArimaOrder& order, const Vec* coefficients);

  Vecs ar, ma;
  Numbers differencing;
  Vecs integrated_ar;  // ar times differencing

  // Of the stationary part, at lags from 0, for unit shocks; NaN if `ar` is not stationary.
  Vecs autocovariances(int count) const;
};

// The first terms of the power series of numerator / denominator.
Vecs divide(const Vecs& numerator, const Vecs& denominator, int count);

Numbers differencing_of(const ArimaOrder& order);

// The partial autocorrelations of 1 - phi[0] B - ..., in place. They are below 1 in size if and
// only if it is stationary.
template <class Number>
void to_partials(Number* phi, int order) {
  for (int k = order - 1; k > 0; --k) {
    const Number partial = phi[k], factor = 1.0 / ((1.0 - partial) * (1.0 + partial));
    for (int j = 0; 2 * j < k; ++j) {
      const Number near = phi[j], far = phi[k - 1 - j];
      phi[j] = (near + partial * far) * factor;
      phi[k - 1 - j] = (far + partial * near) * factor;
    }
  }
}

}  // namespace hc::HC_LEVEL
