// Adaptive multiple importance sampling of a density of angles, each within a right angle of 0.
// The points are quasi-random and always the same, so there is no seed.
#pragma once

#include "batch/function_ref.hpp"
#include "timeseries/process.hpp"

namespace hc::HC_LEVEL {

struct AngleDraws {
  std::vector<Vecs> angles;  // a block of draws, one in each lane, for each of `weights`
  Vecs weights;              // they add up to 1
  double effective = 0;      // the number of independent draws that the sample was worth
};

// The density need not be normalised, and NaN counts as none. It should be high near `start`, and
// `width` is a rough guess at its spread. With no angles, there is one draw and it is exact.
AngleDraws draw_angles(FunctionRef<Vec(const Vec*)> log_density, const Numbers& start,
                       double width);

}  // namespace hc::HC_LEVEL
