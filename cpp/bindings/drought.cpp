#include "bindings/views.hpp"
#include "drought/kernels.hpp"

namespace hc::bindings {

void bind_drought(py::module_& module) {
  module.def(
      "normal_scores",
      [](ModelKey key, const std::vector<Floats>& inputs, int workers) {
        check_parameter_count({key.first, false}, std::ssize(inputs) - 1 - 2 * key.second);
        const PointsView view(inputs, workers);
        const Output out(1, view.shape);
        run_unlocked(HC_DISPATCH(normal_scores), ModelName{key.first, key.second}, view.points,
                     out.table);
        return out.row(0);
      },
      "model"_a, "inputs"_a, "workers"_a);

  module.def(
      "runs_below",
      [](const py::object& series, const Floats& threshold, Index room) {
        const SeriesView view(series);
        check_range(room, 0, view.longest, "the number of runs");
        const Output out(1 + kRunMeasures * room, view.shape);
        run_unlocked(HC_DISPATCH(runs_below), view.batch, view.field(threshold), room, out.table);
        return view.results(
            {{"count"_name, out.row(0)}, {"values"_name, out.rows(1, kRunMeasures * room)}});
      },
      "series"_a, "threshold"_a, "room"_a);
}

}  // namespace hc::bindings
