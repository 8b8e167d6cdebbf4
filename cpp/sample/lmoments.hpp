#pragma once

#include "batch/sample.hpp"

namespace hc::HC_LEVEL {

// The first `count` unbiased L-moments of a sorted sample.
void sample_lmoments(const Sample& sample, int count, Vec* out);

// The same with the `low` smallest and `high` largest values of each conceptual sample trimmed
// (Elamir and Seheult 2003). It needs count + low + high values.
void sample_trimmed_lmoments(const Sample& sorted, int count, int low, int high, Vec* out);

}  // namespace hc::HC_LEVEL
