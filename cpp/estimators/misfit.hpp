// A quick sign that a likelihood may have a second maximum, which is costly to look for.
#pragma once

#include "batch/sample.hpp"

namespace hc::HC_LEVEL {

// Whether a sorted sample is far lumpier than the fit that has this log-likelihood, or has values
// heaped at an end. Under 1 in 1,000 samples of 45 from the family itself are.
Mask is_lumpy(const Sample& sorted, Vec loglik);

}  // namespace hc::HC_LEVEL
