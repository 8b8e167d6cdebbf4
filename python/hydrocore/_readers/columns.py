"""Decide which columns hold the flow, the year, the site and the peak codes."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from .dates import parse_date
from .names import names_date, names_flow, names_site, names_year, normalise
from .numbers import is_number
from .options import ReadError, ReadOptions
from .table import Table

_EARLIEST_YEAR = 1500
_MOST = 0.8  # the share of cells that must agree; footers and gaps make up the rest


@dataclass(frozen=True)
class Columns:
    """Positions in the table, from 0."""

    flow: int
    time: int | None
    site: int | None
    codes: int | None


def choose_columns(table: Table, options: ReadOptions) -> Columns:
    flow = _look_up(table, options.column, "--column")
    site = _look_up(table, options.site_column, "--site-column")
    if site is None:
        site = _find_site(table, flow)
    time = _find_time(table, taken={flow, site})
    codes = next(iter(_named(table, lambda name: normalise(name) == "peak cd")), None)
    if flow is None:
        flow = _find_flow(table, taken={time, site, codes})
    return Columns(flow, time, site, codes)


def _look_up(table: Table, wanted: str | None, flag: str) -> int | None:
    if wanted is None:
        return None
    matches = _named(table, lambda name: name == wanted) or _named(
        table, lambda name: normalise(name) == normalise(wanted)
    )
    if len(matches) == 1:
        return matches[0]
    if wanted.isdecimal() and 1 <= int(wanted) <= len(table.names):
        return int(wanted) - 1
    raise ReadError(
        f"{flag} {wanted!r} matches {len(matches) or 'no'} columns; give a name or number from "
        + _listing(table, list(range(len(table.names))))
    )


def _find_site(table: Table, flow: int | None) -> int | None:
    named = [column for column in _named(table, names_site) if column != flow]
    if named:
        # The finest division, so that two gauges on one river are not pooled.
        return max(named, key=lambda column: len(set(table.cells(column).values())))
    for column in _named(table, lambda name: normalise(name) == "id"):
        cells = table.cells(column).values()
        if len(set(cells)) < _MOST * len(cells):  # else it numbers the rows
            return column
    return None


def _find_time(table: Table, taken: set[int | None]) -> int | None:
    by_content = [
        column
        for column, name in enumerate(table.names)
        if not names_flow(name) and _holds_dates(list(table.cells(column).values()))
    ]
    # A USGS file has other dates too, such as that of the highest stage.
    peak_dates = _named(table, lambda name: normalise(name) in ("peak dt", "peak date"))
    candidates = _named(table, names_year) + peak_dates + _named(table, names_date) + by_content
    return next((column for column in candidates if column not in taken), None)


def _holds_dates(cells: list[str]) -> bool:
    dates = [date for cell in cells if (date := parse_date(cell)) and date.year >= _EARLIEST_YEAR]
    if len(dates) < max(2, _MOST * len(cells)):
        return False
    if not any(map(is_number, cells)):
        return True
    # Flows can look like years, but they do not come in order.
    steps = [later.year - earlier.year for earlier, later in pairwise(dates)]
    in_order = max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps))
    return in_order >= _MOST * len(steps)


def _find_flow(table: Table, taken: set[int | None]) -> int:
    free = [column for column in range(len(table.names)) if column not in taken]
    candidates = [column for column in free if names_flow(table.names[column])] or [
        column for column in free if any(map(is_number, table.cells(column).values()))
    ]
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        listing = _listing(table, list(range(len(table.names))))
        raise ReadError(f"no column of flows among {listing}; choose one with --column")
    hint = ""
    if table.delimiter == "," and not any(table.names):
        hint = ", or pass --delimiter ';' if the commas are part of the numbers"
    raise ReadError(
        f"the flow could be any of {_listing(table, candidates)}; choose with --column{hint}"
    )


def _named(table: Table, matches: Callable[[str], bool]) -> list[int]:
    return [column for column, name in enumerate(table.names) if matches(name)]


def _listing(table: Table, columns: list[int]) -> str:
    return ", ".join(f"{column + 1} ({table.names[column] or 'no name'})" for column in columns)
