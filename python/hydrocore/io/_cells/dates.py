"""Read a column of dates, with one order of day and month throughout."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hydrocore.io._cells.faults import Fault
from hydrocore.io._cells.labels import Cells, Labels, Rows, as_numpy, distinct
from hydrocore.io._cells.spellings import LATEST_YEAR, MONTH_NAMES, SPELLINGS, TRANSLATIONS
from hydrocore.io._options import ReadError, ReadOptions

YEAR, MONTH, DAY = range(3)
OCTOBER = 10
"""The month in which a water year usually starts."""
SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "s")
_SUMMER_ZONES = {"bst", "cest", "eest", "west", "mesz", "mest"}
_PARTS = ("year", "month", "day", "first", "second_part", "hour", "minute", "second")
Integers = NDArray[Any]


class Dates(NamedTuple):
    """A time for each row, by the clock as it is written. NaT marks a row that has none."""

    moments: NDArray[np.datetime64]
    """In seconds. A date that is not whole has the start of its month or year."""
    known: Integers
    """`YEAR`, `MONTH` or `DAY`: the finest part that is given."""
    offsets: Integers | None = None
    """The seconds by which each clock is ahead of some fixed one, if the file says."""

    @classmethod
    def whole(cls, moments: NDArray[np.datetime64]) -> "Dates":
        """Take dates that all have their day."""
        return cls(
            moments.astype("M8[s]", copy=False), np.broadcast_to(np.int8(DAY), moments.shape)
        )

    @classmethod
    def of_parts(cls, year: Any, month: Any = 0, day: Any = 0, seconds: Any = 0) -> "Dates":
        """Make dates of whole numbers. A month or day of 0 is unknown; a false date is NaT."""
        year, month, day = np.broadcast_arrays(
            *(np.asarray(x, np.int64) for x in (year, month, day))
        )
        known = np.where(month == 0, YEAR, np.where(day == 0, MONTH, DAY)).astype(np.int8)
        months = (12 * (year - 1970) + np.maximum(month - 1, 0)).astype("M8[M]")
        days = months.astype("M8[D]") + np.where(known == DAY, day - 1, 0)
        exists = (year >= 0) & (year <= 20_000) & (month >= 0) & (month <= 12) & (day >= 0)
        exists &= (day <= 31) & (days < (months + 1).astype("M8[D]"))
        moments = days.astype("M8[s]") + np.where(known == DAY, seconds, 0).astype("m8[s]")
        return cls(np.where(exists, moments, np.datetime64("NaT", "s")), known)

    @classmethod
    def joined(cls, parts: Sequence["Dates"]) -> "Dates":
        """Put rows one after another."""
        moments, known = (np.concatenate([part[i] for part in parts]) for i in (0, 1))
        if all(part.offsets is None for part in parts):
            return cls(moments, known)
        each = (np.zeros(p.known.size, np.int32) if p.offsets is None else p.offsets for p in parts)
        return cls(moments, known, np.concatenate(list(each)))

    def taken(self, rows: Rows) -> "Dates":
        """Keep some rows."""
        offsets = None if self.offsets is None else self.offsets[rows]
        return Dates(self.moments[rows], self.known[rows], offsets)

    def months(self) -> Integers:
        """Count each row's month from January of the year 0."""
        days = self.moments.view(np.int64) // 86_400
        first, last = int(days.min(initial=0)), int(days.max(initial=0))
        if last - first >= days.size:
            return np.asarray(days.view("M8[D]").astype("M8[M]").view(np.int64) + 12 * 1970)
        # NumPy's calendar is slow, so each day goes through it once.
        table = np.arange(first, last + 1).astype("M8[D]").astype("M8[M]").astype(np.int32)
        days -= first
        return np.asarray((table + 12 * 1970)[days])


def summer_shift(zone: str) -> int:
    """Return the seconds by which a named zone is ahead of its standard time."""
    return 3600 * (zone.lower().endswith("dt") or zone.lower() in _SUMMER_ZONES)


def _offset(text: str) -> int:
    digits = text[1:].replace(":", "").ljust(4, "0")
    return (3600 * int(digits[:2]) + 60 * int(digits[2:])) * (-1 if text[:1] == "-" else 1)


def _number(text: str) -> int:
    return int(text or 0) if text[:1] <= "9" else MONTH_NAMES.index(text[:3]) + 1


def _mapped(cells: Cells, convert: Any) -> Integers:
    """Convert a part of the dates, which has few distinct values."""
    labels = Labels.of(cells)
    return np.asarray(np.array(list(map(convert, labels.names)), np.int32)[labels.places])


def _all_match(cells: Cells, pattern: str) -> bool:
    return bool(pc.all(pc.match_substring_regex(cells, f"^(?:{pattern})$")).as_py())


def _spelled_parts(cells: Cells) -> dict[str, Integers]:
    """Find the parts of each cell. The year is -1 where no spelling fits."""
    names = (*_PARTS, "half", "offset", "short_year", "is_pair")
    parts = {name: np.zeros(len(cells), np.int32) for name in names}
    parts["year"] -= 1
    rest, texts = np.arange(len(cells)), pc.utf8_lower(cells)
    for turn, spelling in enumerate(2 * SPELLINGS):
        if not rest.size:
            break
        for pattern, replacement in TRANSLATIONS if turn == len(SPELLINGS) else ():
            texts = pc.replace_substring_regex(texts, pattern, replacement)
        found = pc.extract_regex(texts, spelling)
        fits = as_numpy(found.is_valid()).copy()
        fits[fits] = _mapped(found.filter(fits).field("year"), int) <= LATEST_YEAR
        found, rows, rest = found.filter(fits), rest[fits], rest[~fits]
        texts = texts.filter(~fits)
        given = {field.name: found.field(field.name) for field in found.type}
        for name in given.keys() & set(_PARTS):
            parts[name][rows] = _mapped(given[name], _number)
        parts["short_year"][rows] = _mapped(given["year"], len) == 2
        parts["is_pair"][rows] = "first" in given
        if "half" in given:
            parts["half"][rows] = _mapped(given["half"], ("", "am", "pm").index)
            offsets = _mapped(given["offset"], _offset)
            parts["offset"][rows] = np.where(offsets, offsets, _mapped(given["zone"], summer_shift))
    return parts


class _Column(NamedTuple):
    """Distinct cells, and the way back to their rows."""

    cells: Cells
    places: Integers
    lines: Integers

    def first(self, holds: NDArray[Any]) -> tuple[int, str] | None:
        """Return the line and the text of the first row whose cell is marked."""
        if not holds.any() or not (rows := holds.astype(bool)[self.places]).any():
            return None
        row = int(rows.argmax())
        return int(self.lines[row]), self.cells[int(self.places[row])].as_py()


def _day_is_first(
    parts: dict[str, Integers], column: _Column, order: str | None, notes: list[str]
) -> bool:
    if order is not None:
        return order == "dmy"
    first, second = parts["first"], parts["second_part"]
    day_first, month_first = column.first(first > 12), column.first(second > 12)
    if day_first and month_first:
        raise ReadError(
            f"line {day_first[0]} has the day first, {day_first[1]!r}, but line {month_first[0]} "
            f"the month, {month_first[1]!r}; correct one of them"
        )
    if not (day_first or month_first) and (unclear := column.first(first != second)):
        # Hardly a record has each day on the first of January to the twelfth, and no other.
        if np.unique(first[first > 0]).size == 12 and np.unique(second[second > 0]).size == 1:
            return False
        if np.unique(second[second > 0]).size == 12 and np.unique(first[first > 0]).size == 1:
            return True
        if _all_match(column.cells, r"\d\d\.\d\d\.\d{4}.*"):
            notes.append(
                f"line {unclear[0]}: {unclear[1]!r} is read with the day first, as dates with dots "
                "are written; if it is the month, give --date-order mdy"
            )
            return True
        raise ReadError(
            f"line {unclear[0]}: {unclear[1]!r} could have the day or the month first; pass "
            f"--date-order dmy or --date-order mdy"
        )
    return bool(day_first)


def _last_year_by_leap_day(years: Integers, months: Integers, days: Integers) -> int | None:
    """Place an unbroken run of two-digit years that has 29 February 00: 1900 had no such day."""
    lacking = np.setdiff1d(np.arange(100), years)
    is_run = lacking.size > 0 and lacking[-1] - lacking[0] + 1 == lacking.size
    has_leap_day = ((years == 0) & (months == 2) & (days == 29)).any()
    return 1999 + int(lacking[0]) if is_run and has_leap_day else None


def _spelled(
    column: _Column, options: ReadOptions, notes: list[str]
) -> tuple[Dates, NDArray[np.bool_]]:
    """Read the distinct cells, and say which are spelled like no date."""
    parts = _spelled_parts(column.cells)
    year, hour = parts["year"], parts["hour"]
    pair = parts["first"], parts["second_part"]
    short, last_year = column.first(parts["short_year"]), options.last_year
    if short and last_year is None:
        spans = (_last_year_by_leap_day(year, *each) for each in (pair, pair[::-1]))
        last_year = next(filter(None, spans), None)
    if short:
        if last_year is None:
            raise ReadError(
                f"line {short[0]}: {short[1]!r} has no century; give the record's --last-year"
            )
        year = np.where(parts["short_year"], last_year - (last_year - year) % 100, year)
    day, month = pair if _day_is_first(parts, column, options.date_order, notes) else pair[::-1]
    on_the_clock = (hour <= 24) & (parts["minute"] <= 59) & (parts["second"] <= 60)
    hour = np.where(parts["half"], hour % 12 + 12 * (parts["half"] - 1), hour)
    dates = Dates.of_parts(
        np.where(on_the_clock, year, -1),
        np.where(parts["is_pair"], month, parts["month"]),
        np.where(parts["is_pair"], day, parts["day"]),
        3600 * hour + 60 * parts["minute"] + parts["second"],
    )
    return dates._replace(offsets=parts["offset"] if parts["offset"].any() else None), year < 0


def _counted(cells: Cells, years: bool, epoch: np.datetime64) -> Dates | None:
    """Read cells that are all bare years, spans of two years, or a spreadsheet's days."""
    if years and _all_match(cells, r"\d{4}[-/]\d\d"):
        # 1999/00 and 2000/01 are years here, though elsewhere they would be months.
        start, end = (_mapped(pc.utf8_slice_codeunits(cells, *at), int) for at in ((0, 4), (5, 7)))
        return Dates.of_parts(start) if ((start + 1) % 100 == end).all() else None
    if years and _all_match(cells, r"\d{1,4}|10000"):
        return Dates.of_parts(_mapped(cells, int))
    if not years and _all_match(cells, r"[1-7]?\d{4}(?:[.,]\d+)?"):
        days = as_numpy(pc.replace_substring(cells, ",", ".").cast(pa.float64()))
        if days.max() > LATEST_YEAR:
            return Dates.whole(epoch + np.round(86_400 * days).astype("m8[s]"))
    return None


def parse_dates(
    cells: Cells,
    lines: Integers,
    options: ReadOptions,
    notes: list[str] | None = None,
    *,
    years: bool = False,
    epoch: np.datetime64 = SPREADSHEET_EPOCH,
) -> tuple[Dates, Fault | None]:
    """Read a column. One of `years` may count from 1, as simulations do."""
    if not pa.types.is_dictionary(cells.type):
        try:
            cells[:100].cast(pa.timestamp("s"))  # a failure is slow on a long column
            return Dates.whole(as_numpy(cells.cast(pa.timestamp("s")))), None
        except pa.ArrowInvalid:
            pass
    names, places = distinct(cells)
    used = np.bincount(places, minlength=len(names)) > 0
    column = _Column(names.filter(used), (np.cumsum(used, dtype=np.int32) - 1)[places], lines)
    if (dates := _counted(column.cells, years, epoch)) is not None:
        return dates.taken(column.places), None
    dates, unspelled = _spelled(column, options, [] if notes is None else notes)
    lacking, dates = np.isnat(dates.moments), dates.taken(column.places)
    if not lacking.any():
        return dates, None
    rows = np.flatnonzero(lacking[column.places])
    place = int(column.places[rows[0]])
    text = column.cells[place].as_py()
    if unspelled[place]:
        remedy = "write it as 1950 or 1950-03-27, or check --date-column"
        if text[:1].isalpha():
            remedy += "; if another table starts there, give each a file of its own"
        return dates, Fault(rows, f"{text!r} is not a year or date", remedy)
    return dates, Fault(rows, f"there is no such date as {text!r}", "correct it")
