// The Pearson III distribution with mean 0 and variance 1, over a part of its range.
#pragma once

#include <array>

#include "bulletin17c/years.hpp"

namespace hc::bulletin17c {

struct Part {
  double probability;
  std::array<double, 7> power;  // E[Z^k] within the part

  // E[(shift + scale Z)^k] for k = 1, 2, 3.
  std::array<double, 3> moved(double shift, double scale) const;
};

// A part with no probability is taken to lie at its end nearer the mean.
Part part_of(Range range, double skew);

}  // namespace hc::bulletin17c
