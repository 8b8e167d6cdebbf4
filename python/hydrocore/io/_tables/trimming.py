"""Rows of a table that are not records."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from hydrocore.io._cells.labels import as_numpy
from hydrocore.io._cells.numbers import is_missing
from hydrocore.io._cells.spellings import is_date
from hydrocore.io._options import ReadError
from hydrocore.io._tables.layout import is_value
from hydrocore.io._tables.names import normalise
from hydrocore.io._tables.table import Table

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|max(imum)?|min(imum)?|count)")
_EDGE_ROWS = 200  # in which titles and footers are looked for


def without_notes(table: Table, time: int | None, values: tuple[int, ...]) -> Table:
    """Drop units above the data, totals and notes below it, and repeats of the header."""
    shown = sorted({0, *values[:20], *([] if time is None else [time])})

    def edge(rows: Any) -> list[dict[int, str]]:
        cells = zip(*(table.cells(i, rows) for i in shown), strict=True)
        return [dict(zip(shown, row, strict=True)) for row in cells]

    def is_record(row: dict[int, str]) -> bool:
        if _SUMMARY.fullmatch(normalise(row[0])):
            return False
        span = time is not None and re.fullmatch(r"(\d{4})[-/](\d{4})", row[time])
        if span and int(span[2]) > int(span[1]) + 1:  # the period of a total
            return False
        if time is not None and (is_date(row[time]) or not re.search(r"\d", row[time])):
            return is_date(row[time]) or (
                not row[time] and any(map(is_value, row.values())) and bool(row[0])
            )
        # Anything like a value stays, so that a slip in the first or last row is an error.
        like_value = any(re.match(r"\W*\d", row[i]) for i in values[:20])
        return like_value or all(map(is_missing, row.values()))

    if time is not None and len(values) == 1 and not table.sample(time)[-1]:
        # A table beside a longer one ends in empty cells.
        filled = (as_numpy(pc.not_equal(table.columns[i], "")) for i in (time, *values))
        table = table.sliced(0, len(table) - int(np.logical_or(*filled)[::-1].argmax()))
    count = min(len(table), _EDGE_ROWS)
    last = [
        i for i, row in enumerate(edge(np.arange(len(table) - count, len(table)))) if is_record(row)
    ]
    if not last and count == len(table):
        raise ReadError("no row has both a date and a flow; check --column and --date-column")
    first = (
        i
        for i, row in enumerate(edge(np.arange(count)))
        if is_record(row) or any(map(is_value, row.values()))
    )
    table = table.sliced(next(first, 0), len(table) - count + last[-1] + 1 if last else len(table))
    named = [i for i in shown if table.names[i]]
    repeats = np.full(len(table), bool(named))
    for i in named[::-1]:
        if repeats.any():
            repeats &= as_numpy(pc.equal(table.columns[i], table.names[i]))
    if not repeats.any():
        return table
    return replace(
        table.taken(~repeats), skipped_lines=[*table.skipped_lines, *table.lines[repeats]]
    )
