#include "bindings/views.hpp"
#include "sample/kernels.hpp"
#include "sample/limits.hpp"

namespace hc::bindings {
namespace {

using Position = std::optional<std::pair<double, double>>;

template <class Kernel, class... Options>
py::tuple sample_rows(Kernel kernel, const py::tuple& series, int rows, const Options&... options) {
  const SeriesView view(series);
  const Output out(rows, view.shape);
  run_unlocked(kernel, view.batch, options..., out.table);
  return view.results(out.array);
}

template <class Kernel>
py::tuple order_statistic(Kernel kernel, const py::tuple& series, int count, Position position,
                          bool variant, int low = 0, int high = 0) {
  if (count < 1 || count > kHighestOrder) throw py::value_error("order out of range");
  if (std::min(low, high) < 0 || std::max(low, high) > kMostTrimmed)
    throw py::value_error("trim out of range");
  OrderOptions options{count, {}, low, high};
  if (position) options.position = {position->first, position->second};
  return sample_rows(kernel, series, count, options, variant);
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
  module.def("partial_pwm", [](const py::tuple& series, int count, const Floats& threshold) {
    if (count < 1 || count > kHighestOrder) throw py::value_error("order out of range");
    const SeriesView view(series);
    const Output out(count, view.shape);
    run_unlocked(HC_DISPATCH(partial_pwm), view.batch, count, view.field(threshold), out.table);
    return view.results(out.array);
  });
  module.def("weighted_moment", [](const py::tuple& series, double i, double j, double k) {
    for (const double order : {std::abs(i), j, k}) {
      if (!(order >= 0 && order <= kMostTrimmed)) throw py::value_error("order out of range");
    }
    return sample_rows(HC_DISPATCH(weighted_moment), series, 1, i, j, k);
  });
  module.def("describe", [](const py::tuple& series, double ddof) {
    return sample_rows(HC_DISPATCH(describe), series, kDescribed, ddof);
  });
  module.def("boxcox_lambda", [](const py::tuple& series) {
    return sample_rows(HC_DISPATCH(boxcox_lambda), series, 1);
  });
  module.def("frequency_table", [](const py::tuple& series, const std::vector<Index>& least_sizes,
                                   const std::vector<double>& given) {
    const Index count = least_sizes.size();
    if (!given.empty() && Index(given.size()) != count + 1)
      throw py::value_error("wrong number of edges");
    const SeriesView view(series);
    const Output edges(count + 1, view.shape), counts(count, view.shape);
    run_unlocked(HC_DISPATCH(frequency_table), view.batch, Classes{least_sizes, given}, edges.table,
                 counts.table);
    return view.results(edges.array, counts.array);
  });
}

}  // namespace hc::bindings
