"""The labels of a call's data, and how they go back on an array."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.outputs import Axis
from hydrocore._labels.cube import SAMPLE, SERIES, Cube
from hydrocore._labels.step_times import times_as_attrs


class Layout(NamedTuple):
    """What is known of the input's axes."""

    library: str
    batch: tuple[Hashable, ...]
    data: tuple[Hashable, ...] = ()
    sample: Hashable = None
    sizes: Mapping[Hashable, int] = {}
    indexes: Mapping[Hashable, Any] = {}
    coords: Mapping[Hashable, Any] = {}
    """Every xarray coordinate, as a Variable."""
    units: Mapping[str, str] = {}
    """The units that the inputs state, by symbol."""
    attrs: Mapping[str, Any] = {}
    """For every output."""
    group: Hashable = None
    pooled: tuple[Hashable, ...] = ()
    """The dimensions that together make the sample axis, if there are several."""
    asked_coords: Mapping[Hashable, Any] = {}
    """Those of a method's arguments."""

    @property
    def unnamed(self) -> bool:
        """Whether the axes have only made-up names, so that there is nothing to match."""
        return self.library in ("numpy", "dask") and not self.indexes

    @property
    def given_dims(self) -> tuple[Hashable, ...]:
        """The axes of the data before any were pooled."""
        return tuple(
            each
            for dim in self.data
            for each in (self.pooled if self.pooled and dim == self.sample else (dim,))
        )

    def with_units(self, symbol: str, units: str | None) -> "Layout":
        """Note the units of an input, if it states any."""
        return self._replace(units={**self.units, symbol: units}) if units else self

    def pool(self, cube: Cube, dims: tuple[Hashable, ...]) -> Cube:
        """Arrange an array on these axes, which include the sample axis, in full along that."""
        if not self.pooled:
            return cube.arranged(dims).broadcast({self.sample: self.sizes[self.sample]})
        at = dims.index(self.sample)
        spread = cube.arranged((*dims[:at], *self.pooled, *dims[at + 1 :]))
        values = spread.broadcast({dim: self.sizes[dim] for dim in self.pooled}).values
        shape = (
            *values.shape[:at],
            self.sizes[self.sample],
            *values.shape[at + len(self.pooled) :],
        )
        return Cube(values.reshape(shape), dims)

    def unpool(self, cube: Cube) -> Cube:
        """Undo `pool`, for an array with the axes of the data."""
        if not self.pooled or cube.dims != self.data:
            return cube
        dims = self.given_dims
        return self.labelled(cube.values.reshape([self.sizes[dim] for dim in dims]), dims)

    def labelled(self, values: Any, dims: tuple[Hashable, ...]) -> Cube:
        """Give an array the labels of these axes."""
        return Cube(values, dims, {dim: self.indexes[dim] for dim in dims if dim in self.indexes})

    def dims_of(self, ndim: int, axes: Sequence[Axis] | None) -> tuple[Hashable, ...]:
        """Name the axes of an array that has these leading axes, or else the data's shape."""
        if axes is None:
            return self.data
        count = ndim - len(self.batch)
        names = [*(f"axis_{i}" for i in range(count - len(axes))), *(axis.name for axis in axes)]
        dims = (*names[:count], *self.batch)
        if len(set(dims)) < len(dims):
            raise ValueError(f"the result would have the axes {dims}; rename the one that repeats")
        return dims

    def cube(self, values: Any, axes: Sequence[Axis] | None) -> Cube:
        """Name and label the axes of an array."""
        dims = self.dims_of(values.ndim, axes)
        own = self.data if axes is None else self.batch
        indexes = {dim: self.indexes[dim] for dim in own if dim in self.indexes}
        for axis in axes or ():
            if axis.name in dims:
                size = values.shape[dims.index(axis.name)]
                if axis.labels is not None and len(axis.labels) == size:
                    indexes[axis.name] = axis.labels
                elif axis.centred or axis.start is not None:
                    indexes[axis.name] = (
                        np.arange(size) + (axis.start or 0) - axis.centred * (size // 2)
                    )
        return Cube(values, dims, indexes)

    def widened(self, axes: Sequence[Axis], shape: Sequence[int]) -> "Layout":
        """Make the leading axes of an array of this shape part of the batch."""
        import pandas as pd

        cube = self.cube(np.broadcast_to(0, shape), axes)
        return self._replace(
            batch=cube.dims,
            sizes={**self.sizes, **cube.sizes, **{dim: self.sizes[dim] for dim in self.batch}},
            indexes={**self.indexes, **{dim: pd.Index(each) for dim, each in cube.indexes.items()}},
            coords=self.coords_for(cube, False),
        )

    def coords_for(self, cube: Cube, like_data: bool) -> dict[Hashable, Any]:
        """Return the coordinates that an array inherits."""
        own = set(cube.dims if like_data else self.batch)
        inherited = {
            key: coord
            for key, coord in self.coords.items()
            if own.issuperset(coord.dims) and (key in own or key not in cube.dims)
        }
        asked = self.asked_coords.items()
        return inherited | {key: each for key, each in asked if set(each.dims) <= set(cube.dims)}

    def at_times(self, times: Any) -> "Layout":
        """Give the sample axis other times."""
        return self._replace(
            sizes={**self.sizes, self.sample: len(times)},
            indexes={**self.indexes, self.sample: self.time_index(times)},
            coords={key: each for key, each in self.coords.items() if self.sample not in each.dims},
        )

    def time_index(self, times: Any) -> Any:
        """Make an index of the same kind as that of the sample axis."""
        import pandas as pd

        like = self.indexes.get(self.sample)
        index = pd.Index(times.values, name=getattr(like, "name", None))
        if isinstance(index, pd.DatetimeIndex):
            if isinstance(like, pd.PeriodIndex):
                return index.to_period(like.freqstr)
            if isinstance(like, pd.DatetimeIndex) and like.tz is not None:
                if times.universal:
                    return index.tz_localize("UTC").tz_convert(like.tz)
                return index.tz_localize(like.tz, np.ones(len(index), bool), "shift_forward")
        return index

    def attach(
        self, cube: Cube, name: str, attrs: Mapping[str, Any], axes: Sequence[Axis] | None
    ) -> Any:
        """Make an array of the input's library."""
        if self.library == "xarray":
            return self.data_array(cube, name, attrs, axes)
        if self.library != "pandas":
            return cube.values
        import pandas as pd

        table: Any
        if len(cube.dims) == 1:
            table = pd.Series(cube.values, table_index(cube, cube.dims), name=name)
        else:
            rows, columns = table_index(cube, cube.dims[:-1]), table_index(cube, cube.dims[-1:])
            table = pd.DataFrame(cube.values.reshape(len(rows), len(columns)), rows, columns)
        plain = {key: value for key, value in attrs.items() if not isinstance(value, np.ndarray)}
        table.attrs = {**plain, **self.attrs, **times_as_attrs(axes)}
        return table

    def data_array(
        self, cube: Cube, name: str, attrs: Mapping[str, Any], axes: Sequence[Axis] | None
    ) -> Any:
        """Make a DataArray."""
        import xarray

        cube = self.unpool(cube)
        attrs, coords = {**attrs, **self.attrs}, self.coords_for(cube, axes is None)
        axis_attrs = {axis.name: {"units": axis.units} for axis in axes or () if axis.units}
        simple = not self.batch and axes is not None and all(map(_is_simple, axes))
        if simple and not any(coord.dims for coord in coords.values()):
            return _of_one_series(cube, name, attrs, coords, axis_attrs)
        nested = []
        for dim, labels in cube.indexes.items():
            if getattr(labels, "nlevels", 1) > 1:
                levels = [each or f"{dim}_level_{i}" for i, each in enumerate(labels.names)]
                nested.append(xarray.Coordinates.from_pandas_multiindex(labels.rename(levels), dim))
                coords = {key: each for key, each in coords.items() if key not in (dim, *levels)}
            elif dim not in coords:
                coords[dim] = (dim, flat_labels(labels), axis_attrs.get(dim))
        for axis in axes or ():
            if axis.times is not None and axis.name in cube.dims:
                key = self.sample if self.sample not in (SAMPLE, None) else "time"
                coords[key] = (axis.name, flat_labels(self.time_index(axis.times)))
        array = xarray.DataArray(cube.values, coords, cube.dims, name, attrs)
        for each in nested:
            array = array.assign_coords(each)
        return array


def _is_simple(axis: Axis) -> bool:
    return axis.times is None and not hasattr(axis.labels, "nlevels")


def _of_one_series(cube: Cube, name: str, attrs: Any, coords: Any, axis_attrs: Any) -> Any:
    """Make a DataArray that inherits no index. xarray's checks would cost several fits."""
    import pandas as pd
    import xarray

    indexes = {}
    for dim, labels in cube.indexes.items():
        labels = np.asarray(labels)
        index = pd.Index(labels, name=dim, copy=False)
        indexes[dim] = xarray.indexes.PandasIndex(index, dim, labels.dtype, fastpath=True)
        coords |= indexes[dim].create_variables()
        coords[dim].attrs = axis_attrs.get(dim, {})
    numeric = cube.values.dtype.kind in "fiub"  # dates need converting
    variable = xarray.Variable(cube.dims, cube.values, attrs, fastpath=numeric)
    return xarray.DataArray(variable, coords, name=name, indexes=indexes, fastpath=True)


def flat_labels(labels: Any) -> Any:
    """Return labels in a form that NetCDF can hold: a period's start, and universal time."""
    if hasattr(labels, "to_timestamp"):
        labels = labels.to_timestamp()
    return np.asarray(labels.tz_convert(None) if getattr(labels, "tz", None) else labels)


def table_index(cube: Cube, dims: Sequence[Hashable]) -> Any:
    """Make the pandas index of some axes taken together."""
    import pandas as pd

    parts = []
    for dim in dims:
        labels = cube.indexes[dim] if dim in cube.indexes else pd.RangeIndex(cube.sizes[dim])
        if not isinstance(labels, pd.Index):
            labels = pd.Index(labels, name=None if dim in (SAMPLE, SERIES) else dim, copy=False)
        named = dim in (SAMPLE, SERIES) or labels.nlevels > 1 or labels.name == dim
        parts.append(labels if named else labels.rename(dim))
    if len(parts) < 2:
        return parts[0] if parts else pd.RangeIndex(1)
    return pd.MultiIndex.from_product([part.to_flat_index() for part in parts])
