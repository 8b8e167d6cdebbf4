"""The bootstrap of a fit with covariates, in which each value keeps its own covariates."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from hydrocore import _core
from hydrocore._base.limits import check_room
from hydrocore._base.typing import Floats
from hydrocore._batch.alignment import floats_of, to_columns
from hydrocore._batch.record import Record
from hydrocore._batch.series import as_series
from hydrocore.frequency._covariates.limits import unchanged_record
from hydrocore.frequency._covariates.model import model_for_core

if TYPE_CHECKING:
    from hydrocore.frequency._covariates.result import CovariateFit

_VALUES_AT_ONCE = 1 << 21


def refits(
    fit: "CovariateFit", count: int, seed: int, workers: int | None
) -> Iterator[tuple[slice, dict[str, Floats]]]:
    """Yield a block of the flattened batch, and its coefficients as (resample, series)."""
    if fit._is_process:
        raise ValueError("the steps of a point process cannot be resampled; use a profile")
    record = unchanged_record(fit)
    series, batch, size = record.series, np.shape(fit.status), np.size(fit.status)
    check_room("resamples", 4.0 * count * series.longest * (1 + fit._slopes))
    columns = [
        to_columns(each, series).reshape(series.longest, size)
        for each in (floats_of(series), *record.companions)
    ]
    # Sorting puts the gaps last, and makes the resamples the same whatever the order of the rows.
    order = np.lexsort(columns[::-1], axis=0)
    lengths = np.count_nonzero(~np.isnan(columns[0]), axis=0)
    uniform = np.random.default_rng(seed).random((series.longest, count, 1))
    given = {name: np.broadcast_to(each, batch).ravel() for name, each in fit.params.items()}
    starts = [np.broadcast_to(each, batch).ravel() for each in fit.stationary.params.values()]
    width = max(_VALUES_AT_ONCE // max(uniform.size, 1), 1)
    for first in range(0, size, width):
        block = slice(first, first + width)
        places = np.arange(size)[block]
        rows = order[(uniform * lengths[block]).astype(np.int64), places]
        values, *covariates = (column[rows, places] for column in columns)
        spare = np.arange(series.longest)[:, None, None] >= lengths[block]
        drawn = as_series(np.where(spare, np.nan, values), 0, None, "omit", workers)
        model = model_for_core(
            fit.family, Record(drawn, tuple(covariates), False), fit._with_slopes
        )
        found = _core.fit_covariates(drawn, model, [each[block] for each in starts]).coefficients
        params = dict(zip(fit._estimated_names, found, strict=True))
        if fit._has_threshold:
            params |= {name: given[name][block] for name in given if name.startswith("loc")}
        yield block, params


def percentiles(values: Floats, shares: Floats) -> Floats:
    """Take order statistics along the first axis, without NaN. They may be infinite."""
    counts = np.count_nonzero(~np.isnan(values), axis=0)
    ranks = np.rint(shares[:, None] * np.maximum(counts - 1, 0)).astype(np.int64)
    return np.take_along_axis(np.sort(values, axis=0), ranks, axis=0)
