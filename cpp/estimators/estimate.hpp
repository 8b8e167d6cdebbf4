#pragma once

#include "estimators/preparation.hpp"

namespace hc::HC_LEVEL {

// Fits the sample, whose values it overwrites, and records failures in its outcome.
Estimate estimate(const Task& task, Sample& sample, const Companions& companions = {});

// Puts the parameters into the form that users see, and says whether they are valid.
Mask finish(const Task& task, Parameters& parameters);

}  // namespace hc::HC_LEVEL
