"""Read a GHCN-Daily station file (.dly), which has a line for each month of each element."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hydrocore.io._cells.dates import Dates
from hydrocore.io._cells.faults import Fault, describe_lines, listed, settle
from hydrocore.io._cells.labels import Cells, Labels, as_numpy
from hydrocore.io._cells.numbers import parse_numbers
from hydrocore.io._formats.lines import MISSING, columns, filled_lines, matching
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records
from hydrocore.io._text import Piece

_START = r"^[A-Z]{2}[\w-]{9}[0-9]{4}(?:0[1-9]|1[0-2])[A-Z][A-Z0-9*]{3}"
_VALUE = "[ 0-9-]{4}[0-9]"
_LINE = rf"{_START}(?:{_VALUE}[ -~]{{3}}){{30}}{_VALUE}[ -~]{{0,3}}\s*$"
_DAYS, _FIRST_FIELD, _VALUE_WIDTH, _FIELD_WIDTH = 31, 21, 5, 8
_NO_VALUE = "-9999"
_ELEMENTS = {
    "PRCP": ("precipitation", "0.1 mm"),
    "MDPR": ("precipitation of several days", "0.1 mm"),
    "SNOW": ("snowfall", "mm"),
    "SNWD": ("snow depth", "mm"),
    "WESD": ("snow water equivalent", "0.1 mm"),
    "EVAP": ("evaporation", "0.1 mm"),
    **dict.fromkeys(("TMAX", "TMIN", "TAVG", "TOBS"), ("temperature", "0.1 degC")),
    **dict.fromkeys(("AWND", "WSF1", "WSF2", "WSF5", "WSFG"), ("wind speed", "0.1 m/s")),
}


def is_ghcn(head: Mapping[int, str]) -> bool:
    """Tell whether most lines start with a station, a month, an element and a value."""
    fitting = sum(bool(re.match(_START + _VALUE, text)) for text in head.values())
    return 2 * fitting > sum(bool(text.strip()) for text in head.values())


def _element(present: list[str], wanted: str | None) -> str:
    if not present:
        raise ReadError("the file holds no data: no line has a station, a month and an element")
    element = wanted.upper() if wanted else present[0] if len(present) == 1 else "PRCP"
    if element not in present:
        raise ReadError(
            f"the file has no element {element!r}; choose with --column from {listed(present, 60)}"
        )
    return element


def _months(text: Piece, wanted: str | None, notes: list[str]) -> tuple[str, Cells, NDArray[Any]]:
    """Return the element, and its sound lines with their numbers."""
    texts, lines = filled_lines(text)
    starts_well = matching(texts, _START)
    sites, elements = (
        Labels.of(pc.if_else(starts_well, columns(texts, *place), ""))
        for place in ((1, 11), (18, 21))
    )
    element = _element([name for name in elements.names if name], wanted)
    chosen, sound = elements.where(element.__eq__), matching(texts, _LINE)
    if (broken := np.flatnonzero(~starts_well | (chosen & ~sound))).size:
        fault = Fault(
            broken, "this is not a month of 31 values", "correct it, or fetch the file again"
        )
        settle(fault, lines, sites, notes, "is left out")
    if lacking := sorted(set(sites.names) - {"", *sites.taken(chosen).names}):
        notes.append(f"site {listed(lacking)}: left out, as it has no {element}")
    return element, texts.filter(chosen & sound), lines[chosen & sound]


def _cells(characters: NDArray[np.uint8]) -> Cells:
    """Make a cell of each row of a table of characters."""
    rows, width = characters.shape
    buffer = pa.py_buffer(np.ascontiguousarray(characters))
    return pa.Array.from_buffers(pa.binary(width), rows, [None, buffer]).cast(pa.string())


def _fields(months: Cells) -> NDArray[np.uint8]:
    """Return a row of characters for each of the 31 days of each line."""
    width = _DAYS * _FIELD_WIDTH
    days = pc.utf8_rpad(pc.utf8_slice_codeunits(months, _FIRST_FIELD, _FIRST_FIELD + width), width)
    buffer = days.cast(pa.binary(width)).buffers()[1]
    return np.frombuffer(buffer, np.uint8, len(months) * width).reshape(-1, _FIELD_WIDTH)


def _as_codes(flags: str) -> str:
    """Write the flags of measurement, quality and source as NOAA's tables do: "T,,X"."""
    return ",".join(map(str.strip, flags)) if flags.strip() else ""


def _in_record(records: Records, dates: Dates, given: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Mark the days from each site's first value to its last; the others only fill a month."""
    places, moments = records.sites.places, dates.moments.view(np.int64)
    limits = np.iinfo(np.int64)
    first, last = (np.full(len(records.sites.names), end) for end in (limits.max, limits.min))
    np.minimum.at(first, places[given], moments[given])
    np.maximum.at(last, places[given], moments[given])
    return np.asarray((moments >= first[places]) & (moments <= last[places]))


def read_dly(text: Piece, options: ReadOptions) -> Records:
    """Read one element, in the file's own unit."""
    notes: list[str] = []
    element, months, month_lines = _months(text, options.column, notes)
    if not month_lines.size:
        raise ReadError(f"no line of {element} is a month of 31 values; fetch the file again")
    year, month = (
        as_numpy(columns(months, *place).cast(pa.int64())).repeat(_DAYS)
        for place in ((12, 15), (16, 17))
    )
    dates = Dates.of_parts(year, month, np.tile(np.arange(1, _DAYS + 1), len(months)))
    exists = ~np.isnat(dates.moments)
    owners, fields, dates = (
        np.flatnonzero(exists) // _DAYS,
        _fields(months)[exists],
        dates.taken(exists),
    )
    sites, lines = Labels.of(columns(months, 1, 11)).taken(owners), month_lines[owners]

    cells = pc.ascii_trim_whitespace(_cells(fields[:, :_VALUE_WIDTH]))
    numbers = parse_numbers(cells, lines, "point", missing=(_NO_VALUE, *options.missing))
    settle(numbers.fault, lines, sites, notes, MISSING)
    given = ~np.isnan(numbers.values)
    failed = given & (fields[:, _VALUE_WIDTH + 1] != ord(" "))
    if failed.any() and not options.keep_suspect:
        numbers.values[failed] = np.nan
        notes.append(
            f"{failed.sum()} value(s) that failed NOAA's quality checks are read as missing "
            f"({describe_lines(lines[failed])}); --keep-suspect keeps them"
        )
    quantity, unit = _ELEMENTS.get(element, (None, None))
    records = Records(
        "ghcn",
        sites,
        dates,
        numbers.values,
        Labels.of(_cells(fields[:, _VALUE_WIDTH:])).renamed(_as_codes),
        lines,
        column=element,
        quantity=quantity,
        unit=unit,
        kind="series",
        notes=notes,
    )
    return records.taken(_in_record(records, dates, given))
