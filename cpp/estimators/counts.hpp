// What the discrete families need beyond the generic estimators.
#pragma once

#include "estimators/task.hpp"
#include "sample/moments.hpp"

namespace hc::HC_LEVEL {

// An unknown number of trials comes from the variance, rounded; the mean is then matched exactly.
Parameters match_counts(const Task& task, const SampleMoments& moments);

// The binomial's number of trials by likelihood. There is none unless the variance is below the
// mean (Olkin, Petkau and Zidek 1981), and the series then fails.
Vec likeliest_trials(Sample& sample);

}  // namespace hc::HC_LEVEL
