"""Read a column of dates, with one order of day and month throughout."""

import datetime
import functools
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hydrocore.io._options import ReadError, ReadOptions

MONTH_NAMES = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NAME = rf"(?:{'|'.join(MONTH_NAMES)})[a-z]*\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_CLOCK = (
    r"(?:,?[ t]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap]m)? ?(?:[a-z]{1,4})?(?:[-+]\d\d:?\d\d)?)?"
)
_SPELLINGS = [
    re.compile(_WEEKDAY + spelling + _CLOCK)
    for spelling in (
        rf"(?P<year>\d{{4}})[-/. ](?P<month>\d\d?|{_NAME})[-/. ]{_DAY}",
        r"(?:wy ?)?(?P<year>\d{4})(?:[.,]0+)?",
        r"(?P<year>\d{4})[-/](?P<end>\d{4}|1[3-9]|[2-9]\d)",
        rf"(?P<year>\d{{4}})[-/](?P<month>\d\d?|{_NAME})",
        r"(?P<year>\d{4})(?P<month>[01]\d)(?P<day>[0-3]\d)",
        rf"{_DAY}[-./ ]*(?P<month>{_NAME})[-/, ]*(?P<year>\d{{4}}|\d\d)",
        rf"(?P<month>{_NAME})[- ](?:{_DAY}[,-]? ?(?<!\d))?(?P<year>\d{{4}})",
        r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
        r"(?P<first>\d\d?)(?P<mark>[-/.]) ?(?P<second_part>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
    )
]
_OCTOBER = 10
_LATEST_YEAR = 2500  # larger numbers are more likely a spreadsheet's day counts
_SPREADSHEET_EPOCH = datetime.datetime(1899, 12, 30)


class Date(NamedTuple):
    """A month or day of 0 is unknown."""

    year: int
    month: int = 0
    day: int = 0
    seconds: int = 0

    def moment(self) -> datetime.datetime | None:
        """Return the date, if it is whole. One that does not exist raises ValueError."""
        start = datetime.datetime(max(self.year, 1), self.month or 1, self.day or 1)
        return start + datetime.timedelta(seconds=self.seconds) if self.month and self.day else None


@functools.lru_cache(1 << 16)
def _parts(cell: str) -> dict[str, str] | None:
    for spelling in _SPELLINGS:
        match = spelling.fullmatch(cell.casefold())
        if match and int(match["year"]) <= _LATEST_YEAR:
            return {name: text for name, text in match.groupdict().items() if text}
    return None


def is_date(cell: str) -> bool:
    """Tell whether the cell is a four-digit year, or spelled like a date."""
    return _parts(cell) is not None


def year_in(cell: str) -> int | None:
    """Return the year of a date, whatever its day and month; 2000 for one of two digits."""
    parts = _parts(cell)
    return None if parts is None else int(parts["year"]) if len(parts["year"]) == 4 else 2000


def _day_is_first(
    parts: Mapping[int, dict[str, str]], cells: Mapping[int, str], order: str | None
) -> bool:
    if order is not None:
        return order == "dmy"
    pairs = {
        line: (int(each["first"]), int(each["second_part"]))
        for line, each in parts.items()
        if "first" in each
    }
    day_first, month_first = (
        next((line for line, pair in pairs.items() if pair[i] > 12), None) for i in (0, 1)
    )
    if day_first and month_first:
        raise ReadError(
            f"line {day_first} has the day first, {cells[day_first]!r}, but line {month_first} "
            f"the month, {cells[month_first]!r}; correct one of them"
        )
    unclear = next((line for line, (first, second) in pairs.items() if first != second), None)
    if unclear and not (day_first or month_first):
        raise ReadError(
            f"line {unclear}: {cells[unclear]!r} could have the day or the month first; pass "
            f"--date-order dmy or --date-order mdy"
        )
    return bool(day_first)


def _date(parts: dict[str, str], day_first: bool, last_year: int | None) -> Date:
    month, day, year = parts.get("month", "0"), parts.get("day", "0"), int(parts["year"])
    if "first" in parts:
        day, month = (parts["first"], parts["second_part"])[:: 1 if day_first else -1]
    if len(parts["year"]) == 2 and last_year:
        year = last_year - (last_year - year) % 100
    hour, minute, second = (int(parts.get(name, 0)) for name in ("hour", "minute", "second"))
    if hour > 24 or minute > 59 or second > 60:
        raise ValueError
    hour = hour % 12 + 12 * (parts["half"] == "pm") if "half" in parts else hour
    date = Date(
        year,
        int(month) if month.isdigit() else MONTH_NAMES.index(month[:3]) + 1,
        int(day),
        3600 * hour + 60 * minute + second,
    )
    date.moment()
    return date


def parse_dates(
    cells: Mapping[int, str], options: ReadOptions, *, years: bool = False
) -> dict[int, Date]:
    """Turn text by line into dates. A column of `years` may count from 1, as simulations do."""
    if years:
        # 1999/00 and 2000/01 are years here, though elsewhere they would be months.
        spans = [re.fullmatch(r"(\d{4})[-/](\d\d)", cell) for cell in cells.values()]
        if all(span and (int(span[1]) + 1) % 100 == int(span[2]) for span in spans):
            return {line: Date(int(cell[:4])) for line, cell in cells.items()}
        if all(re.fullmatch(r"\d{1,4}|10000", cell) for cell in cells.values()):
            return {line: Date(int(cell)) for line, cell in cells.items()}
    elif all(re.fullmatch(r"[1-7]?\d{4}([.,]\d+)?", cell) for cell in cells.values()):
        days = {line: float(cell.replace(",", ".")) for line, cell in cells.items()}
        if max(days.values(), default=0) > _LATEST_YEAR:
            moments = {
                line: _SPREADSHEET_EPOCH + datetime.timedelta(seconds=round(86400 * day))
                for line, day in days.items()
            }
            return {
                line: Date(at.year, at.month, at.day, 3600 * at.hour + 60 * at.minute + at.second)
                for line, at in moments.items()
            }
    parts = {}
    for line, cell in cells.items():
        if (found := _parts(cell)) is None:
            raise ReadError(
                f"line {line}: {cell!r} is not a year or date; write it as 1950 or 1950-03-27, or "
                f"check --date-column"
            )
        if len(found["year"]) == 2 and options.last_year is None:
            raise ReadError(f"line {line}: {cell!r} has no century; give the record's --last-year")
        parts[line] = found
    day_first, dates = _day_is_first(parts, cells, options.date_order), {}
    for line, found in parts.items():
        try:
            dates[line] = _date(found, day_first, options.last_year)
        except ValueError:
            raise ReadError(f"line {line}: there is no such date as {cells[line]!r}") from None
    return dates


def assign_years(dates: Sequence[Date], start_month: int | None) -> list[int]:
    """Give each annual peak of one site its year, named for the one in which that ends.

    If the file does not say when its year starts, take the month that leaves the fewest years with
    two peaks.
    """
    starts = [start_month] if start_month else [1, _OCTOBER, *range(2, 13)]
    choices = ([date.year + (1 < start <= date.month) for date in dates] for start in starts)
    return max(choices, key=lambda years: len(set(years)))
