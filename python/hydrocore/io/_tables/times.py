"""Which columns hold the time, and the dates that they make."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from hydrocore.io._cells.dates import DAY, OCTOBER, Dates, parse_dates, summer_shift
from hydrocore.io._cells.faults import Fault
from hydrocore.io._cells.labels import as_numpy, plain
from hydrocore.io._cells.numbers import is_missing
from hydrocore.io._cells.spellings import MONTH_NAMES, is_clock
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._quantities import measured_by
from hydrocore.io._tables import contents
from hydrocore.io._tables.names import (
    date_part,
    is_site_label,
    names_date,
    names_flag,
    names_record_keeping,
    names_water_year,
    names_year,
    normalise,
)
from hydrocore.io._tables.table import Table

_BAD = -1
_BARE_CLOCK = r"^(\d\d)(\d\d)$", r"\1:\2"


@dataclass(frozen=True)
class Times:
    """Positions in the table, from 0."""

    date: int | None = None
    year: int | None = None
    """Alone, with its parts, or beside whole dates to say to what year of record they belong."""
    parts: dict[str, int] = field(default_factory=dict)
    """Any of "month", "day", "doy", "hour", "minute", "clock" and "zone"."""
    unnamed_month: bool = False
    """Whether only the numbers 1 to 12 show the months."""

    @property
    def main(self) -> int | None:
        """The column that every row of data has."""
        return self.year if self.date is None else self.date

    @property
    def columns(self) -> set[int]:
        """All of them."""
        return {each for each in (self.date, self.year, *self.parts.values()) if each is not None}


def _date_column(table: Table, free: list[int]) -> int | None:
    """Take a named column of dates; else the one that has most, as a date of entry has few."""
    own = [i for i in free if not names_record_keeping(table.names[i])]
    # A USGS file has other dates too, such as that of the highest stage.
    named = [i for i in own if normalise(table.names[i]) in ("peak dt", "peak date")]
    named += [i for i in own if names_date(table.names[i]) or normalise(table.names[i]) == "time"]
    if whole := [i for i in named if contents.holds_dates(table, i, names_date(table.names[i]))]:
        return whole[0]
    if broken := [i for i in named if names_date(table.names[i])]:
        return None if any(map(names_year, table.names)) else broken[0]
    found = [
        i
        for i in own[:50]
        if not (
            names_year(name := table.names[i]) or measured_by(name).quantity or is_site_label(name)
        )
        and contents.holds_dates(table, i)
    ]
    whole = [i for i in found if not contents.holds_years(table, i)]
    if whole:
        return max(whole, key=lambda i: len(set(table.sample(i))))
    return found[0] if found and not any(map(names_year, table.names)) else None


def _year_column(table: Table, free: list[int], with_dates: bool) -> int | None:
    named = [i for i in free if names_year(table.names[i])]
    # Beside dates the water year says more, and with a month the calendar's does.
    by_calendar = not with_dates and any(map(date_part, table.names))
    return min(named, key=lambda i: names_water_year(table.names[i]) == by_calendar, default=None)


def _span(table: Table, column: int) -> tuple[int, int, int]:
    """Return the least, the largest and the count of a column's distinct whole numbers."""
    if not contents.whole_numbers(table, column):
        return _BAD, _BAD, 0
    values = {_whole(name) for name in table.labels(column).names[:1000]} - {_BAD}
    return min(values, default=_BAD), max(values, default=_BAD), len(values)


def _unnamed_parts(
    table: Table, year: int, free: list[int], parts: dict[str, int]
) -> dict[str, int]:
    """Find the parts of a date beside a year that repeats, by the numbers that they run through."""
    years = table.sample(year)[:300]
    if 2 * len(set(years)) > len(years):
        return {}
    found: dict[str, int] = {}
    for way in (1, -1):
        column = year + way
        while column in free and not (
            measured_by(table.names[column]).quantity or names_flag(table.names[column])
        ):
            (least, largest, count), has = _span(table, column), {*parts, *found}
            if column in parts.values():
                pass
            elif least >= 1 and largest <= 12 and "month" not in has and "doy" not in has:
                found["month"] = column
            elif least >= 1 and largest <= 31 and "day" not in has and 2 * count > largest - least:
                found["day"] = column
            elif least >= 1 and 31 < largest <= 366 and count == largest - least + 1 and not has:
                found["doy"] = column
            elif (
                least >= 0
                and largest in (23, 24)
                and {"day", "doy"} & has
                and "hour" not in has
                and count >= 24
            ):
                found["hour"] = column
            else:
                break
            column += way
    every = parts | found
    is_whole = "doy" in every or {"month", "day"} <= every.keys()
    if "day" in found and len(free) - len(every) < 1:  # the last column must be the values
        del found["day"]
        is_whole = False
    if is_whole or (
        "month" in found and "day" not in every and _span(table, found["month"])[2] == 12
    ):
        return found
    return {}


def find_times(table: Table, named: int | None, taken: Collection[int | None]) -> Times:
    """Find the time. `named` is the column that an option gives, which may be a year with parts."""
    free = [i for i in range(len(table.names)) if i not in taken and i != named]
    date = _date_column(table, free) if named is None else named
    year = (
        _year_column(table, [i for i in free if i != date], date is not None)
        if named is None
        else None
    )
    if (
        date is not None
        and year is None
        and (names_year(table.names[date]) or contents.holds_years(table, date))
    ):
        date, year = None, date
    free = [i for i in free if i not in (date, year)]
    parts = {part: i for i in reversed(free) if (part := date_part(table.names[i]))}
    parts = {
        part: i
        for part, i in parts.items()
        if (part == "month" and not contents.holds_numbers(table, i))
        or 0 <= _span(table, i)[1] <= (366 if "d" in part else 60)
    }
    if "hour" not in parts:
        parts.pop("minute", None)  # a minimum
    if "day" in parts and "month" not in parts and _span(table, parts["day"])[1] > 31:
        parts["doy"] = parts.pop("day")
    unnamed = _unnamed_parts(table, year, free, parts) if date is None and year is not None else {}
    parts |= unnamed
    free = [i for i in free if i not in parts.values()]
    if date is not None or parts:
        free = [i for i in free if normalise(table.names[i]) != "peak tm"]  # given for some only
        beside = max([date or 0, *parts.values()]) + 1
        timed = table.named(lambda name: name in ("time", "hour"))
        clocks = [i for i in (*timed, beside) if i in free and contents.holds_clocks(table, i)]
        clocks += [i for i in timed if i in free and contents.holds_bare_clocks(table, i)]
        parts |= {"clock": clocks[0]} if clocks else {}
        zones = table.named(lambda name: name in ("tz cd", "tz", "timezone"))
        parts |= {"zone": zones[0]} if zones else {}
    return Times(date, year, parts, unnamed.keys() == {"month"} and "day" not in parts)


def times_beside(table: Table, times: Times, value: int) -> int | None:
    """Find the time of values that belong to a second table, set to the right of the first."""
    if times.main is None:
        return None
    start = max(i for i in times.columns if i < value or i == times.main)
    for column in range(value - 1, start + 1, -1):
        name = table.names[column]
        is_named = names_date(name) or names_year(name) or name == table.names[times.main]
        if (
            is_named
            and not names_record_keeping(name)
            and contents.holds_dates(table, column, True)
        ):
            follows_values = any(contents.holds_numbers(table, i) for i in range(start + 1, column))
            if follows_values and table.sample(column) != table.sample(times.main):
                return column
    return None


def _whole(cell: str) -> int:
    """Read a part of a date. A missing one is 0, which is unknown."""
    text = cell.lower().removesuffix(".0")
    if text.isascii() and text.isdigit() and len(text) < 6:
        return int(text)
    if text[:3] in MONTH_NAMES:
        return MONTH_NAMES.index(text[:3]) + 1
    return 0 if is_missing(cell) else _BAD


def _part(table: Table, times: Times, name: str, read: Any = _whole) -> Any:
    if name not in times.parts:
        return 0
    labels = table.labels(times.parts[name])
    if len(labels.names) > 100_000:
        raise ReadError(f"{table.label(times.parts[name])} is not a {name}; check --date-column")
    return np.array(list(map(read, labels.names)), np.int32)[labels.places]


def _has_spans(table: Table, column: int) -> bool:
    """Tell whether years are written as 1980/81."""
    return contents.share(table, column, re.compile(r"\d{4}[-/]\d{2,4}").fullmatch) > contents.MOST


def _start_of_water_year(table: Table, times: Times, years: NDArray[Any], months: Any) -> int:
    """Return the month in which the column's year starts, by its rows or else by its name."""
    if not np.ndim(months) or times.year is None:
        return 1
    follows = months[1:] == months[:-1] % 12 + 1
    starts = months[1:][follows & (np.diff(years) == 1)]
    crossings = np.count_nonzero(follows & (months[1:] == 1) & (np.diff(years) == 0))
    if (
        crossings
        and starts.size
        and 10 * np.count_nonzero(follows) > 9 * np.count_nonzero(np.diff(months))
    ):
        return int(np.bincount(starts).argmax())
    is_water_year = names_water_year(table.names[times.year]) or _has_spans(table, times.year)
    return OCTOBER if is_water_year else 1


def _from_parts(
    table: Table, times: Times, years: NDArray[Any], notes: list[str]
) -> tuple[Dates, int]:
    """Return the dates, and the month in which the column's year starts."""
    month, day = _part(table, times, "month"), _part(table, times, "day")
    if "doy" in times.parts and "month" not in times.parts:
        start, count = Dates.of_parts(years, 1, 1), _part(table, times, "doy")
        dates = start._replace(moments=start.moments + (count - 1).astype("m8[D]"))
        if names_water_year(table.names[times.year or 0]):
            raise ReadError("a day of the year needs the calendar year; give the table whole dates")
        exists = (count > 0) & (dates.months() // 12 == years)
        return dates._replace(moments=np.where(exists, dates.moments, np.datetime64("NaT"))), 1
    start_month = _start_of_water_year(table, times, years, month)
    if start_month > 1:
        notes.append(
            f"{table.label(times.year or 0)} is read as a year that starts in month {start_month}, "
            "and is named for the year in which it ends"
        )
    return Dates.of_parts(
        years - ((month >= start_month) & (start_month > 1)), month, day
    ), start_month


def _first_fault(table: Table, times: Times, dates: Dates, earlier: Fault | None) -> Fault | None:
    rows = np.flatnonzero(np.isnat(dates.moments))
    if not rows.size or (earlier and earlier.rows[0] == rows[0]):
        return earlier and earlier._replace(rows=rows)
    text = " ".join(table.cells(i, rows[:1])[0] for i in sorted(times.columns))
    remedy = "correct it"
    if rows.size > 3:
        remedy = "if the months are not the calendar's, give the table a column of whole dates"
    return Fault(rows, f"there is no such date as {text!r}", remedy)


def read_times(
    table: Table, times: Times, options: ReadOptions, notes: list[str]
) -> tuple[Dates | None, NDArray[Any] | None, Fault | None]:
    """Return the dates, any years of record that are given, and the rows that have no time."""
    if times.main is None:
        return None, None, None
    years, fault = None, None
    if times.year is not None:
        dates, fault = parse_dates(table.columns[times.year], table.lines, options, years=True)
        years = (
            np.where(np.isnat(dates.moments), _BAD, dates.months() // 12)
            if fault
            else dates.months() // 12
        )
        if {"month", "doy"} & times.parts.keys():
            years += _has_spans(table, times.year)  # to the year in which each ends
            dates, start_month = _from_parts(
                table, times, years, notes if times.date is None else []
            )
            years = years if start_month > 1 or times.date is not None else None
        elif times.date is None:
            years = None
    if times.date is not None:
        cells = table.columns[times.date]
        if "clock" in times.parts:
            clocks = plain(table.columns[times.parts["clock"]])
            clocks = pc.replace_substring_regex(clocks, *_BARE_CLOCK)
            clocks = pc.if_else(pc.match_substring_regex(clocks, r"^\d"), clocks, "")
            cells = pc.utf8_rtrim_whitespace(pc.binary_join_element_wise(plain(cells), clocks, " "))
        whole, own = parse_dates(cells, table.lines, options, notes, epoch=table.epoch)
        if own and times.year is not None:  # a date that is not known in full may be left empty
            blank = as_numpy(pc.is_in(plain(cells), pc.cast(["", "NA", "NaT"], "string")))
            whole = Dates(
                *(np.where(blank, *pair) for pair in zip(dates[:2], whole[:2], strict=True))
            )
        if years is not None and fault:
            whole = whole._replace(
                moments=np.where(years == _BAD, np.datetime64("NaT"), whole.moments)
            )
        dates, fault = whole, own or fault
    elif "clock" in times.parts:
        seconds = _part(table, times, "clock", _seconds)
        dates = dates._replace(moments=dates.moments + seconds.astype("m8[s]"))
    if "hour" in times.parts and "clock" not in times.parts and (dates.known == DAY).all():
        seconds = 3600 * _part(table, times, "hour") + 60 * _part(table, times, "minute")
        if not (dates.moments.view(np.int64) % 86_400).any():
            dates = dates._replace(moments=dates.moments + seconds.astype("m8[s]"))
    if "zone" in times.parts:
        dates = dates._replace(offsets=_part(table, times, "zone", summer_shift))
    return dates, years, _first_fault(table, times, dates, fault) if fault or times.parts else None


def _seconds(cell: str) -> int:
    if not is_clock(cell := re.sub(*_BARE_CLOCK, cell)):
        return 0
    hour, minute = int(cell.split(":")[0]), int(cell.split(":")[1][:2])
    half = [mark in cell.lower() for mark in ("am", "pm")]
    return 3600 * (hour % 12 + 12 * half[1] if any(half) else hour) + 60 * minute
