#pragma once

#include "batch/threads.hpp"
#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// Raises an autoregression phi[1], ... from order k - 1 to k, with this partial autocorrelation.
template <class Number>
void raise_order(Number* phi, Index k, Number partial) {
  for (Index j = 1; 2 * j <= k; ++j) {
    const Number near = phi[j], far = phi[k - j];
    phi[j] = near - partial * far;
    phi[k - j] = far - partial * near;
  }
  phi[k] = partial;
}

// The Durbin-Levinson recursion; `phi` holds the autoregression of the current order.
inline void partial_autocorrelations(const Vec* rho, Index last_lag, Vec* phi, Vec* out) {
  Vec variance = out[0] = 1.0;
  for (Index k = 1; k <= last_lag; ++k) {
    if (k % 256 == 0) allow_interrupt();
    Vec predicted = 0.0;
    for (Index j = 1; j < k; ++j) predicted = fma(phi[j], rho[k - j], predicted);
    out[k] = (rho[k] - predicted) / variance;
    raise_order(phi, k, out[k]);
    variance *= (1.0 - out[k]) * (1.0 + out[k]);
  }
}

}  // namespace hc::HC_LEVEL
