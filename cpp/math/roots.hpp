#pragma once

#include "batch/function_ref.hpp"
#include "simd/vec.hpp"

namespace hc::HC_LEVEL {

// The root, to rounding, of a function that is negative to its left and positive to its right,
// strictly between `low` and `high`; NaN if there is none. The function is never called at those
// ends. The root should be of order 1: solve for the logarithm of a positive quantity. Lanes whose
// start is NaN are left out.
Vec find_root(FunctionRef<Vec(Vec)> function, Vec start, Vec low, Vec high);

// The same for a function that may have other roots, or fade to noise far away: steps of growing
// length bracket the nearest root that it rises through.
Vec find_root_near(FunctionRef<Vec(Vec)> function, Vec start, Vec low, Vec high);

}  // namespace hc::HC_LEVEL
