"""Arrays that go with the values: weights, and the bounds of censored values."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._arguments import float_array
from hydrocore._batch.series import Series
from hydrocore._typing import Floats


def alongside(name: str, value: ArrayLike, series: Series) -> Floats:
    """Return an array that broadcasts to the series; a 1-D one runs along the sample axis."""
    array, shape = float_array(name, value), series.values.shape
    if array.ndim == 1:
        array = array.reshape((-1,) + (1,) * (len(shape) - 1 - series.axis))
    try:
        np.broadcast_to(array, shape)
    except ValueError:
        raise ValueError(
            f"{name} must be a number, one value for each position on the sample axis, or an array "
            f"that broadcasts to x, {shape}; got shape {np.shape(value)}"
        ) from None
    return array


def gaps_of(series: Series) -> NDArray[np.bool_]:
    """Return where values are missing."""
    return np.asarray(np.isnan(series.values) | (False if series.mask is None else series.mask))


def companions_of(series: Series, weights: ArrayLike | None, censored: Any) -> tuple[Floats, ...]:
    """Return nothing, the weights, or the lower and upper bounds."""
    if weights is not None:
        array = alongside("weights", weights, series)
        if ((array < 0) | (array == np.inf)).any():
            raise ValueError("weights must be finite and not negative")
        return (array,)
    if censored is None:
        return ()
    if not isinstance(censored, tuple | list) or len(censored) != 2:
        raise TypeError("censored must be a pair (low, high) of bounds for the gaps in x")
    if series.nan_policy != "omit":
        raise ValueError('censored values are the gaps in x, so nan_policy must be "omit"')
    low, high = (
        alongside("censored", default if bound is None else bound, series)
        for bound, default in zip(censored, (-np.inf, np.inf), strict=True)
    )
    if (low > high).any():
        raise ValueError("censored has a lower bound above its upper bound")
    gaps = gaps_of(series)
    if (np.isfinite(low).any() or np.isfinite(high).any()) and not gaps.any():
        raise ValueError(
            "censored gives bounds for the gaps in x, but x has none; "
            "put NaN in place of each censored value"
        )
    if (gaps & ((np.isnan(low) & np.isfinite(high)) | (np.isfinite(low) & np.isnan(high)))).any():
        raise ValueError(
            "censored has a finite bound beside a NaN; use -inf or inf for an open end"
        )
    return low, high
