"""A function's labelled arguments, lined up with its data as their roles say."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from hydrocore._base.declared import Declared, view_of
from hydrocore._base.origin import Origin, origin_of
from hydrocore._base.roles import Role, Use
from hydrocore._base.units import DATA_SYMBOL, TIME_SYMBOL, column_symbol
from hydrocore._batch.grouping import Keys, find_groups
from hydrocore._batch.keys import find_key, keys_in
from hydrocore._batch.label_times import Evidence, times_from_labels, weigh
from hydrocore._batch.sample_axis import sample_dims
from hydrocore._batch.sources import bare_cube, rank_of, read_source, with_axes_of, with_sample
from hydrocore._batch.times import Times, read_times
from hydrocore._labels.blocks import leaves_of, map_leaves
from hydrocore._labels.cube import Cube, has_labels, is_chunked, is_table, library_of, unmasked
from hydrocore._labels.layout import Layout
from hydrocore._labels.matching import check_units, identified, stated_units
from hydrocore._labels.view import group_index, unlabelled


def sorted_by_labels(cube: Cube, dim: Hashable) -> Cube:
    """Put an axis in order, if its labels are times or numbers."""
    index = cube.indexes.get(dim)
    times = None if index is None or index.nlevels > 1 else weigh(index, "time")[1]
    if times is None or (np.diff(times.numbers) > 0).all():
        return cube
    return cube.taken(dim, np.argsort(times.numbers, kind="stable"))


def leading(name: str, value: Any, layout: Layout, own: Hashable, labels: Any) -> Cube:
    """Line up a labelled array that has one axis of its own, perhaps of these labels."""
    known = layout._replace(indexes={**layout.indexes, **({} if labels is None else {own: labels})})
    cube = identified(value, known, (own, *layout.batch), (own, *layout.batch))
    spare = [dim for dim in cube.dims if dim not in layout.batch]
    if len(spare) > 1:
        raise ValueError(f"{name} has the dimensions {spare}, and may have one beside the batch")
    cube = cube.renamed(tuple(own if dim in spare else dim for dim in cube.dims))
    if labels is None and own in cube.dims:
        cube = sorted_by_labels(cube, own)
    cube = cube.aligned(name, known.indexes)
    return cube if set(cube.dims) <= {own} else cube.arranged((own, *layout.batch))


class Inputs:
    """One call's arguments. Each array that goes with the batch becomes a `Cube`."""

    def __init__(
        self, roles: Mapping[str, Role], arguments: dict[str, Any], takes: Mapping[str, Any]
    ) -> None:
        self.roles, self.arguments = roles, arguments
        self.has_sample = "dim" in takes
        self.options = takes
        self.keys: list[Any] = []
        dim, axis = arguments.pop("dim", None), arguments.get("axis")
        series = [
            (name, leaf)
            for name, role in roles.items()
            if role.use is Use.SERIES
            for leaf in leaves_of(arguments.get(name))
        ]
        self.primary, self.source = (
            series[0] if len(series) == 1 else max(series, key=lambda each: rank_of(each[1]))
        )
        if dim is not None and library_of(self.source) != "xarray" and view_of(self.source) is None:
            raise TypeError("dim applies to a DataArray; give other arrays axis=")
        self.origin = self._origin()
        self._take_named_labels()
        self.data, self.layout = read_source(self.source, self.has_sample)
        self._note_units(series)
        if type(self.data) is Cube and self._is_one_record(series, dim, axis):
            dims = self.data.dims
            self.layout = self.layout._replace(sample=dims[0])
            self.given_dims = dims
        elif self.data is None or type(self.data) is Cube:
            self._set_axes([each for each in series if each[1] is not self.source], dim, axis)
        elif dim is not None or arguments.get("groups") is not None:
            raise ValueError(f"dim and groups do not apply to {type(self.source).__name__}")
        for name, role in roles.items():
            if role.use is Use.TIMES or arguments.get(name) is not None:
                arguments[name] = self._converted(name, role, arguments.get(name))
        for name, value in arguments.items():
            if isinstance(value, Declared) and name not in roles:
                arguments[name] = unlabelled(value)

    def _is_one_record(self, series: list[Any], dim: Any, axis: Any) -> bool:
        """Say whether the axes leave nothing to work out."""
        alone = len(series) == 1 and len(self.data.dims) == 1 and not self.keys
        return alone and self.has_sample and dim is None and axis is None

    def _origin(self) -> Origin | None:
        if not self.roles[self.primary].remembered:
            return None
        if (view := view_of(self.source)) is not None:
            return origin_of(view.plain)
        return Origin.from_attrs(self.source.attrs) if has_labels(self.source) else None

    def _take_named_labels(self) -> None:
        """Find the labels that arguments name, and take their columns out of the data."""
        arguments, columns = self.arguments, set()

        def named(argument: str, value: Any) -> Any:
            if not isinstance(value, str):
                return value
            source = self.source
            if (view := view_of(source)) is not None and view.plain._ARRAY:
                source = getattr(source, view.plain._ARRAY)
            labels, column = find_key(source, value)
            if labels is None:
                raise ValueError(
                    f"{argument} must be an array, or name a coordinate, column or level; "
                    f"got {value!r}"
                )
            columns.update({column} - {None})
            return labels

        if arguments.get("groups") is not None:
            self.keys = [named("groups", key) for key in keys_in(arguments["groups"], self.source)]
        for name, role in self.roles.items():
            if role.use in (Use.TIMES, Use.ROWS) and name in arguments:
                arguments[name] = named(name, arguments[name])
        if not columns:
            return
        given, rest = self.source, self.source.drop(columns=list(columns))

        def without(leaf: Any) -> Any:
            if leaf is given:
                return rest
            return (
                leaf.drop(columns=list(columns), errors="ignore")
                if hasattr(leaf, "columns")
                else leaf
            )

        self.source = rest
        for name in arguments.keys() & self.roles.keys():
            if self.roles[name].use in (Use.SERIES, Use.COLUMNS):
                arguments[name] = map_leaves(without, arguments[name])

    def _state_units(self, symbol: str, units: str | None) -> None:
        if units:
            self.layout = self.layout._replace(units={**self.layout.units, symbol: units})

    def _note_units(self, series: list[tuple[str, Any]]) -> None:
        if view_of(self.source) is None:
            leaves = ((self.primary, self.source), *series)
            stated = (stated_units(leaf) for name, leaf in leaves if self.roles[name].in_data_units)
            self._state_units(DATA_SYMBOL, next(filter(None, stated), None))

    def _is_apart(self, name: str) -> bool:
        apart = self.roles[name].apart
        return apart is not None and apart(self.arguments)

    def _set_axes(self, others: list[tuple[str, Any]], dim: Any, axis: Any) -> None:
        layout, role = self.layout, self.roles[self.primary]
        self.given_dims = layout.data
        dims = (
            sample_dims(layout, dim, axis, role.axis and role.axis.name) if self.has_sample else ()
        )
        for name, other in others:
            if library_of(other) == layout.library == "xarray":
                spare = [each for each in other.dims if each not in layout.data]
                own_sample = self._is_apart(name) and len(spare) == 1 and dims[0] not in other.dims
                layout = with_axes_of(layout, other, spare * own_sample)
            elif is_chunked(other) and layout.library == "numpy":
                layout = layout._replace(library="dask")
        if not self.has_sample:
            self.layout = layout._replace(batch=layout.data)
            return
        if len(dims) > 1 and any(each.in_sequence for each in self.roles.values()):
            raise ValueError(f"this needs each series in sequence, so dim must be one of {dims}")
        self.layout = layout = with_sample(layout, dims, "axis" not in self.options)
        if "axis" in self.options:
            self.arguments["axis"] = layout.data.index(layout.sample)
        if self.keys:
            self._set_groups()

    def _set_groups(self) -> None:
        names = [getattr(key, "name", None) for key in self.keys]
        self.keys = [self._rows("groups", key) for key in self.keys]
        layout = self.layout
        keys = self.keys[0] if len(names) == 1 else Keys(self.keys)
        self.arguments["groups"] = grouping = find_groups(keys, layout.sizes[layout.sample])
        taken = (None, *layout.given_dims)
        name = "group" if len(names) > 1 or names[0] in taken else names[0]
        levels = [f"key_{i}" if each in taken else each for i, each in enumerate(names)]
        self.layout = layout._replace(
            batch=(name, *layout.batch),
            sizes={**layout.sizes, name: grouping.labels.size},
            indexes={**layout.indexes, name: group_index(grouping.labels, levels)},
            group=name,
        )

    def _converted(self, name: str, role: Role, value: Any) -> Any:
        if value is self.source and role.use is Use.SERIES:
            return self._leaf(name, role, value)
        if role.use is Use.TIMES:
            return self._times(name, role, value)
        if role.use is Use.ROWS:
            return self._rows(name, value)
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
        if value is self.source and self.data is not None:
            return self._series(name, self.data) if type(self.data) is Cube else self.data
        if (view := view_of(value)) is not None:
            value = getattr(value, view.plain._ARRAY) if view.plain._ARRAY else unlabelled(value)
        if not has_labels(value):
            return self._bare(role, unmasked(value))
        if role.in_data_units:
            check_units(name, value, layout.units.get(DATA_SYMBOL))
        if role.use is Use.MATRIX:
            return self._matrix(name, value)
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
        cube = self._identified(value)
        return self._series(name, cube) if role.use is Use.SERIES else self._per_value(name, cube)

    def _bare(self, role: Role, value: Any) -> Any:
        layout = self.layout
        if role.use is Use.MATRIX:
            return value
        if role.use is Use.LEADING:
            array = bare_cube(value, ("own", *layout.batch))
            return array if type(array) is Cube and array.values.ndim > len(layout.batch) else value
        if role.use is Use.PER_SERIES or not self.has_sample:
            return bare_cube(value, layout.batch)
        cube = bare_cube(value, getattr(self, "given_dims", layout.data))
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
        first = (layout.sample,) if self.has_sample and not layout.pooled else ()
        defaults = (*first, *(dim for dim in dims if dim not in first))
        if layout.library != "pandas" and value.ndim == len(dims):
            defaults = getattr(self, "given_dims", dims)
        elif not self.has_sample:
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
            cube = cube.taken(layout.group, self.arguments["groups"].numbers())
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
        layout, role, is_data = self.layout, self.roles[name], cube is self.data
        if is_data and cube.dims == layout.data and not role.in_sequence:
            return cube
        others = {dim: layout.sizes[dim] for dim in layout.data if dim != layout.sample}
        if not self.has_sample:
            return self._aligned(name, cube).arranged(layout.data).broadcast(others)
        if self._is_apart(name) or role.in_sequence:
            if not layout.pooled:
                cube = cube.renamed(
                    tuple(dim if dim in others else layout.sample for dim in cube.dims)
                )
            own = {dim: size for dim, size in cube.sizes.items() if dim not in others}
            layout = with_sample(
                layout._replace(
                    data=layout.given_dims,
                    sizes={**others, **dict.fromkeys(layout.pooled, 1), **own},
                ),
                layout.pooled or (layout.sample,),
                False,
            )
            cube = cube.aligned(name, {dim: layout.indexes.get(dim) for dim in others})
            cube = sorted_by_labels(cube, layout.sample) if role.in_sequence else cube
            return layout.pool(cube, layout.data).broadcast(others)
        cube = self._per_value(name, cube) if not is_data else layout.pool(cube, layout.data)
        return cube if cube.dims == (layout.sample,) else cube.broadcast(others)

    def _rows(self, name: str, value: Any) -> Any:
        """Return what is shared by all series, as the bare array that it holds."""
        layout = self.layout
        if not has_labels(value):
            return value.compute() if is_chunked(value) else value
        samples = layout.pooled or (layout.sample,)
        cube = identified(value, layout, samples, (samples[0], "own"), exact=True)
        own = tuple(dim for dim in cube.dims if dim not in samples)
        if set(own) & set(layout.batch) or len(own) == len(cube.dims) > 1:
            raise ValueError(f"{name} must lie along the sample axis; it has the axes {cube.dims}")
        if len(own) == len(cube.dims):  # a DataArray of another dimension goes by position
            return np.asarray(cube.values)
        cube = cube.aligned(name, layout.indexes, layout.sample)
        if own or layout.pooled:
            cube = layout.pool(cube._replace(values=np.asarray(cube.values)), (layout.sample, *own))
        return cube.values.compute() if is_chunked(cube.values) else cube.values

    def _times(self, name: str, role: Role, value: Any) -> Any:
        layout = self.layout
        times: Times | None
        if value is None:
            times = times_from_labels(layout, self.keys, role)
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
            times = read_times(self._rows(name, value))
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
        for key, given in zip(
            self.arguments.get("names") or columns, columns.values(), strict=False
        ):
            self._state_units(column_symbol(key), stated_units(given))
        return columns

    def _matrix(self, name: str, value: Any) -> Any:
        layout = self.layout
        cube = identified(value, Layout("numpy", ()), (), ("row", "column"))
        labels = layout.indexes.get(layout.sample)
        return np.asarray(cube.aligned(name, {"row": labels, "column": labels}).values)
