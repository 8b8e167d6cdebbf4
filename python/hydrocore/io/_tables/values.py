"""Decide which columns hold the values, the time, the site and the codes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice, pairwise

from hydrocore.io._dates import MONTH_NAMES, is_date, year_in
from hydrocore.io._names import (
    is_site_label,
    names_date,
    names_flow,
    names_site,
    names_year,
    normalise,
)
from hydrocore.io._numbers import is_number
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._table import Table

_EARLIEST_YEAR = 1500
_MOST = 0.8  # the share of cells that must agree; footers and gaps make up the rest
_CODES = re.compile(r"peak cd|sym(bol)?|flags?|codes?|qualifiers?|quality( code)?")


@dataclass(frozen=True)
class Columns:
    """Positions in the table, from 0."""

    values: tuple[int, ...]
    """Several if each is a site."""
    time: tuple[int, ...]
    """A date and perhaps a clock; or a year, a month and perhaps a day."""
    site: int | None
    codes: int | None
    year: int | None
    """A year beside whole dates, which says to what year of record they belong."""


def choose_columns(table: Table, options: ReadOptions) -> Columns:
    """Take the columns that the options name, and find the rest."""
    value, site, date = (
        _look_up(table, wanted, flag)
        for wanted, flag in (
            (options.column, "--column"),
            (options.site_column, "--site-column"),
            (options.date_column, "--date-column"),
        )
    )
    site = _find_site(table, value) if site is None else site
    time, year = ((date,), None) if date is not None else _find_time(table, {value, site})
    codes = _first(table, _CODES)
    taken = {
        *time,
        year,
        site,
        codes,
        *_named(table, lambda name: bool(re.fullmatch("month|day|id|param", normalise(name)))),
    }
    values = _find_values(table, taken, site is None, options.wide) if value is None else (value,)
    own = _first(table, re.compile(re.escape(normalise(table.names[values[0]])) + " cd"))
    return Columns(values, time, site, codes if own is None else own, year)


def _look_up(table: Table, wanted: str | None, flag: str) -> int | None:
    if wanted is None:
        return None
    matches = _named(table, lambda name: name == wanted) or _named(
        table, lambda name: normalise(name) == normalise(wanted)
    )
    if len(matches) == 1:
        return matches[0]
    if re.fullmatch(r"[0-9]{1,6}", wanted) and 1 <= int(wanted) <= len(table.names):
        return int(wanted) - 1
    raise ReadError(
        f"{wanted!r} matches {len(matches) or 'no'} columns; give {flag} a name or number from "
        f"{_listing(table, list(range(len(table.names))))}"
    )


def _find_site(table: Table, value: int | None) -> int | None:
    named = [column for column in _named(table, names_site) if column != value]
    if named:
        # The finest division, so that two gauges on one river are not pooled.
        return max(named, key=lambda column: len(set(table.cells(column).values())))
    for column in _named(table, lambda name: normalise(name) == "id"):
        cells = table.cells(column).values()
        if len(set(cells)) < _MOST * len(cells):  # else it numbers the rows
            return column
    return None


def _find_time(table: Table, taken: set[int | None]) -> tuple[tuple[int, ...], int | None]:
    def first(columns: list[int]) -> int | None:
        return next((column for column in columns if column not in taken), None)

    year, month, day = (
        first(_named(table, names_year)),
        _first(table, re.compile("month|mon?|mnth|mm")),
        _first(table, re.compile("day|dd")),
    )
    # A USGS file has other dates too, such as that of the highest stage.
    date = first(
        _named(table, lambda name: normalise(name) in ("peak dt", "peak date"))
        + _named(table, names_date)
    )
    if year is not None and month is not None and date is None:
        return ((year, month) if day is None else (year, month, day)), None
    if year is not None and (date is None or not _holds_dates(table, date)):
        return (year,), None
    if date is None:
        date = first(
            [
                column
                for column, name in enumerate(table.names)
                if not names_flow(name) and not is_site_label(name) and _holds_dates(table, column)
            ]
        )
    if date is None:
        return (), None
    clock = _first(table, re.compile("time|hour"))
    timed = (
        clock not in (None, date)
        and clock is not None
        and all(
            re.fullmatch(r"\d\d?:\d\d(:\d\d)?( ?[AaPp][Mm])?", cell)
            for cell in _sample(table, clock)[2:-5] or [""]
        )
    )
    return ((date, clock) if timed and clock is not None else (date,)), year


def _sample(table: Table, column: int) -> list[str]:
    return [row[column] for row in islice(table.rows.values(), 500)]


def _holds_dates(table: Table, column: int) -> bool:
    cells = _sample(table, column)
    years = [year for cell in cells if (year := year_in(cell)) and year >= _EARLIEST_YEAR]
    if len(years) < max(2, _MOST * len(cells)):
        return False
    if not any(is_number(cell) and is_date(cell) for cell in cells):
        return True
    # Flows can look like years, but they do not come in order.
    steps = [later - earlier for earlier, later in pairwise(years)]
    return max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps)) >= _MOST * len(
        steps
    )


def _find_values(
    table: Table, taken: set[int | None], may_be_wide: bool, wide: bool
) -> tuple[int, ...]:
    free = [column for column in range(len(table.names)) if column not in taken]
    for pattern in ("peak va", ".*00060 00003", ".*00060"):  # USGS: peaks, daily means, instants
        if usgs := [
            column for column in free if re.fullmatch(pattern, normalise(table.names[column]))
        ]:
            free = usgs
            break
    numeric = [
        column for column in free if any(is_number(row[column]) for row in table.rows.values())
    ]
    labelled = (
        may_be_wide
        and len(numeric) > 1
        and all(is_site_label(table.names[column]) for column in numeric)
    )
    if (wide or labelled) and numeric:
        names = [table.names[column] for column in numeric]
        if not may_be_wide or len(set(names) - {""}) < len(names):
            raise ReadError(
                "--wide needs a different heading for each column, and no column of sites"
            )
        return tuple(numeric)
    candidates = (
        [column for column in free if names_flow(table.names[column])]
        or [column for column in numeric if normalise(table.names[column]) == "value"]
        or numeric
    )
    if len(candidates) == 1:
        return (candidates[0],)
    if not candidates:
        raise ReadError(
            f"no column of flows among {_listing(table, list(range(len(table.names))))}; choose "
            f"one with --column"
        )
    hint = ", or pass --wide if each is a site" * (
        may_be_wide and normalise(table.names[candidates[0]])[:3] not in MONTH_NAMES
    )
    if table.delimiter == "," and not any(table.names):
        hint = ", or pass --delimiter ';' if the commas are part of the numbers"
    raise ReadError(
        f"the flow could be any of {_listing(table, candidates)}; choose with --column{hint}"
    )


def _named(table: Table, matches: Callable[[str], bool]) -> list[int]:
    return [column for column, name in enumerate(table.names) if matches(name)]


def _first(table: Table, pattern: re.Pattern[str]) -> int | None:
    return next(iter(_named(table, lambda name: bool(pattern.fullmatch(normalise(name))))), None)


def _listing(table: Table, columns: list[int]) -> str:
    return ", ".join(
        f"{column + 1} ({table.names[column] or 'no name'})" for column in columns[:12]
    ) + " and more" * (len(columns) > 12)
