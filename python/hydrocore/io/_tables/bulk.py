"""Split the body of a table into columns, with Arrow's parser."""

import itertools
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
from numpy.typing import NDArray

from hydrocore.io._cells.labels import Cells, as_numpy, cells_of, plain
from hydrocore.io._limits import check_columns
from hydrocore.io._options import ReadError
from hydrocore.io._tables.layout import Layout, rejoined
from hydrocore.io._tables.table import Table
from hydrocore.io._text import Piece

_COMMENT, _SPREADSHEET_ERROR = r"^\s*#", r"^\s*#(?:N/A|[A-Z/0]+[!?])"
_LABELS = pa.dictionary(pa.int32(), pa.string())
_MOST_SHAPES = 50  # of the lines of one piece, by their count of fields


class _Part(NamedTuple):
    """Some rows of the body."""

    columns: list[Cells]
    lines: NDArray[Any]


def lines_of(piece: Piece) -> Cells:
    """Return a piece's lines, without their ends."""
    whole = pa.array([piece.content[:-1]], pa.binary()).cast(pa.string())
    return pc.split_pattern(whole, "\n").flatten()


def _parsed(content: Any, delimiter: str, count: int, encoded: Iterable[bool] = ()) -> list[Cells]:
    names = list(map(str, range(count)))
    types = dict.fromkeys(names, pa.string())
    types |= dict.fromkeys(itertools.compress(names, encoded), _LABELS)
    table = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        pyarrow.csv.ReadOptions(use_threads=False, block_size=len(content) + 1, column_names=names),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter, quote_char=b'"' in content and '"', ignore_empty_lines=False
        ),
        pyarrow.csv.ConvertOptions(check_utf8=False, column_types=types, null_values=[]),
    )
    return [
        cells.chunk(0) if cells.num_chunks == 1 else cells.combine_chunks()
        for cells in table.columns
    ]


class _Splitter:
    """Gathers the rows of one table from its pieces."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.delimiter = layout, layout.delimiter
        self.width = len(layout.names)
        # With no header, a flag may follow the values on some rows only.
        self.has_spare = not any(layout.names)
        self.encoded: list[bool] = []
        """Which columns repeat a few labels, and so take little room as numbers."""
        self.skipped: list[int] = []
        self.overlong: dict[int, str] = {}

    def split(self, piece: Piece) -> _Part:
        """Return the rows of a piece that are not empty."""
        part = self._evenly(piece) or self._unevenly(piece)
        filled = np.zeros(part.lines.size, bool)
        for cells in sorted(part.columns, key=lambda cells: cells.type == _LABELS):
            filled |= as_numpy(pc.binary_length(plain(cells))) > 0
            if filled.all():
                return part
        return _Part([cells.filter(filled) for cells in part.columns], part.lines[filled])

    def _evenly(self, piece: Piece) -> _Part | None:
        """Read a piece in one go, if every line is a row and all have as many fields."""
        content, mark = piece.content, self.delimiter.encode()
        has_comments = b"#" in content and re.search(rb"(?m)^[ \t]*#", content)
        if has_comments or self.delimiter == " " or mark + b' "' in content[:10_000]:
            return None
        first = re.sub(rb'"[^"]*"', b"", content[: content.index(b"\n")])
        check_columns(first.count(mark))
        has_spaces = (
            not content.isascii() or b" " in content or (mark != b"\t" and b"\t" in content)
        )
        encoded = [] if has_spaces else self.encoded[: self.width]
        try:
            columns = _parsed(content, self.delimiter, first.count(mark) + 1, encoded)
        except pa.ArrowInvalid:
            return None
        if b'"' in content and len(columns[0]) != piece.count_lines():
            return None
        if has_spaces:
            columns = list(map(pc.utf8_trim_whitespace, columns))
        return self._to_width(columns, np.arange(len(columns[0])) + piece.first_line)

    def _unevenly(self, piece: Piece) -> _Part:
        """Read lines of any kind, those with the same count of fields together."""
        texts, lines = self._rows_among(piece)
        mark = re.escape(self.delimiter)
        unquoted = texts
        if b'"' in piece.content:
            texts = pc.replace_substring_regex(texts, f'(^|{mark}) +"', r'\1"')
            unquoted = pc.replace_substring_regex(texts, f'(^|{mark})"(?:[^"]|"")*"', r"\1")
        counts = as_numpy(pc.count_substring(unquoted, self.delimiter)) + 1
        shapes = np.unique(counts)
        if shapes.size > _MOST_SHAPES:  # pad them alike, which a spreadsheet does not
            most = int(shapes[-1])
            check_columns(most)
            texts = pc.binary_join_element_wise(
                texts, pc.binary_repeat(self.delimiter, most - counts), ""
            )
            counts, shapes = np.full(counts.size, most), shapes[-1:]
        parts = [self._alike(texts.filter(counts == n), lines[counts == n], int(n)) for n in shapes]
        if len(parts) < 2:
            return parts[0] if parts else self._to_width([], lines)
        lines = np.concatenate([part.lines for part in parts])
        order = np.argsort(lines, kind="stable")
        together = zip(*(part.columns for part in parts), strict=True)
        return _Part([pa.concat_arrays(list(each)).take(order) for each in together], lines[order])

    def _rows_among(self, piece: Piece) -> tuple[Cells, NDArray[Any]]:
        """Leave out comments and empty lines, and mend quotes that a line leaves open."""
        texts = lines_of(piece)
        lines = np.arange(len(texts)) + piece.first_line
        kept = as_numpy(pc.binary_length(pc.ascii_trim_whitespace(texts))) > 0
        if b"#" in piece.content:
            comments = as_numpy(pc.match_substring_regex(texts, _COMMENT)) & ~as_numpy(
                pc.match_substring_regex(texts, _SPREADSHEET_ERROR)
            )
            self.skipped += lines[comments].tolist()
            kept &= ~comments
        odd = np.flatnonzero(kept & (as_numpy(pc.count_substring(texts, '"')) % 2 > 0))
        if odd.size:
            near = np.unique(odd[:, None] + np.arange(5))
            near = near[near < len(texts)]
            near = near[kept[near]]
            mended = rejoined(dict(zip(near.tolist(), texts.take(near).to_pylist(), strict=True)))
            kept[np.setdiff1d(near, list(mended))] = False
            closed = (
                text.replace('"', "") if text.count('"') % 2 else text for text in mended.values()
            )
            texts = pc.replace_with_mask(
                texts, np.isin(np.arange(len(texts)), list(mended)), cells_of(closed)
            )
        texts = texts.filter(kept)
        if self.delimiter == " ":
            texts = pc.binary_join(pc.ascii_split_whitespace(pc.ascii_trim_whitespace(texts)), " ")
        return texts, lines[kept]

    def _alike(self, texts: Cells, lines: NDArray[Any], count: int) -> _Part:
        check_columns(count)
        content = pc.binary_join(pa.ListArray.from_arrays([0, len(texts)], texts), "\n")[0]
        try:
            columns = _parsed(content.as_buffer().to_pybytes() + b"\n", self.delimiter, count)
        except pa.ArrowInvalid:
            columns = [()]
        if len(columns[0]) != len(texts):
            raise ReadError(f"the quotes of a line from {lines[0]} on do not pair up; correct them")
        return self._to_width(list(map(pc.utf8_trim_whitespace, columns)), lines)

    def _to_width(self, columns: list[Cells], lines: NDArray[Any]) -> _Part:
        """Pad short rows, and note those that have more than the table's columns."""
        counts = np.zeros(lines.size, int) if columns[self.width :] else np.empty(0, int)
        for place in range(self.width, len(columns)):
            is_flag = self.has_spare and place == self.width
            pattern = r"^[-+]?[.,]?\d" if is_flag else "."
            counts[as_numpy(pc.match_substring_regex(columns[place], pattern))] = place + 1
        model = self.layout.header_line or self.layout.first_line
        for row in np.flatnonzero(counts):
            self.overlong[int(lines[row])] = (
                f"has {counts[row]} fields but line {model} has {self.width}"
            )
        width = self.width + self.has_spare
        padding = (
            [pa.repeat("", lines.size)] * (width - len(columns)) if width > len(columns) else []
        )
        return _Part([*columns[:width], *padding], lines)


def _repeats(cells: Cells) -> bool:
    return bool(4 * len(pc.unique(cells[:2000])) < min(len(cells), 2000))


def read_body(layout: Layout, pieces: Iterable[Piece]) -> Table:
    """Read the rows of a table. Its pieces start at its first line."""
    splitter, chunks, lines = _Splitter(layout), list[list[Cells]](), []
    for piece in pieces:
        part = splitter.split(piece) if piece.content else None
        if part is None or not part.lines.size:
            continue
        splitter.encoded = splitter.encoded or [
            len(piece.content) > 1e6 and _repeats(cells) for cells in part.columns
        ]
        own = zip(part.columns, splitter.encoded, strict=True)
        chunks.append([cells.dictionary_encode() if encodes else cells for cells, encodes in own])
        lines.append(part.lines)
    if not chunks:
        raise ReadError("the table has no rows")
    columns = [pa.chunked_array(each) for each in zip(*chunks, strict=True)]
    names = [*layout.names, ""][: len(columns)]
    if splitter.has_spare and pc.unique(plain(columns[-1])).to_pylist() == [""]:
        names, columns = names[:-1], columns[:-1]
    return Table(
        names,
        columns,
        np.concatenate(lines),
        layout.preamble,
        [*layout.skipped_lines, *splitter.skipped],
        splitter.overlong,
        layout.delimiter == ",",
    )
