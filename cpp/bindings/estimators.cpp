#include <pybind11/native_enum.h>

#include "bindings/fit_options.hpp"

namespace hc::bindings {
namespace {

constexpr std::pair<std::string_view, Method> kMethods[] = {
    {"lmoments", Method::kLMoments},
    {"moments", Method::kMoments},
    {"mle", Method::kLikelihood},
    {"least_squares", Method::kLeastSquares},
    {"mixed_moments", Method::kMixedMoments},
    {"entropy", Method::kEntropy},
    {"points", Method::kPoints},
    {"partial_pwm", Method::kPartialMoments}};

Method method_named(const py::object& given) {
  const auto wanted = given.cast<std::string_view>();
  for (const auto& [name, method] : kMethods) {
    if (name == wanted) return method;
  }
  throw py::value_error("unknown method");
}

}  // namespace

FitOptions fit_options(const py::object& plan) {
  using Pair = std::pair<double, double>;
  const auto [low, high] = plan.attr("trim"_name).cast<std::pair<int, int>>();
  const auto [a, b] = plan.attr("position"_name).cast<Pair>();
  FitOptions options{
      {plan.attr("family"_name).cast<std::string>(), plan.attr("zeros"_name).cast<bool>()},
      method_named(plan.attr("method"_name)),
      plan.attr("held"_name).cast<std::vector<int>>(),
      plan.attr("ddof"_name).cast<double>(),
      plan.attr("real_space"_name).cast<bool>(),
      plan.attr("variant"_name).cast<int>(),
      {low, high},
      {a, b},
      {}};
  if (const auto prior = plan.attr("prior"_name).cast<std::optional<Pair>>())
    options.prior = {prior->first, prior->second};
  check_plan(options);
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
  py::native_enum<Method> methods(module, "Method", "enum.Enum");
  for (const auto& [name, method] : kMethods) methods.value(name.data(), method);
  methods.finalize();

  using Inputs = const std::vector<Floats>&;
  module.def(
      "fit",
      [](const py::object& series, const py::object& plan, int count, Inputs held,
         const std::vector<py::array>& companions) {
        const SeriesView view(series);
        const FitOptions options = fit_options(plan);
        check_fit(options, count, std::ssize(held), std::ssize(companions));
        const Output parameters(count, view.shape);
        const Output extent(companions.size() == 2 ? 4 : 2, view.shape);
        py::array_t<bool> excludes(view.shape);
        py::array_t<std::uint16_t> cautions(view.shape);
        const auto run = [&](const Table& loglik, const Table& covariance) {
          run_unlocked(HC_DISPATCH(fit), view.batch, options, fit_inputs(view, held, companions),
                       FitTables{parameters.table, excludes.mutable_data(), cautions.mutable_data(),
                                 extent.table, loglik, covariance});
          return view.results({{"parameters"_name, parameters.array},
                               {"excludes_data"_name, excludes},
                               {"cautions"_name, cautions},
                               {"extent"_name, extent.array}});
        };
        if (options.method != Method::kLikelihood) return run({}, {});
        const Output loglik(1, view.shape), covariance(count * (count + 1) / 2, view.shape);
        py::object result = run(loglik.table, covariance.table);
        add_members(result,
                    {{"loglik"_name, loglik.row(0)}, {"covariance"_name, covariance.array}});
        return result;
      },
      "series"_a, "plan"_a, "count"_a, "held"_a, "companions"_a);

  module.def(
      "match",
      [](const py::object& plan, int count, Inputs in, int workers) {
        check_match(fit_options(plan), count, std::ssize(in));
        const PointsView view(in, workers);
        const Output out(count, view.shape);
        run_unlocked(HC_DISPATCH(match), fit_options(plan), view.points, out.table);
        return out.array;
      },
      "plan"_a, "count"_a, "inputs"_a, "workers"_a);

  module.def(
      "log_likelihood",
      [](const py::object& series, ModelKey key, Inputs parameters) {
        const SeriesView view(series);
        check_parameter_count({key.first, key.second}, std::ssize(parameters));
        const std::vector<Field> fields = view.fields(parameters);
        const Output out(1, view.shape);
        run_unlocked(HC_DISPATCH(log_likelihood), view.batch, ModelName{key.first, key.second},
                     fields, out.table);
        return view.results({{"loglik"_name, out.row(0)}});
      },
      "series"_a, "model"_a, "parameters"_a);
}

}  // namespace hc::bindings
