"""The one reader of times: dates of any kind, text, periods, time zones, model calendars, years."""

import datetime
import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.arguments import float_array
from hydrocore._base.typing import Floats, Indices
from hydrocore._batch.text_dates import parse_dates

DAY = 86_400
YEAR = 365.25 * DAY
_LAST_YEAR = 1_000_000
_EPOCH = "seconds since 1970-01-01"


def month_starts(months: Indices, model: str | None) -> Indices:
    """Return the second at which each month starts. Months count from January of year 0."""
    if model is None:
        return (months - 1970 * 12).astype("M8[M]").astype("M8[s]").astype(np.int64)
    import cftime

    distinct, places = np.unique(months, return_inverse=True)
    firsts = [cftime.datetime(m // 12, m % 12 + 1, 1, calendar=model) for m in distinct]
    return _model_seconds(firsts, model)[places].reshape(months.shape)


def _model_seconds(dates: Any, model: str) -> Indices:
    import cftime

    return np.asarray(cftime.date2num(dates, _EPOCH, model) if len(dates) else [], np.int64)


def dates_of(seconds: Indices, model: str | None) -> NDArray[Any]:
    """Return the dates of these seconds."""
    if model is None:
        return seconds.astype("M8[s]")
    import cftime

    return np.asarray(cftime.num2date(seconds, _EPOCH, model))


class Calendar(NamedTuple):
    """Dates as numbers. `dates` and `months` are by the local clock."""

    dates: NDArray[Any]
    seconds: Indices
    """They run evenly through a change of the clocks."""
    months: Indices
    offsets: Indices | None = None
    """Of the local clock from `seconds`, where the two differ."""
    model: str | None = None
    """The name of a climate model's calendar."""

    @property
    def year(self) -> float:
        """The mean length of a year, in seconds."""
        if self.model is None:
            return YEAR
        return float(np.ptp(month_starts(np.array([2000 * 12, 2004 * 12]), self.model)) / 4)

    def month_start(self, months: Indices) -> Indices:
        """Return the second at which each month starts."""
        starts = month_starts(months, self.model)
        if self.offsets is None:
            return starts
        local = (self.seconds + self.offsets).ravel()
        order = np.argsort(local)
        nearest = order[np.minimum(np.searchsorted(local[order], starts), local.size - 1)]
        return np.asarray(starts - self.offsets.ravel()[nearest])

    def taken(self, places: Any) -> "Calendar":
        """Pick some of the dates."""
        offsets = None if self.offsets is None else self.offsets[places]
        arrays = self.dates[places], self.seconds[places], self.months[places]
        return Calendar(*arrays, offsets, self.model)


class Times(NamedTuple):
    """The time of each value."""

    numbers: Floats
    """Seconds for dates, and otherwise as given; NaN where the time is missing."""
    calendar: Calendar | None = None
    in_years: bool = False
    """Whether they are dates, or numbers that are known to be years."""
    from_labels: bool = False
    steps: Indices | None = None
    """For values that go on from some data, the step of each after their end, from 0."""

    def taken(self, places: Any) -> "Times":
        """Pick some of the times."""
        calendar = self.calendar and self.calendar.taken(places)
        return self._replace(numbers=self.numbers[places], calendar=calendar, steps=None)

    def years(self) -> Floats:
        """Turn dates into years, such as 1987.5, and leave numbers as they are."""
        calendar = self.calendar
        if calendar is None:
            return self.numbers
        year = calendar.months // 12
        start, end = calendar.month_start(12 * year), calendar.month_start(12 * year + 12)
        return np.asarray(year + (self.numbers - start) / (end - start))


FOLLOWING = Times(np.empty(0), from_labels=True)
"""The times of values that are known only to come straight after the data."""


def _model_dates(dates: NDArray[Any], model: str) -> Times:
    known = np.array([hasattr(date, "month") for date in dates.flat]).reshape(dates.shape)
    seconds, months = np.zeros(dates.shape, np.int64), np.zeros(dates.shape, np.int64) + 1970 * 12
    seconds[known] = _model_seconds(dates[known], model)
    months[known] = [12 * date.year + date.month - 1 for date in dates[known]]
    calendar = Calendar(dates, seconds, months, None, model)
    return Times(np.where(known, seconds, np.nan), calendar, True)


def _real_dates(dates: NDArray[Any], offsets: Indices | None = None) -> Times:
    missing = np.isnat(dates)
    filled = np.where(missing, np.zeros((), dates.dtype), dates) if missing.any() else dates
    months = filled.astype("M8[M]").astype(np.int64) + 1970 * 12
    if np.abs(months).max(initial=0) > 12 * _LAST_YEAR:
        raise ValueError(f"time must lie within {_LAST_YEAR:,} years of year 0; check its unit")
    seconds = filled.astype("M8[s]").astype(np.int64)
    # Days that all start at one hour of the local clock are equal steps, summer time or not.
    if offsets is not None and not missing.all() and np.ptp(seconds[~missing] % DAY):
        offsets = np.where(missing, 0, offsets)
        seconds = seconds - offsets
    else:
        offsets = None
    return Times(
        np.where(missing, np.nan, seconds), Calendar(dates, seconds, months, offsets), True
    )


def _from_objects(items: NDArray[Any]) -> Times:
    """Read text, or dates of Python, pandas or cftime. None and NaN are missing."""
    missing = [item is None or str(item) in ("nan", "NaT", "<NA>") for item in items.flat]
    known = ~np.array(missing, bool).reshape(items.shape)
    present: Any = items[known]
    first: Any = present[0] if present.size else None
    if hasattr(first, "has_year_zero"):
        return _model_dates(items, first.calendar)
    if isinstance(first, bytes):
        present = present.astype(str)
    if isinstance(first, str | bytes):
        if all(re.fullmatch(r"\s*\d{4}(\.\d+)?\s*", str(each)) for each in present):
            years = np.full(items.shape, np.nan)
            years[known] = present.astype(float)
            return Times(years, in_years=True)
        present = parse_dates(present)
    elif hasattr(first, "start_time"):
        present = np.array([period.asfreq("s", "start").ordinal for period in present], "M8[s]")
    elif not isinstance(first, datetime.date | np.datetime64):
        return Times(float_array("time", np.where(known, items, np.nan)))
    offsets = None
    if getattr(present[0], "tzinfo", None):
        offsets = np.zeros(items.shape, np.int64)
        offsets[known] = [date.utcoffset().total_seconds() for date in present]
        present = [date.replace(tzinfo=None) for date in present]
    dates = np.full(items.shape, np.datetime64("NaT", "s"))
    dates[known] = present
    return _real_dates(dates, offsets)


def read_times(time: Any) -> Times:
    """Read dates or numbers."""
    if isinstance(time, Times):
        return time
    if hasattr(time, "to_frame") and hasattr(time, "array"):  # pandas
        time = time.array
    if hasattr(time, "categories"):
        time = time.categories.array.take(time.codes, allow_fill=True)
    if hasattr(time, "left") and hasattr(time, "closed"):  # intervals
        return read_times(time.left)
    if hasattr(time, "asfreq") and hasattr(time, "asi8"):  # periods may lie beyond any timestamp
        return _real_dates(time.asfreq("s", "start").asi8.astype("M8[s]"))
    if getattr(time, "tz", None) is not None:
        local, universal = (
            np.asarray(each) for each in (time.tz_localize(None), time.tz_convert(None))
        )
        return _real_dates(local, (local - universal).astype("m8[s]").astype(np.int64))
    given = np.asanyarray(time)
    if given.dtype.kind == "M":
        return _real_dates(np.ma.filled(given, np.datetime64("NaT", "s")))
    if given.dtype.kind in "OUS":
        return _from_objects(given.astype(object))
    return Times(float_array("time", time if isinstance(time, list | tuple) else given))


def read_dates(time: Any) -> Calendar:
    """Read dates, none of which may be missing."""
    if time is None:
        raise TypeError("time= is needed, unless the data are labelled with their dates")
    times = read_times(time)
    if times.calendar is None and times.numbers.size:
        raise TypeError("time must hold dates, such as 1987-10-01; got numbers")
    if np.isnan(times.numbers).any():
        raise ValueError("time must not have missing dates")
    return times.calendar or read_dates(np.empty(times.numbers.shape, "M8[s]"))


def dates_at(calendar: Calendar, places: NDArray[np.float64]) -> NDArray[Any]:
    """Return the dates at these places, with NaT (or None) where a place is NaN."""
    blank = np.array([None]).astype(calendar.dates.dtype)
    numbers = np.full(places.shape, -1)
    np.copyto(numbers, places, "unsafe", where=places == places)
    return np.asarray(np.concatenate((calendar.dates, blank))[numbers], calendar.dates.dtype)
