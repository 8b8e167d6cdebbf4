#pragma once

#include "estimators/task.hpp"

namespace hc::HC_LEVEL {

// Minimises the sum of w (x - loc - scale Q(p))^2 over the sorted values x and their plotting
// positions p. The weights may be null, or follow the sorted sample.
Parameters least_squares(const Task& task, Sample& sample, const double* weights);

}  // namespace hc::HC_LEVEL
