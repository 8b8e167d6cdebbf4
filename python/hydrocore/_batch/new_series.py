"""Series that are given to a result's method, such as a forecast to put the seasons back into."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any

from hydrocore._base.declared import view_of
from hydrocore._base.roles import SEQUENCE_TIMES, Role, Use
from hydrocore._base.status import warn
from hydrocore._base.units import DATA_SYMBOL
from hydrocore._batch.label_times import Evidence, best_times, times_from_labels, times_of_steps
from hydrocore._batch.sources import read_source
from hydrocore._batch.times import Times
from hydrocore._labels.cube import Cube, has_labels
from hydrocore._labels.layout import Layout
from hydrocore._labels.matching import check_units, identified
from hydrocore._labels.step_times import time_attrs_in
from hydrocore._labels.view import View


def _has_labels_of_data(cube: Cube, spare: list[Hashable], layout: Layout) -> bool:
    if set(spare) != set(layout.pooled or (layout.sample,)) or layout.group in cube.dims:
        return False
    for dim in spare:
        own, data = cube.indexes.get(dim), layout.indexes.get(dim)
        if cube.sizes[dim] != layout.sizes.get(dim):
            return False
        if own is None or data is None or own.equals(data):
            continue
        if not (own.is_unique and data.is_unique and own.isin(data).all()):
            return False
    return True


def _times_of(source: Layout, role: Role, data: Layout) -> Times | None:
    """Read the times of the values. Steps that count from the data's end are times too."""
    if best_times(source, source.sample)[0] >= Evidence.LIKE_YEARS:
        return times_from_labels(source, (), SEQUENCE_TIMES)
    return times_of_steps(source.indexes.get(source.sample), role.axis, source.attrs, data)


def _fill_rows(
    layout: Layout, roles: Mapping[str, Role], arguments: dict[str, Any], times: Callable[[], Any]
) -> bool:
    """Line up the arguments that go with the rows, or supply the times. Say if any is known."""
    rows = [key for key, role in roles.items() if role.use in (Use.ROWS, Use.TIMES)]
    given = [key for key in rows if arguments.get(key) is not None]
    for key in given:
        if has_labels(value := arguments[key]) and value.ndim == 1:
            cube = identified(value, layout, (layout.sample,), (layout.sample,), exact=True)
            arguments[key] = cube.aligned(key, layout.indexes).values
    timed = [key for key in rows if roles[key].use is Use.TIMES]
    if timed and not given:
        arguments[timed[0]] = times()
    return any(arguments.get(key) is not None for key in rows)


def new_series(
    name: str,
    role: Role,
    value: Any,
    view: View,
    roles: Mapping[str, Role],
    arguments: dict[str, Any],
) -> tuple[Any, Layout]:
    """Return the values lined up with the batch, and the layout of an answer of their shape.

    Values that have the labels of the data are laid out as those were. Others have time first.
    A result in memory, given in the place of its array, gets a bare answer.
    """
    layout = view.layout
    if (given := view_of(value)) is not None:
        array = getattr(value, given.plain._ARRAY)
        found, layout = new_series(name, role, array, view, roles, arguments)
        return found, layout if view.lazy or given.lazy else layout._replace(library="numpy")
    if not has_labels(value):
        if view.lazy:
            raise TypeError(f"{name} must be a DataArray, for a result that is in chunks")
        return value, layout._replace(library="numpy")
    if role.in_data_units:
        check_units(name, value, layout.units.get(DATA_SYMBOL))
    (cube, source), carried = read_source(value, True), time_attrs_in(getattr(value, "attrs", {}))
    if layout.library in ("numpy", "dask") and not view.lazy:
        source = source._replace(sample=cube.dims[0], attrs=carried)
        _fill_rows(source, roles, arguments, lambda: _times_of(source, role, layout))
        return cube, layout

    defaults = (layout.sample, *layout.batch)[: value.ndim]
    cube = identified(value, layout, (*layout.given_dims, *layout.batch), defaults)
    others = [dim for dim in layout.batch if dim != layout.group or dim in cube.dims]
    cube = cube.aligned(name, {dim: layout.indexes.get(dim) for dim in others})
    spare = [dim for dim in cube.dims if dim not in others]
    sizes = {dim: layout.sizes[dim] for dim in others}
    if _has_labels_of_data(cube, spare, layout):
        _fill_rows(layout, roles, arguments, lambda: None)
        return layout.pool(cube.aligned(name, layout.indexes), layout.data).broadcast(sizes), layout
    if layout.group and any(
        layout.group in cube.indexes[dim].names for dim in spare if dim in cube.indexes
    ):
        raise ValueError(
            f"{name} must have all the rows of the data, or else a column for each {layout.group}"
        )
    if not spare:
        raise ValueError(f"{name} must have an axis of time; it has only {cube.dims}")

    coords = {key: each for key, each in source.coords.items() if set(each.dims) <= set(spare)}
    new = layout._replace(
        sizes={**layout.sizes, **cube.sizes, **sizes},
        indexes={dim: layout.indexes[dim] for dim in layout.batch if dim in layout.indexes}
        | dict(cube.indexes),
        coords=layout.coords_for(Cube(None, layout.batch), False) | coords,
        attrs={**layout.attrs, **carried},
        pooled=(),
    )
    sample = max(spare, key=lambda dim: (dim == layout.sample, best_times(new, dim)[0]))
    new = new._replace(
        sample=sample, data=(sample, *(dim for dim in spare if dim != sample), *others)
    )
    known = _fill_rows(new, roles, arguments, lambda: _times_of(new, role, layout))
    if not known and sample == layout.sample and new.sizes[sample] == layout.sizes.get(sample):
        warn(
            f"{name} has neither times nor the labels of the data, so it is taken to be at the "
            "data's times, row by row",
            UserWarning,
        )
        return cube.arranged(layout.data).broadcast(sizes), new._replace(data=layout.data)
    if any(each.use is Use.TIMES for each in roles.values()):
        arguments["axis"] = 0
    return cube.arranged(new.data).broadcast(sizes), new
