"""A method's labelled arguments, lined up with the batch of its result as their roles say."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from hydrocore._base.declared import view_of
from hydrocore._base.outputs import Axis
from hydrocore._base.roles import Role, Use
from hydrocore._base.status import warn
from hydrocore._base.units import DATA_SYMBOL, column_symbol
from hydrocore._batch.label_times import Evidence, times_of_steps, weigh
from hydrocore._batch.new_series import new_series
from hydrocore._batch.own_axes import conformed, leading, sorted_by_labels
from hydrocore._batch.sources import bare_cube
from hydrocore._batch.times import read_times
from hydrocore._labels.cube import (
    SAMPLE,
    Cube,
    as_cube,
    has_labels,
    is_chunked,
    is_table,
    library_of,
    unmasked,
)
from hydrocore._labels.matching import check_units, identified
from hydrocore._labels.view import View, as_indexes


class Questions:
    """One call's arguments, and the axes that they add to its answer."""

    def __init__(self, view: View, roles: Mapping[str, Role], arguments: dict[str, Any]) -> None:
        self.view, self.layout, self.arguments = view, view.layout, arguments
        self.axes: list[Axis] = []
        self.in_batch: set[str] = set()
        """The arguments that have been given the batch axes, where they need not have them."""
        self.roles = roles
        for name, role in roles.items():
            if arguments.get(name) is not None and role.use not in (Use.TIMES, Use.ROWS):
                arguments[name] = getattr(self, f"_{role.use.name.lower()}")(
                    name, role, arguments[name]
                )
        for name in arguments.keys() - roles.keys():
            if view_of(arguments[name]) is not None:
                arguments[name] = conformed(name, view_of(arguments[name]), self.layout)

    def _cube(self, name: str, role: Role, value: Any, own: Hashable) -> Cube:
        """Read a labelled argument. An axis of pandas that is not the batch's gets this name."""
        layout = self.layout
        if role.in_data_units:
            check_units(name, value, layout.units.get(DATA_SYMBOL))
        cube = identified(value, layout, layout.batch, None)
        spare = [dim for dim in cube.dims if dim not in layout.batch]
        if library_of(value) == "pandas":
            names = dict(zip(spare, (own, f"{own}_1"), strict=False))
            cube = cube.renamed(tuple(names.get(dim, dim) for dim in cube.dims))
        else:
            coords = value.coords.variables.items()
            new = {key: each for key, each in coords if each.dims and set(each.dims) <= set(spare)}
            self.layout = layout._replace(asked_coords={**layout.asked_coords, **new})
        return cube.aligned(name, {dim: layout.indexes.get(dim) for dim in layout.batch})

    def _together(self, name: str, cubes: dict[Any, Cube]) -> tuple[dict[Any, Any], bool]:
        """Broadcast by name, and note the new axes. Also say whether the batch axes are there."""
        batch, indexes, sizes = self.layout.batch, dict[Hashable, Any](), dict[Hashable, int]()
        for key, cube in cubes.items():
            cubes[key] = cube = cube.aligned(name, indexes)
            indexes = {**cube.indexes, **indexes}
            sizes = sizes | {dim: n for dim, n in cube.sizes.items() if dim not in sizes}
        own = tuple(dim for dim in sizes if dim not in batch)
        self.axes += [Axis(dim, indexes.get(dim)) for dim in own]
        in_batch = len(own) < len(sizes)
        dims = (*own, *batch) if in_batch else own
        return {key: cube.arranged(dims) for key, cube in cubes.items()}, in_batch

    def _bare_axes(self, axis: Axis, value: Any) -> None:
        count = np.ndim(value)
        if count == 1:
            self.axes.append(axis._replace(labels=np.asarray(value)))
        else:
            self.axes += [Axis(f"{axis.name}_{i}" if i else axis.name) for i in range(count)]

    def _asked(self, name: str, role: Role, value: Any) -> Any:
        if role.axis is None:  # it goes with what has been asked already
            self.in_batch |= {name} if has_labels(value) else set()
            return self._broadcast(name, role, value) if has_labels(value) else value
        if not has_labels(value):
            value = value.compute() if is_chunked(value) else value
            self._bare_axes(role.axis, value)
            return value
        cube = self._cube(name, role, value, role.axis.name)
        if (
            library_of(value) == "pandas"
            and cube.dims == (role.axis.name,)
            and role.axis.start is None
        ):
            cube = cube._replace(indexes=as_indexes({role.axis.name: cube.values}))
        cubes, in_batch = self._together(name, {name: cube})
        self.axes = [
            a._replace(units=role.axis.units) if a.name == role.axis.name else a for a in self.axes
        ]
        self.in_batch |= {name} if in_batch else set()
        return cubes[name]

    def _table(self, role: Role, value: Any) -> Any:
        """Split a table into its columns. So is an array that has an axis labelled with them."""
        names = [] if role.names is None else list(role.names(self.view.plain))
        if is_table(value):
            columns = {str(key): value[key] for key in value}
            if has_labels(value) and set(names) & set(columns):
                columns = {key: columns[key] for key in names if key in columns}
            for key, column in columns.items():
                check_units(key, column, self.layout.units.get(column_symbol(key)))
            return columns
        if (
            library_of(value) == "pandas"
            and names
            and set(names) <= set(map(str, getattr(value, "index", ())))
        ):
            return {str(key): item for key, item in value.items() if str(key) in names}
        for dim in getattr(value, "dims", ()) if has_labels(value) else ():
            labels = list(map(str, value[dim].values))
            if names and set(names) <= set(labels):
                return {key: value.isel({dim: labels.index(key)}, drop=True) for key in names}
        return {names[0]: value} if has_labels(value) and len(names) == 1 else value

    def _points(self, name: str, role: Role, value: Any) -> Any:
        assert role.axis is not None
        table = self._table(role, value)
        if type(table) is not dict:
            table = np.asarray(table) if library_of(table) else table
            self._bare_axes(role.axis, table)
            return table
        labelled = {key: each for key, each in table.items() if has_labels(each)}
        if not labelled:
            widest = max(table, key=lambda key: np.ndim(table[key]), default=None)
            if widest is not None:
                self._bare_axes(role.axis, table[widest])
            return table
        own = role.axis.name
        cubes = {key: self._cube(key, role, each, own) for key, each in labelled.items()}
        first = len(self.axes)
        cubes, in_batch = self._together(name, cubes)
        bare = {key: np.asarray(each) for key, each in table.items() if key not in cubes}
        extra = max(bare, key=lambda key: bare[key].ndim, default=None)
        if extra is not None and first == len(self.axes):
            self._bare_axes(role.axis, bare[extra])
        if in_batch:
            self.in_batch.add(name)
            bare = {
                key: each[(..., *[None] * len(self.layout.batch))] for key, each in bare.items()
            }
        return {key: (cubes | bare)[key] for key in table}

    def _broadcast(self, name: str, role: Role, value: Any) -> Any:
        layout = self.layout
        if has_labels(value) and layout.unnamed and layout.batch:
            value = as_cube(value).values  # the batch has no names to match
        if has_labels(value):
            cube = self._cube(name, role, value, self.axes[0].name if self.axes else SAMPLE)
            known = {axis.name: axis.labels for axis in self.axes}
            cube = cube.aligned(name, known)
            new = [dim for dim in cube.dims if dim not in (*layout.batch, *known)]
            self.axes[:0] = [Axis(dim, cube.indexes.get(dim)) for dim in new]
            return cube.arranged((*(axis.name for axis in self.axes), *layout.batch))
        spare = tuple(f"axis_{i}" for i in range(np.ndim(value) - len(layout.batch)))
        return bare_cube(unmasked(value), (*spare, *layout.batch))

    def _per_series(self, name: str, role: Role, value: Any) -> Any:
        def lined_up(key: str, each: Any) -> Any:
            if not has_labels(each):
                return bare_cube(unmasked(each), self.layout.batch)
            cube = self._cube(key, role, each, SAMPLE)
            if spare := [dim for dim in cube.dims if dim not in self.layout.batch]:
                raise ValueError(
                    f"{key} must have one value a series; it has the axis {spare[0]!r}"
                )
            return cube.arranged(self.layout.batch)

        table = value if role.names is None else self._table(role, value)
        if type(table) is dict:
            return {key: lined_up(key, each) for key, each in table.items()}
        return lined_up(name, table)

    def _leading(self, name: str, role: Role, value: Any) -> Any:
        assert role.axis is not None
        own, layout = role.axis.name, self.layout
        if not has_labels(value):
            return bare_cube(value, (own, *layout.batch)) if np.ndim(value) > 1 else value
        labels = as_indexes({own: role.axis.labels(self.view.plain)})[own]
        cube = leading(name, value, layout, own, labels)
        return cube.broadcast({**layout.sizes, own: len(labels)})

    def _ahead(self, name: str, role: Role, value: Any) -> Any:
        if role.names is not None:
            table = self._table(role, value)
            if type(table) is dict:
                return {key: self._coming(key, role, each) for key, each in table.items()}
        return self._coming(name, role, value)

    def _coming(self, name: str, role: Role, value: Any) -> Any:
        """Put values in order of time; if they have the coming times among theirs, pick those."""
        assert role.axis is not None
        layout, own = self.layout, role.axis.name
        if (view := view_of(value)) is not None:
            value = getattr(value, view.plain._ARRAY)
        if not has_labels(value):
            return (
                bare_cube(value, (own, *layout.batch))
                if np.ndim(value) > len(layout.batch) > 0
                else value
            )
        if layout.unnamed:
            cube = as_cube(value)
            cube = sorted_by_labels(cube.renamed((own, *cube.dims[1:])), own)
        else:
            cube = leading(name, value, layout, own, None)
        index = cube.indexes.get(own)
        evidence, times = (Evidence.NONE, None) if index is None else weigh(index, index.name)
        carried = times_of_steps(index, role.axis, getattr(value, "attrs", {}), layout)
        if carried is not None and carried.numbers.size:
            evidence, times = Evidence.DATES, carried
        coming = role.coming and role.coming(
            self.view.plain, self.arguments, cube.sizes.get(own, 0)
        )
        if coming is None or times is None or evidence < Evidence.LIKE_YEARS:
            return cube
        wanted = read_times(layout.time_index(coming)).numbers
        if np.isin(wanted, times.numbers).all():
            return cube.taken(own, np.searchsorted(times.numbers, wanted))
        warn(
            f"{name} is not labelled with the times that follow the data, which start at "
            f"{coming.values[0]}; its values are taken in order",
            UserWarning,
        )
        return cube

    def _new_series(self, name: str, role: Role, value: Any) -> Any:
        found, self.layout = new_series(name, role, value, self.view, self.roles, self.arguments)
        return found

    def _one_series(self, name: str, role: Role, value: Any) -> tuple[Any, ...]:
        """Find the place of a series. A whole number is a position, unless only a label fits."""
        layout = self.layout
        if isinstance(value, Mapping):
            names = {getattr(layout.indexes.get(d), "name", None) or d: d for d in layout.batch}
            if set(value) != set(names):
                raise ValueError(f"{name} must have a label for each of {list(names)}")
            return tuple(self._place(dim, value[key], True) for key, dim in names.items())
        keys = value if isinstance(value, tuple) else (value,)
        if len(layout.batch) == 1 < len(keys) and layout.batch[0] in layout.indexes:
            keys = (keys,)  # a label of several levels
        if len(keys) != len(layout.batch):
            return keys
        return tuple(map(self._place, layout.batch, keys))

    def _place(self, dim: Hashable, key: Any, by_label: bool = False) -> int:
        index, size = self.layout.indexes.get(dim), self.layout.sizes[dim]
        place = index.get_loc(key) if index is not None and key in index else None
        if place is not None and not isinstance(place, int | np.integer):
            raise ValueError(f"the label {key!r} belongs to more than one series")
        if (
            isinstance(key, int | np.integer)
            and -size <= key < size
            and (index is None or not by_label)
        ):
            if place not in (None, key):
                warn(
                    f"{key} is taken as a position, but is also a label; for that, give a dict "
                    f"such as {{{index.name or dim!r}: {key}}}",  # type: ignore[union-attr]
                    UserWarning,
                )
            return int(key) % size
        if place is None:
            raise (IndexError if isinstance(key, int) else KeyError)(f"there is no series {key!r}")
        return int(place)
