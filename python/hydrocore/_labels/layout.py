"""The labels of a batch, and how they go back on an array."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.status import Status
from hydrocore._labels.cube import SAMPLE, SERIES, Cube


class Axis(NamedTuple):
    """A leading axis of a result. Its labels may depend on its length."""

    name: Hashable
    labels: Any = None


@dataclass(frozen=True)
class Layout:
    """What is known of the input's axes."""

    library: str
    batch: tuple[Hashable, ...]
    data: tuple[Hashable, ...] = ()
    sample: Hashable = None
    indexes: Mapping[Hashable, Any] = field(default_factory=dict)
    coords: Mapping[Hashable, Any] = field(default_factory=dict)
    """Every xarray coordinate, as a Variable."""
    units: str | None = None
    time_unit: str | None = None

    def cube(self, values: Any, lead: Sequence[Axis] | None) -> Cube:
        """Name the axes of values that have these leading axes, or else the data's shape."""
        if lead is None:
            return Cube(
                values,
                self.data,
                {dim: self.indexes[dim] for dim in self.data if dim in self.indexes},
            )
        count = values.ndim - len(self.batch)
        spare = [Axis(f"axis_{i}") for i in range(count - len(lead))]
        axes = [*spare, *lead][:count]
        indexes = {dim: self.indexes[dim] for dim in self.batch if dim in self.indexes}
        for (name, labels), size in zip(axes, values.shape, strict=False):
            found = labels(size) if callable(labels) else labels
            if found is not None and len(found) == size:
                indexes[name] = found
        dims = (*(axis.name for axis in axes), *self.batch)
        if len(set(dims)) < len(dims):
            raise ValueError(f"the result would have the axes {dims}; rename the one that repeats")
        return Cube(values, dims, indexes)

    def attach(self, cube: Cube, name: str, units: str | None, own_coords: bool = False) -> Any:
        """Make an array of the input's library."""
        if self.library == "xarray":
            return self.data_array(cube, name, units, own_coords)
        return self.table(cube, name) if self.library == "pandas" else cube.values

    def data_array(self, cube: Cube, name: str, units: str | None, of_data: bool = False) -> Any:
        """Make a DataArray. A status gets the attributes of a CF flag."""
        import xarray

        inherited = set(self.data if of_data else self.batch)
        coords = {
            key: coord
            for key, coord in self.coords.items()
            if set(coord.dims) <= inherited and (key not in cube.dims or key in inherited)
        }
        for dim, labels in cube.indexes.items():
            if dim not in coords:
                flat = np.asarray(
                    [", ".join(map(str, each)) for each in labels]
                    if getattr(labels, "nlevels", 1) > 1
                    else labels
                )
                coords[dim] = (dim, flat, {"units": "year"} if dim == "return_period" else {})
        attrs: dict[str, Any] = {"units": units} if units else {}
        if name.endswith("status"):
            attrs = {
                "flag_values": np.array(list(Status), np.uint8),
                "flag_meanings": " ".join(status.name.lower() for status in Status),
            }
        return xarray.DataArray(cube.values, coords, cube.dims, name, attrs)

    def index(self, cube: Cube, dims: Sequence[Hashable]) -> Any:
        """Make the pandas index of some axes taken together."""
        import pandas as pd

        parts = []
        for dim in dims:
            labels = cube.indexes.get(dim, pd.RangeIndex(cube.sizes[dim]))
            labels = labels if isinstance(labels, pd.Index) else pd.Index(labels)
            parts.append(
                labels if dim in (SAMPLE, SERIES) or labels.nlevels > 1 else labels.rename(dim)
            )
        if len(parts) < 2:
            return parts[0] if parts else pd.RangeIndex(1)
        return pd.MultiIndex.from_product([part.to_flat_index() for part in parts])

    def table(self, cube: Cube, name: str) -> Any:
        """Make a Series, or a DataFrame with the last axis across."""
        import pandas as pd

        if len(cube.dims) == 1:
            return pd.Series(cube.values, self.index(cube, cube.dims), name=name)
        rows = self.index(cube, cube.dims[:-1])
        return pd.DataFrame(
            cube.values.reshape(len(rows), cube.values.shape[-1]),
            rows,
            self.index(cube, cube.dims[-1:]),
        )
