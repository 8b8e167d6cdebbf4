// Newton's method for one smooth function without derivatives. The lanes take the points of a
// finite-difference stencil, or the lengths of a line search.
#pragma once

#include "batch/function_ref.hpp"
#include "math/dense.hpp"
#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

using LaneFunction = FunctionRef<Vec(const Vec* point)>;

struct LocalModel {
  double value;
  Numbers gradient;
  Matrix curvature;  // minus the Hessian
};

LocalModel expand_by_differences(LaneFunction function, const Numbers& point, const Numbers& steps);

struct Climb {
  Numbers point;
  double value;
  bool converged;
  double least_pivot;  // of the curvature: small where the maximum is poorly defined
};

// For variables of order 1.
Climb climb(LaneFunction function, Numbers start);

}  // namespace hc::HC_LEVEL
