#include "bindings/fit_options.hpp"
#include "intervals/kernels.hpp"

namespace hc::bindings {
namespace {

using Arrays = std::vector<Floats>;
using FittedParts = std::tuple<py::tuple, Arrays, std::vector<py::array>,
                               Arrays>;  // plan, held, companions, parameters
using TargetParts = std::tuple<int, Arrays, bool, double>;
using Draws = std::pair<Index, std::uint64_t>;

Fitted fitted_of(const SeriesView& view, const FittedParts& parts) {
  const auto& [plan, held, companions, parameters] = parts;
  return {fit_options(plan), fit_inputs(view, held, companions), view.fields(parameters)};
}

Targets targets_of(const SeriesView& view, const TargetParts& parts) {
  const auto& [parameter, probabilities, upper, level] = parts;
  return {parameter, view.fields(probabilities), upper, level};
}

}  // namespace

void bind_intervals(py::module_& module) {
  module.def("profile_interval", [](const py::tuple& series, const FittedParts& fit,
                                    const TargetParts& wanted, double correction) {
    const SeriesView view(series);
    const Targets targets = targets_of(view, wanted);
    const Output out(2 * targets.count(), view.shape);
    run_unlocked(HC_DISPATCH(profile_interval), view.batch, fitted_of(view, fit), targets,
                 correction, out.table);
    return out.array;
  });

  module.def("bootstrap_interval", [](const py::tuple& series, const FittedParts& fit,
                                      const TargetParts& wanted, Draws draws, bool parametric,
                                      bool accelerated) {
    const SeriesView view(series);
    const Targets targets = targets_of(view, wanted);
    const Output out(2 * targets.count() + 1, view.shape);
    run_unlocked(HC_DISPATCH(bootstrap_interval), view.batch, fitted_of(view, fit), targets,
                 Resampling{draws.first, draws.second}, parametric, accelerated, out.table);
    return out.array;
  });

  module.def("simulate_fits", [](const py::tuple& plan, const Arrays& parameters, Index n,
                                 Draws draws, int workers) {
    const PointsView view(parameters, workers);
    const Output out(Index(parameters.size()) * draws.first, view.shape);
    run_unlocked(HC_DISPATCH(simulate_fits), fit_options(plan), view.points, n,
                 Resampling{draws.first, draws.second}, out.table);
    return out.array;
  });

  module.def("test_fit", [](const py::tuple& series, const FittedParts& fit, unsigned wanted,
                            int classes, Draws draws) {
    const SeriesView view(series);
    const Output out(2 * kFitStatistics + 1, view.shape);
    run_unlocked(HC_DISPATCH(test_fit), view.batch, fitted_of(view, fit), wanted, classes,
                 Resampling{draws.first, draws.second}, out.table);
    return out.array;
  });
}

}  // namespace hc::bindings
