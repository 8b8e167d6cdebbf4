"""From a saved dataset back to the result."""

import functools
import math
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import numpy as np

from hydrocore._base.declared import Absent
from hydrocore._labels import blocks, encoding, parts
from hydrocore._labels.cube import Cube, as_cube
from hydrocore._labels.layout import Layout
from hydrocore._labels.meaning import Asked
from hydrocore._labels.variables import combined
from hydrocore._labels.view import View

_SEPARATORS = str.maketrans("-:.T", "    ")


def built(
    make: Callable[[dict[Any, Any]], Any], cubes: dict[Any, Cube], layout: Layout, asked: Asked
) -> Any:
    """Make a labelled result from arrays that end in its batch axes; a lazy one if they are."""
    chunks = blocks.common_chunks(cubes, {dim: layout.sizes[dim] for dim in layout.batch})
    if chunks is None:
        return View(make(blocks.in_memory(cubes)), layout, asked).result()
    layout = layout._replace(library="dask" if layout.library == "numpy" else "xarray")
    return View(blocks.apply("load", make, cubes, chunks), layout, asked).result()


def model_dates(text: Any, calendar: str | None) -> Any:
    """Read the dates of a model's calendar, which are saved as text."""
    if calendar is None:
        return text
    distinct, places = np.unique(text, return_inverse=True)
    numbers = (map(int, date.translate(_SEPARATORS).split()) for date in distinct)
    dates = [
        encoding.model_date(n, calendar) if d else None
        for d, n in zip(distinct, numbers, strict=True)
    ]
    return np.array(dates, object)[places].reshape(text.shape)


def _assembled(description: Any, labels: Any, calendar: Any, arrays: Mapping[int, Any]) -> Any:
    typed: dict[int, Any] = {}
    for place, part in enumerate(description["parts"]):
        if part is None:
            typed[place] = Absent(encoding.NO_CODE)
        elif np.dtype(part["dtype"]) == object:
            typed[place] = model_dates(np.asarray(arrays[place], str), calendar)
        else:
            dtype = str if np.dtype(part["dtype"]).kind == "U" else part["dtype"]
            typed[place] = np.asarray(arrays[place]).astype(dtype, copy=False)
    return parts.assemble(description["skeleton"], typed, labels)


def _changed(what: str) -> ValueError:
    return ValueError(f"the dataset's {what}, so it is no longer the result that was saved")


def _in_saved_order(saved: Any, described: list[Any], free: set[Hashable]) -> Any:
    """Check that each array is there, and that axes with a fixed meaning are whole and in order."""
    for part in described:
        if part["name"] not in saved.data_vars:
            raise _changed(f"variable {part['name']} is missing")
        for dim, size in part["sizes"].items():
            if dim in free:
                continue
            if saved.sizes.get(dim) != size:
                raise _changed(f"dimension {dim} has been cut")
            if dim in part["labels"] and not np.array_equal(saved[dim], part["labels"][dim]):
                saved = saved.sel({dim: part["labels"][dim]})
            elif dim not in part["labels"] and dim in saved.indexes:
                saved = saved if saved.indexes[dim].is_monotonic_increasing else saved.sortby(dim)
    return saved


def _layout(saved: Any, description: Any, described: list[Any]) -> Layout:
    """Take the batch from the variables, which may have been cut or joined since saving."""
    sample, pooled, group = (description[key] for key in ("sample", "pooled", "group"))
    unbatched = set(description["data"]) - set(description["batch"])
    found = dict.fromkeys(
        dim
        for part in described
        for dim in saved[part["name"]].dims
        if dim not in (part["axes"] if part["axes"] is not None else (sample, *pooled, *unbatched))
    )
    old = description["batch"]
    batch = (*(dim for dim in old if dim in found), *(dim for dim in found if dim not in old))
    data = description["data"]
    if batch != old and any(part["axes"] is None for part in described):
        raise _changed(
            "dimensions have changed, and it holds data; keep them, as sel([label]) does"
        )
    coords = dict(saved.coords.variables)
    indexes = {dim: coords[dim].to_index() for dim in saved.dims if dim in coords}
    for dim, index in description["indexes"].items():
        if dim in saved.dims or (dim == sample and "levels" not in index):
            indexes[dim] = encoding.restored_index(dim, index, coords)
    sizes = dict(saved.sizes)
    if pooled:
        sizes[sample] = math.prod(sizes.get(dim, 0) for dim in pooled)
    library = description["library"].replace("dask", "numpy")
    own = {dim: index for dim, index in indexes.items() if dim in (*batch, sample, *pooled)}
    kept = {key: each for key, each in coords.items() if set(each.dims) <= {*batch, *data, *pooled}}
    group = group if group in batch else None
    units, attrs = description["units"], description["attrs"]
    return Layout(library, batch, data, sample, sizes, own, kept, units, attrs, group, pooled)


def _check_settings(saved: Any, description: Any) -> None:
    sums = np.asarray(saved.get(encoding.CHECKSUM, []), float)
    if (sums[~np.isnan(sums)] != description["checksum"]).any():
        raise ValueError(
            "the dataset joins results that differ in their family, options, times or units, and "
            "has the attributes of only one; load each of them apart"
        )


def _one_result(saved: Any, description: Any) -> Any:
    _check_settings(saved, description)
    described = [part for part in description["parts"] if part is not None]
    nodes, asked = list(parts.nodes_in(description["skeleton"])), description["asked"]
    labelled = parts.labels_in(description["skeleton"])
    free = {*labelled, *(axis.name for axis in asked.axes or () if axis.times is None)}
    saved = _in_saved_order(saved, described, free)
    layout = _layout(saved, description, described)

    labels: dict[Hashable, Any] = {dim: saved[dim].values for dim in labelled if dim in saved.dims}
    if free - {None} - set(saved.dims) & {dim for part in described for dim in part["sizes"]}:
        raise _changed("dimensions have been dropped; keep them, as sel([label]) does")
    groups = (
        None if layout.group is None else np.asarray(layout.indexes[layout.group].to_flat_index())
    )
    if not np.array_equal(groups, description["groups"]):  # type: ignore[arg-type]
        # Settings may hold a value for each group.
        own = [n["value"] for n in nodes if type(n) is dict and n.keys() == {"value"}]
        if any(isinstance(node, np.ndarray) for node in parts.nodes_in(own)):
            raise _changed("groups have been cut or reordered")
        labels[None] = groups
    labels = labelled | labels

    cubes = {}
    for place, part in enumerate(description["parts"]):
        if part is not None:
            cube = as_cube(saved[part["name"]], exact=True)
            if part["axes"] is None:
                cubes[place] = (
                    layout.pool(cube, layout.data) if layout.pooled else cube.arranged(layout.data)
                )
            else:
                cubes[place] = cube.arranged((*part["axes"], *layout.batch)).broadcast(layout.sizes)
    axes = asked.axes and tuple(
        axis._replace(labels=saved.indexes.get(axis.name)) for axis in asked.axes
    )
    calendar = description["calendar"]
    make = functools.partial(_assembled, description, labels, calendar)
    return built(make, cubes, layout, asked._replace(axes=axes))


def loaded(saved: Any) -> Any:
    """Open a dataset that describes itself."""
    description = encoding.read(saved.attrs)
    if "variables" not in description:
        return _one_result(saved, description)
    results = {}
    for variable, each in description["variables"]:
        names = {f"{variable}_{part['name']}": part["name"] for part in each["parts"] if part}
        if any(name in saved for name in names):
            names[f"{variable}_{encoding.CHECKSUM}"] = encoding.CHECKSUM
            own = saved[[name for name in names if name in saved]]
            results[variable] = _one_result(own.rename({n: names[n] for n in own.data_vars}), each)
    return combined(results)
