// Evenly spread random numbers, which every series shares: Halton's (1960) sequence, with each
// coordinate shifted at random (Cranley and Patterson 1976). Any run of it from the start is even,
// so a series that needs more draws goes on where it stopped.
#pragma once

#include <vector>

#include "bayes/density.hpp"

namespace hc::HC_LEVEL {

inline constexpr double kStudentDf = 5;

// The numbers for one draw in each lane.
struct BasePoint {
  Vec student[kMostUnknowns];   // a multivariate t
  Vec for_component, for_rate;  // uniform
};

class BasePoints {
 public:
  // The reference lasts until the next call.
  const BasePoint& row(Index number, std::uint64_t seed);

 private:
  std::vector<BasePoint> rows_;
};

}  // namespace hc::HC_LEVEL
