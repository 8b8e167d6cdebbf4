// The algebra of an ARIMA process. Here the lanes hold different coefficients for one series, so a
// single pass over the data gives a whole stencil of finite differences.
#pragma once

#include <array>
#include <vector>

#include "math/dense.hpp"
#include "simd/vec.hpp"
#include "timeseries/kernels.hpp"

namespace hc::HC_LEVEL {

using Vecs = std::vector<Vec>;

// The largest partial autocorrelation that a search or a draw reaches.
inline constexpr double kNearlyOne = 1 - 1e-6;

// Polynomials in the backshift operator, each starting with 1.
struct Process {
  Process(const ArimaOrder& order, const Vec* coefficients);

  // Takes other coefficients of the same order, without allocating.
  void assign(const ArimaOrder& order, const Vec* coefficients);

  Vecs ar, ma;
  Numbers differencing;
  Vecs integrated_ar;  // ar times differencing

  // Of the stationary part, at lags from 0, for unit shocks; NaN if `ar` is not stationary.
  Vecs autocovariances(int count) const;
};

// Where the coefficients of one polynomial lie among those of the model.
struct Factor {
  int first, count;
  bool moving_average;

  double sign() const { return moving_average ? -1 : 1; }
};

inline std::array<Factor, 4> factors_of(const ArimaOrder& o) {
  return {{{0, o.p, false},
           {o.p, o.q, true},
           {o.p + o.q, o.seasonal_p, false},
           {o.p + o.q + o.seasonal_p, o.seasonal_q, true}}};
}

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
