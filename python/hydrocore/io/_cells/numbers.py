"""Read a column of numbers, whichever decimal mark and missing-value code it uses."""

import functools
import math
import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hydrocore._base.typing import Floats
from hydrocore.io._cells.faults import Fault
from hydrocore.io._cells.labels import Cells, Labels, as_numpy, cells_of, distinct, plain
from hydrocore.io._options import ReadError

_MISSING_WORDS = ("", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none")
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # decimal mark, thousands mark
_SPACES_AND_APOSTROPHES = " \u00a0\u2009\u202f'\u2019"
# The minus sign, and the full-width digits of East Asian keyboards.
_AS_ASCII = {0x2212: "-", 0xFF0E: ".", **{0xFF10 + digit: str(digit) for digit in range(10)}}
_PATTERNS = {
    style: r"^[-+]?(?:(?:[1-9][0-9]{0,2}"
    rf"(?:[{thousands}{_SPACES_AND_APOSTROPHES}][0-9]{{3}})+|[0-9]+)"
    rf"(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?$"
    for style, (decimal, thousands) in _MARKS.items()
}


@functools.lru_cache(1 << 14)
def parse_number(cell: str, style: str) -> float | None:
    """Return the cell's value with a decimal "point" or "comma", or None if it has none."""
    cell = cell.translate(_AS_ASCII)
    if not re.fullmatch(_PATTERNS[style], cell):
        return None
    decimal, thousands = _MARKS[style]
    value = float(cell.translate(str.maketrans(decimal, ".", thousands + _SPACES_AND_APOSTROPHES)))
    return value if math.isfinite(value) else None


def number_in(cell: str) -> float | None:
    """Return the cell's value by either decimal mark, the point first."""
    value = parse_number(cell, "point")
    return parse_number(cell, "comma") if value is None else value


def is_number(cell: str) -> bool:
    """Tell whether the cell is a number by either decimal mark."""
    return number_in(cell) is not None


def is_missing(cell: str) -> bool:
    """Tell whether the cell is a usual word for no value."""
    return cell.lower() in _MISSING_WORDS


class Numbers(NamedTuple):
    """A column's values, with NaN where a cell has none."""

    values: Floats
    words: Labels | None = None
    """The text of each cell that is neither a number nor plainly missing; else ""."""
    fault: Fault | None = None
    """The rows of those words that are not known."""
    doubt: str | None = None
    """A note, if the column may mix decimal marks."""


def _as_floats(cells: Cells) -> Floats:
    values, start = np.full(len(cells), np.nan), 0
    for chunk in getattr(cells, "chunks", [cells]):  # each stays in the cache
        present = pc.and_(pc.not_equal(chunk, ""), pc.not_equal(chunk, "NA"))
        own, start = values[start : start + len(chunk)], start + len(chunk)
        own[as_numpy(present)] = as_numpy(chunk.filter(present).cast(pa.float64()))
    return values


def _quickly(cells: Cells, point_is_sure: bool) -> Floats | None:
    """Read plain numbers with a decimal point, as most files have; None for any other column."""
    cells = plain(cells)
    if not point_is_sure:  # 1.100 could have a thousands mark, and 1.10 or 0.100 could not
        dotted = cells[:1000].filter(pc.match_substring(cells[:1000], "."))
        either = pc.all(pc.match_substring_regex(dotted, _PATTERNS["comma"]), min_count=0).as_py()
        if either and pc.any(pc.match_substring(cells, ".")).as_py():
            return None
    try:
        _as_floats(cells[:1000])  # a failure is slow on a long column
        values = _as_floats(cells)
    except pa.ArrowInvalid:
        return None
    return None if np.isinf(values).any() else values


def _by_style(cells: Cells, style: str) -> Floats:
    """Return NaN for each cell that is not a finite number with this decimal mark."""
    decimal, thousands = _MARKS[style]
    fits = pc.match_substring_regex(cells, _PATTERNS[style])
    bare = pc.replace_substring_regex(
        cells.filter(fits), f"[{thousands}{_SPACES_AND_APOSTROPHES}]", ""
    )
    values = np.full(len(cells), np.nan)
    values[as_numpy(fits)] = as_numpy(pc.replace_substring(bare, decimal, ".").cast(pa.float64()))
    return np.where(np.isinf(values), np.nan, values)


def _style_of(
    readings: dict[str, Floats], names: Cells, places: Any, lines: Any, comma_separated: bool
) -> str:
    """Choose the decimal mark that more rows need, and refuse if none needs either."""
    point, comma = readings["point"], readings["comma"]
    counts = np.bincount(places, minlength=point.size)
    for_point, for_comma = (
        counts[np.isnan(other) & ~np.isnan(own)].sum()
        for own, other in ((point, comma), (comma, point))
    )
    if for_point or for_comma:
        return "point" if for_point >= for_comma else "comma"
    unclear = (point != comma) & ~np.isnan(point) & (counts > 0)
    if comma_separated:  # where commas separate the fields, a point is the decimal mark
        unclear &= as_numpy(pc.match_substring(names, ","))
    if unclear.any():
        row = unclear[places].argmax()
        at = int(places[row])
        raise ReadError(
            f"line {lines[row]}: {names[at].as_py()!r} is {point[at]:g} with --decimal point "
            f"and {comma[at]:g} with --decimal comma; pass one of them"
        )
    return "point"


def _mixed_marks(
    readings: dict[str, Floats], style: str, names: Cells, places: Any, lines: Any
) -> str | None:
    """Doubt a thousands mark if the values that have it lie far above all others."""
    own, other = readings[style], readings["point" if style == "comma" else "comma"]
    either = (own != other) & ~np.isnan(own) & ~np.isnan(other)
    grouped = either & (np.abs(own) > np.abs(other))
    sure = own[~either & ~np.isnan(own)]
    if not grouped.any() or not sure.size or np.median(own[grouped]) < 10 * sure.max():
        return None
    row = grouped[places].argmax()
    return (
        f"line {lines[row]}: {names[int(places[row])].as_py()!r} is read as {own[places[row]]:g}, "
        f"since other rows have a decimal {style}; if it is {other[places[row]]:g}, use one "
        "decimal mark throughout"
    )


def _fault(rows: NDArray[Any], cell: str, style: str) -> Fault:
    if is_number(cell):
        cause = f"{cell!r} does not fit the column's decimal {style}"
        return Fault(rows, cause, "use one decimal mark throughout")
    cause = f"{cell!r} is not a finite number"
    if re.search(r"\d", cell):  # to leave out ">5000" would lose the largest floods
        return Fault(rows, cause, f"correct it, or if it means no value give --missing={cell!r}")
    return Fault(rows, cause, f"write 0 if it is no flow, or leave it out with --missing={cell!r}")


def parse_numbers(
    cells: Cells,
    lines: NDArray[Any],
    decimal: str | None,
    *,
    comma_separated: bool = True,
    missing: Sequence[str] = (),
    words: Collection[str] = (),
) -> Numbers:
    """Read a column, with one decimal mark for all of it.

    `missing` has codes that mean no value, and `words`, in lower case, others that are no fault.
    """
    codes = [value for code in missing if (value := number_in(code)) is not None]
    values = None if decimal == "comma" else _quickly(cells, comma_separated or bool(decimal))
    if values is not None:
        values[np.isin(values, codes) if codes else slice(0)] = np.nan
        return Numbers(values)

    names, places = distinct(cells)
    lower, in_ascii = pc.utf8_lower(names), names
    for code, sign in () if pc.all(pc.string_is_ascii(names)).as_py() else _AS_ASCII.items():
        in_ascii = pc.replace_substring(in_ascii, chr(code), sign)
    readings = {style: _by_style(in_ascii, style) for style in _MARKS}
    absent = as_numpy(pc.is_in(lower, cells_of((*_MISSING_WORDS, *map(str.lower, missing)))))
    absent = absent | np.isin(readings["point"], codes) | np.isin(readings["comma"], codes)
    readings = {style: np.where(absent, np.nan, each) for style, each in readings.items()}
    style = decimal or _style_of(readings, names, places, lines, comma_separated)
    is_word = np.isnan(readings[style]) & ~absent
    doubt = None if decimal else _mixed_marks(readings, style, names, places, lines)
    if not is_word.any():
        return Numbers(readings[style][places], doubt=doubt)
    texts = Labels(["", *names.filter(is_word).to_pylist()], (np.cumsum(is_word) * is_word)[places])
    unknown = is_word & ~as_numpy(pc.is_in(lower, cells_of(words)))
    rows = np.flatnonzero(unknown[places])
    fault = _fault(rows, names[int(places[rows[0]])].as_py(), style) if rows.size else None
    return Numbers(readings[style][places], texts.tidy(), fault, doubt)
