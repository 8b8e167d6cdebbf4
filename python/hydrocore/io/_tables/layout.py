"""Split the lines of a CSV or RDB file into a header and rows."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from hydrocore.io._dates import is_date
from hydrocore.io._names import names_date, names_flow, names_site, names_year
from hydrocore.io._numbers import is_missing, is_number
from hydrocore.io._options import ReadError, ReadOptions

# The comma is last because it also occurs inside the fields of the other dialects.
_DELIMITERS = "\t;|,"
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet error such as #REF!
_RDB_WIDTHS = re.compile(r"#?(\W*\d+[sdn]\b)+\W*", re.IGNORECASE)

_SAMPLE = 500  # lines that show the layout

Rows = dict[int, list[str]]  # cells by line number


@dataclass(frozen=True)
class Table:
    """Rows padded to the width of `names`, which are empty where the file gives none."""

    names: list[str]
    rows: Rows
    delimiter: str
    skipped_lines: list[int]
    rows_a_line: int = 1
    """More than 1 if a line was unfolded into rows, which are numbered in steps of this."""

    def cells(self, column: int) -> dict[int, str]:
        return {line: row[column] for line, row in self.rows.items()}

    def label(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"


def split_table(lines: Mapping[int, str], options: ReadOptions) -> Table:
    """Find the table among comments, titles and blank lines."""
    numbered = {n: text for n, text in lines.items() if not _RDB_WIDTHS.fullmatch(text)}
    comments = {n for n, text in numbered.items() if _COMMENT.match(text)}
    content = {n: text for n, text in numbered.items() if text.strip() and n not in comments}
    if not content:
        raise ReadError("the file holds no data")
    if hint := re.fullmatch(r'"?sep=(.)"?', content[min(content)], re.IGNORECASE):  # Excel's
        del content[min(content)]
    delimiter = options.delimiter or (
        hint[1] if hint else _detect_delimiter(list(content.values())[:_SAMPLE])
    )
    rows = {
        n: cells
        for n, text in _join_quoted(content).items()
        if (cells := _split(n, text, delimiter))
    }
    return find_table(rows, delimiter, comments, options)


def _join_quoted(content: dict[int, str]) -> dict[int, str]:
    """Rejoin a quoted cell that holds a line break."""
    odd = [n for n, text in content.items() if text.count('"') % 2]
    for first, last in zip(odd[::2], odd[1::2], strict=False):
        if (
            last - first <= 5
            and re.search(r'(^|[,;|\t])"[^"]*$', content[first])
            and re.match(r'([^"]|"")*"($|[,;|\t])', content[last])
        ):
            content[first] += "".join(f" {content.pop(n, '')}" for n in range(first + 1, last + 1))
    return content


def find_table(rows: Rows, delimiter: str, comments: set[int], options: ReadOptions) -> Table:
    """Find the header and the body among rows of cells."""
    first_typical = _first_typical_row(rows)
    header = _find_header(rows, first_typical, options.column)
    if header is None and _is_heading_of_years(rows[first_typical]):
        header = first_typical
    start = header + 1 if header else next(n for n, cells in rows.items() if _is_data(cells))
    body = {n: cells for n, cells in rows.items() if n >= start}
    names = rows[header] if header else [""] * len(rows[first_typical])
    _reject_wide_rows(body, header or first_typical, len(names))

    skipped = [n for n in rows if n < start and n != header] + [n for n in comments if n >= start]
    padded = {n: (cells + [""] * len(names))[: len(names)] for n, cells in body.items()}
    return Table(names, padded, delimiter, skipped)


def is_value(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _detect_delimiter(lines: list[str]) -> str:
    unquoted = [re.sub(r'"[^"]*"', "", text) for text in lines if re.search(r"\d", text)]
    for delimiter in _DELIMITERS:
        if 2 * sum(delimiter in text.rstrip() for text in unquoted) > len(unquoted):
            return delimiter
    if unquoted and 2 * sum(
        bool(re.fullmatch(r"\s*[\d./-]{4,10}( +-?[\d.]+)+\s*", text)) for text in unquoted
    ) > len(unquoted):
        return " "
    # A single column, or a table of mostly empty cells, whose header still shows the delimiter.
    return next((delimiter for delimiter in _DELIMITERS if delimiter in lines[0]), "\t")


def _split(line: int, text: str, delimiter: str) -> list[str]:
    try:
        if '"' in text or delimiter == " ":
            fields = next(
                csv.reader(
                    [text.strip() if delimiter == " " else text],
                    delimiter=delimiter,
                    skipinitialspace=True,
                )
            )
        else:
            fields = text.split(delimiter)
    except csv.Error as error:
        raise ReadError(f"line {line} is not CSV: {error}") from None
    cells = [field.strip() for field in fields]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _first_typical_row(rows: Rows) -> int:
    """Find the first row that has numbers where most rows do; a title's numbers lie elsewhere."""
    layouts = {
        line: layout
        for line, cells in itertools.islice(rows.items(), _SAMPLE)
        if (layout := tuple(column for column, cell in enumerate(cells) if is_value(cell)))
    }
    if not layouts:
        raise ReadError(
            "no rows of numbers found; expected a USGS or NRFA file, or a table separated by "
            "commas, semicolons or tabs (name another separator with --delimiter)"
        )
    typical, _ = Counter(layouts.values()).most_common(1)[0]
    return next(line for line, layout in layouts.items() if layout == typical)


def _find_header(rows: Rows, first_typical: int, wanted: str | None) -> int | None:
    """Choose the row above the data that has most known names, then most cells, then is last."""
    least_width = min(2, len(rows[first_typical]))
    ranks = []
    for line, cells in rows.items():
        if line >= first_typical or len(cells) < least_width:
            continue
        roles = (names_year, names_date, names_flow, names_site)
        known = sum(any(map(role, cells)) for role in roles)
        known += wanted is not None and not wanted.isdecimal() and wanted in cells
        if known or not _is_data(cells):
            ranks.append((known, len(cells), line))
    return max(ranks)[-1] if ranks else None


def _is_heading_of_years(cells: list[str]) -> bool:
    return len(cells) > 3 and not is_value(cells[0]) and are_years(cells[1:])


def are_years(cells: list[str]) -> bool:
    """Tell whether the cells are a run of years, a step or two apart."""
    years = [int(cell) for cell in cells if re.fullmatch(r"(1[5-9]|2[0-4])\d\d", cell)]
    return 2 < len(years) == len(cells) and all(0 < b - a < 3 for a, b in itertools.pairwise(years))


def _is_data(cells: list[str]) -> bool:
    return any(map(is_value, cells)) or all(map(is_missing, cells))


def _reject_wide_rows(rows: Rows, header: int, width: int) -> None:
    for line, cells in rows.items():
        if len(cells) > width and any(map(is_value, cells)):
            raise ReadError(
                f"line {line} has {len(cells)} fields but line {header} has {width}; name every "
                "column and quote numbers that contain commas, or check --delimiter"
            )
