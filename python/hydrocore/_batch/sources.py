"""The layout of a call: the axes and labels of its data."""

import math
import operator
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from hydrocore._base.declared import output_of, view_of
from hydrocore._base.units import DATA_SYMBOL, YEAR_SYMBOL, Units
from hydrocore._labels import blocks
from hydrocore._labels.cube import SAMPLE, SERIES, Cube, as_cube, has_labels, is_chunked, library_of
from hydrocore._labels.layout import Layout
from hydrocore._labels.meaning import meaning_of
from hydrocore._labels.view import View, as_indexes, cube_of

POOLED = "pooled"


def rank_of(value: Any) -> tuple[int, bool]:
    """Order the data of a call: that with the most axes sets the layout, labels breaking a tie."""
    if (view := view_of(value)) is not None:
        return len(view.layout.batch) + 1, True
    if value is None or callable(value):
        return -1, False
    return getattr(value, "ndim", None) or np.ndim(value), library_of(value) is not None


def _of_result(view: View) -> tuple[Any, Layout]:
    """Read a result as data: its array if it stands for one of fixed length, and else itself."""
    layout, plain = view.layout, view.plain
    if plain._ARRAY is None:
        return view.value, layout
    output = output_of(type(plain), plain._ARRAY)
    meaning = meaning_of(output, plain, view.asked)
    stated = meaning.units.written(layout.units) if isinstance(meaning.units, Units) else None
    units = {**layout.units, DATA_SYMBOL: stated or ""}
    if meaning.axes and meaning.ragged:
        name = meaning.axes[0].name
        own = {dim: layout.indexes[dim] for dim in layout.batch if dim in layout.indexes}
        data = (name, *layout.batch)
        return view.value, layout._replace(data=data, sample=name, indexes=own, pooled=())
    array = blocks.part(view.value, "values", operator.attrgetter(plain._ARRAY))
    cube = cube_of(array, layout, meaning, output)
    indexes = as_indexes(cube.indexes) if layout.library != "dask" else {}
    for axis in meaning.axes or ():
        if axis.name in indexes:
            dated = axis.times is not None
            indexes[axis.name] = (
                layout.time_index(axis.times) if dated else indexes[axis.name].rename(axis.name)
            )
    sample = layout.sample if meaning.axes is None else cube.dims[0]
    coords = layout.coords_for(cube, meaning.axes is None)
    return cube._replace(indexes=indexes), Layout(
        layout.library,
        (),
        cube.dims,
        sample,
        cube.sizes,
        indexes,
        coords,
        units,
        layout.attrs,
    )


def read_source(value: Any, has_sample: bool) -> tuple[Any, Layout]:
    """Return the data as a cube, or as the bare result that they are; and their axes and labels."""
    if (view := view_of(value)) is not None:
        return _of_result(view)
    units = {YEAR_SYMBOL: "year"}
    if not has_labels(value):
        shape = value.shape if hasattr(value, "shape") else np.shape(value)
        dims = tuple(f"dim_{i}" for i in range(len(shape)))
        library = "dask" if is_chunked(value) else "numpy"
        return None, Layout(
            library, (), dims, None, dict(zip(dims, shape, strict=True)), units=units
        )
    cube, library = as_cube(value), str(library_of(value))
    if library == "pandas":
        cube = cube if has_sample or cube.dims != (SAMPLE,) else cube.renamed((SERIES,))
        return cube, Layout(library, (), cube.dims, None, cube.sizes, cube.indexes, units=units)
    mapping = value.attrs.get("grid_mapping") or value.encoding.get("grid_mapping")
    attrs = {"grid_mapping": mapping} if mapping else {}
    coords = dict(value.coords.variables)
    return cube, Layout(
        library, (), cube.dims, None, cube.sizes, cube.indexes, coords, units, attrs
    )


def with_axes_of(layout: Layout, value: Any, left_out: Sequence[Hashable] = ()) -> Layout:
    """Add the dimensions that only another DataArray has."""
    new = tuple(dim for dim in value.dims if dim not in (*layout.data, *left_out))
    coords = {
        key: coord
        for key, coord in value.coords.variables.items()
        if set(coord.dims) <= set(new) and key not in layout.data
    }
    return layout._replace(
        data=(*layout.data, *new),
        sizes={**{dim: value.sizes[dim] for dim in new}, **layout.sizes},
        indexes={**{dim: coords[dim].to_index() for dim in new if dim in coords}, **layout.indexes},
        coords={**coords, **layout.coords},
    )


def with_sample(layout: Layout, dims: tuple[Hashable, ...], first: bool) -> Layout:
    """Set the sample axis, made of one dimension or several, and so the batch."""
    batch = tuple(dim for dim in layout.data if dim not in dims)
    at = 0 if first else layout.data.index(dims[0])
    sample, pooled = (dims[0], ()) if len(dims) == 1 else (POOLED, dims)
    sizes = {**layout.sizes, sample: math.prod(layout.sizes[dim] for dim in dims)}
    data = (*batch[:at], sample, *batch[at:])
    return layout._replace(batch=batch, data=data, sample=sample, sizes=sizes, pooled=pooled)


def bare_cube(value: Any, dims: tuple[Hashable, ...]) -> Any:
    """Name the axes of an array with no labels, as broadcasting would line them up with these."""
    if isinstance(value, list):
        try:
            array = np.asanyarray(value)
        except ValueError:
            return value
        value = array if array.dtype.kind in "fiub" else value
    if (isinstance(value, np.ndarray) or is_chunked(value)) and 0 < value.ndim <= len(dims):
        return Cube(value, dims[-value.ndim :])
    return value
