"""The times of a series' values: their order, their step and their calendar months."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.typing import Indices
from hydrocore._batch.grouping import Grouping
from hydrocore._batch.series import Series

DAY = 86_400
YEAR = 365.25 * DAY
_LAST_YEAR = 1_000_000


class Calendar(NamedTuple):
    """Dates as numbers. Months count from January of year 0."""

    dates: NDArray[Any]
    seconds: Indices
    months: Indices
    month_start: Callable[[Indices], Indices]
    """Gives the second at which each month starts."""
    year: float = YEAR


def _month_start(months: Indices) -> Indices:
    return (months - 1970 * 12).astype("M8[M]").astype("M8[s]").astype(np.int64)


def _model_dates(dates: NDArray[Any]) -> Calendar:
    """Read the dates of a climate model's calendar."""
    import cftime

    first = dates.flat[0]
    kind = {"calendar": first.calendar, "has_year_zero": first.has_year_zero}

    def seconds(values: Any) -> Indices:
        return np.asarray(
            cftime.date2num(values, "seconds since 1970-01-01", **kind)
            if np.size(values)
            else values,
            np.int64,
        )

    def month_start(months: Indices) -> Indices:
        distinct, places = np.unique(months, return_inverse=True)
        return seconds(
            [cftime.datetime(month // 12, month % 12 + 1, 1, **kind) for month in distinct]
        )[places].reshape(months.shape)

    months = np.array([12 * date.year + date.month - 1 for date in dates.flat]).reshape(dates.shape)
    return Calendar(
        dates,
        seconds(dates),
        months,
        month_start,
        np.ptp(month_start(np.array([2000 * 12, 2004 * 12]))) / 4,
    )


def read_dates(time: Any) -> Calendar:
    """Read dates. One with a time zone is taken by its local clock."""
    if time is None:
        raise TypeError("time= is needed, unless the data are labelled with their dates")
    time = (
        time.to_timestamp() if hasattr(time, "freqstr") and hasattr(time, "to_timestamp") else time
    )
    local = getattr(time, "dt", time)
    if getattr(local, "tz", None) is not None:
        time = local.tz_localize(None)
    given = np.asarray(time)
    if given.dtype.kind not in "MOUS" and given.size:
        raise TypeError(f"time must hold dates; got dtype {given.dtype}")
    if given.dtype.kind == "O" and given.size and hasattr(given.flat[0], "has_year_zero"):
        return _model_dates(given)
    if given.dtype.kind == "O" and given.size and getattr(given.flat[0], "tzinfo", None):
        given = np.array([date.replace(tzinfo=None) for date in given.flat]).reshape(given.shape)
    try:
        dates = given if given.dtype.kind == "M" else given.astype("M8[s]")
    except (TypeError, ValueError) as error:
        raise ValueError(f"time must hold dates, such as 1987-10-01: {error}") from None
    if np.isnat(dates).any():
        raise ValueError("time must not have missing dates")
    months = dates.astype("M8[M]").astype(np.int64) + 1970 * 12
    if np.abs(months).max(initial=0) > 12 * _LAST_YEAR:
        raise ValueError(f"time must lie within {_LAST_YEAR:,} years of year 0; check its unit")
    return Calendar(dates, dates.astype("M8[s]").astype(np.int64), months, _month_start)


def as_years(time: Any) -> Any:
    """Turn dates into years, such as 1987.5, and leave numbers as they are."""
    given = np.asarray(time)
    if given.dtype.kind not in "MUS" and not (given.size and hasattr(given.flat[0], "year")):
        return time
    calendar = read_dates(time)
    year = calendar.months // 12
    start, end = calendar.month_start(12 * year), calendar.month_start(12 * year + 12)
    return year + (calendar.seconds - start) / (end - start)


class Timeline(NamedTuple):
    """Each group's values in order of time. The arrays here follow that order."""

    grouping: Grouping
    group_of: Indices
    calendar: Calendar
    step: int
    """The usual interval between values, in seconds."""


def order_in_time(series: Series, times: NDArray[Any]) -> tuple[Grouping, Indices, Indices]:
    """Sort by group and then time; return the spans, the order and each place's group."""
    length = series.values.shape[series.axis]
    if times.shape != (length,):
        raise ValueError(
            f"time must have one entry for each of the {length} positions on the sample axis; "
            f"got shape {times.shape}"
        )
    given = series.grouping or Grouping(
        np.zeros(1), np.zeros(1, np.int64), np.array([length]), None
    )
    starts = np.cumsum(given.lengths) - given.lengths
    group_of = np.repeat(np.arange(starts.size), given.lengths)
    order = np.arange(length) + (given.starts - starts)[group_of]
    order = order if given.order is None else given.order[order]
    same_group = group_of[1:] == group_of[:-1]
    if (np.diff(times[order])[same_group] <= 0).any():
        order = order[np.lexsort((times[order], group_of))]
    in_place = np.array_equal(order, np.arange(length))
    return (
        Grouping(given.labels, starts, given.lengths, None if in_place else order),
        order,
        group_of,
    )


def _step_changes(steps: Indices, step: int) -> bool:
    """Say whether enough intervals are short, or are a longer step, to misjudge a year's gaps."""
    short = np.count_nonzero(steps < 0.75 * step)
    long = (steps[2:] > 1.5 * step) & (steps[2:] == steps[1:-1]) & (steps[2:] == steps[:-2])
    return bool(
        short * step > 0.05 * YEAR or (long.sum() > 100 and steps[2:][long].sum() > YEAR / 4)
    )


def timeline(series: Series, time: ArrayLike | None, remedy: str | None) -> Timeline:
    """Read the dates of a series. Refuse one that repeats, and with a `remedy`, uneven steps."""
    calendar = read_dates(time)
    grouping, order, group_of = order_in_time(series, calendar.seconds)
    calendar = calendar._replace(
        dates=calendar.dates[order], seconds=calendar.seconds[order], months=calendar.months[order]
    )
    steps, same_group = np.diff(calendar.seconds), group_of[1:] == group_of[:-1]
    repeated = np.flatnonzero((steps == 0) & same_group)
    if repeated.size:
        raise ValueError(
            f"time has {calendar.dates[repeated[0]]} more than once; keep one value for it, "
            "or give groups="
        )
    steps = steps[same_group]
    step = int(np.sort(steps)[(steps.size - 1) // 2]) if steps.size else DAY
    if remedy and _step_changes(steps, step):
        raise ValueError(
            f"time does not keep to one step (mostly {step} seconds), so gaps cannot be told from "
            f"the steps; resample the record, or give {remedy}"
        )
    return Timeline(grouping, group_of, calendar, step)


def dates_at(calendar: Calendar, places: NDArray[np.float64]) -> NDArray[Any]:
    """Return the dates at these places, with NaT (or None) where a place is NaN."""
    blank = np.array([None]).astype(calendar.dates.dtype)
    numbers = np.full(places.shape, -1)
    np.copyto(numbers, places, "unsafe", where=places == places)
    return np.asarray(np.concatenate((calendar.dates, blank))[numbers])
