#include "bindings/views.hpp"
#include "sample/kernels.hpp"
#include "sample/limits.hpp"

namespace hc::bindings {
namespace {

using Position = std::optional<std::pair<double, double>>;

template <class Kernel>
py::tuple order_statistic(Kernel kernel, const py::tuple& series, int count, Position position,
                          bool variant, int low = 0, int high = 0) {
  if (count < 1 || count > kHighestOrder) throw py::value_error("order out of range");
  if (std::min(low, high) < 0 || std::max(low, high) > kMostTrimmed)
    throw py::value_error("trim out of range");
  OrderOptions options{count, {}, low, high};
  if (position) options.position = {position->first, position->second};
  const SeriesView view(series);
  const Output out(count, view.shape);
  run_unlocked(kernel, view.batch, options, variant, out.table);
  return view.results(out.array);
}

}  // namespace

void bind_sample(py::module_& module) {
  module.attr("highest_order") = kHighestOrder;
  module.attr("most_trimmed") = kMostTrimmed;
  module.def("lmoments", [](const py::tuple& series, int count, Position position, bool ratios,
                            int low, int high) {
    return order_statistic(HC_DISPATCH(lmoments), series, count, position, ratios, low, high);
  });
  module.def("pwm", [](const py::tuple& series, int count, Position position, bool exceedance) {
    return order_statistic(HC_DISPATCH(pwm), series, count, position, exceedance);
  });
}

}  // namespace hc::bindings
