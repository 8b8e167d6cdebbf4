// Lognormal and log-Pearson III fits that use statistics of the values, not only of their
// logarithms.
#pragma once

#include "estimators/task.hpp"
#include "sample/moments.hpp"

namespace hc::HC_LEVEL {

// By the task's method: L-moments, moments or mixed moments.
Parameters fit_real_values(const Task& task, Sample& sample);

Parameters match_real_lmoments(const Task& task, Vec l1, Vec l2);
Parameters match_real_moments(const Task& task, const SampleMoments& moments);

}  // namespace hc::HC_LEVEL
