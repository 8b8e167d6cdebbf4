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
  return {fit_options(plan), fit_inputs(view, held, companions), view.fields(parameters)};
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

Profiling profiling_of(const ProfilingParts& parts) {
  const auto& [lower, upper, with_rate] = parts;
  return {{lower, upper}, with_rate};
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
        const Output out(2 * targets.count() + 1, view.shape);
        run_unlocked(HC_DISPATCH(profile_interval), view.batch, fitted_of(view, fit), targets,
                     profiling_of(profiling), out.table);
        const Index count = targets.count();
        return named({{"lower"_name, out.rows(0, count)}, {"upper"_name, out.rows(count, count)}, {"at_end"_name, out.row(2 * count)}});
      },
      "series"_a, "fit"_a, "targets"_a, "profiling"_a);

  module.def(
      "bootstrap_interval",
      [](const py::object& series, const FittedParts& fit, const TargetParts& wanted, Draws draws,
         bool parametric, bool accelerated) {
        const SeriesView view(series);
        const Targets targets = targets_of(view, wanted);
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
        const Output out(2 * kFitStatistics + 1, view.shape);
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
                      {"failed"_name, out.row(2 * kFitStatistics)}});
      },
      "series"_a, "fit"_a, "wanted"_a, "classes"_a, "draws"_a);
}

}  // namespace hc::bindings
