"""From a call's labelled arguments to plain arrays that line up, and the layout of its result."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from hydrocore._base.arguments import whole_number
from hydrocore._labels import schema
from hydrocore._labels.blocks import map_leaves
from hydrocore._labels.cube import SAMPLE, SERIES, Cube, as_cube, is_chunked, library_of
from hydrocore._labels.layout import Layout
from hydrocore._labels.times import times_of, warn_of_disorder
from hydrocore._labels.view import Labelled

_USUAL_SAMPLES = ("time", "year")
_UNALIGNED = frozenset(["covariance", "lam_bounds", "classes"])
_COLUMNS = frozenset(["loc", "log_scale", "exog", "linear.x", "stepwise.x"])


def sample_dim(dims: tuple[Hashable, ...], dim: Hashable, axis: Any) -> Hashable:
    """Choose the sample axis: that named, else that numbered, else the time, else the first."""
    if dim is not None and dim not in dims:
        raise ValueError(f"dim must be one of {dims}; got {dim!r}")
    if not dims:
        raise ValueError("x must be a series or an array of series, not a single number")
    if dim is not None or axis is not None:
        return (
            dim if dim is not None else dims[whole_number("axis", axis, -len(dims), len(dims) - 1)]
        )
    return next((name for name in _USUAL_SAMPLES if name in dims), dims[0])


def _rank(value: Any) -> int:
    if value is None:
        return -1
    return len(value.dims) if library_of(value) == "xarray" else np.ndim(value)


class Inputs:
    """One call's arguments. Each array among them becomes a `Cube` in the order the call needs."""

    def __init__(
        self, task: str, arguments: dict[str, Any], series: tuple[str, ...], has_sample: bool
    ) -> None:
        self.task, self.arguments, self.series = task, dict(arguments), series
        self.sizes: dict[Hashable, int] = {}
        dim, axis = self.arguments.pop("dim", None), self.arguments.pop("given_axis")
        leaves: list[tuple[str, Any]] = []
        for name in series:
            map_leaves(lambda leaf, name=name: leaves.append((name, leaf)), arguments[name])  # type: ignore[misc]
        view = next((leaf for _, leaf in leaves if type(leaf) is Labelled), None)
        if view is not None:
            self.primary, self.layout = series[0], view._context.layout
            if hasattr(view.__class__, "rate"):  # peaks over a threshold have an axis of their own
                self.layout = replace(self.layout, data=("peak", *self.layout.batch), sample="peak")
        else:
            self.primary, source = max(
                leaves, key=lambda pair: (_rank(pair[1]), library_of(pair[1]) is not None)
            )
            self.layout = self._layout_of(
                source,
                [leaf for _, leaf in leaves if library_of(leaf) == "xarray"],
                dim,
                axis,
                has_sample,
            )
        self.arguments = {
            name: self._converted(name, value) for name, value in self.arguments.items()
        }

    def _layout_of(
        self, source: Any, others: list[Any], dim: Hashable, axis: Any, has_sample: bool
    ) -> Layout:
        for argument in ("groups", "time"):
            if isinstance(self.arguments.get(argument), str):
                source, self.arguments[argument] = self._take_named(source, argument)
        library, groups = library_of(source), self.arguments.get("groups")
        if library in ("pandas", "xarray"):
            cube = as_cube(source, SAMPLE if has_sample else SERIES)
        else:
            library = (
                "dask" if any(is_chunked(self.arguments[name]) for name in self.series) else "numpy"
            )
            cube = Cube(source, tuple(f"dim_{i}" for i in range(np.ndim(source))), {})
        sample = sample_dim(cube.dims, dim, axis) if has_sample else None
        coords, indexes, dims = dict[Hashable, Any](), dict(cube.indexes), cube.dims
        for other in [*others, source] if library == "xarray" else ():
            coords |= {
                key: coord.variable
                for key, coord in other.coords.items()
                if other is source or not set(coord.dims) & set(cube.dims)
            }
            indexes, dims = (
                {**as_cube(other).indexes, **indexes},
                dims + tuple(name for name in other.dims if name not in dims),
            )
            self.sizes |= other.sizes
        batch = tuple(name for name in dims if name != sample)
        if groups is not None:
            name = getattr(groups, "name", None)
            name = "group" if name is None or name in dims else name
            if library_of(groups) == "pandas" and library != "pandas":
                groups = groups.to_numpy()
            self.arguments["groups"] = groups = np.asarray(
                self._along(groups, "groups", sample, indexes)
            )
            import pandas as pd

            batch, indexes[name] = (
                (name, *batch),
                pd.Index(pd.unique(groups)).dropna().sort_values(),
            )
            coords.pop(name, None)
        if has_sample and "axis" in self.arguments:
            self.arguments["axis"] = dims.index(sample)
        return Layout(
            str(library),
            batch,
            dims,
            sample,
            indexes,
            coords,
            getattr(source, "attrs", {}).get("units"),
            self._time_unit(indexes.get(sample)),
        )

    def _take_named(self, source: Any, argument: str) -> tuple[Any, Any]:
        """Find the labels of ``groups="site"`` among the coordinates, columns or index levels."""
        name = self.arguments[argument]
        if library_of(source) == "xarray" and name in source.coords:
            return source, source[name]
        if library_of(source) == "pandas" and name in source.index.names:
            return source, source.index.get_level_values(name)
        if library_of(source) == "pandas" and name in getattr(source, "columns", ()):
            self.arguments[self.primary] = rest = source.drop(columns=name)
            return rest, source[name]
        raise ValueError(
            f"{argument} must be an array, or name a coordinate, column or level; got {name!r}"
        )

    @staticmethod
    def _along(value: Any, name: str, sample: Hashable, indexes: dict[Hashable, Any]) -> Any:
        return (
            as_cube(value, sample).aligned(name, indexes).values
            if library_of(value) in ("pandas", "xarray")
            else value
        )

    def _time_unit(self, index: Any) -> str | None:
        """Take the times from the labels if none were given."""
        counts_cycles = isinstance(self.arguments.get("season"), int | np.integer) or (
            self.task == "harmonic" and self.arguments["time"] is None
        )
        even = counts_cycles or self.task in schema.EVEN_STEPS
        if (even or self.task in schema.IN_ORDER) and self.arguments.get("groups") is None:
            warn_of_disorder(index, self.task, even)
        if self.task not in schema.ON_TIME or self.arguments["time"] is not None:
            return None
        self.arguments["time"], unit = times_of(index)
        return unit

    def _converted(self, name: str, value: Any) -> Any:
        if f"{self.task}.{name}" in schema.ASKED or name == "groups":
            return value
        if (
            name in _COLUMNS and self.layout.sample is not None
        ) or f"{self.task}.{name}" in _COLUMNS:
            value = self._columns(value)
        return map_leaves(lambda leaf: self._leaf(name, leaf), value)

    def _columns(self, value: Any) -> Any:
        """Split a table of regressors, so that its columns are not taken for series."""
        if library_of(value) is None:
            return value
        if hasattr(value, "keys") and getattr(value, "ndim", 2) == 2:
            return {str(key): value[key] for key in value}
        spare = [dim for dim in getattr(value, "dims", ()) if dim not in self.layout.data]
        if len(spare) == 1:
            return {
                str(label): value.isel({spare[0]: i}, drop=True)
                for i, label in enumerate(value[spare[0]].values)
            }
        return {value.name if isinstance(value.name, str) else "x": value}

    def _bare_leaf(self, name: str, value: Any, per_series: bool) -> Any:
        """Name the axes of an array with no labels, as broadcasting would line them up."""
        layout = self.layout
        is_array = isinstance(value, np.ndarray) or is_chunked(value)
        if name in _UNALIGNED or not (is_array or (per_series and isinstance(value, list))):
            return value
        dims = layout.batch if per_series else layout.data
        dims = ("edge", *layout.batch) if name == "edges" else dims
        count = np.ndim(value)
        along_sample = count == 1 and not per_series
        shared = along_sample and name != self.primary and not is_chunked(value)
        design = name == "x" and count == 2 and self.task in ("linear", "stepwise")
        if shared or design or not 0 < count <= len(dims):
            return value
        return Cube(
            value if is_array else np.asarray(value),
            (layout.sample,) if along_sample else dims[-count:],
            {},
        )

    def _leaf(self, name: str, value: Any) -> Any:
        layout, library = self.layout, library_of(value)
        if type(value) is Labelled:
            return value._value
        is_record = name == "expected" and self.task in ("hmle", "chi_square")
        each = layout.sample is None or (name in schema.PER_SERIES and not is_record)
        if library not in ("pandas", "xarray"):
            return self._bare_leaf(name, value, each)
        if name == "covariance":
            return value.to_numpy()
        if library == "pandas" and layout.library != "pandas" and value.ndim == 2:
            return value.to_numpy()
        cube = as_cube(value, layout.batch[0] if each and layout.batch else layout.sample)
        apart = (
            (self.task == "kruskal_wallis" and name == "samples")
            or ((self.task == "t_test" and not self.arguments["paired"]) and name in self.series)
            or self.task in ("nash_cascade", "unit_hydrograph_moments")
        )
        cube = cube.aligned(
            name,
            {
                dim: index
                for dim, index in layout.indexes.items()
                if not (apart and dim == layout.sample)
            },
            layout.sample,
        )
        if cube.dims == (layout.sample,) and name != self.primary and not apart:
            return cube
        known = layout.data if layout.sample in cube.dims else layout.batch
        dims = (*(dim for dim in cube.dims if dim not in known), *known)
        if dims != known and name != "edges":
            raise ValueError(f"{name} has the dimension {dims[0]!r}, which the data lack")
        values = cube.arranged(dims)
        if name == self.primary and cube.dims != dims:
            values = np.broadcast_to(values, [self.sizes[dim] for dim in dims])
        return Cube(values, dims, {})
