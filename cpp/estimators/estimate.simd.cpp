#include "estimators/estimate.hpp"

#include "estimators/counts.hpp"
#include "estimators/least_squares.hpp"
#include "estimators/likelihood.hpp"
#include "estimators/logarithmic.hpp"
#include "estimators/matching.hpp"
#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

void scale_covariance(const Family& family, Vec scale, Estimate& fit) {
  for (int i = 0; i < kShape + family.shapes; ++i) {
    for (int j = 0; j <= i && j < kShape; ++j) {
      fit.covariance[packed(i, j)] *= scale;
      if (i < kShape) fit.covariance[packed(i, j)] *= scale;
    }
  }
}

void estimate_standardised(const Task& given, Sample& sample, const Companions& companions,
                           Estimate& fit) {
  Prepared prepared = prepare(given, sample, companions);
  Task& task = prepared.task;
  const Family& family = task.family;
  const Method method = task.options.method;
  const bool counts_trials = family.discrete && family.shapes == 2 && !task.held.has(kShape);
  Vec values[kMostVariables];
  if (method == Method::kLMoments) {
    lmoment_summary(task, sample, values);
    fit.parameters = match_lmoments(task, values);
  } else if (method == Method::kMoments) {
    fit.parameters = match_moments(task, sample_moments(sample, task.options.ddof));
  } else if (method == Method::kPartialMoments) {
    const Vec known = prepared.censored ? prepared.censored->exact.n : sample.n;
    sample.outcome.require(known > std::max(task.free_count(), 2), Status::kTooFew);
    fit.parameters = match_partial_moments(task, sample, sample.n - known);
  } else if (method == Method::kLeastSquares) {
    fit.parameters = least_squares(task, sample, companions.weights);
  } else if (method == Method::kEntropy && family.entropy_solution) {
    values[kShape] = 0.0;
    family.entropy_solution(sample, values);
    for (int slot = 0; slot <= kShape; ++slot) fit.parameters[slot] = values[slot];
  } else {  // for the other families, maximum entropy has the likelihood's equations
    if (counts_trials) task.held.set(kShape, likeliest_trials(sample));
    maximise_likelihood(prepared, sample, fit);
    fit.loglik += prepared.loglik_offset;
    scale_covariance(family, prepared.units.scale_for_variances(), fit);
    // A whole number has no curvature to give it a standard error.
    if (counts_trials) fit.covariance[packed(kShape, kShape)] = kNaN;
  }
  prepared.restore(fit.parameters);
}

}  // namespace

Mask finish(const Task& task, Parameters& parameters) {
  const Family& family = task.family;
  task.held.apply(parameters);
  Mask valid = parameters.scale > 0.0;
  if (family.shapes_with_units) {
    for (int i = 0; i < family.shapes; ++i) {
      if (family.shapes_with_units >> i & 1u) parameters.shape[i] *= parameters.scale;
    }
    parameters.scale = 1.0;
  }
  for (int slot = 0; slot < kShape + family.shapes; ++slot) valid &= isfinite(parameters[slot]);
  if (family.link != Link::kIdentity) valid &= parameters.shape[family.shapes - 1] > 0.0;
  if (family.link == Link::kLogit) valid &= parameters.shape[family.shapes - 1] < 1.0;
  return valid;
}

Estimate estimate(const Task& task, Sample& sample, const Companions& companions) {
  const FitOptions& options = task.options;
  if (companions.low) fill_censored(task.family, sample, companions);
  const Vec n = sample.n;
  const Vec zero_mass = options.model.zeros ? remove_zeros(sample, companions.weights) : 0.0;
  screen(task, sample);

  Estimate fit;
  fit.extent = {sample.min, sample.max};
  if (options.real_space || options.method == Method::kMixedMoments) {
    fit.parameters = fit_real_values(task, sample);
  } else {
    estimate_standardised(task, sample, companions, fit);
  }
  sample.outcome.require(finish(task, fit.parameters), Status::kNoSolution);
  sample.n = n;
  fit.parameters.zero_mass = zero_mass;
  if (options.method == Method::kLikelihood && options.model.zeros) {
    fit.loglik +=
        n * (product_or_zero(zero_mass, log(zero_mass)) + (1.0 - zero_mass) * log1p(-zero_mass));
    fit.zero_mass_variance = zero_mass * (1.0 - zero_mass) / n;
  }
  return fit;
}

}  // namespace hc::HC_LEVEL
