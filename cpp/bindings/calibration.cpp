#include "bindings/views.hpp"
#include "calibration/kernels.hpp"

namespace hc::bindings {

void bind_calibration(py::module_& module) {
  module.def("score", [](const py::tuple& series, int objective, const py::array& observed,
                         const std::optional<py::array>& expected, bool shared, double offset,
                         const Floats& lowest, const Floats& highest) {
    const SeriesView view(series);
    const Output out(kObjectiveRows[objective], view.shape);
    const ObjectiveInputs inputs{static_cast<Objective>(objective),
                                 view.companion(observed),
                                 view.companion_if(expected),
                                 shared,
                                 offset,
                                 view.field(lowest),
                                 view.field(highest)};
    run_unlocked(HC_DISPATCH(score), view.batch, inputs, out.table);
    return view.results(out.array);
  });
}

}  // namespace hc::bindings
