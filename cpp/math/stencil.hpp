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

// Evaluates a function about a point, in memory that it reuses.
class Stencil {
 public:
  Stencil(LaneFunction function, int size);

  const LocalModel& expand(const Numbers& point, const Numbers& steps);

  // The values at point + lengths[i] step.
  const Numbers& along(const Numbers& point, const Numbers& step, const Numbers& lengths);

 private:
  template <class Move>
  void evaluate(const Numbers& centre, int count, Move move);

  LaneFunction function_;
  std::vector<std::pair<int, int>> pairs_;
  std::vector<Lanes> lanes_;
  std::vector<Vec> point_;
  Numbers values_;
  LocalModel model_;
};

LocalModel expand_by_differences(LaneFunction function, const Numbers& point, const Numbers& steps);

struct Climb {
  Numbers point;
  double value;
  bool converged;
  double least_pivot;  // of the curvature: small where the maximum is poorly defined
};

// Climbs a function of variables of order 1, from one start after another.
class Climber {
 public:
  // A climb ends when Newton's decrement, and the square of every step, are under the tolerance.
  static constexpr double kAtTop = 1e-6, kNearTop = 0.05;

  Climber(LaneFunction function, int size, double tolerance = kAtTop)
      : stencil_(function, size), factor_(size), tolerance_(tolerance) {}

  // A climb that heads for the top of an earlier one is given up, as not converged.
  Climb climb(Numbers start);

 private:
  // Damps the curvature until it is definite, and returns whether it had to.
  bool factorise(const Matrix& curvature);

  bool leads_to_a_known_top(const Numbers& point, const Numbers& step, double value) const;

  std::vector<Climb> tops_;
  Stencil stencil_;
  Matrix factor_;
  double tolerance_;
};

}  // namespace hc::HC_LEVEL
