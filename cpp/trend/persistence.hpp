// How much serial correlation enlarges the variance of Kendall's score.
#pragma once

#include <vector>

#include "batch/layout.hpp"
#include "simd/level.hpp"

namespace hc::HC_LEVEL {

// Kendall's score is nearly the sum of weight times residual, over the observations.
struct ScoreTerm {
  Index step;
  double weight;    // the centred rank of its time
  double residual;  // the centred rank of what the trend leaves, over the number of ranks
};

struct Inflation {
  double factor, df;  // the score over its enlarged deviation is like Student's t
  bool calibrated;
};

// Of the residuals, with the terms in order of step.
double lag_one_correlation(const std::vector<ScoreTerm>& terms);

// The factor is NaN if too few terms are at adjacent steps.
Inflation serial_inflation(const std::vector<ScoreTerm>& terms, Index period);

}  // namespace hc::HC_LEVEL
