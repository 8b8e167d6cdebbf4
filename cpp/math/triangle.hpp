// Least squares by plane rotations: a QR factorisation that takes one row at a time.
#pragma once

#include <cmath>

#include "math/dense.hpp"

namespace hc {

class Triangle {
 public:
  explicit Triangle(int columns) : r_(columns), response_(columns) {}

  // From the factor `entry(i, j)` of the columns and, after them, the response.
  template <class Entry>
  Triangle(int columns, Entry entry) : Triangle(columns) {
    for (int i = 0; i < columns; ++i) {
      for (int j = i; j < columns; ++j) r_(i, j) = entry(i, j);
      response_[i] = entry(i, columns);
    }
    residual_squares = entry(columns, columns) * entry(columns, columns);
  }

  // Adds a row, which it overwrites. With `used`, only that many columns stay meaningful.
  void add(Numbers& row, double y, int used = -1) {
    used = used < 0 ? r_.size : used;
    for (int j = 0; j < used; ++j) {
      if (row[j] == 0) continue;
      const double length = std::sqrt(r_(j, j) * r_(j, j) + row[j] * row[j]);
      const double c = r_(j, j) / length, s = row[j] / length;
      const auto rotate = [&](double& kept, double& incoming) {
        const double next = c * kept + s * incoming;
        incoming = c * incoming - s * kept;
        kept = next;
      };
      for (int k = j; k < used; ++k) rotate(r_(j, k), row[k]);
      rotate(response_[j], y);
    }
    residual_squares += y * y;
  }

  // Whether column j is, to rounding, a combination of those before it.
  bool is_dependent(int j) const {
    double squares = 0;
    for (int i = 0; i <= j; ++i) squares += r_(i, j) * r_(i, j);
    return !(r_(j, j) * r_(j, j) > 1e-22 * squares);
  }

  // The coefficient of column j in the fit of columns 0 to j.
  double last_coefficient(int j) const { return response_[j] / r_(j, j); }

  Numbers coefficients() const { return solve(response_); }

  Numbers solve(Numbers b) const {
    for (int i = r_.size - 1; i >= 0; --i) {
      for (int k = i + 1; k < r_.size; ++k) b[i] -= r_(i, k) * b[k];
      b[i] /= r_(i, i);
    }
    return b;
  }

  int size() const { return r_.size; }
  double entry(int i, int j) const { return r_(i, j); }
  double response(int i) const { return response_[i]; }

  double residual_squares = 0;

 private:
  Matrix r_;
  Numbers response_;
};

}  // namespace hc
