"""Read annual peaks from a CSV or USGS peak RDB file."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from .columns import Columns, choose_columns
from .dates import Date, assign_years, parse_date, parse_year
from .names import names_year, normalise
from .numbers import is_missing, parse_column, reject_suspect_values
from .options import ReadError, ReadOptions
from .table import Table, is_value, split_table
from .text import read_lines

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|max(imum)?|min(imum)?|count)")
_USGS_FLOW = "peak va"
_MOST_VALUES_A_YEAR = 1.5  # a few repeats are slips; more is another kind of record
_DAYS_IN_A_YEAR = 365
_SITES_TO_LIST = 10


@dataclass(frozen=True)
class Peak:
    """One row. `flow` is NaN where there is none; `codes` are USGS qualification codes."""

    line: int
    flow: float
    year: int | None
    codes: frozenset[str]


@dataclass(frozen=True)
class Peaks:
    """A file's rows by site, whose name is "" if the file gives none."""

    sites: dict[str, list[Peak]]
    column: str
    unit: str | None
    usgs: bool
    skipped_lines: list[int]


def read_peaks(path: Path, options: ReadOptions) -> Peaks:
    table = split_table(read_lines(path, options.encoding), options)
    columns = choose_columns(table, options)
    table = _without_notes(table, columns)
    lines_by_site = _lines_by_site(table, columns.site, options.site)
    usgs = _USGS_FLOW in map(normalise, table.names)

    years: dict[int, int] = {}
    for lines in lines_by_site.values():
        years |= _read_years(table, columns.time, lines, usgs=usgs)
    selected = sorted(line for lines in lines_by_site.values() for line in lines)
    flows = _read_flows(table, columns.flow, selected, options)

    def peak(line: int) -> Peak:
        cell = "" if columns.codes is None else table.rows[line][columns.codes]
        codes = [] if is_missing(cell) else re.findall(r"B[DM]|\w", cell.upper())
        return Peak(line, flows.get(line, math.nan), years.get(line), frozenset(codes))

    sites = {site: list(map(peak, lines)) for site, lines in lines_by_site.items()}
    column = table.label(columns.flow)
    unit = "cfs" if normalise(column) == _USGS_FLOW else None
    return Peaks(sites, column, unit, usgs, table.skipped_lines)


def _without_notes(table: Table, columns: Columns) -> Table:
    """Drop units above the data, totals and notes below it, and repeats of the header."""

    def is_record(row: list[str]) -> bool:
        if _SUMMARY.fullmatch(normalise(row[0])):
            return False
        if columns.time is not None and _parse_time(table, columns.time, row):
            return True
        flow = row[columns.flow]
        if columns.time is not None and not re.search(r"\d", row[columns.time]):
            return False
        # Anything like a value stays, so that a slip in the first or last row is an error.
        return bool(re.match(r"\W*\d", flow)) or all(map(is_missing, row))

    records = [line for line, row in table.rows.items() if is_record(row)]
    if not records:
        line, row = next(iter(table.rows.items()))
        raise ReadError(f"line {line}: expected a year and a flow, but found {row}")
    start = next(n for n, row in table.rows.items() if n == records[0] or any(map(is_value, row)))
    span = range(start, records[-1] + 1)
    rows = {line: row for line, row in table.rows.items() if line in span and row != table.names}
    skipped = sorted([*table.skipped_lines, *(table.rows.keys() - rows.keys())])
    return replace(table, rows=rows, skipped_lines=skipped)


def _lines_by_site(table: Table, column: int | None, wanted: str | None) -> dict[str, list[int]]:
    if column is None:
        if wanted is not None:
            raise ReadError("--site needs a column of sites; name it with --site-column")
        return {"": list(table.rows)}
    sites = defaultdict(list)
    for line, site in table.cells(column).items():
        sites[site].append(line)
    if "" in sites and len(sites) > 1:
        raise ReadError(f"line {sites[''][0]} has no {table.label(column)}; fill it in")
    if wanted is None:
        return dict(sites)
    if wanted not in sites:
        listing = ", ".join(sorted(sites)[:_SITES_TO_LIST])
        more = " and more" if len(sites) > _SITES_TO_LIST else ""
        raise ReadError(f"--site {wanted!r} is not in the file, which has {listing}{more}")
    return {wanted: sites[wanted]}


def _parse_time(table: Table, column: int, row: list[str]) -> Date | None:
    return (parse_year if names_year(table.names[column]) else parse_date)(row[column])


def _read_years(
    table: Table, column: int | None, lines: list[int], *, usgs: bool
) -> dict[int, int]:
    """Return one site's years by line, having made sure that the record is annual."""
    if column is None:
        if len(lines) >= _DAYS_IN_A_YEAR:
            raise ReadError(
                f"{len(lines)} values with no years look like a daily record; "
                "give one peak a year, with a column named year"
            )
        return {}
    dates = []
    for line in lines:
        date = _parse_time(table, column, table.rows[line])
        if date is None:
            raise ReadError(
                f"line {line}: {table.rows[line][column]!r} in {table.label(column)} is not a year "
                "or date; write it as 1950 or 1950-03-27"
            )
        dates.append(date)
    count = len({date.year for date in dates})
    years = assign_years(dates, usgs=usgs)
    if len(years) > _MOST_VALUES_A_YEAR * len(set(years)):
        raise ReadError(
            f"lines {lines[0]}-{lines[-1]} hold {len(years)} values in {count} year(s), like a "
            "daily or monthly record; give one peak a year, or separate sites with --site-column"
        )
    return dict(zip(lines, years, strict=True))


def _read_flows(
    table: Table, column: int, lines: list[int], options: ReadOptions
) -> dict[int, float]:
    cells = {line: table.rows[line][column] for line in lines}
    cells = {line: cell for line, cell in cells.items() if not is_missing(cell, options.missing)}
    if not cells:
        raise ReadError(f"{table.label(column)} has no values; choose another with --column")
    flows = parse_column(cells, options.decimal, comma_separated=table.delimiter == ",")
    if not options.keep_suspect:
        reject_suspect_values(flows, cells)
    return flows
