#include "bindings/views.hpp"
#include "regression/kernels.hpp"

namespace hc::bindings {

void bind_regression(py::module_& module) {
  module.def("regress", [](const py::tuple& series, const std::vector<py::array>& columns,
                           const std::optional<py::array>& weights,
                           const std::optional<Packed<double>>& covariance, bool intercept,
                           const std::vector<Floats>& included, bool nonnegative,
                           std::optional<double> total) {
    const SeriesView view(series);
    const auto count = Index(columns.size()), size = count + intercept;
    const Output coefficients(size, view.shape), root(size * size, view.shape), sums(3, view.shape);
    const Output centres(count, view.shape), lows(count, view.shape), highs(count, view.shape);
    const RegressionInputs inputs{view.companions(columns),
                                  view.companion_if(weights),
                                  covariance ? covariance->data() : nullptr,
                                  intercept,
                                  view.fields(included),
                                  nonnegative,
                                  total};
    run_unlocked(HC_DISPATCH(regress), view.batch, inputs,
                 RegressionTables{coefficients.table, root.table, centres.table, lows.table,
                                  highs.table, sums.table});
    return view.results(coefficients.array, root.array, centres.array, lows.array, highs.array,
                        sums.array);
  });
}

}  // namespace hc::bindings
