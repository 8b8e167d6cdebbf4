"""What the formats with a fixed layout share: a column of whole lines, and one of values."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hydrocore._base.typing import Floats
from hydrocore.io._cells.faults import settle
from hydrocore.io._cells.labels import Cells, Labels, as_numpy
from hydrocore.io._cells.numbers import parse_numbers
from hydrocore.io._cells.suspects import suspects
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._text import Piece

_MOST_LINES = 10_000_000
MISSING = "is read as missing"


def filled_lines(text: Piece) -> tuple[Cells, NDArray[Any]]:
    """Return the lines that are not blank, and their numbers."""
    if text.content.count(b"\n") > _MOST_LINES:
        raise ReadError(f"a file of this format may have at most {_MOST_LINES:,} lines; split it")
    lines = pc.split_pattern(pa.array([text.content], pa.string()), "\n").flatten()
    filled = matching(lines, r"\S")
    return lines.filter(filled), text.first_line + np.flatnonzero(filled)


def matching(lines: Cells, pattern: str) -> NDArray[np.bool_]:
    """Mark the lines in which a pattern is found."""
    return as_numpy(pc.match_substring_regex(lines, pattern))


def columns(lines: Cells, first: int, last: int) -> Cells:
    """Cut out a field, without its padding. Columns count from 1, as in the agencies' manuals."""
    return pc.utf8_trim_whitespace(pc.utf8_slice_codeunits(lines, first - 1, last))


def flows_of(
    cells: Cells, lines: NDArray[Any], sites: Labels, options: ReadOptions, notes: list[str]
) -> Floats:
    """Read flows with a decimal point, and settle those that are no flows."""
    numbers = parse_numbers(cells, lines, "point", missing=options.missing)
    settle(numbers.fault, lines, sites, notes, MISSING)
    if not options.keep_suspect:
        settle(suspects(numbers.values, sites), lines, sites, notes, MISSING)
    return numbers.values
