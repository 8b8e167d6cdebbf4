#include "bindings/fit_options.hpp"

namespace hc::bindings {

FitOptions fit_options(const py::tuple& plan) {
  enum { kFamily, kZeros, kMethod, kHeld, kDdof, kRealSpace, kVariant, kTrim, kPosition, kPrior };
  using Pair = std::pair<double, double>;
  constexpr std::string_view kMethods[] = {"lmoments",      "moments", "mle",   "least_squares",
                                           "mixed_moments", "entropy", "points"};
  const auto method =
      std::find(std::begin(kMethods), std::end(kMethods), plan[kMethod].cast<std::string_view>());
  if (method == std::end(kMethods)) throw py::value_error("unknown method");
  const auto [low, high] = plan[kTrim].cast<std::pair<int, int>>();
  const auto [a, b] = plan[kPosition].cast<Pair>();
  FitOptions options{{plan[kFamily].cast<std::string>(), plan[kZeros].cast<bool>()},
                     static_cast<Method>(method - kMethods),
                     plan[kHeld].cast<std::vector<int>>(),
                     plan[kDdof].cast<double>(),
                     plan[kRealSpace].cast<bool>(),
                     plan[kVariant].cast<int>(),
                     {low, high},
                     {a, b},
                     {}};
  if (const auto prior = plan[kPrior].cast<std::optional<Pair>>())
    options.prior = {prior->first, prior->second};
  return options;
}

FitInputs fit_inputs(const SeriesView& view, const std::vector<Floats>& held,
                     const std::vector<py::array>& companions) {
  FitInputs inputs;
  inputs.held = view.fields(held);
  if (companions.size() == 1) inputs.weights = view.companion(companions[0]);
  if (companions.size() == 2) {
    inputs.low = view.companion(companions[0]);
    inputs.high = view.companion(companions[1]);
  }
  return inputs;
}

void bind_estimators(py::module_& module) {
  using Inputs = const std::vector<Floats>&;
  module.def("fit", [](const py::tuple& series, const py::tuple& plan, int count, Inputs held,
                       const std::vector<py::array>& companions) {
    const SeriesView view(series);
    const FitOptions options = fit_options(plan);
    const bool likelihood = options.method == Method::kLikelihood;
    const Output parameters(count, view.shape), loglik(likelihood ? 1 : 0, view.shape);
    const Output covariance(likelihood ? count * (count + 1) / 2 : 0, view.shape);
    py::array_t<bool> excludes(view.shape);
    run_unlocked(
        HC_DISPATCH(fit), view.batch, options, fit_inputs(view, held, companions),
        FitTables{parameters.table, excludes.mutable_data(), loglik.table, covariance.table});
    return view.results(parameters.array, excludes, loglik.array, covariance.array);
  });

  module.def("match", [](const py::tuple& plan, int count, Inputs in, int workers) {
    const PointsView view(in, workers);
    const Output out(count, view.shape);
    run_unlocked(HC_DISPATCH(match), fit_options(plan), view.points, out.table);
    return out.array;
  });

  module.def("log_likelihood", [](const py::tuple& series, ModelKey key, Inputs parameters) {
    const SeriesView view(series);
    const std::vector<Field> fields = view.fields(parameters);
    const Output out(1, view.shape);
    run_unlocked(HC_DISPATCH(log_likelihood), view.batch, ModelName{key.first, key.second}, fields,
                 out.table);
    return view.results(out.array);
  });
}

}  // namespace hc::bindings
