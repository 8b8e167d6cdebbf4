#include <pybind11/native_enum.h>

#include "bindings/views.hpp"
#include "calibration/kernels.hpp"

namespace hc::bindings {

void bind_calibration(py::module_& module) {
  py::native_enum<Objective>(module, "Objective", "enum.Enum")
      .value("errors", Objective::kErrors)
      .value("kge", Objective::kKge)
      .value("rme", Objective::kRme)
      .value("rae", Objective::kRae)
      .value("hmle", Objective::kHmle)
      .finalize();

  module.def(
      "score",
      [](const py::object& series, Objective objective, const py::array& observed,
         const std::optional<py::array>& expected, bool shared, double offset, const Floats& lowest,
         const Floats& highest) {
        const SeriesView view(series);
        check(!shared || !view.batch.group_starts, "one record for all groups");
        const Output out(kObjectiveRows[static_cast<int>(objective)], view.shape);
        const ObjectiveInputs inputs{
            objective, view.companion(observed), view.companion_if(expected), shared,
            offset,    view.field(lowest),       view.field(highest)};
        run_unlocked(HC_DISPATCH(score), view.batch, inputs, out.table);
        switch (objective) {
          case Objective::kErrors:
            return view.results({{"rms_error"_name, out.row(0)},
                                 {"mean_error"_name, out.row(1)},
                                 {"observed_mean"_name, out.row(2)},
                                 {"observed_std"_name, out.row(3)}});
          case Objective::kKge:
            return view.results({{"correlation"_name, out.row(0)},
                                 {"std_ratio"_name, out.row(1)},
                                 {"mean_ratio"_name, out.row(2)}});
          case Objective::kHmle:
            return view.results({{"value"_name, out.row(0)}, {"lam"_name, out.row(1)}});
          default:
            return view.results({{"value"_name, out.row(0)}});
        }
      },
      "series"_a, "objective"_a, "observed"_a, "expected"_a, "shared"_a, "offset"_a, "lowest"_a,
      "highest"_a);
}

}  // namespace hc::bindings
