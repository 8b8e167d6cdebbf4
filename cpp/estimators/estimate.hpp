// The estimators, each generic over the family.
#pragma once

#include "estimators/kernels.hpp"
#include "families/family.hpp"
#include "sample/moments.hpp"

namespace hc::HC_LEVEL {

struct Estimate {
  Parameters parameters;
  Mask excludes_data;
  // Set by the likelihood method alone. The covariance is packed, in (loc, scale, shapes).
  Vec loglik, covariance[Expansion::kPairs];
};

// Fits the sample, which it may reorder and rescale, and records failures in its outcome.
Estimate estimate(const Family& family, const FitOptions& options, Sample& sample);

// These give NaN where no member of the family matches.
Parameters match_lmoments(const Family& family, const Vec* l1_l2_ratios);
Parameters match_moments(const Family& family, const SampleMoments& moments);

// l1, l2 and as many ratios as the family has shapes.
void lmoment_summary(const Family& family, Sample& sample, Vec* l1_l2_ratios);

// For a standardised sample.
void maximise_likelihood(const Family& family, Sample& sample, Estimate& out);

}  // namespace hc::HC_LEVEL
