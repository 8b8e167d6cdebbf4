// Interpolation of a smooth function on [-1, 1] by Chebyshev polynomials.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

template <int Count>
class Chebyshev {
 public:
  static_assert(Count % kLanes == 0);
  using Series = std::array<double, Count>;

  // `function` takes and gives a Vec.
  template <class Function>
  static Series interpolate(Function function) {
    const auto& cosines = table();
    Series values, series;
    for (int i = 0; i < Count; i += kLanes) function(Vec::load(&cosines[1][i])).store(&values[i]);
    for (int k = 0; k < Count; ++k) {
      Vec sum = 0.0;
      for (int i = 0; i < Count; i += kLanes)
        sum = fma(Vec::load(&values[i]), Vec::load(&cosines[k][i]), sum);
      series[k] = lane_sum(sum) * (k == 0 ? 1.0 : 2.0) / Count;
    }
    return series;
  }

  // The sum of the first `terms`, an even number. Even and odd orders recur side by side.
  static Vec at(const Series& series, int terms, Vec x) {
    const Vec twice_second = fma(4.0 * x, x, -2.0);
    Vec even = 0.0, later_even = 0.0, odd = 0.0, later_odd = 0.0;
    for (int k = terms - 2; k >= 0; k -= 2) {
      const Vec next_even = fma(twice_second, even, series[k] - later_even);
      const Vec next_odd = fma(twice_second, odd, series[k + 1] - later_odd);
      later_even = even, later_odd = odd, even = next_even, odd = next_odd;
    }
    return fma(x, odd - later_odd, even - 0.5 * twice_second * later_even);
  }

 private:
  // Each polynomial at each node.
  static const std::array<Series, Count>& table() {
    static const struct Table {
      std::array<Series, Count> rows;
      Table() {
        for (int k = 0; k < Count; ++k) {
          for (int i = 0; i < Count; ++i)
            rows[k][i] = std::cos(std::numbers::pi * (k * (2 * i + 1) % (4 * Count)) / (2 * Count));
        }
      }
    } cosines;
    return cosines.rows;
  }
};

}  // namespace hc::HC_LEVEL
