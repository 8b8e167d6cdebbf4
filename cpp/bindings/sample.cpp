#include "bindings/views.hpp"
#include "sample/kernels.hpp"
#include "sample/limits.hpp"

namespace hc::bindings {
namespace {

using Position = std::optional<std::pair<double, double>>;

template <class Kernel, class... Options>
py::object one_value(Kernel kernel, const py::object& series, const Options&... options) {
  const SeriesView view(series);
  const Output out(1, view.shape);
  run_unlocked(kernel, view.batch, options..., out.table);
  return view.results({{"value"_name, out.row(0)}});
}

template <class Kernel>
py::object order_statistic(Kernel kernel, const py::object& series, int count, Position position,
                           bool variant, int low = 0, int high = 0) {
  if (count < 1 || count > kHighestOrder) throw py::value_error("order out of range");
  if (std::min(low, high) < 0 || std::max(low, high) > kMostTrimmed)
    throw py::value_error("trim out of range");
  OrderOptions options{count, {}, low, high};
  if (position) options.position = {position->first, position->second};
  const SeriesView view(series);
  const Output out(count, view.shape);
  run_unlocked(kernel, view.batch, options, variant, out.table);
  return view.results({{"values"_name, out.array}});
}

}  // namespace

void bind_sample(py::module_& module) {
  module.attr("highest_order") = kHighestOrder;
  module.attr("most_trimmed") = kMostTrimmed;
  module.def(
      "lmoments",
      [](const py::object& series, int count, Position position, bool ratios, int low, int high) {
        return order_statistic(HC_DISPATCH(lmoments), series, count, position, ratios, low, high);
      },
      "series"_a, "count"_a, "position"_a, "ratios"_a, "low"_a, "high"_a);
  module.def(
      "pwm",
      [](const py::object& series, int count, Position position, bool exceedance) {
        return order_statistic(HC_DISPATCH(pwm), series, count, position, exceedance);
      },
      "series"_a, "count"_a, "position"_a, "exceedance"_a);
  module.def(
      "partial_pwm",
      [](const py::object& series, int count, const Floats& threshold) {
        if (count < 1 || count > kHighestOrder) throw py::value_error("order out of range");
        const SeriesView view(series);
        const Output out(count, view.shape);
        run_unlocked(HC_DISPATCH(partial_pwm), view.batch, count, view.field(threshold), out.table);
        return view.results({{"values"_name, out.array}});
      },
      "series"_a, "count"_a, "threshold"_a);
  module.def(
      "weighted_moment",
      [](const py::object& series, double i, double j, double k) {
        for (const double order : {std::abs(i), j, k}) {
          if (!(order >= 0 && order <= kMostTrimmed)) throw py::value_error("order out of range");
        }
        return one_value(HC_DISPATCH(weighted_moment), series, i, j, k);
      },
      "series"_a, "i"_a, "j"_a, "k"_a);
  module.def(
      "describe",
      [](const py::object& series, double ddof) {
        const SeriesView view(series);
        const Output out(kDescribed, view.shape);
        run_unlocked(HC_DISPATCH(describe), view.batch, ddof, out.table);
        return view.results({{"min"_name, out.row(0)},
                             {"max"_name, out.row(1)},
                             {"mean"_name, out.row(2)},
                             {"median"_name, out.row(3)},
                             {"mode"_name, out.row(4)},
                             {"variance"_name, out.row(5)},
                             {"std"_name, out.row(6)},
                             {"cv"_name, out.row(7)},
                             {"skew"_name, out.row(8)},
                             {"kurtosis"_name, out.row(9)},
                             {"kurtosis_coefficient"_name, out.row(10)},
                             {"stderr_mean"_name, out.row(11)},
                             {"stderr_std"_name, out.row(12)},
                             {"stderr_skew"_name, out.row(13)},
                             {"lcv"_name, out.row(14)}});
      },
      "series"_a, "ddof"_a);
  module.def(
      "sample_quantiles",
      [](const py::object& series, const std::vector<Floats>& probabilities,
         std::pair<double, double> position) {
        const SeriesView view(series);
        const Output out(std::ssize(probabilities), view.shape);
        run_unlocked(HC_DISPATCH(sample_quantiles), view.batch, view.fields(probabilities),
                     PlottingPosition{position.first, position.second}, out.table);
        return view.results({{"values"_name, out.array}});
      },
      "series"_a, "probabilities"_a, "position"_a);
  module.def(
      "boxcox_lambda",
      [](const py::object& series) { return one_value(HC_DISPATCH(boxcox_lambda), series); },
      "series"_a);
  module.def(
      "frequency_table",
      [](const py::object& series, const std::vector<Index>& least_sizes,
         const std::vector<double>& given) {
        const Index count = least_sizes.size();
        if (!given.empty() && Index(given.size()) != count + 1)
          throw py::value_error("wrong number of edges");
        const SeriesView view(series);
        const Output edges(count + 1, view.shape), counts(count, view.shape);
        run_unlocked(HC_DISPATCH(frequency_table), view.batch, Classes{least_sizes, given},
                     edges.table, counts.table);
        return view.results({{"edges"_name, edges.array}, {"counts"_name, counts.array}});
      },
      "series"_a, "least_sizes"_a, "edges"_a);
}

}  // namespace hc::bindings
