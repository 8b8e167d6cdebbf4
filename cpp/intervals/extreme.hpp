// The profile limit of any smooth function of the variables.
//
// The function cannot take the place of a variable, as a level can. So a spring pulls it towards a
// target, and the likelihood less the spring's energy is maximised. Whatever the spring, that
// maximum is the likeliest point with its value of the function, and so lies on the profile. The
// spring's force there is the profile's slope, which gives Newton's step to the limit.
#pragma once

#include "intervals/surface.hpp"

namespace hc::HC_LEVEL {

using Quantity = FunctionRef<Vec(const Point&)>;

struct Extreme {
  Vec value;  // NaN if the path was lost
  Point point;
};

// Where the search may go. Each of `shapes` holds the weights by which the variables add up to a
// shape that must stay in its range.
struct Terrain {
  const Problem& problem;
  const Summit& top;
  std::vector<Point> shapes;
};

// `goal` is the root of the deviance at the limit, and `side` is -1 or 1.
Extreme extreme_of(Quantity quantity, const Terrain& terrain, Vec goal, double side, Mask lanes);

}  // namespace hc::HC_LEVEL
