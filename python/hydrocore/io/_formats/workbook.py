"""Read a sheet of an xlsx workbook as rows of text."""

import datetime
import io
import warnings
from typing import Any

from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records
from hydrocore.io._table import find_table, is_value
from hydrocore.io._tabular import add_table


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
    return "" if value is None else " ".join(str(value).split())


def read_workbook(content: bytes, options: ReadOptions) -> Records:
    """Read the sheet that is named, or the only one with numbers."""
    try:
        import openpyxl
    except ImportError:
        raise ReadError('workbooks need openpyxl: install hydrocore with the extra "io"') from None
    sheets = {}
    try:
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True
            ).worksheets:
                sheet.reset_dimensions()
                sheets[sheet.title] = {
                    n: list(map(_text, row)) for n, row in enumerate(sheet.iter_rows(), 1)
                }
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise ReadError(
            f"this is not a workbook that can be opened ({type(error).__name__}); save it as xlsx "
            f"or CSV"
        ) from None
    names = [
        name
        for name, rows in sheets.items()
        if (
            name == options.sheet
            if options.sheet
            else sum(any(map(is_value, row)) for row in rows.values()) > 1
        )
    ]
    if len(names) != 1:
        raise ReadError(
            f"{len(names) or 'no'} sheets could hold the record; choose with --sheet from "
            f"{', '.join(map(repr, sheets))}"
        )
    rows = {
        n: row[: max(i for i, cell in enumerate(row) if cell) + 1]
        for n, row in sheets[names[0]].items()
        if any(row)
    }
    records = Records("xlsx")
    add_table(records, find_table(rows, ",", set(), options), options)
    return records
