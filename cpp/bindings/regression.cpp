#include "bindings/views.hpp"
#include "regression/kernels.hpp"

namespace hc::bindings {

void bind_regression(py::module_& module) {
  module.def("regress", [](const py::tuple& series, const std::vector<py::array>& columns,
                           const std::optional<py::array>& weights, bool intercept) {
    const SeriesView view(series);
    const auto count = Index(columns.size()), size = count + intercept;
    const Output coefficients(size, view.shape), root(size * size, view.shape), sums(2, view.shape);
    const Output centres(count, view.shape), lows(count, view.shape), highs(count, view.shape);
    run_unlocked(HC_DISPATCH(regress), view.batch,
                 RegressionInputs{view.companions(columns), view.companion_if(weights), intercept},
                 RegressionTables{coefficients.table, root.table, centres.table, lows.table,
                                  highs.table, sums.table});
    return view.results(coefficients.array, root.array, centres.array, lows.array, highs.array,
                        sums.array);
  });
}

}  // namespace hc::bindings
