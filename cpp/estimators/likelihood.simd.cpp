#include "estimators/likelihood.hpp"

#include "simd/elementary.hpp"

namespace hc::HC_LEVEL {
namespace {

// Multiplies the row and the column of one variable.
void scale_variable(Vec* matrix, int size, int variable, Vec factor) {
  for (int i = 0; i < size; ++i) matrix[packed_pair(i, variable)] *= factor;
  matrix[packed(variable, variable)] *= factor;
}

}  // namespace

Parameters parameters_at(const Family& family, const Vec* point) {
  Parameters p;
  p.loc = point[kLoc];
  p.scale = exp(point[kScale]);
  for (int i = 0; i < family.shapes; ++i) {
    p.shape[i] = i + 1 == family.shapes ? from_link(family.link, point[kShape + i]).value
                                        : point[kShape + i];
  }
  return p;
}

void Likelihood::point_of(const Parameters& p, Vec* point) const {
  const Family& family = task.family;
  point[kLoc] = p.loc;
  point[kScale] = log(p.scale);
  for (int i = 0; i < family.shapes; ++i) {
    point[kShape + i] = i + 1 == family.shapes ? to_link(family.link, p.shape[i]) : p.shape[i];
  }
}

Derivatives Likelihood::log_prior(Vec shape) const {
  const double a = task.options.prior->a - 1, b = task.options.prior->b - 1;
  const Vec above = 0.5 + shape, below = 0.5 - shape;
  return {a * log(above) + b * log(below), a / above - b / below,
          -a / square(above) - b / square(below)};
}

void Likelihood::operator()(const Vec* point, Expansion& out) const {
  const Family& family = task.family;
  const int size = kShape + family.shapes, last = size - 1;
  if (family.link == Link::kIdentity) {
    family.likelihood(exact, point, out);
  } else {
    Vec natural[kMostVariables];
    std::copy_n(point, size, natural);
    const Derivatives shape = from_link(family.link, point[last]);
    natural[last] = shape.value;
    family.likelihood(exact, natural, out);
    scale_variable(out.hessian, size, last, shape.first);
    out.hessian[packed(last, last)] += shape.second * out.gradient[last];
    out.gradient[last] *= shape.first;
  }
  if (censored) add_censored(*this, point, out);
  if (task.options.prior) add_prior(point, out);
}

void Likelihood::roughly(const Vec* point, Expansion& out) const {
  task.family.rough_likelihood(exact, point, out);
  if (task.options.prior) add_prior(point, out);
}

void Likelihood::add_prior(const Vec* point, Expansion& out) const {
  const Derivatives prior = log_prior(point[kShape]);
  out.value += prior.value;
  out.gradient[kShape] += prior.first;
  out.hessian[packed(kShape, kShape)] += prior.second;
}

Problem Likelihood::problem() const {
  const Vec n = censored ? exact.n + 1000.0 : exact.n;
  Problem result{
      .size = kShape + task.family.shapes,
      .variables = {{.free = !task.held.has(kLoc)},
                    {.free = !task.held.has(kScale),
                     .longest_step = 5.0,
                     .low = -60.0,
                     .high = 30.0,
                     .logarithm = task.family.has_loc}},
      .function = *this,
      .noise = 1e-13 * n * sqrt(n),
  };
  for (int i = 0; i < task.family.shapes; ++i) result.variables[kShape + i] = task.search_range(i);
  if (task.options.prior) result.variables[kShape].low = -0.5, result.variables[kShape].high = 0.5;
  return result;
}

void maximise_likelihood(const Prepared& prepared, Sample& sample, Estimate& out) {
  const Task& task = prepared.task;
  const Family& family = task.family;
  const CensoredSample* censored = prepared.censored ? &*prepared.censored : nullptr;
  const Likelihood likelihood{task, censored ? censored->exact : sample, censored};
  const bool direct = family.direct_maximum && task.options.held.empty() && !censored;
  const Summit best =
      direct ? family.direct_maximum(sample) : search_likelihood(likelihood, sample);
  sample.outcome.require(best.found, Status::kNotConverged);

  const Problem problem = likelihood.problem();
  out.parameters = parameters_at(family, best.point);
  out.rivalled = best.rivalled;
  out.loglik = best.at.value;
  if (task.options.prior) out.loglik -= likelihood.log_prior(best.point[kShape]).value;
  invert_curvature(problem, best.at, out.covariance);
  scale_variable(out.covariance, problem.size, kScale, out.parameters.scale);
  if (family.link != Link::kIdentity) {
    const int last = problem.size - 1;
    scale_variable(out.covariance, problem.size, last,
                   from_link(family.link, best.point[last]).first);
  }
}

}  // namespace hc::HC_LEVEL
