#include <pybind11/native_enum.h>

#include "bindings/views.hpp"
#include "flows/kernels.hpp"

namespace hc::bindings {

void bind_flows(py::module_& module) {
  py::native_enum<Separation>(module, "Separation", "enum.Enum")
      .value("lyne_hollick", Separation::kLyneHollick)
      .value("eckhardt", Separation::kEckhardt)
      .value("ukih", Separation::kTurningPoints)
      .finalize();

  module.def(
      "sum_values",
      [](const py::object& series) {
        const SeriesView view(series);
        const Output out(2, view.shape);
        run_unlocked(HC_DISPATCH(sum_values), view.batch, out.table);
        return view.results({{"total"_name, out.row(0)}, {"least"_name, out.row(1)}});
      },
      "series"_a);

  module.def(
      "separate_baseflow",
      [](const py::object& series, Separation method, const Floats& constant, const Floats& bfi_max,
         Index count) {
        const SeriesView view(series);
        check_range(count, 1, kMostValues, "the number of passes or of days");
        const Output baseflow(view.batch.size(), {view.longest}), sums(3, view.shape);
        run_unlocked(HC_DISPATCH(separate_baseflow), view.batch,
                     BaseflowOptions{method, view.field(constant), view.field(bfi_max), count},
                     baseflow.table, sums.table);
        return view.results({{"baseflow"_name, baseflow.array}, {"sums"_name, sums.array}});
      },
      "series"_a, "method"_a, "constant"_a, "bfi_max"_a, "count"_a);
}

}  // namespace hc::bindings
