"""Work out from the first lines of a text where its table lies, and how it is split."""

import csv
import itertools
import re
from collections import Counter
from typing import NamedTuple

from hydrocore.io._cells.numbers import is_missing, is_number
from hydrocore.io._cells.spellings import is_date
from hydrocore.io._limits import check_columns
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._quantities import measured_by
from hydrocore.io._tables.names import names_date, names_site, names_year
from hydrocore.io._text import Piece

# The comma is last because it also occurs inside the fields of the other dialects.
_DELIMITERS = "\t;|,"
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet error such as #REF!
_RDB_WIDTHS = re.compile(r"#?\W*+(?:\d++[sdn]\b\W*+)+", re.IGNORECASE)
_SAMPLE_LINES, _SAMPLE_CELLS, _FEWEST_LINES = 1200, 30_000, 12
_SHORT_RUN, _LONG_BREAK = 20, 3
_WORDS_OF_A_NAME = 8

Rows = dict[int, list[str]]  # cells by line number


class Layout(NamedTuple):
    """Where a table starts, and how its lines are split."""

    delimiter: str
    """A space stands for any run of spaces and tabs."""
    names: list[str]
    """Empty where the file gives none."""
    header_line: int | None
    first_line: int
    preamble: list[str]
    skipped_lines: list[int]


def is_value(cell: str) -> bool:
    """Tell whether the cell is a number or a date."""
    return is_number(cell) or is_date(cell)


def _is_data(cells: list[str]) -> bool:
    return any(map(is_value, cells)) or all(map(is_missing, cells))


def _most(texts: list[str], pattern: str) -> bool:
    return 2 * sum(bool(re.search(pattern, text)) for text in texts) > len(texts)


def _detect_delimiter(lines: list[str]) -> str:
    some = (text for text in lines[:: len(lines) // 200 + 1] if re.search(r"\d", text))
    unquoted = [re.sub(r'"[^"]*"', "", text[:2000]).rstrip() for text in some]
    if _most(unquoted, r"^\s*\d{4}( +\d\d?){2} +[-\d]"):  # a date in parts, whatever follows
        return " "
    for delimiter in _DELIMITERS:
        if _most(unquoted, re.escape(delimiter)):
            return delimiter
    spaces_in_dates = _most(unquoted, r"^\s*\d\d? [A-Za-z]+ \d{4}")
    if _most(unquoted, r"^\s*(\w+ +)?[\d./:T-]{4,20} +\S*\d") and not spaces_in_dates:
        return " "
    # A single column, or a table of mostly empty cells, whose header still shows the delimiter.
    return next((delimiter for delimiter in _DELIMITERS if delimiter in lines[0]), "\t")


def _split(line: int, text: str, delimiter: str) -> list[str]:
    text = " ".join(text.split()) if delimiter == " " else text
    try:
        reader = csv.reader([text], delimiter=delimiter, skipinitialspace=delimiter != " ")
        cells = next(reader, []) if '"' in text else text.split(delimiter)
    except csv.Error as error:
        raise ReadError(f"line {line} is not CSV: {error}") from None
    cells = [cell.strip() for cell in cells[: len(cells) if any(cells) else 0]]
    while cells and not cells[-1]:
        cells.pop()
    check_columns(len(cells))
    return cells


def rejoined(texts: dict[int, str]) -> dict[int, str]:
    """Rejoin a quoted cell that holds a line break."""
    odd = [n for n, text in texts.items() if text.count('"') % 2]
    for first, last in zip(odd[::2], odd[1::2], strict=False):
        opens = texts[first][: texts[first].rindex('"')][-1:] in ("", *",;|\t")
        if last - first <= 5 and opens and re.match(r'(?:[^"]|"")*+"($|[,;|\t])', texts[last]):
            texts[first] += "".join(f" {texts.pop(n, '')}" for n in range(first + 1, last + 1))
    return texts


def _first_lines(piece: Piece) -> tuple[dict[int, str], dict[int, str]]:
    """Return the first lines that have content, and the comments among them."""
    content, comments, size = dict[int, str](), dict[int, str](), 0
    for n, text in piece.lines():
        if not text.strip() or _RDB_WIDTHS.fullmatch(text):
            continue
        if _COMMENT.match(text):
            comments[n] = text
            continue
        content[n], size = text, size + len(text) // 8
        if len(content) >= _SAMPLE_LINES or (
            size > _SAMPLE_CELLS and len(content) >= _FEWEST_LINES
        ):
            break
    return content, comments


def _values_at(cells: list[str]) -> tuple[int, ...]:
    return tuple(column for column, cell in enumerate(cells[:100]) if is_value(cell))


def _first_typical_row(rows: Rows) -> int:
    """Find the first row that has numbers where most rows do; a title's numbers lie elsewhere."""
    layouts = {line: _values_at(cells) for line, cells in rows.items()}
    counts = Counter(filter(None, reversed(layouts.values())))
    if not counts:
        raise ReadError(
            "no rows of numbers found; expected a table separated by commas, semicolons, tabs or "
            "spaces (name another separator with --delimiter)"
        )
    # A short table can have fewer rows than the block above it, whose rows have one number each.
    typical = max(counts, key=lambda layout: counts[layout] * min(len(layout), 2) ** 3)
    lines = [line for line, layout in layouts.items() if layout == typical]
    dated = [i for i in typical if is_date(rows[lines[-1]][i])][:1]
    start, run, gap = lines[0], 0, 0
    for line in (line for line in rows if dated and lines[0] <= line <= lines[-1]):
        if not is_date(rows[line][dated[0]] if dated[0] < len(rows[line]) else ""):
            gap += 1
            continue
        # A few dated lines, and then more text, are part of the description of the station.
        if gap >= _LONG_BREAK and 2 * run <= len(lines):
            start, run = next(each for each in lines if each >= line), 0
        run, gap = run + 1, 0
        if run > _SHORT_RUN:
            break
    return start


def _known_names(cells: list[str], wanted: str | None) -> int:
    roles = (names_year, names_date, names_site, lambda name: measured_by(name).quantity)
    known = sum(any(map(role, cells[:100])) for role in roles)
    return known + (wanted is not None and not wanted.isdecimal() and wanted in cells)


def _is_description(cells: list[str], typical: list[str]) -> bool:
    """Tell whether a line is a key with its value, and so neither a header nor data."""
    places = _values_at(cells)
    is_number_of_site = places == (1,) and len(cells) == 2 and names_site(cells[0])
    elsewhere = bool(set(places) - set(_values_at(typical))) and not set(places) & set(
        _values_at(typical)
    )
    return (
        cells[0].endswith(":")
        or (elsewhere and len(cells) > 1)
        or (is_number_of_site and is_date(typical[0]))
    )


def _find_header(rows: Rows, first_typical: int, wanted: str | None) -> tuple[int | None, int]:
    """Return the header, and the last line of any description above the data.

    The header is the row that has most known names, then most cells, then is last.
    """
    typical = rows[first_typical]
    above = {line: cells for line, cells in rows.items() if line < first_typical}
    described = max((n for n, cells in above.items() if _is_description(cells, typical)), default=0)
    ranks = []
    for line, cells in above.items():
        if len(cells) < min(2, len(typical)):
            continue
        known = _known_names(cells, wanted)
        # A sentence can have as many commas, and as many known words, as a header.
        is_brief = all(len(cell.split()) <= _WORDS_OF_A_NAME for cell in cells)
        if line > described:
            could_be = bool(known) or not _is_data(cells) or _is_heading(cells)
        else:  # only a plain header has a description between it and its rows
            names_time = any(names_year(cell) or names_date(cell) for cell in cells[:100])
            could_be = known > 1 and names_time and is_brief and len(cells) >= len(typical) - 1
            could_be = could_be and not _is_description(cells, typical)
        if could_be:
            ranks.append((line > described, is_brief, len(cells) >= len(typical), known, line))
    return max(ranks)[-1] if ranks else None, described


def _is_heading(cells: list[str]) -> bool:
    """Tell whether a row that looks like data is a heading of years, or of days."""
    has_days = ",".join(map(str, range(1, 32))) in ",".join(cells[:100])
    return len(cells) > 3 and not is_value(cells[0]) and (has_days or are_years(cells[1:]))


def are_years(cells: list[str]) -> bool:
    """Tell whether the cells are a run of years, a step or two apart."""
    years = [int(cell) for cell in cells if re.fullmatch(r"(1[5-9]|2[0-4])[0-9]{2}", cell)]
    return 2 < len(years) == len(cells) and all(0 < b - a < 3 for a, b in itertools.pairwise(years))


def _commented_header(
    comments: dict[int, str], start: int, delimiter: str, width: int
) -> list[str]:
    """Return the names in the comment just above the data, if it has one for each column."""
    cells = _split(start - 1, comments.get(start - 1, "").strip().lstrip("#"), delimiter)
    fits = len(cells) == width > 1 and not any(map(is_value, cells))
    return cells if fits and (delimiter != " " or _known_names(cells, None)) else []


def find_layout(piece: Piece, options: ReadOptions) -> Layout:
    """Find the table among comments, titles and descriptions."""
    content, comments = _first_lines(piece)
    if not content:
        raise ReadError("the file holds no data")
    if hint := re.fullmatch(r'"?sep=(.)"?', content[min(content)], re.IGNORECASE):  # Excel's
        del content[min(content)]
    delimiter = options.delimiter or (
        hint[1] if hint else _detect_delimiter(list(content.values()))
    )
    if not delimiter.isascii() or delimiter in '"\r\n\0':
        raise ReadError(f"{delimiter!r} cannot separate fields; check --delimiter")
    split = ((n, _split(n, text, delimiter)) for n, text in rejoined(content).items())
    rows = {n: cells for n, cells in split if cells}
    first_typical = _first_typical_row(rows)
    header, described = _find_header(rows, first_typical, options.column)
    if header is None and _is_heading(rows[first_typical]):
        header = first_typical
    if header:
        start, names = next((n for n in rows if n > header), header + 1), rows[header]
    else:
        start = next(n for n, cells in rows.items() if n > described and _is_data(cells))
        width = len(rows[first_typical])
        names = _commented_header(comments, start, delimiter, width) or [""] * width
    above = {n: text for n, text in (comments | content).items() if n < start}
    if header and not any(": " in name for name in names):  # some headers carry the description
        del above[header]
    skipped = [n for n in rows if n < start and n != header]
    return Layout(delimiter, names, header, start, [above[n] for n in sorted(above)], skipped)
