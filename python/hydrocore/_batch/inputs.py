"""A function's labelled arguments, lined up with its data as their roles say."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from hydrocore._base.declared import Declared, view_of
from hydrocore._base.roles import Role, Use
from hydrocore._base.units import DATA_SYMBOL, TIME_SYMBOL, column_symbol, same_units
from hydrocore._batch.data import Data, along_sample
from hydrocore._batch.label_times import Evidence, times_from_labels, weigh
from hydrocore._batch.own_axes import conformed, leading, sorted_by_labels
from hydrocore._batch.sources import bare_cube
from hydrocore._batch.times import Times, read_times
from hydrocore._labels.blocks import Blocks, map_leaves
from hydrocore._labels.cube import (
    Cube,
    as_cube,
    has_labels,
    is_chunked,
    is_table,
    keys_for,
    library_of,
    unmasked,
)
from hydrocore._labels.layout import Layout
from hydrocore._labels.matching import check_units, identified, stated_units
from hydrocore._labels.view import needs_memory, unlabelled


class Inputs:
    """One call's arguments. Each array that goes with the batch becomes a `Cube`."""

    def __init__(self, data: Data) -> None:
        self.data, self.layout, arguments = data, data.layout, data.arguments
        for name, role in data.roles.items():
            if role.use is Use.TIMES or arguments.get(name) is not None:
                arguments[name] = self._converted(name, role, arguments.get(name))
        for name, value in arguments.items():
            if isinstance(value, Declared) and name not in data.roles:
                arguments[name] = unlabelled(value)

    def _state_units(self, symbol: str, units: str | None) -> None:
        self.layout = self.layout.with_units(symbol, units)

    def _converted(self, name: str, role: Role, value: Any) -> Any:
        if value is self.data.source and role.use is Use.SERIES:
            return self._leaf(name, role, value)
        if role.use is Use.TIMES:
            return self._times(name, role, value)
        if role.use is Use.ROWS:
            return along_sample(name, value, self.layout)
        if role.use is Use.COLUMNS:
            value = self._columns(value)
            if type(value) is not dict:
                return value.compute() if is_chunked(value) else value
        elif isinstance(value, list) and any(map(library_of, value[:32])):
            value = tuple(value) if role.use is not Use.SERIES else value
        elif isinstance(value, Mapping) and not library_of(value):
            value = dict(value)
        return map_leaves(lambda leaf: self._leaf(name, role, leaf), value)

    def _leaf(self, name: str, role: Role, value: Any) -> Any:
        layout = self.layout
        if value is self.data.source and self.data.values is not None:
            return self._series(name, self.data.values) if self.data.is_array else self.data.values
        if (view := view_of(value)) is not None:
            if role.use is Use.SERIES and not (view.plain._ARRAY or self.data.is_array):
                return self._with_result(name, view)
            value = getattr(value, view.plain._ARRAY) if view.plain._ARRAY else unlabelled(value)
        if not has_labels(value):
            return self._bare(role, unmasked(value))
        if role.in_data_units:
            check_units(name, value, layout.units.get(DATA_SYMBOL))
        if role.use is Use.MATRIX:
            return self._matrix(name, value)
        if role.use is Use.LEADING and role.in_sequence and value.ndim == 1:
            return np.asarray(value)  # a lone axis is the sequence, whatever labels it shares
        if role.use is Use.LEADING:
            labels = layout.indexes.get(layout.sample)
            paired = role.axis is None and labels is not None and len(labels) in value.shape
            return (
                leading(name, value, layout, layout.sample, labels)
                if paired
                else leading(name, value, layout, "own", None)
            )
        if role.use is Use.PER_SERIES:
            cube = identified(value, layout, layout.batch, layout.batch[: value.ndim])
            if not cube.dims:
                return cube
            return (
                self._within(name, cube, layout.batch)
                .aligned(name, layout.indexes)
                .arranged(layout.batch)
            )
        if (looked_up := self._at_peaks(name, value)) is not None:
            return looked_up
        cube = self._identified(value)
        if role.adds_values:
            self._refuse_lost_rows(name, cube)
        return self._series(name, cube) if role.use is Use.SERIES else self._per_value(name, cube)

    def _at_peaks(self, name: str, value: Any) -> Cube | None:
        """If the data are peaks, look a dated array up at their dates."""
        view = view_of(self.data.source)
        if view is None or self.data.is_array or not hasattr(view.plain, "dates"):
            return None
        cube = as_cube(value)
        dated = [
            dim for dim, index in cube.indexes.items() if weigh(index, dim)[0] is Evidence.DATES
        ]
        if not dated:
            return None
        index = cube.indexes[dated[0]]
        if view.lazy or len(cube.dims) > 1 or not index.is_unique:
            raise ValueError(
                f"{name} has dates, so it must be one record with no date twice, and the peaks "
                "must be in memory; or give a bare array with a value for each peak"
            )
        peaks, own = (read_times(each).numbers for each in (view.plain.dates, index))
        order = np.argsort(own)
        rows = order[np.minimum(np.searchsorted(own[order], peaks), own.size - 1)]
        if np.any((own[rows] != peaks) & ~np.isnan(peaks)):
            raise ValueError(f"{name} must have a value at the date of every peak")
        found = np.where(np.isnan(peaks), np.nan, np.asarray(cube.values)[rows])
        return Cube(found, self.layout.data)

    def _with_result(self, name: str, view: Any) -> Any:
        """Line up a result with the one that sets the layout."""
        ours, theirs = (each.units.get(DATA_SYMBOL) for each in (self.layout, view.layout))
        if ours and theirs and not same_units(ours, theirs):
            raise ValueError(f"{name} are in different units: {ours} and {theirs}")
        if view.lazy != isinstance(self.data.values, Blocks):
            raise needs_memory("mixing lazy results with others")
        return conformed(name, view, self.layout, with_data=True)

    def _refuse_lost_rows(self, name: str, cube: Cube) -> None:
        """Refuse bounds for times that the data lack, which lining up would drop."""
        sample = self.layout.sample
        own, wanted = cube.indexes.get(sample), self.layout.indexes.get(sample)
        if own is None or wanted is None or not own.is_unique or own.equals(wanted):
            return
        spare = np.setdiff1d(np.arange(len(own)), own.get_indexer(keys_for(own, wanted)))
        bounds = np.asarray(cube.taken(sample, spare).values, float)
        if (np.isfinite(bounds) & (bounds != 0)).any():
            raise ValueError(
                f"{name} has values at times that the data lack, from {own[spare[0]]}; reindex the "
                f"data to have NaN there, or cut {name} to their times"
            )

    def _bare(self, role: Role, value: Any) -> Any:
        layout = self.layout
        if role.use is Use.MATRIX:
            return value
        if role.use is Use.LEADING:
            array = bare_cube(value, ("own", *layout.batch))
            return array if type(array) is Cube and array.values.ndim > len(layout.batch) else value
        if role.use is Use.PER_SERIES or not self.data.has_sample:
            return bare_cube(value, layout.batch)
        cube = bare_cube(value, self.data.given_dims)
        if type(cube) is not Cube:
            return value
        if cube.values.ndim == 1 and (layout.batch or layout.pooled or not is_chunked(value)):
            return Cube(value, (layout.sample,)) if is_chunked(value) else value
        if layout.pooled:
            return layout.pool(cube, layout.data)
        return cube.arranged(layout.data)

    def _identified(self, value: Any, exact: bool = False) -> Cube:
        layout = self.layout
        dims = layout.given_dims
        first = (layout.sample,) if self.data.has_sample and not layout.pooled else ()
        defaults = (*first, *(dim for dim in dims if dim not in first))
        if layout.library != "pandas" and value.ndim == len(dims):
            defaults = self.data.given_dims
        elif not self.data.has_sample:
            defaults = dims[-value.ndim :]
        return identified(value, layout, (*dims, *{layout.group} - {None}), defaults, exact)

    @staticmethod
    def _within(name: str, cube: Cube, dims: tuple[Hashable, ...]) -> Cube:
        for dim in cube.dims:
            if dim not in dims:
                raise ValueError(f"{name} has the dimension {dim!r}, which the data lack")
        return cube

    def _aligned(self, name: str, cube: Cube) -> Cube:
        """Put the labels in the data's order, and spread one value a group over its rows."""
        layout = self.layout
        cube = self._within(name, cube, (*layout.given_dims, layout.group))
        cube = cube.aligned(name, layout.indexes, layout.sample)
        for dim, size in cube.sizes.items():
            if size != layout.sizes.get(dim, size):
                raise ValueError(
                    f"{name} has {size} values along {dim!r}, and the data {layout.sizes[dim]}"
                )
        if layout.group in cube.dims:
            cube = cube.taken(layout.group, self.data.arguments["groups"].numbers())
            cube = cube.renamed(
                tuple(layout.sample if dim == layout.group else dim for dim in cube.dims)
            )
        return cube

    def _per_value(self, name: str, cube: Cube) -> Cube:
        layout, cube = self.layout, self._aligned(name, cube)
        if cube.dims and set(cube.dims) <= {layout.sample, *layout.pooled}:
            return layout.pool(cube, (layout.sample,)) if layout.pooled else cube
        if layout.sample not in layout.sizes:  # its length is not known
            return cube.arranged(layout.data)
        return layout.pool(cube, layout.data)

    def _series(self, name: str, cube: Cube) -> Cube:
        layout, role, is_data = self.layout, self.data.roles[name], cube is self.data.values
        if is_data and cube.dims == layout.data and not role.in_sequence:
            return cube
        others = {dim: layout.sizes[dim] for dim in layout.data if dim != layout.sample}
        if not self.data.has_sample:
            return self._aligned(name, cube).arranged(layout.data).broadcast(others)
        if self.data.is_apart(name) or role.in_sequence:
            cube = cube.aligned(name, {dim: layout.indexes.get(dim) for dim in others})
            return self._of_own_length(cube, role.in_sequence).broadcast(others)
        cube = self._per_value(name, cube) if not is_data else layout.pool(cube, layout.data)
        return cube if cube.dims == (layout.sample,) else cube.broadcast(others)

    def _of_own_length(self, cube: Cube, in_sequence: bool) -> Cube:
        """Arrange a series whose sample axis need not match that of the data."""
        layout = self.layout
        if layout.pooled:
            sizes = {dim: cube.sizes.get(dim, 1) for dim in layout.pooled}
            sizes[layout.sample] = math.prod(sizes.values())
            return layout._replace(sizes=sizes).pool(cube, layout.data)
        cube = cube.renamed(
            tuple(dim if dim in layout.batch else layout.sample for dim in cube.dims)
        )
        if in_sequence:
            cube = sorted_by_labels(cube, layout.sample)
        return cube.arranged(layout.data)

    def _times(self, name: str, role: Role, value: Any) -> Any:
        layout = self.layout
        times: Times | None
        if value is None:
            times = times_from_labels(layout, self.data.keys, role)
        elif isinstance(value, Times):
            times = value
        elif np.ndim(value) > 1 and not set(getattr(value, "dims", [None])) <= set(layout.pooled):
            if has_labels(value):
                value = self._per_value(name, self._identified(value, exact=True))
                dated = value.values.dtype.kind == "M"
                self._state_units(TIME_SYMBOL, "year" if dated else None)
                return value
            return self._bare(role, value)
        else:
            if not np.ndim(value):
                raise ValueError(f"{name} must have an entry for each value; got {value!r}")
            times = read_times(along_sample(name, value, self.layout))
            if weigh(times.numbers[:1], getattr(value, "name", None))[0] is Evidence.NAMED_YEARS:
                times = times._replace(in_years=True)
        if times is not None:
            self._state_units(TIME_SYMBOL, "year" if times.in_years else stated_units(value))
        return times

    def _columns(self, value: Any) -> Any:
        """Split a table of regressors, so that its columns are not taken for series."""
        if has_labels(value) and not is_table(value):
            dims = getattr(value, "dims", ())
            spare = [dim for dim in dims if dim not in self.layout.given_dims]
            if self.layout.library != "xarray":
                spare = list(dims[1:])
            if len(spare) == 1 < len(dims):
                labels = value[spare[0]].values
                value = {key: value.isel({spare[0]: i}, drop=True) for i, key in enumerate(labels)}
            else:
                value = {value.name if isinstance(value.name, str) else "x": value}
        if not is_table(value):
            return value
        columns = {str(key): value[key] for key in value}
        names = self.data.arguments.get("names")
        for key, given in zip(columns if names is None else names, columns.values(), strict=False):
            self._state_units(column_symbol(str(key)), stated_units(given))
        return columns

    def _matrix(self, name: str, value: Any) -> Any:
        layout = self.layout
        cube = identified(value, Layout("numpy", ()), (), ("row", "column"))
        labels = layout.indexes.get(layout.sample)
        return np.asarray(cube.aligned(name, {"row": labels, "column": labels}).values)
