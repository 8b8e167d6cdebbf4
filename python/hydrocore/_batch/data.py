"""The data of a call: which argument they are, and their sample axis, groups and units."""

from collections.abc import Collection, Hashable, Mapping
from typing import Any

import numpy as np

from hydrocore._base.declared import view_of
from hydrocore._base.origin import Origin, origin_of
from hydrocore._base.roles import Role, Use
from hydrocore._base.units import DATA_SYMBOL
from hydrocore._batch.grouping import Keys, find_groups
from hydrocore._batch.keys import find_key, keys_in
from hydrocore._batch.sample_axis import sample_dims
from hydrocore._batch.sources import rank_of, read_source, with_axes_of, with_sample
from hydrocore._labels.blocks import leaves_of, map_leaves
from hydrocore._labels.cube import Cube, has_labels, is_chunked, library_of
from hydrocore._labels.layout import Layout
from hydrocore._labels.matching import identified, stated_units
from hydrocore._labels.view import group_index


def along_sample(name: str, value: Any, layout: Layout) -> Any:
    """Return what is shared by all series, as the bare array that it holds."""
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


class Data:
    """The argument that sets the layout of a call. Finding it settles ``axis`` and ``groups``."""

    def __init__(
        self, roles: Mapping[str, Role], arguments: dict[str, Any], parameters: Collection[str]
    ) -> None:
        self.roles, self.arguments = roles, arguments
        self.has_sample = "dim" in parameters
        dim, axis = arguments.pop("dim", None), arguments.get("axis")
        series = [
            (name, leaf)
            for name, role in roles.items()
            if role.use is Use.SERIES
            for leaf in leaves_of(arguments.get(name))
        ]
        self.name, self.source = (
            max(series, key=lambda each: rank_of(each[1])) if series[1:] else series[0]
        )
        if dim is not None and library_of(self.source) != "xarray" and view_of(self.source) is None:
            raise TypeError("dim applies to a DataArray; give other arrays axis=")
        self.origin = self._origin()
        self.keys = self._take_named_labels()
        self.values, layout = read_source(self.source, self.has_sample)
        self.is_array = self.values is None or type(self.values) is Cube
        self.given_dims = layout.data
        units, reads_units = self._units(series), roles[self.name].reads_units
        if units and reads_units:
            units = reads_units(units, arguments)
        self.layout = layout.with_units(DATA_SYMBOL, units)
        stated = dim is not None or axis is not None or self.keys
        if not self.is_array:
            if dim is not None or self.keys:
                raise ValueError(f"dim and groups do not apply to {type(self.source).__name__}")
        elif self.has_sample and len(series) == len(layout.data) == 1 and not stated:
            self.layout = self.layout._replace(sample=layout.data[0])
        else:
            others = [each for each in series if each[1] is not self.source]
            self._set_axes(others, dim, axis, "axis" in parameters)

    def is_apart(self, name: str) -> bool:
        """Say whether a series has a sample axis of its own."""
        apart = self.roles[name].apart
        return apart is not None and apart(self.arguments)

    def _origin(self) -> Origin | None:
        if not self.roles[self.name].remembered:
            return None
        if (view := view_of(self.source)) is not None:
            return origin_of(view.plain)
        return Origin.from_attrs(self.source.attrs) if has_labels(self.source) else None

    def _units(self, series: list[tuple[str, Any]]) -> str | None:
        """Return the units of the data, or else of the first series that goes with them."""
        if view_of(self.source) is not None:
            return None
        for name, value in ((self.name, self.source), *series):
            if self.roles[name].in_data_units and (units := stated_units(value)):
                return units
        return None

    def _named(self, argument: str, value: Any, columns: set[Hashable]) -> Any:
        """Look up labels that are given by name, and note any column that held them."""
        if not isinstance(value, str):
            return value
        source = self.source
        if (view := view_of(source)) is not None and view.plain._ARRAY:
            source = getattr(source, view.plain._ARRAY)
        labels, column = find_key(source, value)
        if labels is None:
            raise ValueError(
                f"{argument} must be an array, or name a coordinate, column or level; got {value!r}"
            )
        if column is not None:
            columns.add(column)
        return labels

    def _take_named_labels(self) -> list[Any]:
        """Put labels in the place of their names, and return the keys of the groups."""
        arguments, columns = self.arguments, set[Hashable]()
        groups = arguments.get("groups")
        given = [] if groups is None else keys_in(groups, self.source)
        keys = [self._named("groups", key, columns) for key in given]
        for name, role in self.roles.items():
            if name in arguments and role.use in (Use.TIMES, Use.ROWS):
                arguments[name] = self._named(name, arguments[name], columns)
        if columns:
            self._drop(list(columns))
        return keys

    def _drop(self, columns: list[Hashable]) -> None:
        """Take columns of labels out of the data, and out of any table that goes with them."""
        given, self.source = self.source, self.source.drop(columns=columns)

        def without(table: Any) -> Any:
            if table is given:
                return self.source
            return (
                table.drop(columns=columns, errors="ignore") if hasattr(table, "columns") else table
            )

        for name, role in self.roles.items():
            if name in self.arguments and role.use in (Use.SERIES, Use.COLUMNS):
                self.arguments[name] = map_leaves(without, self.arguments[name])

    def _set_axes(
        self, others: list[tuple[str, Any]], dim: Any, axis: Any, takes_axis: bool
    ) -> None:
        layout, usual = self.layout, self.roles[self.name].axis
        dims = sample_dims(layout, dim, axis, usual and usual.name) if self.has_sample else ()
        for name, other in others:
            if library_of(other) == layout.library == "xarray":
                spare = [each for each in other.dims if each not in layout.data]
                own_sample = self.is_apart(name) and len(spare) == 1 and dims[0] not in other.dims
                layout = with_axes_of(layout, other, spare if own_sample else ())
            elif is_chunked(other) and layout.library == "numpy":
                layout = layout._replace(library="dask")
        if not self.has_sample:
            self.layout = layout._replace(batch=layout.data)
            return
        if len(dims) > 1 and any(each.in_sequence for each in self.roles.values()):
            raise ValueError(f"this needs each series in sequence, so dim must be one of {dims}")
        self.layout = layout = with_sample(layout, dims, first=not takes_axis)
        if takes_axis:
            self.arguments["axis"] = layout.data.index(layout.sample)
        if self.keys:
            self._set_groups()

    def _set_groups(self) -> None:
        layout, names = self.layout, [getattr(key, "name", None) for key in self.keys]
        self.keys = [along_sample("groups", key, layout) for key in self.keys]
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
