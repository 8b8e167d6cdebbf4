"""Results as tables and datasets."""

import functools
import itertools
import operator
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hydrocore import _core
from hydrocore._base.declared import Absent
from hydrocore._base.origin import Origin, origin_of
from hydrocore._base.outputs import Axis, Kind, Output
from hydrocore._labels import blocks, encoding, parts
from hydrocore._labels.blocks import plain_of
from hydrocore._labels.cube import Cube, is_chunked
from hydrocore._labels.layout import table_index
from hydrocore._labels.meaning import Asked, attrs_of, declared_properties, meaning_of
from hydrocore._labels.step_times import times_as_attrs
from hydrocore._labels.variables import Variables
from hydrocore._labels.view import View, cube_of

_ARRAYS = (Kind.PER_SERIES, Kind.LIKE_DATA, Kind.AS_ASKED)


class Column(NamedTuple):
    """An array of a result, or blocks of it."""

    value: Any
    output: Output
    meaning: Asked
    owner: Any


def _listed(view: View) -> list[tuple[str, Output]]:
    """List the members that a table shows. Parameters, which have their own names, go first."""
    plain = view.plain
    members = [(name, each) for name, each in plain._OUTPUTS.items() if not name.startswith("_")]
    members += [(name, each) for name, each in declared_properties(plain) if each.column]
    return sorted(members, key=lambda member: member[1].column != "{}")


def _entries(view: View) -> Iterator[tuple[str, str | None, Column]]:
    """Yield the name of each array or setting shown, and for a dict's entry a second choice."""
    for name, output in _listed(view):
        if output.kind is Kind.AXIS_LABELS or output.packing or output.column == "":
            continue
        shared = output.kind is Kind.SETTING
        value = blocks.part(view.plain if shared else view.value, name, operator.attrgetter(name))
        if type(plain_of(value)) is not dict:
            meaning = meaning_of(output, view.plain, view.asked)
            yield output.column or name, None, Column(value, output, meaning, view.plain)
            continue
        for key in plain_of(value) if output.column else ():
            entry = blocks.part(value, name, operator.itemgetter(key))
            meaning = meaning_of(output, view.plain, view.asked, key)
            label = str(output.column).format(key).replace("/", "_")
            yield label, f"{label}_{name}", Column(entry, output, meaning, view.plain)


def _free(name: str, taken: Any) -> str:
    while name in taken:
        name += "_"
    return name


def _reserved(view: View, columns: Any) -> set[Any]:
    axes = (axis.name for column in columns for axis in column.meaning.axes or ())
    layout = view.layout
    kept = (key for key, coord in layout.coords.items() if set(coord.dims) <= set(layout.batch))
    return {*layout.batch, *kept, *axes}


def shown(view: View) -> tuple[dict[str, Column], dict[str, Any]]:
    """Return the arrays that a table shows, and what holds for the whole result.

    A field keeps its name. A parameter that has the name of a field, or of an axis, gives way.
    """
    entries, columns, attrs = list(_entries(view)), dict[str, Column](), dict[str, Any]()
    reserved = _reserved(view, (column for *_, column in entries))
    fields = {name for name, second, _ in entries if second is None}
    for name, second, column in entries:
        value, batch = plain_of(column.value), view.layout.batch
        if column.output.kind in _ARRAYS and (
            isinstance(value, np.ndarray) or (np.isscalar(value) and (second or not batch))
        ):
            if second and name in {*fields, *reserved, *columns}:
                name = second
            columns[_free(name, {*reserved, *columns})] = column
        elif isinstance(value, Origin):
            attrs |= value.as_attrs()
        elif np.isscalar(value):
            attrs[name] = int(value) if isinstance(value, int) else value
    return columns, attrs


def _cube(view: View, column: Column) -> Cube:
    layout, value = view.layout, column.value
    if not view.lazy and column.meaning.axes == () and np.ndim(value) <= len(layout.batch):
        shape = tuple(layout.sizes[dim] for dim in layout.batch)
        value = value if np.shape(value) == shape else np.broadcast_to(value, shape)
    return cube_of(value, layout, column.meaning, column.output)


def to_frame(view: View | Variables) -> Any:
    """Carry out `Result.to_frame`, for a result that is in memory."""
    import pandas as pd

    if isinstance(view, Variables):
        frames = {name: each.to_frame() for name, each in view.results.items()}  # type: ignore[attr-defined]
        if len({tuple(frame.index.names) for frame in frames.values()}) == 1:
            return pd.concat(frames, names=["variable"])
        levels = dict.fromkeys(
            name for frame in frames.values() for name in frame.index.names if name
        )
        flat = {
            name: each.reset_index(drop=not any(each.index.names)) for name, each in frames.items()
        }
        return pd.concat(flat, names=["variable"]).droplevel(1).set_index([*levels], append=True)
    (columns, attrs), layout = shown(view), view.layout
    columns = {name: column for name, column in columns.items() if column.output.in_table}
    cubes = {name: layout.unpool(_cube(view, column)) for name, column in columns.items()}
    shapes = [cube.dims for cube in cubes.values()]
    main = max(cubes.values(), key=lambda cube: (len(cube.dims), shapes.count(cube.dims)))
    # The batch goes first, so that each series' rows are together.
    dims = tuple(sorted(main.dims, key=lambda dim: dim not in layout.batch))
    table: dict[str, Any] = {}
    for name, cube in cubes.items():
        if set(cube.dims) <= set(dims):
            table[name] = cube.arranged(dims).broadcast(main.sizes).values.flatten()
            if (flags := columns[name].output.flags) and not columns[name].output.has_bits:
                table[name] = pd.Categorical.from_codes(table[name], pd.Index(flags.__members__))
    for axis in view.asked.axes or ():
        if axis.times is not None and axis.name in dims:
            places = Cube(np.arange(main.sizes[axis.name]), (axis.name,))
            rows = places.arranged(dims).broadcast(main.sizes).values.flatten()
            table[_free("time", {*table, *dims})] = layout.time_index(axis.times).array[rows]
    frame = pd.DataFrame(table, table_index(main, dims))
    frame.attrs.update(times_as_attrs(view.asked.axes))
    origin = origin_of(view.plain)
    frame.attrs.update(attrs | (origin.as_attrs() if origin else {}))
    return frame


def _as_text(objects: Any) -> Any:
    return np.where(np.equal(objects, None), "", objects).astype("U26")  # type: ignore[call-overload]


def _variable(view: View, name: str, column: Column) -> Any:
    cube = _cube(view, column)
    if cube.values.dtype == object:  # NetCDF has no missing value for a model's dates
        values = cube.values
        text = values.map_blocks(_as_text, dtype="U26") if is_chunked(values) else _as_text(values)
        cube = cube._replace(values=text)
    attrs = attrs_of(column.output, column.owner, column.meaning, view.layout)
    return view.layout.data_array(cube, name, attrs, column.meaning.axes)


def _calendar(view: View, found: list[parts.Part]) -> str | None:
    """Name the model's calendar in which a result has dates, if it has any."""
    arrays = (
        part.value for part in found if getattr(part.value, "dtype", None) == np.dtype(object)
    )
    dates: Any = itertools.chain(
        [view.layout.indexes.get(view.layout.sample)], *(a.flat for a in arrays)
    )
    return next((each.calendar for each in dates if hasattr(each, "calendar")), None)


def _own_axes(name: str, part: parts.Part, batch_axes: int, known: dict[Any, Axis]) -> Asked:
    """Give an array axes of its own, where another's of the same name could differ from them."""
    axes = part.meaning.axes
    if axes is None:
        return part.meaning
    if not axes:
        axes = tuple(Axis(f"{name}_{i}") for i in range(np.ndim(part.value) - batch_axes))
    same = (np.array_equal(known.setdefault(axis.name, axis).labels, axis.labels) for axis in axes)
    named = (
        axis if shared else axis._replace(name=f"{name}_{axis.name}")
        for axis, shared in zip(axes, same, strict=True)
    )
    return part.meaning._replace(axes=tuple(named))


def _with_state(view: View, columns: dict[str, Column], data: bool) -> dict[str, Any]:
    """Add the arrays that are not shown to the columns, and describe how to make the result."""
    arguments = len(view.layout.batch), view.asked, data
    skeleton, found = parts.take_apart(view.plain, *arguments)
    arrays = blocks.part(view.value, "parts", functools.partial(parts.arrays_of, *arguments))
    names = {id(plain_of(column.value)): name for name, column in columns.items()}
    taken = {*_reserved(view, found), *view.layout.coords, *view.layout.data}
    described: list[Any] = []
    axes = {axis.name: axis for each in columns.values() for axis in each.meaning.axes or ()}
    for place, part in enumerate(found):
        if not part.output.saved:
            described.append(None)
            continue
        if id(part.value) not in names:
            name = "_".join(map(encoding.word, part.path))
            names[id(part.value)] = name = _free(name, {*taken, *columns})
            value = blocks.part(arrays, "part", operator.itemgetter(place))
            meaning = _own_axes(name, part, len(view.layout.batch), axes)
            columns[name] = Column(value, part.output, meaning, part.owner)
        name = names[id(part.value)]
        part = part._replace(meaning=columns[name].meaning)
        described.append(encoding.describe_part(name, part, view.layout))
    return {"skeleton": skeleton, "parts": described, "calendar": _calendar(view, found)}


def _for_each_series(view: View, checksum: int) -> Any:
    import xarray

    batch, attrs = view.layout.batch, {"long_name": "checksum of the settings"}
    shape = [view.layout.sizes[dim] for dim in batch]
    if not view.lazy:
        return xarray.Variable(batch, np.full(shape, checksum, np.int32), attrs)
    each: Any = xarray.Variable((), np.int32(checksum), attrs).chunk()
    each = each.set_dims(dict(zip(batch, shape, strict=True)))
    return each.chunk({dim: view.value.chunks.get(dim, -1) for dim in batch})


def _dataset(view: View, data: bool) -> tuple[dict[str, Any], dict[str, Any], dict[str, Any]]:
    """Return the variables, the attributes, and the description of the result."""
    members = (*view.plain._OUTPUTS.values(), *dict(declared_properties(view.plain)).values())
    if any(axis.ragged for output in members for axis in output.axes):
        view.settle()
    flat = View(view.value, encoding.storable_layout(view.layout), view.asked)
    columns, attrs = shown(flat)
    description = _with_state(flat, columns, data)
    description |= encoding.describe_layout(view.layout, view.asked)
    variables = {name: _variable(flat, name, column) for name, column in columns.items()}
    description["checksum"] = encoding.checksum(description)
    variables[encoding.CHECKSUM] = _for_each_series(flat, description["checksum"])
    return variables, attrs, description


def to_dataset(view: View | Variables, data: bool) -> Any:
    """Carry out `Result.to_dataset`. The variables of a Dataset's result start with their names."""
    import xarray

    if isinstance(view, View):
        variables, attrs, description = _dataset(view, data)
    else:
        variables, description = {}, {"variables": []}
        for name, each in zip(view.results, view.views(), strict=True):
            own, attrs, described = _dataset(each, data)
            variables |= {f"{name}_{key}": array for key, array in own.items()}
            description["variables"].append([name, described])
    versions = {"hydrocore_version": _core.version, "hydrocore_format": encoding.FORMAT}
    attrs = {name: value for name, value in attrs.items() if not isinstance(value, Absent)}
    return xarray.Dataset(variables, attrs=attrs | versions | encoding.written(description))
