"""Arrays that go with the values: weights, and the bounds of censored values."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.tasks import current_task
from hydrocore._base.typing import Floats
from hydrocore._batch.alignment import alongside, floats_of, gaps_of, per_value, weights_of
from hydrocore._batch.series import Series


def companions_of(series: Series, weights: ArrayLike | None, censored: Any) -> tuple[Floats, ...]:
    """Return nothing, the weights, or the lower and upper bounds."""
    if weights is not None:
        return (weights_of(weights, series),)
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
    # One chunk may have none where another has.
    if (np.isfinite(low).any() or np.isfinite(high).any()) and not (gaps.any() or current_task()):
        raise ValueError(
            "censored gives bounds for the gaps in x, but x has none; "
            "put NaN in place of each censored value"
        )
    if (gaps & ((np.isnan(low) & np.isfinite(high)) | (np.isfinite(low) & np.isnan(high)))).any():
        raise ValueError(
            "censored has a finite bound beside a NaN; use -inf or inf for an open end"
        )
    return low, high


def hidden_up_to(series: Series, threshold: ArrayLike) -> tuple[Series, tuple[Floats, Floats]]:
    """Make censored gaps of the values at or below a threshold, and return their bounds too."""
    if series.nan_policy != "omit":
        raise ValueError('censored values become gaps, so nan_policy must be "omit"')
    values, level = floats_of(series), per_value(float_array("threshold", threshold), series)
    is_hidden = values <= level
    bounds = np.where(is_hidden, -np.inf, np.nan), np.where(is_hidden, level, np.nan)
    return series._replace(values=np.where(values > level, values, np.nan), mask=None), bounds
