// Attributes by name: those read from arguments, and those of results.
#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <initializer_list>

namespace hc::bindings {

namespace py = pybind11;
using namespace py::literals;

template <std::size_t Size>
struct Literal {
  constexpr Literal(const char (&given)[Size]) { std::copy_n(given, Size, text); }
  char text[Size];
};

// A Python string that is made once: making it at each call would cost as much as a small kernel.
template <Literal Name>
py::handle operator""_name() {
  static PyObject* const interned = PyUnicode_InternFromString(Name.text);
  return interned;
}

using Members = std::initializer_list<std::pair<py::handle, py::object>>;

// A `types.SimpleNamespace`.
py::object named(Members members);

void add_members(const py::object& result, Members members);

}  // namespace hc::bindings
