// The path of a profile likelihood. The target is held while the other variables are optimised. The
// signed root of the deviance is nearly linear along that path, so secant steps in it reach a limit
// in a few optimisations.
#pragma once

#include "intervals/target.hpp"

namespace hc::HC_LEVEL {

class ProfilePath {
 public:
  ProfilePath(const Target& target, const Problem& problem, const Summit& top);

  // The target at which the root of the deviance is `goal`, on the side -1 or 1; NaN if the path
  // is lost, as it is where a bound runs onto an observation.
  Vec limit(Vec goal, double side, Mask lanes) const;

 private:
  Mask is_feasible(const Point& point) const;
  Summit optimise(Point point, Vec value, Mask lanes) const;
  double end_of_range(double side) const;

  const Target& target_;
  Problem full_, held_;
  const Summit& top_;
  Point start_, tangent_;
};

}  // namespace hc::HC_LEVEL
