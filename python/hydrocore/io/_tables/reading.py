"""Read the records of a table: CSV, USGS RDB or a sheet of a workbook."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from hydrocore.io._columns import Columns, choose_columns
from hydrocore.io._dates import is_date, parse_dates
from hydrocore.io._names import names_year, normalise, unit_in
from hydrocore.io._numbers import (
    NO_FLOW_WORDS,
    ZERO_FLOW_WORD,
    is_missing,
    parse_column,
    reject_suspect_values,
)
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records, Row, describe_lines
from hydrocore.io._table import Table, are_years, is_value, split_table

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|max(imum)?|min(imum)?|count)")
_AGENCY = re.compile(r"\W*agency_cd\b", re.IGNORECASE)
_OCTOBER = 10


def read_lines(lines: Mapping[int, str], options: ReadOptions) -> Records:
    """Read a text table. In a daily USGS file each site has a header of its own."""
    headers = [n for n, text in lines.items() if _AGENCY.match(text) and not text.startswith("#")]
    records, edges = Records("rdb" if headers else "csv"), [1, *headers[1:], len(lines) + 1]
    for start, end in pairwise(edges):
        block = {n: lines[n] for n in range(start, end)}
        if (
            headers
            and sum(not text.startswith("#") and bool(text.strip()) for text in block.values()) <= 2
            and len(headers) > 1
        ):
            records.notes.append(f"the site at line {start} has no rows")
        else:
            add_table(records, split_table(block, options), options)
    return records


def _with_years_down(table: Table) -> Table:
    """Turn a table that has a row a site and a column a year into a long one."""
    first = next((i for i, name in enumerate(table.names) if is_date(name)), 0)
    if first != 1 or not are_years(table.names[1:]):
        return table
    width = len(table.names)
    rows = {
        line * width + i: [row[0], table.names[i], row[i]]
        for line, row in table.rows.items()
        for i in range(1, width)
    }
    return replace(table, names=["site", "year", "value"], rows=rows, rows_a_line=width)


def add_table(records: Records, table: Table, options: ReadOptions) -> None:
    """Add a table's rows to the records."""
    table = _with_years_down(table)
    try:
        _add_rows(records, table, options)
    except ReadError as error:
        raise ReadError(
            re.sub(
                r"(?<=line )\d+", lambda line: str(int(line[0]) // table.rows_a_line), str(error)
            )
        ) from None


def _add_rows(records: Records, table: Table, options: ReadOptions) -> None:
    columns = choose_columns(table, options)
    table = _flows_only(_without_notes(table, columns), records)
    names = list(map(normalise, table.names))
    usgs = "agency cd" in names or "peak va" in names
    records.column = table.label(columns.values[0]) if len(columns.values) == 1 else "value"
    records.unit = (
        "m3/s"
        if {"param", "sym"} <= set(names) and normalise(records.column) == "flow"
        else unit_in(records.column)
    )
    records.start_month, records.peaks = _OCTOBER if usgs else None, "peak va" in names
    records.skipped_lines += table.skipped_lines

    sites = {} if columns.site is None else table.cells(columns.site)
    if "" in sites.values() and any(sites.values()):
        raise ReadError(
            f"line {next(n for n, site in sites.items() if not site)} has no "
            f"{table.label(columns.site or 0)}; fill it in"
        )
    if options.site in sites.values():
        table = replace(
            table, rows={n: row for n, row in table.rows.items() if sites[n] == options.site}
        )
    dates = (
        parse_dates(
            {n: _time_text(row, columns, names) for n, row in table.rows.items()},
            options,
            years=len(columns.time) == 1 and names_year(table.names[columns.time[0]]),
        )
        if columns.time
        else {}
    )
    years = (
        {} if columns.year is None else parse_dates(table.cells(columns.year), options, years=True)
    )
    flags = {} if columns.codes is None or len(columns.values) > 1 else table.cells(columns.codes)
    for column, values in zip(
        columns.values, _read_values(table, columns.values, options, records.notes), strict=True
    ):
        site = table.names[column] if len(columns.values) > 1 or options.wide else None
        for n, row in table.rows.items():
            flag = "" if is_missing(flags.get(n, "")) else flags[n]
            codes = re.findall(r"B[DM]|\w", flag.upper()) if records.peaks else [flag] * bool(flag)
            codes += [row[column]] * (row[column].casefold() in NO_FLOW_WORDS)
            records.rows.append(
                Row(
                    site or sites.get(n, ""),
                    dates.get(n),
                    values.get(n, math.nan),
                    ",".join(codes),
                    n // table.rows_a_line,
                    years[n].year if years else None,
                )
            )


def _time_text(row: list[str], columns: Columns, names: list[str]) -> str:
    clock = names[columns.time[-1]] in ("time", "hour")
    return (" " if clock else "-").join(row[column] for column in columns.time).strip()


def _flows_only(table: Table, records: Records) -> Table:
    """Leave out the water levels of a Canadian export that also has flows."""
    names = list(map(normalise, table.names))
    if (
        "param" not in names
        or len(kinds := table.cells(names.index("param"))) == 0
        or set(kinds.values()) != {"1", "2"}
    ):
        return table
    records.notes.append(
        f"water levels (PARAM 2) are left out "
        f"({describe_lines(n for n, kind in kinds.items() if kind == '2')})"
    )
    return replace(table, rows={n: row for n, row in table.rows.items() if kinds[n] == "1"})


def _without_notes(table: Table, columns: Columns) -> Table:
    """Drop units above the data, totals and notes below it, and repeats of the header."""

    def is_record(row: list[str]) -> bool:
        if _SUMMARY.fullmatch(normalise(row[0])):
            return False
        if columns.time and is_date(row[columns.time[0]]):
            return True
        if columns.time and not re.search(r"\d", row[columns.time[0]]):
            return False
        # Anything like a value stays, so that a slip in the first or last row is an error.
        return any(re.match(r"\W*\d", row[column]) for column in columns.values) or all(
            map(is_missing, row)
        )

    last = next((line for line, row in reversed(table.rows.items()) if is_record(row)), None)
    if last is None:
        raise ReadError("no row has both a date and a flow; check --column and --date-column")
    start = next(n for n, row in table.rows.items() if is_record(row) or any(map(is_value, row)))
    rows = {
        line: row
        for line, row in table.rows.items()
        if start <= line <= last and row != table.names
    }
    return replace(
        table, rows=rows, skipped_lines=[*table.skipped_lines, *(table.rows.keys() - rows.keys())]
    )


def _read_values(
    table: Table, columns: tuple[int, ...], options: ReadOptions, notes: list[str]
) -> list[dict[int, float]]:
    """Read the columns together, since a file has one decimal mark."""
    width = len(columns)
    cells = {
        n * width + i: row[column]
        for n, row in table.rows.items()
        for i, column in enumerate(columns)
        if not is_missing(row[column], options.missing)
    }
    if words := {key: cell for key, cell in cells.items() if cell.casefold() in NO_FLOW_WORDS}:
        lines = describe_lines(key // width // table.rows_a_line for key in words)
        notes.append(
            f"{', '.join(sorted(set(words.values())))} in place of a flow is read as missing "
            f"({lines})"
        )
    cells = {
        key: "0" if cell.casefold() == ZERO_FLOW_WORD else cell
        for key, cell in cells.items()
        if key not in words
    }
    if not cells:
        raise ReadError(f"{table.label(columns[0])} has no values; choose another with --column")
    try:
        values = parse_column(cells, options.decimal, comma_separated=table.delimiter == ",")
        found: list[dict[int, float]] = [{} for _ in columns]
        for key, value in values.items():
            found[key % width][key] = value
        for own in () if options.keep_suspect else found:
            reject_suspect_values(own, cells)
    except ReadError as error:
        raise ReadError(
            re.sub(r"^line (\d+)", lambda line: f"line {int(line[1]) // width}", str(error))
        ) from None
    return [{key // width: value for key, value in own.items()} for own in found]
