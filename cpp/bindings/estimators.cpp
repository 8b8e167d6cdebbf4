#include <pybind11/native_enum.h>

#include "bindings/views.hpp"
#include "estimators/kernels.hpp"

namespace hc::bindings {

void bind_estimators(py::module_& module) {
  py::native_enum<Method>(module, "Method", "enum.Enum")
      .value("lmoments", Method::kLMoments)
      .value("moments", Method::kMoments)
      .value("mle", Method::kLikelihood)
      .finalize();

  module.def("fit", [](const py::tuple& series, std::string_view family, int count, Method method,
                       double ddof) {
    const SeriesView view(series);
    const bool likelihood = method == Method::kLikelihood;
    const Output parameters(count, view.shape), loglik(likelihood ? 1 : 0, view.shape);
    const Output covariance(likelihood ? count * (count + 1) / 2 : 0, view.shape);
    py::array_t<bool> excludes(view.shape);
    run_unlocked(
        HC_DISPATCH(fit), view.batch, family, FitOptions{method, ddof},
        FitTables{parameters.table, excludes.mutable_data(), loglik.table, covariance.table});
    return view.results(parameters.array, excludes, loglik.array, covariance.array);
  });

  module.def("log_likelihood", [](const py::tuple& series, std::string_view family,
                                  const std::vector<Floats>& parameters) {
    const SeriesView view(series);
    std::vector<Field> fields;
    for (const auto& parameter : parameters) fields.push_back(view.field(parameter));
    const Output out(1, view.shape);
    run_unlocked(HC_DISPATCH(log_likelihood), view.batch, family, fields, out.table);
    return view.results(out.array);
  });
}

}  // namespace hc::bindings
