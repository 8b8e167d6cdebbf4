// From a series to the standardised sample that the estimators work on, and back.
#pragma once

#include "estimators/task.hpp"

namespace hc::HC_LEVEL {

// Arrays that match a sample place for place, which has therefore kept its gaps.
struct Companions {
  double* weights = nullptr;
  double *low = nullptr, *high = nullptr;       // where the sample has a gap, a censored value
  double *repeats = nullptr, *exact = nullptr;  // room for the two parts of a censored sample
};

struct CensoredSample {
  Sample exact;
  Sample low;  // one row for each run of equal intervals
  const double *high, *repeats;
};

// A standardised sample. Censored values have a stand-in there, good for a starting value.
struct Prepared {
  Task task;  // with the held values standardised too
  Units units{0.0, 1.0};
  Vec loglik_offset = 0.0;  // from the standardised log-likelihood to that of the data
  std::optional<CensoredSample> censored = {};

  void restore(Parameters& parameters) const;
};

// Puts a stand-in in each gap that has an interval.
void fill_censored(const Family& family, Sample& sample, const Companions& companions);

// Below and above this range the record has open-ended intervals, and nothing else.
Interval measured_part(const Sample& with_gaps, const Companions& companions);

// Takes the zeros out, and returns their share.
Vec remove_zeros(Sample& sample, bool keep_gaps);

// Fails the series that the task cannot be asked of.
void screen(const Task& task, Sample& sample);

// Takes logarithms if the family does, standardises, and closes any gaps. With weights, the sample
// is sorted, and they follow it.
Prepared prepare(const Task& task, Sample& sample, const Companions& companions);

}  // namespace hc::HC_LEVEL
