#include "bindings/names.hpp"

#include <pybind11/gil_safe_call_once.h>

namespace hc::bindings {

py::object named(Members members) {
  PYBIND11_CONSTINIT static py::gil_safe_call_once_and_store<py::object> type;
  type.call_once_and_store_result(
      []() -> py::object { return py::module_::import("types").attr("SimpleNamespace"); });
  py::object result = type.get_stored()();
  add_members(result, members);
  return result;
}

void add_members(const py::object& result, Members members) {
  for (const auto& [name, value] : members) py::setattr(result, name, value);
}

}  // namespace hc::bindings
