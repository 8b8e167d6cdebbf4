// Least squares with coefficients left out or constrained, from the factor of the full problem.
#pragma once

#include <optional>

#include "math/triangle.hpp"

namespace hc {

struct Constraints {
  int first = 0;  // coefficients before this one are always free
  std::vector<bool> included;
  bool nonnegative = false;
  std::optional<double> total;  // of share[j] * coefficient[j]
  Numbers share;
};

struct SubspaceFit {
  Numbers coefficients;
  Matrix root;  // U, with U U' the covariance for errors of variance 1
  double residual_squares = 0;
  int free = 0;
  bool independent = true, converged = true;
};

SubspaceFit solve_constrained(const Triangle& full, const Constraints& constraints);

}  // namespace hc
