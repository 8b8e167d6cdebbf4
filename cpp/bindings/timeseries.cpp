#include "bindings/views.hpp"
#include "timeseries/kernels.hpp"

namespace hc::bindings {

void bind_timeseries(py::module_& module) {
  module.def("autocorrelation", [](const py::tuple& series, Index last_lag, bool partial) {
    const SeriesView view(series);
    const Output out(last_lag + 1, view.shape);
    run_unlocked(HC_DISPATCH(autocorrelation), view.batch, last_lag, partial, out.table);
    return view.results(out.array);
  });
}

}  // namespace hc::bindings
