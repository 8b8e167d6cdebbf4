#include "bindings/views.hpp"
#include "sample/kernels.hpp"
#include "sample/limits.hpp"

namespace hc::bindings {
namespace {

using Position = std::optional<std::pair<double, double>>;

template <class Kernel>
py::tuple order_statistic(Kernel kernel, const py::tuple& series, int count, Position position,
                          bool variant) {
  if (count < 1 || count > kHighestOrder) throw py::value_error("order out of range");
  OrderOptions options{count, {}};
  if (position) options.position = {position->first, position->second};
  const SeriesView view(series);
  const Output out(count, view.shape);
  run_unlocked(kernel, view.batch, options, variant, out.table);
  return view.results(out.array);
}

}  // namespace

void bind_sample(py::module_& module) {
  module.attr("highest_order") = kHighestOrder;
  module.def("lmoments", [](const py::tuple& series, int count, Position position, bool ratios) {
    return order_statistic(HC_DISPATCH(lmoments), series, count, position, ratios);
  });
  module.def("pwm", [](const py::tuple& series, int count, Position position, bool exceedance) {
    return order_statistic(HC_DISPATCH(pwm), series, count, position, exceedance);
  });
}

}  // namespace hc::bindings
