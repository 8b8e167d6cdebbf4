#include "math/fourier.hpp"

#include <algorithm>
#define POCKETFFT_NO_MULTITHREADING
#include <pocketfft_hdronly.h>

namespace hc {

std::vector<double> lagged_products_by_fft(std::span<const double> x, std::size_t last_lag) {
  // The padding keeps the ends from wrapping round.
  const std::size_t size = pocketfft::detail::util::good_size_real(x.size() + last_lag + 1);
  std::vector<double> data(size);
  std::copy(x.begin(), x.end(), data.begin());
  const pocketfft::detail::pocketfft_r<double> plan(size);  // the rest of it is slow to compile
  plan.exec(data.data(), 1.0, true);
  // The layout is a real term, pairs of real and imaginary parts, and perhaps a last real term.
  data[0] *= data[0];
  for (std::size_t i = 1; i < size; i += 2) {
    data[i] *= data[i];
    if (i + 1 < size) data[i] += data[i + 1] * data[i + 1], data[i + 1] = 0;
  }
  plan.exec(data.data(), 1.0 / double(size), false);
  data.resize(last_lag + 1);
  return data;
}

}  // namespace hc
