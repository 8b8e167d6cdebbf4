#pragma once

#include "batch/sample.hpp"
#include "math/newton.hpp"

namespace hc::HC_LEVEL {

// The maximum of the Gumbel likelihood in (loc, ln scale), for a standardised sample.
Summit gumbel_maximum(const Sample& sample);

}  // namespace hc::HC_LEVEL
