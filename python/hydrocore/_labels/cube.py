"""An array with named axes, whichever library it came from."""

import functools
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np

SAMPLE, SERIES = "sample", "series"
"""The names of the rows and the columns of pandas, whose axes need have none."""


@functools.cache
def _library(kind: type) -> str | None:
    for base in kind.__mro__:
        name = base.__module__.partition(".")[0]
        if name == "dask" and hasattr(base, "numblocks"):
            return name
        if name in ("dask", "dask_expr") and hasattr(base, "divisions"):
            return "dask table"
        if name in ("pandas", "xarray") and hasattr(base, "ndim" if name == "pandas" else "coords"):
            # pandas' bare arrays have no labels.
            return name if hasattr(base, "to_frame") or hasattr(base, "attrs") else None
    return None


def library_of(value: object) -> str | None:
    """Name the library of a labelled or chunked array, without importing it."""
    return _library(type(value))  # type: ignore[arg-type]


def is_chunked(values: object) -> bool:
    """Whether this is a Dask array."""
    return library_of(values) == "dask"


def has_labels(value: object) -> bool:
    """Whether this is of pandas or xarray."""
    return library_of(value) in ("pandas", "xarray")


def is_dataset(value: object) -> bool:
    """Whether this is an xarray Dataset."""
    return library_of(value) == "xarray" and not hasattr(type(value), "variable")


def is_table(value: Any) -> bool:
    """Whether this is a dict, a DataFrame or a Dataset."""
    return isinstance(value, Mapping) or (library_of(value) == "pandas" and value.ndim == 2)


def counts_rows(index: Any) -> bool:
    """Whether an index only numbers its places from 0, as pandas does when given no labels."""
    return index.name is None and np.array_equal(index, np.arange(len(index)))


def keys_for(index: Any, labels: Any) -> Any:
    """Return just the levels of some labels that an index has, in its order, if it names them."""
    names = list(index.names)
    if labels.nlevels == 1 or None in names or not set(names) <= set(labels.names):
        return labels
    levels = [labels.get_level_values(name) for name in names]
    return levels[0] if len(levels) == 1 else type(labels).from_arrays(levels)


class Cube(NamedTuple):
    """Values, the names of their axes, and a pandas index for each axis that has labels."""

    values: Any
    dims: tuple[Hashable, ...]
    indexes: Mapping[Hashable, Any] = {}

    @property
    def sizes(self) -> dict[Hashable, int]:
        """The length of each axis."""
        return dict(zip(self.dims, self.values.shape, strict=True))

    def arranged(self, dims: tuple[Hashable, ...]) -> "Cube":
        """Give the values these axes; those that they lack have length 1."""
        if dims == self.dims:
            return self
        values = self.values.transpose([self.dims.index(dim) for dim in dims if dim in self.dims])
        places = tuple(slice(None) if dim in self.dims else None for dim in dims)
        return Cube(values[places], dims, self.indexes)

    def broadcast(self, sizes: Mapping[Hashable, int]) -> "Cube":
        """Stretch the axes that have length 1 to these sizes."""
        shape = tuple(sizes.get(dim, size) for dim, size in self.sizes.items())
        if shape == self.values.shape:
            return self
        return self._replace(values=np.broadcast_to(self.values, shape))

    def taken(self, dim: Hashable, places: Any) -> "Cube":
        """Pick places on one axis."""
        axis = self.dims.index(dim)
        values = self.values[(slice(None),) * axis + (places,) if axis else places]
        labels = {dim: self.indexes[dim][places]} if dim in self.indexes else {}
        return Cube(values, self.dims, {**self.indexes, **labels})

    def renamed(self, dims: tuple[Hashable, ...]) -> "Cube":
        """Give the axes other names."""
        names = dict(zip(self.dims, dims, strict=True))
        return Cube(self.values, dims, {names[dim]: each for dim, each in self.indexes.items()})

    def aligned(
        self, name: str, indexes: Mapping[Hashable, Any], gaps_along: Hashable | None = None
    ) -> "Cube":
        """Put the values in the order of these labels. Only along one axis may some be absent."""
        cube = self
        for axis, dim in enumerate(self.dims):
            own, wanted = self.indexes.get(dim), indexes.get(dim)
            if own is None or wanted is None or own is wanted or own.equals(wanted):
                continue
            places = (
                own.get_indexer(keys_for(own, wanted))
                if own.is_unique
                else np.full(len(wanted), -1)
            )
            absent = places < 0
            if absent.all() and len(own) == len(wanted) and counts_rows(own):
                continue
            if absent.all() or (absent.any() and (dim != gaps_along or not _is_numeric(cube))):
                raise ValueError(
                    f"the labels of {name} do not match those of the data, such as "
                    f"{wanted[absent][0]!r}; align them, or pass a plain array to go by position"
                )
            values = cube.taken(dim, places).values
            if absent.any():
                behind = (1,) * (values.ndim - 1 - axis)
                values = np.where(absent.reshape(-1, *behind), np.nan, values)
            cube = Cube(values, cube.dims, {**cube.indexes, dim: wanted})
        return cube

    def piece(self, slices: Mapping[Hashable, slice]) -> Any:
        """Return the values of one chunk. An axis of length 1 serves every chunk."""
        whole = slice(None)
        places = (slices.get(dim, whole) if size > 1 else whole for dim, size in self.sizes.items())
        return self.values[(*places, ...)]


def _is_numeric(cube: Cube) -> bool:
    return cube.values.dtype.kind in "fiub"


def _table_values(table: Any) -> Any:
    kinds = set(table.dtypes)
    if all(isinstance(dtype, np.dtype) and dtype.kind in "fiu" for dtype in kinds):
        return table.to_numpy()
    try:
        if all(dtype.kind in "fiub" or dtype == np.dtype(object) for dtype in kinds):
            return table.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        pass
    others = [str(name) for name, dtype in table.dtypes.items() if dtype.kind not in "fiub"]
    raise TypeError(
        f"the columns {', '.join(others[:5])} do not hold numbers; select the others, or make "
        f"them the index"
    )


def _column_values(column: Any, exact: bool) -> Any:
    if isinstance(column.dtype, np.dtype):
        return column.to_numpy()
    if exact:  # time zones, periods and large whole numbers
        return column.array
    numeric = column.dtype.kind in "fiub"
    return column.to_numpy(float, na_value=np.nan) if numeric else column.to_numpy()


def _filled(block: Any) -> Any:
    return np.ma.filled(block.astype(np.result_type(block.dtype, np.float32)), np.nan)


def unmasked(values: Any) -> Any:
    """Put NaN for the masked values of a Dask array, since joining chunks can drop their masks."""
    if is_chunked(values) and isinstance(values._meta, np.ma.MaskedArray):
        return values.map_blocks(_filled, meta=_filled(values._meta))
    return values


def _index_of(coord: Any, dim: Hashable) -> Any:
    """Return the pandas index that a coordinate holds; `to_index` copies it, which costs a fit."""
    held = getattr(coord._data, "array", None)
    return (
        held
        if hasattr(held, "nlevels") and getattr(held, "name", None) == dim
        else coord.to_index()
    )


def as_cube(value: Any, exact: bool = False) -> Cube:
    """Read a DataArray, DataFrame, Series or Index. Labels are read `exact`, not as floats."""
    if library_of(value) == "xarray":
        variable, coords = value.variable, value.coords.variables
        values = variable.data
        if type(values) is not np.ndarray:
            values = unmasked(values) if is_chunked(values) or exact else variable.values
        dims = variable.dims
        return Cube(
            values, dims, {dim: _index_of(coords[dim], dim) for dim in dims if dim in coords}
        )
    if value.ndim == 2:
        return Cube(
            _table_values(value), (SAMPLE, SERIES), {SAMPLE: value.index, SERIES: value.columns}
        )
    indexes: Any = {SAMPLE: value.index} if hasattr(value, "index") else {}
    return Cube(_column_values(value, exact), (SAMPLE,), indexes)
