#pragma once

#include "batch/sample.hpp"

namespace hc::HC_LEVEL {

// The first `count` unbiased L-moments of a sorted sample.
void sample_lmoments(const Sample& sample, int count, Vec* out);

}  // namespace hc::HC_LEVEL
