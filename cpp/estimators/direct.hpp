// Estimators that belong to one family. Each takes a standardised sample, and may change it.
#pragma once

#include "batch/sample.hpp"
#include "math/newton.hpp"

namespace hc::HC_LEVEL {

// Maxima of the likelihood, in (loc, ln scale, shape through its link).
Summit normal_maximum(Sample& sample);
Summit exponential_maximum(Sample& sample);
Summit logistic_maximum(Sample& sample);
Summit gumbel_maximum(Sample& sample);
Summit gumbel_min_maximum(Sample& sample);
Summit gamma_maximum(Sample& sample);
Summit weibull_maximum(Sample& sample);
Summit weibull3_maximum(Sample& sample);

// Maximum-entropy estimates of (loc, scale, shape), with the constraints of Singh (1998).
void gumbel_entropy(Sample& sample, Vec* parameters);
void gumbel_min_entropy(Sample& sample, Vec* parameters);
void weibull_entropy(Sample& sample, Vec* parameters);
void pearson3_entropy(Sample& sample, Vec* parameters);

}  // namespace hc::HC_LEVEL
