#include <pybind11/native_enum.h>

#include "bindings/fit_options.hpp"
#include "bindings/targets.hpp"

namespace hc::bindings {
namespace {

using Arrays = std::vector<Floats>;
using FittedParts = std::tuple<py::object, Arrays, std::vector<py::array>,
                               Arrays>;  // plan, held, companions, parameters
using Draws = std::pair<Index, std::uint64_t>;

Fitted fitted_of(const SeriesView& view, const FittedParts& parts) {
  const auto& [plan, held, companions, parameters] = parts;
  check_fit(fit_options(plan), std::ssize(parameters), std::ssize(held), std::ssize(companions));
  return {fit_options(plan), fit_inputs(view, held, companions), view.fields(parameters)};
}

// What simulating from a fit trusts, beyond the fit itself.
void check_draws(const py::object& plan, const Arrays& parameters, Draws draws, Index fewest = 1) {
  const FitOptions options = fit_options(plan);
  check_fit(options, std::ssize(parameters), std::ssize(options.held), 0);
  check_range(draws.first, fewest, kMostValues, "the number of resamples");
}

py::object bootstrap_limits(const Output& out, Index count) {
  return named({{"lower"_name, out.rows(0, count)},
                {"upper"_name, out.rows(count, count)},
                {"failed"_name, out.row(2 * count)}});
}

}  // namespace

Targets targets_of(const SeriesView& view, const TargetParts& parts) {
  const auto& [parameter, probabilities, upper, level] = parts;
  return {parameter, view.fields(probabilities), upper, level};
}

Profiling profiling_of(const SeriesView& view, const ProfilingParts& parts,
                       const Targets& targets) {
  const auto& [bartlett, shifts, with_rate] = parts;
  check(shifts.empty() || shifts.size() == targets.probabilities.size(), "the number of shifts");
  return {bartlett, view.fields(shifts), with_rate};
}

void bind_intervals(py::module_& module) {
  py::native_enum<FitStatistic>(module, "FitStatistic", "enum.Enum")
      .value("kolmogorov_smirnov", FitStatistic::kKolmogorov)
      .value("anderson_darling", FitStatistic::kAndersonDarling)
      .value("chi_square", FitStatistic::kChiSquare)
      .value("ppcc", FitStatistic::kCorrelation)
      .value("rme", FitStatistic::kRme)
      .value("rae", FitStatistic::kRae)
      .finalize();

  module.def(
      "profile_interval",
      [](const py::object& series, const FittedParts& fit, const TargetParts& wanted,
         const ProfilingParts& profiling) {
        const SeriesView view(series);
        const Targets targets = targets_of(view, wanted);
        const FitOptions options = fit_options(std::get<0>(fit));
        check(options.method == Method::kLikelihood, "the method");
        check_target(options, targets.parameter + options.model.zeros);  // not the mass at zero
        const Output out(2 * targets.count() + 1, view.shape);
        run_unlocked(HC_DISPATCH(profile_interval), view.batch, fitted_of(view, fit), targets,
                     profiling_of(view, profiling, targets), out.table);
        const Index count = targets.count();
        return named({{"lower"_name, out.rows(0, count)},
                      {"upper"_name, out.rows(count, count)},
                      {"at_end"_name, out.row(2 * count)}});
      },
      "series"_a, "fit"_a, "targets"_a, "profiling"_a);

  module.def(
      "bootstrap_interval",
      [](const py::object& series, const FittedParts& fit, const TargetParts& wanted, Draws draws,
         bool parametric, bool accelerated) {
        const SeriesView view(series);
        const Targets targets = targets_of(view, wanted);
        check_draws(std::get<0>(fit), std::get<3>(fit), draws);
        check_target(fit_options(std::get<0>(fit)), targets.parameter);
        const Output out(2 * targets.count() + 1, view.shape);
        run_unlocked(HC_DISPATCH(bootstrap_interval), view.batch, fitted_of(view, fit), targets,
                     Resampling{draws.first, draws.second}, parametric, accelerated, out.table);
        return bootstrap_limits(out, targets.count());
      },
      "series"_a, "fit"_a, "targets"_a, "draws"_a, "parametric"_a, "accelerated"_a);

  module.def(
      "parametric_interval",
      [](const py::object& plan, const Arrays& parameters, const Floats& n,
         const TargetParts& wanted, Draws draws, int workers, const py::object& progress) {
        const auto& [parameter, probabilities, upper, level] = wanted;
        check_draws(plan, parameters, draws);
        check_target(fit_options(plan), parameter);
        check_values(n, 0, double(kMostValues), "the length n");
        Arrays inputs = parameters;
        inputs.push_back(n);
        inputs.insert(inputs.end(), probabilities.begin(), probabilities.end());
        PointsView view(inputs, workers);
        view.points.execution = execution(workers, progress);
        std::vector<Field>& fields = view.points.inputs;
        const auto lengths = fields.begin() + Index(parameters.size());
        const Targets targets{parameter, {lengths + 1, fields.end()}, upper, level};
        fields.erase(lengths + 1, fields.end());
        const Output out(2 * targets.count() + 1, view.shape);
        run_unlocked(HC_DISPATCH(parametric_interval), fit_options(plan), view.points, targets,
                     Resampling{draws.first, draws.second}, out.table);
        return bootstrap_limits(out, targets.count());
      },
      "plan"_a, "parameters"_a, "n"_a, "targets"_a, "draws"_a, "workers"_a, "progress"_a);

  module.def(
      "simulate_fits",
      [](const py::object& plan, const Arrays& parameters, Index n, Draws draws, int workers) {
        check_draws(plan, parameters, draws);
        check_range(n, 0, kMostValues, "the length n");
        const PointsView view(parameters, workers);
        const Output out(Index(parameters.size()) * draws.first, view.shape);
        run_unlocked(HC_DISPATCH(simulate_fits), fit_options(plan), view.points, n,
                     Resampling{draws.first, draws.second}, out.table);
        return out.array;
      },
      "plan"_a, "parameters"_a, "n"_a, "draws"_a, "workers"_a);

  module.def(
      "test_fit",
      [](const py::object& series, const FittedParts& fit, const std::vector<FitStatistic>& wanted,
         int classes, Draws draws) {
        const SeriesView view(series);
        check_draws(std::get<0>(fit), std::get<3>(fit), draws, 0);
        check_range(classes, 0, 10'000'000, "the number of classes");
        const Output out(2 * kFitStatistics + 2, view.shape);
        unsigned bits = 0;
        for (const FitStatistic each : wanted) bits |= 1u << each;
        run_unlocked(HC_DISPATCH(test_fit), view.batch, fitted_of(view, fit), bits, classes,
                     Resampling{draws.first, draws.second}, out.table);
        py::dict statistics, pvalues;
        for (const FitStatistic each : wanted) {
          statistics[py::cast(each)] = out.row(each);
          pvalues[py::cast(each)] = out.row(Index{kFitStatistics} + Index{each});
        }
        return named({{"statistics"_name, statistics},
                      {"pvalues"_name, pvalues},
                      {"failed"_name, out.row(2 * kFitStatistics)},
                      {"too_coarse"_name, out.row(2 * kFitStatistics + 1)}});
      },
      "series"_a, "fit"_a, "wanted"_a, "classes"_a, "draws"_a);
}

}  // namespace hc::bindings
