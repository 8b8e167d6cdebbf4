"""Read a sheet of an xlsx workbook."""

import csv
import datetime
import io
import itertools
import operator
import warnings
from dataclasses import replace
from typing import Any

import numpy as np

from hydrocore.io._formats.delimited import table_of
from hydrocore.io._limits import MOST_SHEET_CELLS
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records
from hydrocore.io._source import open_archive
from hydrocore.io._tables.layout import is_value
from hydrocore.io._tables.reading import read_table
from hydrocore.io._text import Piece

_MOST_SPANNED = 10 * MOST_SHEET_CELLS  # empty cells too, which cost far less


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A site number may be stored as a number, and shown with its zeros.
        padded = set(cell.number_format or "") == {"0"} and value == int(value)
        return (
            str(int(value)).zfill(len(cell.number_format))
            if padded
            else repr(value).removesuffix(".0")
        )
    return " ".join(str(value).split())


def _rows(sheet: Any) -> list[list[str]]:
    """Return a sheet's rows up to their last value. A style alone can make a row very long."""
    from openpyxl.cell.read_only import EMPTY_CELL

    sheet.reset_dimensions()
    rows, spanned, kept = [], 0, 0
    for row in sheet.iter_rows():
        is_stored = map(operator.is_not, row, itertools.repeat(EMPTY_CELL))
        filled = [cell for cell in itertools.compress(row, is_stored) if cell.value is not None]
        texts = [""] * max((cell.column for cell in filled), default=0)
        for cell in filled:
            texts[cell.column - 1] = _text(cell)
        rows.append(texts)
        spanned, kept = spanned + len(row) + 20, kept + len(texts)
        if spanned > _MOST_SPANNED or kept > MOST_SHEET_CELLS:
            raise ReadError(
                f"the sheet {sheet.title!r} spans more than the limit of "
                f"{MOST_SHEET_CELLS // 10**6} million cells; save it as CSV"
            )
    return rows


def _sheets(content: bytes, wanted: str | None) -> tuple[dict[str, list[list[str]]], Any]:
    """Return the rows of each sheet that may be wanted, and the day from which dates count."""
    try:
        import openpyxl
    except ImportError:
        raise ReadError('workbooks need openpyxl: install hydrocore with the extra "io"') from None
    open_archive(io.BytesIO(content), len(content))
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {
                each.title: _rows(each) if wanted in (None, each.title) else []
                for each in book.worksheets
            }
    except (ReadError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise ReadError(
            f"this is not a workbook that can be opened ({type(error).__name__}); save it as xlsx "
            f"or CSV"
        ) from None
    return sheets, np.datetime64(book.epoch, "s")


def _has_numbers(rows: list[list[str]]) -> bool:
    numbered = (row for row in rows if any(map(is_value, filter(None, row))))
    return len(list(itertools.islice(numbered, 2))) > 1


def read_workbook(content: bytes, options: ReadOptions) -> Records:
    """Read the sheet that is named, or the only one with numbers."""
    sheets, epoch = _sheets(content, options.sheet)
    names = [
        name
        for name, rows in sheets.items()
        if (name == options.sheet if options.sheet else _has_numbers(rows))
    ]
    if len(names) != 1:
        raise ReadError(
            f"{len(names) or 'no'} sheets could hold the record; choose with --sheet from "
            f"{', '.join(map(repr, sheets))}"
        )
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(sheets[names[0]])
    piece = Piece(1, text.getvalue().encode(errors="replace")).from_line(options.skip_lines + 1)
    table = table_of(iter([piece]), replace(options, delimiter=","))
    return read_table(replace(table, epoch=epoch), "xlsx", options)
