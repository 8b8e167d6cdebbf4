"""From a dated record to its sums over the last few months."""

from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.status import Status, first_failure, warn
from hydrocore._base.typing import Codes, Floats, Indices
from hydrocore._batch.alignment import floats_of
from hydrocore._batch.periods import Periods, is_monthly, periods_of, summed, warn_of_codes
from hydrocore._batch.series import Series
from hydrocore._batch.timeline import Timeline, timeline
from hydrocore._batch.times import DAY


class Monthly(NamedTuple):
    """A value for every month from the first to the last."""

    values: Floats
    """Of shape (month,) + batch shape."""
    months: Indices
    """Counted from January of year 0."""
    time: Any
    step: int
    """Of the record, in seconds; 0 for a monthly one."""
    status: Codes
    """For each series."""


def _own_dates(periods: Periods) -> Any:
    """Date each month as the record does, or else by its first day."""
    dates, calendar = periods.first_days, periods.record.calendar
    if calendar.model is None:
        dates = dates.astype(np.result_type(dates, calendar.dates))
    dates[calendar.months[::-1] - periods.begins[0]] = calendar.dates[::-1]
    return dates


def _placed(series: Series, periods: Periods) -> Floats:
    """Put the values of a monthly record in their months."""
    is_ready = series.mask is None and series.values.dtype == np.float64
    values = np.moveaxis(series.values if is_ready else floats_of(series), series.axis, 0)
    record = periods.record
    if record.grouping.order is not None:
        values = values[record.grouping.order]
    if series.grouping is None and len(values) == periods.begins.size:
        return values
    table = np.full((*periods.starts.shape, *values.shape[1:]), np.nan)
    table[record.calendar.months - periods.begins[0], record.group_of] = values
    return table.reshape(periods.begins.size, *series.batch_shape)


def _check_fine_steps(record: Timeline) -> None:
    if record.step > DAY:
        raise ValueError("steps of several days straddle the months; give monthly or daily values")
    days = np.diff(record.calendar.seconds) / DAY
    is_month = (days >= 28) & (days <= 31)
    if np.count_nonzero(is_month[1:] & is_month[:-1]) >= 10:
        warn("part of x is monthly, and counts as missing; make all of it monthly", UserWarning)


def monthly(
    series: Series, time: Any, as_mean: bool, is_signed: bool, min_coverage: float
) -> Monthly:
    """Take the total or the mean of each month."""
    record = timeline(series, time, "monthly values")
    if not record.calendar.months.size:
        raise ValueError("x has no dates")
    periods = periods_of(record, 0, 1, every=1)
    if is_monthly(record):
        values = least = _placed(series, periods)
        is_infinite, dates, step = np.isinf(values), _own_dates(periods), 0
        has_gap = series.nan_policy != "omit" and np.isnan(values).any(axis=0)
    else:
        _check_fine_steps(record)
        found = summed(series, periods, min_coverage)
        values, least = found.mean if as_mean else found.total, found.least
        is_infinite = np.isin(found.status, (Status.OUT_OF_SUPPORT, Status.NO_SOLUTION))
        has_gap = (found.status == Status.MISSING).any(axis=0)
        dates, step = periods.first_days, record.step
    if is_signed:
        warn_of_codes(np.fmin.reduce(least, axis=0))
    is_wrong = (is_infinite if is_signed else is_infinite | (least < 0)).any(axis=0)
    codes = first_failure([has_gap, is_wrong], [Status.MISSING, Status.OUT_OF_SUPPORT])
    return Monthly(
        np.where(codes, np.nan, values) if codes.any() else values,
        periods.begins,
        dates,
        step,
        codes,
    )


def by_calendar_month(record: Monthly, scales: Indices) -> Floats:
    """Return the sums that end in each month, as (year, calendar month, scale) + batch shape."""
    values, lead = record.values, int(record.months[0] % 12)
    count = len(values)
    sums = np.empty((-(-(lead + count) // 12) * 12, scales.size, *values.shape[1:]))
    # Each window is added afresh: a running sum would leave rounding in a run of dry months.
    so_far, reached = values, 1
    for place in np.argsort(scales):
        length = min(scales[place], count + 1)
        sums[: lead + length - 1, place] = sums[lead + count :, place] = np.nan
        own = sums[lead + length - 1 : lead + count, place]
        own[...] = so_far[length - reached :]
        with np.errstate(over="ignore", invalid="ignore"):
            for back in range(reached, length):
                own += values[length - 1 - back : count - back]
        so_far, reached = own, length
    return sums.reshape(len(sums) // 12, 12, *sums.shape[1:])
