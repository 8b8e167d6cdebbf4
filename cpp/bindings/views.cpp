#include "bindings/views.hpp"

#include <bit>
#include <span>

namespace hc::bindings {
namespace {

Index size_of(const Shape& shape) {
  Index size = 1;
  for (const auto length : shape) size *= length;
  return size;
}

Strided strided(const py::array& array, py::ssize_t axis) {
  Strided view{static_cast<const char*>(array.data()), array.strides(axis), {}};
  for (py::ssize_t i = 0; i < array.ndim(); ++i) {
    if (i != axis) view.columns.append(array.shape(i), array.strides(i));
  }
  return view;
}

bool same_shape(const py::array& a, const py::array& b) {
  return std::equal(a.shape(), a.shape() + a.ndim(), b.shape(), b.shape() + b.ndim());
}

Source source(const py::array& values, const py::object& mask, py::ssize_t axis) {
  const py::dtype type = values.dtype();
  const bool swapped = type.byteorder() == (std::endian::native == std::endian::little ? '>' : '<');
  Source result{strided(values, axis), {}, find_reader(type.kind(), type.itemsize(), swapped)};
  if (!result.reader) throw py::type_error("x must hold real numbers");
  if (!mask.is_none()) {
    check(py::isinstance<py::array_t<bool>>(mask), "the type of the mask");
    const auto flags = py::reinterpret_borrow<py::array>(mask);
    check(same_shape(flags, values), "the shape of the mask");
    result.mask = strided(flags, axis);
  }
  const bool aligned = values.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_;
  if (type.kind() == 'f' && aligned && !swapped) result.native_float_size = int(type.itemsize());
  return result;
}

Field broadcast(const Floats& values, const Shape& shape) {
  Field field{reinterpret_cast<const char*>(values.data()), {}};
  const auto dimensions = static_cast<py::ssize_t>(shape.size());
  if (values.ndim() > dimensions) throw py::value_error("an array has too many dimensions");
  for (py::ssize_t i = 0; i < dimensions; ++i) {
    const py::ssize_t own = i + values.ndim() - dimensions;
    const bool repeats = own < 0 || values.shape(own) == 1;
    if (!repeats && values.shape(own) != shape[i]) {
      throw py::value_error("the shapes of the arguments and parameters do not broadcast");
    }
    field.layout.append(shape[i], repeats ? 0 : values.strides(own));
  }
  return field;
}

std::span<const Index> indices(const py::object& array) {
  using Indices = py::array_t<Index, py::array::c_style>;
  if (!py::isinstance<Indices>(array)) throw py::type_error("expected contiguous int64 indices");
  const auto items = py::reinterpret_borrow<Indices>(array);
  return {items.data(), std::size_t(items.size())};
}

Shape with_rows(Index rows, Shape shape) {
  shape.insert(shape.begin(), rows);
  return shape;
}

}  // namespace

Output::Output(Index rows, const Shape& shape)
    : array(with_rows(rows, shape)), table{array.mutable_data(), size_of(shape)} {}

py::object Output::row(Index number) const {
  return py::array_t<double>(Shape(array.shape() + 1, array.shape() + array.ndim()),
                             table.row(number), array);
}

py::object Output::rows(Index first, Index count, Index step) const {
  return array[py::slice(first, first + count * step, step)];
}

SeriesView::SeriesView(const py::object& series)
    : values_(series.attr("values"_name).cast<py::array>()),
      axis_(series.attr("axis"_name).cast<py::ssize_t>()) {
  const py::array& values = values_;
  const py::ssize_t axis = axis_;
  check_range(axis, 0, values.ndim() - 1, "the sample axis");
  batch.source = source(values, series.attr("mask"_name), axis);
  longest = reach = batch.length = values.shape(axis);
  for (py::ssize_t i = 0; i < values.ndim(); ++i) {
    if (i != axis) shape.push_back(values.shape(i));
  }
  batch.columns = size_of(shape);
  if (const py::object grouping = series.attr("grouping"_name); !grouping.is_none()) {
    read_grouping(grouping);
    shape = with_rows(batch.groups, shape);
  }
  batch.propagate_missing = series.attr("nan_policy"_name).cast<std::string_view>() != "omit";
  batch.execution =
      execution(series.attr("workers"_name).cast<int>(), series.attr("progress"_name));
  py::array_t<Index> n(shape);
  py::array_t<std::uint8_t> status(shape);
  batch.n = n.mutable_data();
  batch.status = reinterpret_cast<Status*>(status.mutable_data());
  n_ = n;
  status_ = status;
}

void SeriesView::read_grouping(const py::object& grouping) {
  const auto starts = indices(grouping.attr("starts"_name)),
             lengths = indices(grouping.attr("lengths"_name));
  batch.groups = py::len(grouping.attr("labels"_name));
  check(std::ssize(starts) == batch.groups && std::ssize(lengths) == batch.groups,
        "the number of groups");
  batch.group_starts = starts.data();
  batch.group_lengths = lengths.data();
  Index listed = batch.length;
  if (const py::object given = grouping.attr("order"_name); !given.is_none()) {
    const auto order = indices(given);
    for (const Index row : order) check_range(row, 0, batch.length - 1, "the order of the rows");
    batch.order = order.data();
    listed = std::ssize(order);
  }
  longest = reach = 0;
  for (Index group = 0; group < batch.groups; ++group) {
    check_range(starts[group], 0, listed, "the start of a group");
    check_range(lengths[group], 0, listed - starts[group], "the length of a group");
    longest = std::max(longest, lengths[group]);
    reach = std::max(reach, starts[group] + lengths[group]);
  }
}

py::object SeriesView::results(Members members) const {
  py::object result = named({{"n"_name, n_}, {"status"_name, status_}});
  add_members(result, members);
  return result;
}

Field SeriesView::field(const Floats& values) const { return broadcast(values, shape); }

std::vector<Field> SeriesView::fields(const std::vector<Floats>& arrays) const {
  std::vector<Field> result;
  for (const auto& values : arrays) result.push_back(field(values));
  return result;
}

Source SeriesView::companion(const py::array& values) const {
  if (!same_shape(values, values_)) throw py::value_error("an array does not have the shape of x");
  return source(values, py::none(), axis_);
}

std::optional<Source> SeriesView::companion_if(const std::optional<py::array>& values) const {
  return values ? std::optional(companion(*values)) : std::nullopt;
}

std::vector<Source> SeriesView::companions(const std::vector<py::array>& arrays) const {
  std::vector<Source> result;
  for (const auto& values : arrays) result.push_back(companion(values));
  return result;
}

PointsView::PointsView(const std::vector<Floats>& arrays, int workers) {
  for (const auto& array : arrays) {
    while (py::ssize_t(shape.size()) < array.ndim()) shape.insert(shape.begin(), 1);
    for (py::ssize_t i = 0; i < array.ndim(); ++i) {
      if (array.shape(i) != 1) shape[shape.size() - array.ndim() + i] = array.shape(i);
    }
  }
  for (const auto& array : arrays) points.inputs.push_back(broadcast(array, shape));
  points.size = size_of(shape);
  points.execution = execution(workers, py::none());
}

}  // namespace hc::bindings
