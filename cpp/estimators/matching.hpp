// Estimators that equate statistics of the sample with those of the distribution. They give NaN
// where no member of the family matches.
#pragma once

#include "estimators/task.hpp"
#include "sample/moments.hpp"

namespace hc::HC_LEVEL {

// l1, l2 and as many ratios as the task needs, trimmed if it says so. Sorts the sample.
void lmoment_summary(const Task& task, Sample& sample, Vec* l1_l2_ratios);

Parameters match_lmoments(const Task& task, const Vec* l1_l2_ratios);
Parameters match_moments(const Task& task, const SampleMoments& moments);

// Partial probability-weighted moments of a sample whose lowest values are hidden.
Parameters match_partial_moments(const Task& task, Sample& sample, Vec hidden);

// One value for each free parameter.
Parameters match_points(const Task& task, const Vec* values, const Tails* probabilities);

// A rough fit that always exists, with its shapes well inside the ranges of the likelihood search.
Parameters rough_fit(const Task& task, Sample& sample);

// The range, through its link, in which a shape is sought when no formula gives it.
inline Interval shape_bracket(const Family& family) {
  return family.link == Link::kLog ? Interval{-5.0, 16.0} : Interval{-10.0, 10.0};
}

}  // namespace hc::HC_LEVEL
