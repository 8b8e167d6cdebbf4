"""Read a column of numbers, whichever decimal mark and missing-value code it uses."""

import functools
import math
import re
from collections.abc import Mapping, Sequence

from hydrocore.io._options import ReadError

_MISSING_WORDS = {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"}
# What the USGS writes in place of a flow: ice, equipment, backwater, discontinued, and so on.
NO_FLOW_WORDS = {"ice", "eqp", "bkw", "dis", "dry", "fld", "mnt", "pr", "rat", "ssn", "tst", "***"}
ZERO_FLOW_WORD = "zfl"
_PLAIN = re.compile(r"\d{1,15}")
_MARKS = {"point": (".", ","), "comma": (",", ".")}  # decimal mark, thousands mark
_SPACES_AND_APOSTROPHES = " \u00a0\u2009\u202f'\u2019"
_PATTERNS = {
    style: re.compile(
        rf"[-+]?(?=[{decimal}]?\d)"
        rf"([1-9]\d{{0,2}}([{thousands}{_SPACES_AND_APOSTROPHES}]\d{{3}})+|\d*)"
        rf"([{decimal}]\d*)?([eE][-+]?\d+)?"
    )
    for style, (decimal, thousands) in _MARKS.items()
}
_FILL_MAGNITUDE = 1e20  # the smallest fill value in common use in gridded data


@functools.lru_cache(1 << 16)
def parse_number(cell: str, style: str) -> float | None:
    """Return the cell's value with a decimal "point" or "comma", or None if it has none."""
    if _PLAIN.fullmatch(cell):
        return float(cell)
    cell = cell.replace("\u2212", "-")
    if not _PATTERNS[style].fullmatch(cell):
        return None
    decimal, thousands = _MARKS[style]
    value = float(cell.translate(str.maketrans(decimal, ".", thousands + _SPACES_AND_APOSTROPHES)))
    return value if math.isfinite(value) else None


def is_number(cell: str) -> bool:
    return any(parse_number(cell, style) is not None for style in _MARKS)


def is_missing(cell: str, codes: Sequence[str] = ()) -> bool:
    """Tell whether the cell is a usual word for no value, or one of the user's codes."""
    return cell.casefold() in _MISSING_WORDS or any(_is_code(cell, code) for code in codes)


def parse_column(
    cells: Mapping[int, str], decimal: str | None, *, comma_separated: bool
) -> dict[int, float]:
    """Turn text by line into values by line, with one decimal mark for the whole column."""
    readings: dict[str, dict[int, float]] = {
        style: {} for style in ([decimal] if decimal else _MARKS)
    }
    for line, cell in cells.items():
        tried = list(readings)
        for style in tried:
            value = parse_number(cell, style)
            if value is None:
                del readings[style]
            else:
                readings[style][line] = value
        if not readings and is_number(cell):
            raise ReadError(
                f"line {line}: {cell!r} does not fit the column's decimal {tried[0]}; "
                "use one decimal mark throughout, and check --decimal"
            )
        if not readings:
            raise ReadError(
                f"line {line}: {cell!r} is not a finite number; "
                f"correct it, or leave it out with --missing={cell!r}"
            )

    first, *others = readings.values()
    for line, cell in cells.items() if others else ():
        # Where commas separate the fields, a point is the decimal mark.
        if first[line] != others[0][line] and not (comma_separated and "," not in cell):
            raise ReadError(
                f"line {line}: {cell!r} is {first[line]:g} with --decimal point "
                f"and {others[0][line]:g} with --decimal comma; pass one of them"
            )
    return first


def reject_suspect_values(values: Mapping[int, float], cells: Mapping[int, str]) -> None:
    """Stop at a value that is more likely a missing-value code than a flow."""
    # Many different negative values are measurements, such as levels; a code repeats.
    negatives = sorted({value for value in values.values() if value < 0})
    floor = negatives[2] if len(negatives) > 4 else 0
    largest_other = max((value for value in values.values() if value != 999), default=0.0)
    for line, value in values.items():
        if 0 <= value < 999:
            continue
        all_nines = re.fullmatch(r"9{4,}", f"{value:.15g}".replace(".", "")) and value > 999
        # 999 is an ordinary flow, unless it stands far above the rest.
        lone_999 = value == 999 and value > 2 * largest_other
        if (
            value < 10 * floor
            or re.fullmatch(r"-(9{2,}\.?9*|32768)", f"{value:.15g}")
            or abs(value) >= _FILL_MAGNITUDE
            or all_nines
            or lone_999
        ):
            raise ReadError(
                f"line {line}: {cells[line]} looks like a missing-value code; leave it out with "
                f"--missing={cells[line]!r}, or fit it with --keep-suspect"
            )


def _is_code(cell: str, code: str) -> bool:
    value = parse_number(code, "point")
    if value is not None and any(parse_number(cell, style) == value for style in _MARKS):
        return True
    return cell.casefold() == code.casefold()
