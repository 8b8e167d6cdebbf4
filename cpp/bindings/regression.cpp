#include "bindings/views.hpp"
#include "regression/kernels.hpp"

namespace hc::bindings {

void bind_regression(py::module_& module) {
  module.def(
      "regress",
      [](const py::object& series, const std::vector<py::array>& columns,
         const std::optional<py::array>& weights, const std::optional<Packed<double>>& covariance,
         bool intercept, const std::vector<Floats>& included, bool nonnegative,
         std::optional<double> total) {
        const SeriesView view(series);
        const auto count = Index(columns.size()), size = count + intercept;
        check(size > 0 && (included.empty() || std::ssize(included) == count),
              "the number of columns");
        check(
            !covariance || (covariance->ndim() == 2 && covariance->shape(0) == view.batch.length &&
                            covariance->shape(1) == view.batch.length),
            "the shape of the covariance");
        const Output coefficients(size, view.shape), root(size * size, view.shape),
            sums(3, view.shape);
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
        return view.results({{"coefficients"_name, coefficients.array},
                             {"root"_name, root.array},
                             {"centres"_name, centres.array},
                             {"lows"_name, lows.array},
                             {"highs"_name, highs.array},
                             {"residual_squares"_name, sums.row(0)},
                             {"total_squares"_name, sums.row(1)},
                             {"free"_name, sums.row(2)}});
      },
      "series"_a, "columns"_a, "weights"_a, "covariance"_a, "intercept"_a, "included"_a,
      "nonnegative"_a, "total"_a);
}

}  // namespace hc::bindings
