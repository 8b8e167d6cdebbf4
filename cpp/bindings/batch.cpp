#include "batch/runs.hpp"
#include "bindings/views.hpp"
#include "simd/level.hpp"

namespace hc::bindings {

void bind_batch(py::module_& module) {
  module.def("available_levels", available_levels);
  module.def("select_level", select_level, "name"_a);
  module.def("active_level", [] { return available_levels()[static_cast<int>(active_level())]; });
  module.def(
      "find_runs",
      [](const py::array& labels) {
        check(labels.ndim() == 1, "the shape of the labels");
        const auto data = static_cast<const char*>(labels.data());
        const Index count = labels.size(), size = labels.itemsize(), stride = labels.strides(0);
        std::vector<Index> starts;
        run_unlocked([&] { starts = find_runs(data, count, size, stride); });
        return py::array_t<Index>(starts.size(), starts.data());
      },
      "labels"_a);
}

}  // namespace hc::bindings
