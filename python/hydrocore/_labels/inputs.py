"""From a call's labelled arguments to plain arrays that line up, and the layout of its result."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from hydrocore._arguments import whole_number
from hydrocore._batch.status import warn
from hydrocore._labels import schema
from hydrocore._labels.blocks import map_leaves
from hydrocore._labels.cube import SAMPLE, SERIES, Cube, as_cube, is_chunked, library_of
from hydrocore._labels.layout import Layout
from hydrocore._labels.view import Labelled

_USUAL_SAMPLES = ("time", "year")
_EVEN_STEPS = frozenset(
    [
        "acf",
        "pacf",
        "autocovariance",
        "serial_correlation",
        "ccf",
        "portmanteau",
        "arima",
        "select_arima",
        "markov_chain",
        "difference",
    ]
)
_ON_TIME = frozenset(
    ["mann_kendall", "linear_trend", "annual_maxima", "annual_minima", "peaks_over_threshold"]
)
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


def _times(index: Any) -> tuple[Any, str | None]:
    """Return the labels of the sample axis if they are times, and the unit of a slope on them."""
    if index is None or not len(index):
        return None, None
    if index.nlevels > 1:
        return next(
            (
                found
                for level in range(index.nlevels)
                if (found := _times(index.get_level_values(level)))[1]
            ),
            (None, None),
        )
    index = index.to_timestamp() if hasattr(index, "to_timestamp") else index
    if hasattr(index[0], "year"):
        return (index if index.dtype.kind == "M" else np.asarray(index)), "year"
    if index.dtype.kind not in "fiu":
        return None, None
    years = "year" in str(index.name).lower() or bool(index.min() >= 1500 and index.max() <= 2500)
    return (
        (np.asarray(index), "year" if years else None)
        if years or index.name is not None
        else (None, None)
    )


def _warn_of_uneven_steps(index: Any, task: str) -> None:
    times, unit = _times(index)
    if unit and len(times) > 2:
        steps = np.diff(np.asarray(times))
        usual = np.sort(steps)[len(steps) // 2]
        if (steps > usual * 1.5).any() or (steps <= usual * 0).any():
            warn(
                f"{task} takes the values to be in order at equal steps, but their times are not; "
                f"sort them, and put NaN in the gaps (as asfreq does)",
                UserWarning,
            )


def _rank(value: Any) -> int:
    return (
        -1
        if value is None
        else len(value.dims)
        if library_of(value) == "xarray"
        else np.ndim(value)
    )


class Inputs:
    """One call's arguments. Each array among them becomes a `Cube` in the order the call needs."""

    def __init__(
        self, task: str, arguments: dict[str, Any], series: tuple[str, ...], has_sample: bool
    ) -> None:
        self.task, self.arguments, self.series = task, dict(arguments), series
        dim, axis = self.arguments.pop("dim", None), self.arguments.pop("given_axis")
        leaves: list[tuple[str, Any]] = []
        for name in series:
            map_leaves(lambda leaf, name=name: leaves.append((name, leaf)), arguments[name])  # type: ignore[misc]
        view = next((leaf for _, leaf in leaves if type(leaf) is Labelled), None)
        if view is not None:
            self.primary, self.layout = series[0], view._context.layout
            self.layout = (
                replace(self.layout, data=("peak", *self.layout.batch), sample="peak")
                if hasattr(view.__class__, "rate")
                else self.layout
            )
        else:
            self.primary, source = max(
                leaves,
                key=lambda pair: (
                    _rank(pair[1]),
                    library_of(pair[1]) is not None,
                ),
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
        library, groups = library_of(source), self.arguments.get("groups")
        if isinstance(groups, str):
            source, groups = self._take_groups(source, groups)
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
            self.sizes = {**getattr(self, "sizes", {}), **other.sizes}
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

    def _take_groups(self, source: Any, name: str) -> tuple[Any, Any]:
        """Find the labels of ``groups="site"`` among the coordinates, columns or index levels."""
        if library_of(source) == "xarray" and name in source.coords:
            return source, source[name]
        if library_of(source) == "pandas" and name in source.index.names:
            return source, source.index.get_level_values(name)
        if library_of(source) == "pandas" and name in getattr(source, "columns", ()):
            self.arguments[self.primary] = rest = source.drop(columns=name)
            return rest, source[name]
        raise ValueError(
            f"groups must be labels, or name a coordinate, column or index level; got {name!r}"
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
        grouped = self.arguments.get("groups") is not None
        if self.task in _EVEN_STEPS and not grouped:
            _warn_of_uneven_steps(index, self.task)
        if self.task not in _ON_TIME or self.arguments["time"] is not None:
            return None
        self.arguments["time"], unit = _times(index)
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

    def _leaf(self, name: str, value: Any) -> Any:
        layout, library = self.layout, library_of(value)
        if type(value) is Labelled:
            return value._value
        each = (
            name in schema.PER_SERIES
            and not (name == "expected" and self.task in ("hmle", "chi_square"))
        ) or layout.sample is None
        if library not in ("pandas", "xarray"):
            if not (
                isinstance(value, np.ndarray)
                or is_chunked(value)
                or (each and isinstance(value, list))
            ) or name in ("covariance", "lam_bounds", "classes"):
                return value
            dims = (
                ("edge", *layout.batch)
                if name == "edges"
                else layout.batch
                if each
                else layout.data
            )
            count = np.ndim(value)
            if (
                count > len(dims)
                or count == 0
                or (count == 1 and not each and name != self.primary and not is_chunked(value))
                or (name == "x" and count == 2 and self.task in ("linear", "stepwise"))
            ):
                return value
            return Cube(
                value if hasattr(value, "shape") else np.asarray(value),
                (layout.sample,) if count == 1 and not each else dims[-count:],
                {},
            )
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
