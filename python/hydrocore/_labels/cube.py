"""An array with named axes, whichever library it came from."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

SAMPLE, SERIES = "sample", "series"
_LIBRARIES = ("pandas", "xarray", "dask")


def library_of(value: object) -> str | None:
    """Name the library of a labelled or chunked array, without importing it."""
    name = type(value).__module__.partition(".")[0]
    if name == "dask":
        return name if hasattr(value, "numblocks") else None
    return name if name in _LIBRARIES or (name := _base_library(type(value))) else None


def _base_library(kind: type) -> Any:
    names = (base.__module__.partition(".")[0] for base in kind.__mro__[1:])
    return next((name for name in names if name in _LIBRARIES[:2]), None)


def is_chunked(values: object) -> bool:
    """Whether this is a Dask array."""
    return library_of(values) == "dask"


class Cube(NamedTuple):
    """Values, the names of their axes, and a pandas index for each axis that has labels."""

    values: Any
    dims: tuple[Hashable, ...]
    indexes: Mapping[Hashable, Any]

    @property
    def sizes(self) -> dict[Hashable, int]:
        """The length of each axis."""
        return dict(zip(self.dims, self.values.shape, strict=True))

    def arranged(self, dims: tuple[Hashable, ...]) -> Any:
        """Return the values with these axes; those that it lacks have length 1."""
        if dims == self.dims:
            return self.values
        values = self.values.transpose([self.dims.index(dim) for dim in dims if dim in self.dims])
        return values[tuple(slice(None) if dim in self.dims else None for dim in dims)]

    def aligned(
        self, name: str, indexes: Mapping[Hashable, Any], gaps_along: Hashable | None = None
    ) -> "Cube":
        """Put the values in the order of these labels. Only along one axis may some be absent."""
        values = self.values
        for axis, dim in enumerate(self.dims):
            own, wanted = self.indexes.get(dim), indexes.get(dim)
            if own is None or wanted is None or own.equals(wanted):
                continue
            places = own.get_indexer(wanted) if own.is_unique else np.full(len(wanted), -1)
            absent = places < 0
            if absent.any() and (
                absent.all() or dim != gaps_along or values.dtype.kind not in "fiub"
            ):
                raise ValueError(
                    f"the labels of {name} do not match those of the data, such as "
                    f"{wanted[absent][0]!r}; "
                    "align them, or pass a plain array to go by position"
                )
            values = values[(slice(None),) * axis + (places,)]
            if absent.any():
                values = np.where(
                    absent.reshape((-1,) + (1,) * (values.ndim - 1 - axis)), np.nan, values
                )
        return Cube(
            values,
            self.dims,
            {**self.indexes, **{dim: indexes[dim] for dim in self.dims if dim in indexes}},
        )


def _pandas_values(table: Any) -> Any:
    """Return the values, with NaN for the NA of nullable numbers."""
    if table.ndim == 1:
        if getattr(table.dtype, "tz", None) is not None:
            return np.asarray(getattr(table, "dt", table).tz_localize(None))
        nullable = not isinstance(table.dtype, np.dtype) and table.dtype.kind in "fiub"
        return table.to_numpy(float, na_value=np.nan) if nullable else table.to_numpy()
    if all(isinstance(dtype, np.dtype) and dtype.kind in "fiu" for dtype in set(table.dtypes)):
        return table.to_numpy()
    others = [
        str(name)
        for name, dtype in table.dtypes.items()
        if dtype.kind not in "fiub" and dtype != np.dtype(object)
    ]
    try:
        if not others:
            return table.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        others = [str(name) for name, dtype in table.dtypes.items() if dtype == np.dtype(object)]
    raise TypeError(
        f"the columns {', '.join(others[:5])} do not hold numbers; select the others, or make "
        f"them the index"
    )


def as_cube(value: Any, dim: Hashable = SAMPLE) -> Cube:
    """Read a DataArray, a DataFrame, or a Series whose axis is to be called `dim`."""
    if library_of(value) == "xarray":
        if not hasattr(value, "variable"):
            raise TypeError(
                f"pick one variable of the Dataset: {', '.join(map(str, value.data_vars))}"
            )
        values = value.data if is_chunked(value.data) else value.values
        return Cube(
            values,
            value.dims,
            {dim: value.get_index(dim) for dim in value.dims if dim in value.coords},
        )
    if value.ndim == 2:
        return Cube(
            _pandas_values(value), (SAMPLE, SERIES), {SAMPLE: value.index, SERIES: value.columns}
        )
    return Cube(
        _pandas_values(value), (dim,), {dim: value.index} if hasattr(value, "index") else {}
    )
