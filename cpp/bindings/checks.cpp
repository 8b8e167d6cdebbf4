#include "bindings/checks.hpp"

#include <algorithm>
#include <cmath>

#include "bindings/views.hpp"
#include "families/traits.hpp"
#include "sample/limits.hpp"

namespace hc::bindings {
namespace {

FamilyTraits traits(const ModelName& model) { return HC_DISPATCH(traits_of)(model.family); }

// Whether the method can settle what is not held. The parameters are any loc, any scale, and then
// the shapes.
bool can_estimate(const FamilyTraits& family, const FitOptions& options) {
  const auto holds = [&](int place) { return std::ranges::count(options.held, place) > 0; };
  const bool free_shape = family.shapes > 0 && !holds(family.parameters - family.shapes);
  const bool known_bound = family.starts_at_loc && (!family.has_loc || holds(0));
  const bool simple = !family.discrete && family.shapes <= 1;
  const bool matches = options.method == Method::kLMoments || options.method == Method::kMoments;
  if (options.real_space) return family.logarithmic && matches;
  switch (options.method) {
    case Method::kLMoments:
      if (options.trim.any()) return simple;
      return !family.discrete &&
             (!free_shape || (known_bound ? family.shape_from_lcv : family.shape_from_lmoments));
    case Method::kMoments:
      return family.discrete || (simple && (!free_shape || (known_bound ? family.shape_from_cv
                                                                        : family.shape_from_skew)));
    case Method::kLikelihood:
      return family.likelihood;
    case Method::kEntropy:
      return simple && family.likelihood && options.held.empty();
    case Method::kMixedMoments:
      return family.logarithmic;
    default:
      return simple;
  }
}

}  // namespace

void refuse(const char* what) {
  throw py::value_error(std::string(what) +
                        " does not suit the rest; if a result, its arrays or its file were "
                        "altered, compute it again");
}

void check_values(const py::array& values, double least, double most, const char* what, bool gaps) {
  // A broadcast axis is read once.
  Shape shape(values.shape(), values.shape() + values.ndim());
  const Shape strides(values.strides(), values.strides() + values.ndim());
  for (std::size_t i = 0; i < shape.size(); ++i) {
    if (strides[i] == 0) shape[i] = std::min<py::ssize_t>(shape[i], 1);
  }
  const Packed<double> own(py::array(values.dtype(), shape, strides, values.data(), values));
  const auto suits = [=](double x) { return (x >= least && x <= most) || (gaps && std::isnan(x)); };
  check(std::all_of(own.data(), own.data() + own.size(), suits), what);
}

void check_parameter_count(const ModelName& model, Index count) {
  check(count == traits(model).parameters + model.zeros, "the number of parameters");
}

void check_trim(Trim trim) {
  for (const int count : {trim.low, trim.high}) check_range(count, 0, kMostTrimmed, "the trim");
}

void check_plan(const FitOptions& options) {
  const FamilyTraits family = traits(options.model);
  int previous = -1;
  for (const int place : options.held) {
    check_range(place, previous + 1, family.parameters - 1, "the list of fixed parameters");
    previous = place;
  }
  check_trim(options.trim);
  check(can_estimate(family, options), "the method");
}

void check_fit(const FitOptions& options, Index parameters, Index held, Index companions) {
  check_parameter_count(options.model, parameters);
  check(held == std::ssize(options.held), "the number of fixed values");
  check(options.method != Method::kPoints, "the method");
  const bool is_partial = options.method == Method::kPartialMoments;
  check(companions == 0 || (companions == 1 && options.method == Method::kLeastSquares) ||
            (companions == 2 && (options.method == Method::kLikelihood || is_partial)),
        "the number of arrays of weights or censoring bounds");
}

void check_match(const FitOptions& options, Index parameters, Index inputs) {
  check_parameter_count(options.model, parameters);
  const Index held = std::ssize(options.held), free = parameters - options.model.zeros - held;
  const bool points = options.method == Method::kPoints;
  check(points || options.method == Method::kLMoments || options.method == Method::kMoments,
        "the method");
  check(inputs >= held + (points ? 3 * free : free), "the number of statistics");
}

void check_target(const FitOptions& options, int parameter) {
  check(parameter < traits(options.model).parameters + options.model.zeros,
        "the parameter that was asked for");
}

}  // namespace hc::bindings
