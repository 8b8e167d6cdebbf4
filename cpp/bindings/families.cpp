#include <pybind11/native_enum.h>

#include "bindings/views.hpp"
#include "families/kernels.hpp"
#include "sample/limits.hpp"

namespace hc::bindings {

void bind_families(py::module_& module) {
  py::native_enum<Function>(module, "Function", "enum.Enum")
      .value("logpdf", Function::kLogPdf)
      .value("pdf", Function::kPdf)
      .value("cdf", Function::kCdf)
      .value("sf", Function::kSf)
      .value("ppf", Function::kPpf)
      .value("isf", Function::kIsf)
      .value("draw", Function::kDraw)
      .finalize();
  py::native_enum<Property>(module, "Property", "enum.Enum")
      .value("support", Property::kSupport)
      .value("moments", Property::kMoments)
      .value("entropy", Property::kEntropy)
      .finalize();

  using Inputs = const std::vector<Floats>&;
  module.def(
      "evaluate",
      [](ModelKey key, Function function, Inputs in, int workers) {
        check_parameter_count({key.first, key.second}, std::ssize(in) - 1);
        const PointsView view(in, workers);
        const Output out(1, view.shape);
        run_unlocked(HC_DISPATCH(evaluate), ModelName{key.first, key.second}, function, view.points,
                     out.table);
        return out.row(0);
      },
      "model"_a, "function"_a, "inputs"_a, "workers"_a);
  module.def(
      "property",
      [](ModelKey key, Property wanted, Inputs in, int workers) {
        check_parameter_count({key.first, key.second}, std::ssize(in));
        const PointsView view(in, workers);
        const Output out(value_count(wanted), view.shape);
        run_unlocked(HC_DISPATCH(property), ModelName{key.first, key.second}, wanted, view.points,
                     out.table);
        switch (wanted) {
          case Property::kSupport:
            return named({{"lower"_name, out.row(0)}, {"upper"_name, out.row(1)}});
          case Property::kMoments:
            return named({{"mean"_name, out.row(0)},
                          {"variance"_name, out.row(1)},
                          {"skew"_name, out.row(2)},
                          {"kurtosis"_name, out.row(3)}});
          default:
            return named({{"entropy"_name, out.row(0)}});
        }
      },
      "model"_a, "wanted"_a, "inputs"_a, "workers"_a);
  module.def(
      "family_lmoments",
      [](ModelKey key, int count, std::pair<int, int> trim, Inputs in, int workers) {
        check_parameter_count({key.first, key.second}, std::ssize(in));
        check_range(count, 1, kHighestOrder, "the order");
        check_trim({trim.first, trim.second});
        const PointsView view(in, workers);
        const Output out(count, view.shape);
        run_unlocked(HC_DISPATCH(family_lmoments), ModelName{key.first, key.second}, count,
                     Trim{trim.first, trim.second}, view.points, out.table);
        return out.array;
      },
      "model"_a, "count"_a, "trim"_a, "inputs"_a, "workers"_a);
  module.def(
      "family_weighted_moment",
      [](ModelKey key, Inputs in, int workers) {
        check_parameter_count({key.first, key.second}, std::ssize(in) - 3);
        const PointsView view(in, workers);
        const Output out(1, view.shape);
        run_unlocked(HC_DISPATCH(family_weighted_moment), ModelName{key.first, key.second},
                     view.points, out.table);
        return out.row(0);
      },
      "model"_a, "inputs"_a, "workers"_a);
}

}  // namespace hc::bindings
