// The sampling errors of expected moments, and confidence limits (Cohn, Lane and Stedinger 2001).
#pragma once

#include <span>

#include "bulletin17c/years.hpp"

namespace hc::bulletin17c {

struct Sampling {
  Tally perception;
  bool tested_outliers;  // whether the Grubbs-Beck test found any
  // The error of the regional skew: infinite if it is not used. It may also be used alone.
  double regional_mse = kEndless;
  bool regional_alone = false;
};

double station_skew_mse(const Sampling& sampling, const Moments& fit);

// Replaces each skew by the standard Pearson III value that is exceeded with this probability.
using FrequencyFactors = void (*)(double exceedance, std::span<double> skews);

// In log10 of the flow, for each probability of exceedance; NaN if there are none.
std::vector<Range> confidence_limits(const Sampling& sampling, const Moments& fit,
                                     const std::vector<double>& probabilities, double level,
                                     FrequencyFactors factors);

}  // namespace hc::bulletin17c
