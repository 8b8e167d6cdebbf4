"""Tables that have several times in a row, made long."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hydrocore.io._cells.dates import Dates
from hydrocore.io._cells.labels import Cells, cells_of, plain
from hydrocore.io._cells.spellings import MONTH_NAMES
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._tables import contents
from hydrocore.io._tables.layout import are_years
from hydrocore.io._tables.names import names_flag, names_site, normalise
from hydrocore.io._tables.table import Table
from hydrocore.io._tables.times import find_times, read_times

_DAYS = 31
# The first letters of each month in the languages of Europe.
_MONTH_STARTS = (
    *("j[aä]|ene|gen", "f[eé]", "m[aä]", "a[pvb]", "m[ae]", "ju|giu"),
    *("ju|lug", "a[uog]", "se", "o[cktu]", "no", "d[eéi]"),
)


def stacked(table: Table, columns: list[int]) -> Cells:
    """Put columns one below another."""
    each = (plain(table.columns[i]) for i in columns)
    return pa.chunked_array(
        [chunk for cells in each for chunk in getattr(cells, "chunks", [cells])], pa.string()
    )


def _long(table: Table, kept: list[int], more: dict[str, list[int] | list[str]]) -> Table:
    """Repeat the kept columns, beside a row for each of some columns or labels."""
    count = len(next(iter(more.values())))
    rows, places = np.divmod(np.arange(len(table) * count), count)
    columns = [table.columns[i].take(rows) for i in kept]
    for each in more.values():
        is_label = isinstance(each[0], str)
        cells = cells_of(map(str, each)) if is_label else stacked(table, list(map(int, each)))
        columns.append(cells.take(places if is_label else places * len(table) + rows))
    names = [*(table.names[i] for i in kept), *more]
    return replace(table, names=names, columns=columns, lines=table.lines[rows])


def _runs_of_days(table: Table) -> dict[str, list[int]]:
    """Find the columns that are named for the days of a month, by the rest of their name."""
    found: dict[str, dict[int, int]] = {}
    for i, name in enumerate(table.names):
        if match := re.fullmatch(r"(\D*)([0-9]{1,2})(\D*)", name):
            found.setdefault(f"{match[1]}{match[3]}".strip(" _"), {})[int(match[2])] = i
    days = list(range(1, _DAYS + 1))
    return {stem: [own[day] for day in days] for stem, own in found.items() if sorted(own) == days}


def _months_down(table: Table, runs: dict[str, list[int]], options: ReadOptions) -> Table | None:
    """Unfold a row a month. Days that a month lacks are left out."""
    in_runs = {i for run in runs.values() for i in run}
    times = find_times(table, table.look_up(options.date_column, "--date-column"), in_runs)
    if times.date is None and "month" not in times.parts:
        return None
    starts = all(cell.startswith(("01", "1/", "1.")) for cell in table.sample(times.date or 0))
    order = (
        "dmy"
        if starts and options.date_order is None and len(set(table.sample(times.date or 0))) > 12
        else options.date_order
    )
    dates, _, fault = read_times(table, times, replace(options, date_order=order), [])
    if fault:
        raise ReadError(f"{fault.located(table.lines)}; {fault.remedy}")
    assert dates is not None
    months = dates.months()
    if (
        Dates.of_parts(months // 12, months % 12 + 1).moments != dates.moments.astype("M8[D]")
    ).any():
        return None
    flags = [stem for stem in runs if names_flag(stem) or "symbol" in stem.lower()]
    stem = next((stem for stem in runs if stem not in flags), flags[0] if flags else "")
    # The other numbers of such a row sum up its month.
    others = (i for i in range(len(table.names)) if i not in in_runs | times.columns)
    kept = [
        i
        for i in others
        if i < (times.main or 0)
        or names_site(table.names[i])
        or not contents.holds_numbers(table, i)
    ]
    more: dict[str, list[int] | list[str]] = {stem if len(stem) > 3 else "value": runs[stem]}
    if flags:
        more["flag"] = runs[flags[0]]
    table = _long(table, kept, more)
    months, days = np.repeat(months, _DAYS), np.tile(np.arange(1, _DAYS + 1), months.size)
    moments = Dates.of_parts(months // 12, months % 12 + 1, days).moments
    text = pa.array(moments.astype("M8[D]")).cast(pa.string()).fill_null("")
    table = replace(table, names=[*table.names, "date"], columns=[*table.columns, text])
    return table.taken(~np.isnat(moments))


def _month_columns(table: Table) -> dict[int, int]:
    """Find twelve columns that are named for the months, which may start at any of them."""
    names = list(map(normalise, table.names))
    for first in range(min(len(names) - 11, 10)):
        for start in range(12):
            months = [(start + k) % 12 for k in range(12)]
            if all(re.match(_MONTH_STARTS[m], names[first + k]) for k, m in enumerate(months)):
                return {first + k: month for k, month in enumerate(months)}
    return {}


def _years_down(table: Table, months: dict[int, int]) -> Table:
    """Unfold a row a year, or a row for each day of a year's months."""
    table = _long(
        table,
        list(range(min(months))),
        {"month": [MONTH_NAMES[m] for m in months.values()], "value": list(months)},
    )
    if table.named(lambda name: name in ("day", "dd")):  # the 31st of a short month is empty
        is_late = pc.is_in(
            plain(table.columns[table.named(lambda name: name in ("day", "dd"))[0]]),
            cells_of(("29", "30", "31")),
        )
        is_empty = pc.equal(table.columns[-1], "")
        return table.taken(~np.asarray(pc.and_(is_late, is_empty)))
    return table


def unfolded(table: Table, options: ReadOptions) -> Table:
    """Return a table with a row for each time; most have that already."""
    if are_years(table.names[1:]) and not table.names[0].isdigit():
        sites = replace(table, names=["site", *table.names[1:]])
        return _long(
            sites, [0], {"year": table.names[1:], "value": list(range(1, len(table.names)))}
        )
    if (
        options.wide
        or (options.column is not None and options.column in table.names)
        or (options.column or "").isdigit()
    ):
        return table
    if months := _month_columns(table):
        if not any(contents.holds_dates(table, i, True) for i in range(min(months))):
            raise ReadError("the months have no year; give the table a first column of years")
        return _years_down(table, months)
    runs = _runs_of_days(table)
    if not any(table.names) and _DAYS + 2 <= len(table.names) <= _DAYS + 3:
        runs = {"": list(range(len(table.names) - _DAYS, len(table.names)))}
    return (_months_down(table, runs, options) if runs else None) or table
