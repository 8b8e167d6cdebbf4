#pragma once

#include <span>
#include <vector>

namespace hc {

// The sums of x(t) x(t + k) for k from 0 to `last_lag`, by the fast Fourier transform.
std::vector<double> lagged_products_by_fft(std::span<const double> x, std::size_t last_lag);

}  // namespace hc
