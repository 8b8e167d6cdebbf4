"""Codes for no value that a NetCDF file does not declare, judged a series at a time."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.typing import Floats
from hydrocore.io._cells.labels import Labels
from hydrocore.io._cells.suspects import (
    FILL_MAGNITUDE,
    POSITIVE_CODES,
    explain_suspect,
    suspect_rows,
)

_SINGLE_DIGITS = 7


def as_written(values: NDArray[Any]) -> Floats:
    """Return doubles in which a single's 999.9 is 999.9 again."""
    doubles = values.astype(float)
    if values.dtype != np.float32:
        return doubles
    scale = 10 ** np.maximum(_SINGLE_DIGITS - np.ceil(np.log10(np.abs(doubles) + 1)), 0)
    return np.asarray(np.round(doubles * scale) / scale)


def _highest_negative_code(may_be_negative: bool) -> float:
    # Models and packing leave small negative amounts, which are no codes.
    return -99 if may_be_negative else -1


def could_be_codes(data: Any, may_be_negative: bool) -> Any:
    """Mark, without a look at their series, all the values that `are_codes` might."""
    nines = data.isin(np.array(POSITIVE_CODES, data.dtype))
    return nines | (data <= _highest_negative_code(may_be_negative)) | (data >= FILL_MAGNITUDE)


def are_codes(values: NDArray[Any], may_be_negative: bool) -> NDArray[np.bool_]:
    """Mark the suspect values of series that run along the last axis."""
    if not values.size:
        return np.zeros(values.shape, bool)
    series = as_written(values).reshape(-1, values.shape[-1])
    count, length = series.shape
    owners = Labels([""] * count, np.arange(count, dtype=np.int32).repeat(length))
    odd = np.zeros(series.shape, bool)
    low = series <= _highest_negative_code(may_be_negative)
    # Ranking the negative values is dear, and is spared where none is low enough for a code.
    spared = (series < 0) & ~low.any(axis=1, keepdims=True)
    odd.flat[suspect_rows(np.where(spared, np.nan, series).ravel(), owners, may_be_negative)] = True
    return np.asarray(odd & (low | (series > 0))).reshape(values.shape)


def cause_and_remedy(value: Any) -> tuple[str, str]:
    """Explain a suspect value."""
    return explain_suspect(float(as_written(np.asarray(value))))
