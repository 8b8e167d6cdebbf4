// A log-likelihood as a profile sees it. The variables are loc, ln scale and the family's shapes;
// any others follow those.
#pragma once

#include "estimators/likelihood.hpp"

namespace hc::HC_LEVEL {

using Point = std::array<Vec, kMostVariables>;

inline Point zero_point() {
  Point point;
  point.fill(0.0);
  return point;
}

inline Point point_from(const Vec* variables, int size) {
  Point point = zero_point();
  std::copy_n(variables, size, point.begin());
  return point;
}

struct Surface {
  const Family& family;
  Problem problem;
  // Whether every value lies inside the support.
  FunctionRef<Mask(const Point&)> covers_sample;
  // Brings that about without moving the last shape.
  FunctionRef<void(Point&)> move_inside;
  // The place of ln(true rate / counted rate), if the values are peaks at an uncertain rate.
  int rate = -1;

  int last_shape() const { return kShape + family.shapes - 1; }
};

}  // namespace hc::HC_LEVEL
