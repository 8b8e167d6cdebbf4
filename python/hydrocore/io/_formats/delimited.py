"""Text tables. In a daily USGS file each site has a header of its own."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace

from hydrocore.io._cells.faults import listed
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._quantities import FLOW
from hydrocore.io._records import Records, joined_records
from hydrocore.io._tables.bulk import read_body
from hydrocore.io._tables.layout import find_layout
from hydrocore.io._tables.reading import read_table
from hydrocore.io._tables.table import Table
from hydrocore.io._text import Piece

_USGS_HEADER = re.compile(rb'(?im)^[ "]*agency_cd\b')
_ROW = re.compile(rb"(?m)^[^#\n]*\d")
# The flows of CAMELS-US have no header, but a layout and flags that nothing else has.
_CAMELS_ROW = re.compile(rb"\d{8} \d{4} \d\d \d\d +-?\d+\.\d\d +[AMP](:\S+)? *\n")
_CAMELS_NAMES = ["site", "year", "month", "day", "flow (cfs)", "flag"]
_HEAD = 2_000_000  # bytes that show the layout


def table_of(pieces: Iterator[Piece], options: ReadOptions) -> Table:
    """Find the layout from the start of a text, and read its table."""
    head = next(pieces, Piece(1, b""))
    while len(head.content) < _HEAD and (more := next(pieces, None)):
        head = Piece(head.first_line, head.content + more.content)
    layout = find_layout(head, options)
    return read_body(layout, itertools.chain([head.from_line(layout.first_line)], pieces))


def _numbered_by_header(pieces: Iterator[Piece]) -> Iterator[tuple[int, Piece]]:
    """Cut the pieces at each header after the first, and number the blocks that they make."""
    headers = 0
    for line, content in pieces:
        start = 0
        for match in _USGS_HEADER.finditer(content) if b"agency_cd" in content.lower() else ():
            if headers:
                yield headers, Piece(line, content[start : match.start()])
                line, start = line + content.count(b"\n", start, match.start()), match.start()
            headers += 1
        yield max(headers, 1), Piece(line, content[start:])


def _of_one_quantity(parts: list[Records], notes: list[str]) -> list[Records]:
    """Keep the sites that have flows, if others have only something else."""
    kinds = {(part.quantity, part.unit) for part in parts}
    kept = [part for part in parts if part.quantity == FLOW] if len(kinds) > 1 else parts
    if not kept:
        raise ReadError("the sites differ in what was measured; read one at a time with --site")
    for part in parts if len(kept) < len(parts) else ():
        if part.quantity != FLOW:
            notes.append(
                f"site {listed(part.sites.names)}: left out, as it has "
                f"{part.quantity or part.column} and no flow; read it alone with --site"
            )
    return kept


def _read_blocks(pieces: Iterator[Piece], options: ReadOptions) -> Records:
    parts, errors, notes = list[Records](), list[ReadError](), list[str]()
    for _, numbered in itertools.groupby(_numbered_by_header(pieces), lambda each: each[0]):
        block = [piece for _, piece in numbered]
        rows = (match for piece in block for match in _ROW.finditer(piece.content))
        # The widths of the columns, and perhaps their names, have digits too.
        texts = [match[0].lower() for match in itertools.islice(rows, 3)]
        if not any(
            b"agency_cd" not in text and not re.match(rb"\W*\d+s\b", text) for text in texts
        ):
            notes.append(f"the site at line {block[0].first_line} has no rows")
            continue
        try:
            parts.append(read_table(table_of(iter(block), options), "rdb", options))
        except ReadError as error:
            errors.append(error)
            notes.append(f"the site at line {block[0].first_line} is left out: {error}")
    if len(errors) > len(parts):
        raise errors[0]
    if not parts:
        raise ReadError("no rows of numbers found; the file has only headers")
    stations = {site: each for part in parts for site, each in part.stations.items()}
    wanted = [part for part in parts if options.site in part.sites.names]
    records = joined_records(_of_one_quantity(wanted or parts, notes))
    records.notes, records.stations = notes + records.notes, stations
    return records


def read_delimited(head: Piece, rest: Iterator[Piece], options: ReadOptions) -> Records:
    """Read a text table of any layout."""
    pieces = itertools.chain([head], rest)
    start = head.content[:_HEAD]
    if b"agency_cd" in start.lower() and _USGS_HEADER.search(start):  # the first test is quicker
        return _read_blocks(pieces, options)
    table = table_of(pieces, options)
    if _CAMELS_ROW.match(start) and len(table.names) == len(_CAMELS_NAMES):
        table = replace(table, names=_CAMELS_NAMES, preamble=["missing: -999"])
    return read_table(table, "csv", options)
