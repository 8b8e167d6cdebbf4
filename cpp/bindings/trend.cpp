#include "bindings/views.hpp"
#include "trend/kernels.hpp"

namespace hc::bindings {

void bind_trend(py::module_& module) {
  using Optional = const std::optional<py::array>&;
  module.def("kendall", [](const py::tuple& series, Optional time, Optional season, Index period,
                           int dependence, Index last_lag, Index exact_up_to,
                           std::optional<double> normal_deviate) {
    const SeriesView view(series);
    const Output out(kKendallRows, view.shape);
    const KendallOptions options{view.companion_if(time),
                                 view.companion_if(season),
                                 period,
                                 static_cast<Dependence>(dependence),
                                 last_lag,
                                 exact_up_to,
                                 normal_deviate.has_value(),
                                 normal_deviate.value_or(0)};
    run_unlocked(HC_DISPATCH(kendall), view.batch, options, out.table);
    return view.results(out.array);
  });

  module.def("pettitt", [](const py::tuple& series) {
    const SeriesView view(series);
    const Output out(4, view.shape);
    run_unlocked(HC_DISPATCH(pettitt), view.batch, out.table);
    return view.results(out.array);
  });

  module.def("kruskal_wallis", [](const py::tuple& series, const py::array& classes, Index count) {
    const SeriesView view(series);
    const Output out(2, view.shape);
    run_unlocked(HC_DISPATCH(kruskal_wallis), view.batch, view.companion(classes), count,
                 out.table);
    return view.results(out.array);
  });

  module.def("turning_points", [](const py::tuple& series) {
    const SeriesView view(series);
    const Output out(2, view.shape);
    run_unlocked(HC_DISPATCH(turning_points), view.batch, out.table);
    return view.results(out.array);
  });
}

}  // namespace hc::bindings
