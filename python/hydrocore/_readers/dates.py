"""Find the year of each row. Years serve the checks on a record; they never enter a fit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

_MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAME = rf"(?:{'|'.join(_MONTH_NAMES)})[a-z]*\.?"
_DAY = r"\d\d?(?:st|nd|rd|th)?"
_CLOCK = r"(?:[ t]+\d\d?:\d\d.*)?"
_SPELLINGS = [
    re.compile(spelling + _CLOCK)
    for spelling in (
        r"(?:wy ?)?(?P<year>\d{4})(?:\.0+|[-/]\d{4})?",
        rf"(?P<year>\d{{4}})[-/](?P<month>\d\d?|{_NAME})",
        rf"(?P<year>\d{{4}})[-/. ](?P<month>\d\d?|{_NAME})[-/. ]\d\d?",
        r"(?P<year>\d{4})(?P<month>[01]\d)[0-3]\d",
        rf"(?:{_DAY}[-. ]+)?(?P<month>{_NAME})[- ](?:{_DAY},? )?(?P<year>\d{{4}})",
        r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
        r"(?P<month>\d\d?)[-/.](?P<day>\d\d?)[-/.](?P<year>\d{4})",
    )
]
_OCTOBER = 10
_LATEST_YEAR = 2500  # larger numbers are more likely a spreadsheet's day counts


class Date(NamedTuple):
    """A month of 0 is unknown. The two months differ for a date such as 01/02/2024."""

    year: int
    month: int = 0
    month_if_day_first: int = 0


def parse_date(cell: str) -> Date | None:
    """Read a four-digit year, or a date that contains one."""
    for spelling in _SPELLINGS:
        match = spelling.fullmatch(cell.casefold())
        if match and int(match["year"]) <= _LATEST_YEAR:
            parts = match.groupdict()
            month = parts.get("month", "0")
            return Date(int(parts["year"]), _month(month), _month(parts.get("day", month)))
    return None


def parse_year(cell: str) -> Date | None:
    """Read a cell of a column named as years, which a simulation may count from 1."""
    if re.fullmatch(r"\d{1,4}|10000", cell):
        return Date(int(cell))
    return parse_date(cell)


def assign_years(dates: Sequence[Date], *, usgs: bool) -> list[int]:
    """Give each date of one site its year of record.

    The USGS water year starts in October. Other files do not say when their year starts, so
    take the month that leaves the fewest years with two peaks.
    """
    day_first = any(date.month_if_day_first and not date.month for date in dates)
    months = [date.month_if_day_first if day_first else date.month for date in dates]
    starts = [_OCTOBER] if usgs else [1, _OCTOBER, *range(2, 13)]
    choices = (
        [date.year + (1 < start <= month) for date, month in zip(dates, months, strict=True)]
        for start in starts
    )
    return max(choices, key=lambda years: len(set(years)))


def _month(text: str) -> int:
    if not text.isdigit():
        return _MONTH_NAMES.index(text[:3]) + 1
    return int(text) if int(text) <= len(_MONTH_NAMES) else 0
