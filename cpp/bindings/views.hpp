// From NumPy arrays to the views that kernels take.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <optional>

#include "batch/batch.hpp"
#include "bindings/checks.hpp"
#include "bindings/interpreter.hpp"
#include "bindings/names.hpp"

namespace hc::bindings {

using Shape = std::vector<py::ssize_t>;
using Floats = py::array_t<double, py::array::forcecast>;
template <class Item>
using Packed = py::array_t<Item, py::array::c_style | py::array::forcecast>;

// A new array with `rows` on its first axis, and the table that points into it.
struct Output {
  Output(Index rows, const Shape& shape);

  // Views. One row has the shape of the batch.
  py::object row(Index number) const;
  py::object rows(Index first, Index count, Index step = 1) const;

  py::array_t<double> array;
  Table table;
};

// A view of a `hydrocore._batch.series.Series`, with new arrays for its counts and statuses.
class SeriesView {
 public:
  explicit SeriesView(const py::object& series);

  // A field of one value a series.
  Field field(const Floats& values) const;
  std::vector<Field> fields(const std::vector<Floats>& arrays) const;

  // An array of the same shape as the series' own.
  Source companion(const py::array& values) const;
  std::optional<Source> companion_if(const std::optional<py::array>& values) const;
  std::vector<Source> companions(const std::vector<py::array>& arrays) const;

  // What every batched kernel returns: `n`, `status` and these.
  py::object results(Members members) const;

  Batch batch;
  Shape shape;
  Index longest = 0;  // of the series, gaps included
  Index reach = 0;    // one past the last position that a group takes in

 private:
  void read_grouping(const py::object& grouping);

  py::array values_;
  py::ssize_t axis_;
  py::object n_, status_;
};

// Arrays broadcast against each other.
struct PointsView {
  PointsView(const std::vector<Floats>& arrays, int workers);

  Points points;
  Shape shape;
};

// A family's name, and whether it has a mass at zero.
using ModelKey = std::pair<std::string, bool>;

}  // namespace hc::bindings
