"""What a sample of a column shows of it."""

import re
from collections.abc import Callable
from itertools import pairwise

from hydrocore.io._cells.numbers import is_missing, is_number, number_in
from hydrocore.io._cells.spellings import is_clock, is_date, year_in
from hydrocore.io._tables.table import Table

MOST = 0.8  # the share of cells that must agree; footers and slips make up the rest
_EARLIEST_YEAR, _YEARS_TO_SHOW_A_RUN = 1500, 10
_MOST_FLAGS, _ROWS_TO_SHOW_FLAGS = 10, 20


def present(table: Table, column: int) -> list[str]:
    """Return the sample's cells that are not missing."""
    return [cell for cell in table.sample(column) if not is_missing(cell)]


def share(table: Table, column: int, holds: Callable[[str], object]) -> float:
    """Return the share of those cells that pass a test."""
    cells = present(table, column)
    return sum(map(bool, map(holds, cells))) / max(len(cells), 1)


def whole_numbers(table: Table, column: int) -> list[int]:
    """Return the sample of a column of small counts; for any other, nothing."""
    cells = present(table, column)
    found = [int(each[1]) for cell in cells if (each := re.fullmatch(r"([0-9]{1,5})(\.0)?", cell))]
    return found if len(found) >= MOST * len(cells) else []


def holds_dates(table: Table, column: int, is_named: bool = False) -> bool:
    """Tell whether a column has years or dates. A named one may have a spreadsheet's days."""
    cells = present(table, column) if is_named else table.sample(column)
    years = [year for cell in cells if (year := year_in(cell)) and year >= _EARLIEST_YEAR]
    if len(years) < max(2 - is_named, MOST * len(cells)):
        return is_named and share(table, column, re.compile(r"[1-7]?\d{4}([.,]\d+)?$").match) > MOST
    if is_named or not any(is_number(cell) and is_date(cell) for cell in cells):
        return True
    # Flows can look like years, but they neither fill a run of them nor come in order.
    count = len(set(years))
    if count >= _YEARS_TO_SHOW_A_RUN and 2 * count > max(years) - min(years):
        return True
    steps = [later - earlier for earlier, later in pairwise(years[: max(len(years) // 2, 300)])]
    return max(sum(step >= 0 for step in steps), sum(step <= 0 for step in steps)) >= MOST * len(
        steps
    )


def holds_years(table: Table, column: int) -> bool:
    """Tell whether a column of dates has bare years."""
    return bool(whole_numbers(table, column)) and share(table, column, is_date) > MOST


def holds_clocks(table: Table, column: int) -> bool:
    """Tell whether a column has a time of day in nearly every row."""
    cells = table.sample(column)
    return sum(map(is_clock, cells)) >= MOST * len(cells)


def holds_bare_clocks(table: Table, column: int) -> bool:
    """Tell whether a column has times of day with no colon, such as 0015 and 1300."""
    cells = set(table.sample(column))
    fits = all(re.fullmatch(r"([01]\d|2[0-4])[0-5]\d", cell) for cell in cells)
    return fits and any(cell.startswith("0") for cell in cells)


def holds_numbers(table: Table, column: int) -> bool:
    """Tell whether any of the sample is a number."""
    return any(map(is_number, table.sample(column)))


def is_constant(table: Table, column: int) -> bool:
    """Tell whether enough rows have one value to show that it is no measurement."""
    cells = present(table, column)
    return len(cells) > 2 and len(set(cells)) == 1 and number_in(cells[0]) != 0


def looks_like_flag(table: Table, column: int) -> bool:
    """Tell whether a column has a few labels or whole numbers, over and over."""
    cells = present(table, column)
    if not any(map(is_number, cells)):
        return bool(cells)
    few = len(set(cells)) <= min(_MOST_FLAGS, len(cells) / 4)
    return len(cells) >= _ROWS_TO_SHOW_FLAGS and few and bool(whole_numbers(table, column))


def numbers_the_rows(table: Table, column: int) -> bool:
    """Tell whether a column counts up in ones, as the index of a saved data frame does."""
    first = table.sample(column)[:10]
    counts = whole_numbers(table, column)[:10]
    return (
        len(counts) == len(first) > 4
        and counts == list(range(counts[0], counts[0] + len(counts)))
        and counts[0] < 2
    )
