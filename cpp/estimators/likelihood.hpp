// Maximum likelihood. The variables are loc, ln scale and the shapes, the last through its link.
#pragma once

#include "estimators/preparation.hpp"

namespace hc::HC_LEVEL {

Parameters parameters_at(const Family& family, const Vec* point);

// The log-likelihood of a standardised sample, plus the log of the task's prior if it has one.
struct Likelihood {
  const Task& task;
  const Sample& exact;
  const CensoredSample* censored = nullptr;

  void operator()(const Vec* point, Expansion& out) const;
  // In single precision, where `has_rough_form`.
  void roughly(const Vec* point, Expansion& out) const;
  bool has_rough_form() const { return task.family.rough_likelihood && !censored; }
  Problem problem() const;

  void point_of(const Parameters& parameters, Vec* point) const;
  Derivatives log_prior(Vec shape) const;
  void add_prior(const Vec* point, Expansion& out) const;
};

// Adds the log-probabilities of the intervals.
void add_censored(const Likelihood& likelihood, const Vec* point, Expansion& out);

// Moves a point so that every value of the sample lies inside the support, if it can.
void move_inside(const Task& task, const Sample& sample, Vec* point);

// The highest local maximum. `sample` supplies the start, and takes the failures.
Summit search_likelihood(const Likelihood& likelihood, Sample& sample);

void maximise_likelihood(const Prepared& prepared, Sample& sample, Estimate& out);

}  // namespace hc::HC_LEVEL
