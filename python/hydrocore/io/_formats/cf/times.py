"""The time axis of a NetCDF file."""

import re
from functools import partial
from typing import Any

import cftime
import numpy as np
from numpy.typing import NDArray

from hydrocore.io._cells.dates import Dates
from hydrocore.io._options import ReadError

_RELATIVE = re.compile(r"(\w+)\s+since\s+(.+)", re.IGNORECASE)
_ABSOLUTE = {"day as %y%m%d.%f": 1, "month as %y%m.%f": 100, "year as %y.%f": 10_000}
_SECONDS = {
    **dict.fromkeys(("day", "days", "d"), 86_400),
    **dict.fromkeys(("hour", "hours", "hr", "hrs", "h"), 3600),
    **dict.fromkeys(("minute", "minutes", "min", "mins"), 60),
    **dict.fromkeys(("second", "seconds", "sec", "secs", "s"), 1),
    **{"milliseconds": 1e-3, "microseconds": 1e-6, "nanoseconds": 1e-9},
}
_MONTHS = {"month": 1, "months": 1, "year": 12, "years": 12, "common_years": 12}
_REAL_CALENDARS = ("standard", "gregorian", "proleptic_gregorian")
_EARLIEST, _LATEST = np.datetime64("1678", "s"), np.datetime64("2262", "s")  # of any xarray
_MOST_SECONDS = 1e12  # 30,000 years
_LIKELY_YEARS = (1500, 2500)
_MOST_UNNAMED_YEARS = 200
_REMEDY = "give it units such as 'days since 1990-01-01', or if each step is a year name it 'year'"


def _units(variable: Any) -> str:
    return str(variable.attrs.get("units", "")).strip()


def has_dates(variable: Any) -> bool:
    """Tell whether a variable's units are those of dates."""
    return bool(_RELATIVE.fullmatch(_units(variable))) or _units(variable).lower() in _ABSOLUTE


def is_named_year(name: str) -> bool:
    """Tell whether a dimension says that it counts years."""
    return bool(re.fullmatch(r"(?:\w+_)?years?|wy", name.lower()))


def _in_range(moments: NDArray[Any]) -> bool:
    return bool(((moments >= _EARLIEST) & (moments < _LATEST)).all())


def _of_parts(year: Any, month: Any, day: Any, seconds: Any, calendar: str) -> NDArray[Any]:
    if calendar in _REAL_CALENDARS:
        moments = Dates.of_parts(year, month, day, seconds).moments
        if _in_range(moments) and np.all(month) and np.all(day):
            return moments.astype("M8[ns]")
    make = np.vectorize(partial(cftime.datetime, calendar=calendar), [object])
    dates = make(year, month, day, seconds // 3600, seconds // 60 % 60)
    # Counting and decoding again gives the calendar's own class, which xarray needs.
    units = "minutes since 2000-01-01"
    return np.asarray(cftime.num2date(cftime.date2num(dates, units, calendar), units, calendar))


def _of_months(months: NDArray[Any], calendar: str) -> NDArray[Any]:
    """Date months that are counted from January of the year 0."""
    whole = np.floor(months + 0.02).astype(np.int64)  # twelfths of a year come rounded
    if np.unique(whole).size < np.unique(months).size:
        raise ValueError("a part of a month has no date")
    return _of_parts(whole // 12, whole % 12 + 1, 1, 0, calendar)


def _decoded(counts: NDArray[Any], units: str, calendar: str) -> NDArray[Any]:
    if scale := _ABSOLUTE.get(units.lower()):
        day, share = np.divmod(counts, 1)
        digits = day.astype(np.int64) * scale + {1: 0, 100: 1, 10_000: 101}[scale]
        seconds = np.minimum(np.round(1440 * share), 1439).astype(np.int64) * 60 * (scale == 1)
        return _of_parts(digits // 10_000, digits // 100 % 100, digits % 100, seconds, calendar)
    step, start = re.split(r"\s+since\s+", units, maxsplit=1, flags=re.IGNORECASE)
    if months := _MONTHS.get(step.lower()):
        # These are calendar months, as their writers mean, and not twelfths of a mean year.
        year, month = map(int, [*re.findall(r"\d+", start), "1"][:2])
        return _of_months(12 * year + month - 1 + months * counts, calendar)
    seconds = np.round(counts * _SECONDS[step.lower()])
    if np.abs(seconds).max() > _MOST_SECONDS:
        raise ValueError("too far from the start")
    start = re.sub(r"^(\d{4})$", r"\1-01", start)
    units = "seconds since " + re.sub(r"^(\d{4}-\d\d?)$", r"\1-01", start)
    if calendar in _REAL_CALENDARS:
        origin = int(
            np.round(cftime.date2num(cftime.datetime(1970, 1, 1, calendar=calendar), units))
        )
        moments = (seconds.astype(np.int64) - origin).astype("M8[s]")
        if _in_range(moments):
            return np.asarray(moments, "M8[ns]")
    return np.asarray(cftime.num2date(seconds.astype(np.int64), units, calendar))


def _undated(name: str, size: int, counts: NDArray[Any], notes: list[str]) -> None:
    """Let bare positions stand for years, unless they could well be months or days."""
    whole_years_of_months = size % 12 == 0 and size >= 48
    if (
        size > _MOST_UNNAMED_YEARS
        or whole_years_of_months
        or counts.max() > _LIKELY_YEARS[1]
        or re.search("mon|day|week|hour", name.lower())
    ):
        raise ReadError(f"{name} has no dates, and may not be annual; {_REMEDY}")
    notes.append(
        f"{name} has no dates, and each step is taken as a year; if it is not, give it units"
    )


def times_of(variable: Any, notes: list[str]) -> NDArray[Any] | None:
    """Return NumPy's dates, cftime's for other calendars, or years. None means bare positions."""
    name, units = str(variable.name), _units(variable)
    calendar = str(variable.attrs.get("calendar", "standard")).lower()
    try:
        if variable.dtype.kind in "OSU":
            texts = variable.values.astype(str)
            if np.char.str_len(texts).max() > len("1990"):
                if not _in_range(moments := texts.astype("M8[s]")):
                    raise ValueError("not dates")
                return np.asarray(moments.astype("M8[ns]"))
        counts = variable.values.astype(float)
        if not (np.abs(counts) < 2.0**63).all():
            raise ReadError(f"some steps of {name} have no time; drop them first")
        if has_dates(variable):
            return _decoded(counts, units, calendar)
        in_years = units.lower() in ("year", "years", "yr", "a") or is_named_year(name)
        if not in_years and units not in ("", "1"):
            raise ValueError("unknown units")
        if in_years or _LIKELY_YEARS[0] <= counts.min() <= counts.max() <= _LIKELY_YEARS[1]:
            whole = (counts % 1 == 0).all()
            return counts.astype(np.int64) if whole else _of_months(12 * counts, calendar)
    except ReadError:
        raise
    except (ValueError, KeyError, TypeError, OverflowError):
        how = f", in {units!r} of the calendar {calendar!r}," * bool(units)
        raise ReadError(f"the times of {name}{how} are not dates; {_REMEDY}") from None
    _undated(name, counts.size, counts, notes)
    return None
