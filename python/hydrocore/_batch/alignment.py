"""Arrays that line up with a series: one value a position, or one a series."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import float_array
from hydrocore._base.typing import Floats, Indices
from hydrocore._batch.series import Series


def along_axis(array: NDArray[Any], series: Series) -> NDArray[Any]:
    """Lay a 1-D array along the sample axis."""
    return array.reshape([array.size if i == series.axis else 1 for i in range(series.values.ndim)])


def alongside(name: str, value: ArrayLike, series: Series) -> Floats:
    """Return an array that broadcasts to the series; a 1-D one runs along the sample axis."""
    array, shape = float_array(name, value), series.values.shape
    array = along_axis(array, series) if array.ndim == 1 else array
    try:
        np.broadcast_to(array, shape)
        if np.ndim(value) == 1 and array.size != shape[series.axis]:
            raise ValueError
    except ValueError:
        raise ValueError(
            f"{name} must be a number, one value for each position on the sample axis, or an array "
            f"that broadcasts to the data, {shape}; got shape {np.shape(value)}"
        ) from None
    return array


def weights_of(weights: ArrayLike, series: Series) -> Floats:
    """Return a weight for each value."""
    array = alongside("weights", weights, series)
    if ((array < 0) | (array == np.inf)).any():
        raise ValueError("weights must be finite and not negative")
    return array


def paired_with(
    x: ArrayLike, y: ArrayLike, read: Callable[[ArrayLike], Series]
) -> tuple[Series, Floats, bool]:
    """Read the larger of two arrays as the series; return the other too, and whether that is x."""
    flipped = np.ndim(x) < np.ndim(y)
    series = read(y if flipped else x)
    return series, alongside("x" if flipped else "y", x if flipped else y, series), flipped


def named_columns(argument: str, columns: Any, series: Series) -> dict[str, Floats]:
    """Read a dict, or a data frame, of variables that go with the series."""
    if columns is None:
        return {}
    if not hasattr(columns, "items"):
        raise TypeError(f'{argument} must be a dict of arrays by name, such as {{"year": years}}')
    found = {
        str(name): alongside(f"{argument}[{name!r}]", value, series)
        for name, value in columns.items()
    }
    if any(np.isinf(column).any() for column in found.values()):
        raise ValueError(f"the values of {argument} must be finite or missing")
    return found


def full(array: NDArray[Any], series: Series) -> NDArray[Any]:
    """Broadcast to the shape of the series, as the core needs."""
    return np.broadcast_to(array, series.values.shape)


def gaps_of(series: Series) -> NDArray[np.bool_]:
    """Return where values are missing."""
    return np.asarray(np.isnan(series.values) | (False if series.mask is None else series.mask))


def floats_of(series: Series) -> Floats:
    """Return a float64 copy of the values, with NaN for those missing."""
    if series.mask is None:
        return np.array(series.values, np.float64)
    return np.where(gaps_of(series), np.nan, series.values).astype(np.float64, copy=False)


def positions_of(series: Series) -> Indices:
    """Return the place, from 0, of each position on the sample axis within its own series."""
    places = np.arange(series.values.shape[series.axis])
    grouping = series.grouping
    if grouping is None:
        return places
    rank = places if grouping.order is None else np.argsort(grouping.order)
    return np.asarray(rank - grouping.starts[grouping.numbers()])


def per_value(values: Any, series: Series) -> Floats:
    """Spread one value a series over that series' values."""
    others = tuple(np.delete(series.values.shape, series.axis))
    if series.grouping is None or np.ndim(values) == 0:
        return np.expand_dims(np.broadcast_to(values, others), series.axis)
    rows = np.broadcast_to(values, (series.grouping.labels.size, *others))
    return np.moveaxis(rows[series.grouping.numbers()], 0, series.axis)


def to_columns(values: Floats, series: Series) -> Floats:
    """From the layout of the series to (position,) + batch shape, padded with NaN."""
    values = np.moveaxis(full(values, series), series.axis, 0)
    if series.grouping is None:
        return values
    columns = np.full((series.longest, series.grouping.labels.size, *values.shape[1:]), np.nan)
    columns[positions_of(series), series.grouping.numbers()] = values
    return columns


def from_columns(columns: Floats, series: Series) -> Floats:
    """Undo `to_columns`."""
    if series.grouping is not None:
        columns = columns[positions_of(series), series.grouping.numbers()]
    return np.moveaxis(columns, 0, series.axis)
