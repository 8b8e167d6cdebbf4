#include <pybind11/pybind11.h>

namespace hc::bindings {
void bind_batch(pybind11::module_&);
void bind_bayes(pybind11::module_&);
void bind_bulletin17c(pybind11::module_&);
void bind_regional(pybind11::module_&);
void bind_calibration(pybind11::module_&);
void bind_estimators(pybind11::module_&);
void bind_single(pybind11::module_&);
void bind_families(pybind11::module_&);
void bind_frequency(pybind11::module_&);
void bind_covariates(pybind11::module_&);
void bind_intervals(pybind11::module_&);
void bind_regression(pybind11::module_&);
void bind_trend(pybind11::module_&);
void bind_sample(pybind11::module_&);
void bind_timeseries(pybind11::module_&);
void bind_drought(pybind11::module_&);
void bind_flows(pybind11::module_&);
void bind_rainfall(pybind11::module_&);
void prepare_for_exit();
}  // namespace hc::bindings

PYBIND11_MODULE(_core, module) {
  using namespace hc::bindings;
  module.attr("version") = HC_VERSION;
  prepare_for_exit();
  bind_batch(module);
  bind_bayes(module);
  bind_bulletin17c(module);
  bind_regional(module);
  bind_calibration(module);
  bind_estimators(module);
  bind_single(module);
  bind_families(module);
  bind_frequency(module);
  bind_covariates(module);
  bind_intervals(module);
  bind_regression(module);
  bind_trend(module);
  bind_sample(module);
  bind_timeseries(module);
  bind_rainfall(module);
  bind_flows(module);
  bind_drought(module);
}
