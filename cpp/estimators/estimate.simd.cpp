#include "estimators/estimate.hpp"

#include "families/distribution.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

void restore_units(const Family& family, const Units& units, Vec n, Method method, Estimate& fit) {
  fit.parameters.loc = fma(units.scale, fit.parameters.loc, units.origin);
  fit.parameters.scale *= units.scale;
  if (method != Method::kLikelihood) return;
  fit.loglik -= n * log(units.scale);
  for (int i = 0; i < 2 + family.shapes; ++i) {
    for (int j = 0; j <= i && j < 2; ++j) {
      fit.covariance[packed(i, j)] *= units.scale;
      if (i < 2) fit.covariance[packed(i, j)] *= units.scale;
    }
  }
}

}  // namespace

Estimate estimate(const Family& family, const FitOptions& options, Sample& sample) {
  const int count = family.parameter_count();
  sample.require_count(count);
  sample.require_spread();
  if (count > 2) sample.outcome.require(sample.has_three_levels(), Status::kNoSolution);
  const Units units = sample.standardise();

  Estimate fit;
  Vec values[kMostVariables];
  switch (options.method) {
    case Method::kLMoments:
      lmoment_summary(family, sample, values);
      fit.parameters = match_lmoments(family, values);
      break;
    case Method::kMoments:
      fit.parameters = match_moments(family, sample_moments(sample, options.ddof));
      break;
    case Method::kLikelihood:
      maximise_likelihood(family, sample, fit);
      break;
  }
  const Interval support = Distribution{family, fit.parameters}.support();
  fit.excludes_data = (sample.min < support.low) | (sample.max > support.high);
  restore_units(family, units, sample.n, options.method, fit);

  Mask valid = fit.parameters.scale > 0.0;
  family.pack(fit.parameters, values);
  for (int i = 0; i < count; ++i) valid &= isfinite(values[i]);
  sample.outcome.require(valid, Status::kNoSolution);
  return fit;
}

}  // namespace hc::HC_LEVEL
