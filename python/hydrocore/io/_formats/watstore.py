"""Read USGS peaks in the WATSTORE card format."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from hydrocore.io._cells.dates import Dates
from hydrocore.io._cells.faults import Fault, settle
from hydrocore.io._cells.labels import Cells, Labels, as_numpy
from hydrocore.io._cells.numbers import parse_number
from hydrocore.io._formats.lines import columns, filled_lines, flows_of, matching
from hydrocore.io._formats.psf import set_number, settle_stations
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records
from hydrocore.io._text import Piece

_PEAK_CARD = re.compile(r"3(?= *\w)[ \w.]{15}\d{4}[ \d]{4}[ \d.]{7}")
_OPTION_CARD = r"^[Ii] *\w[\w.]* *$"  # in its first 16 columns
_OTHER_CARD = r"(?i)^(?:[ZHNY24] ?[\w.]{8}|\*)"
_OPTION_COLUMNS = {
    "regional_skew": slice(16, 24),
    "low_outlier_threshold": slice(40, 48),
    "skew_stderr": slice(56, 64),
    "first_year": slice(70, 74),
    "last_year": slice(74, 78),
}
_UNKNOWN = 99  # as a month or a day
_LEFT_OUT = "is left out"


def is_watstore(head: Mapping[int, str]) -> bool:
    """Tell whether most lines are peak cards, or the file has a station's cards too."""
    cards = sum(bool(_PEAK_CARD.match(text.ljust(31))) for text in head.values())
    return cards > 0 and (
        2 * cards > sum(map(bool, head.values()))
        or any(re.match(r"[ZHN] ?\d{8}", text) for text in head.values())
    )


def _station_options(line: int, card: str) -> dict[str, Any]:
    """Read an I card."""
    found: dict[str, Any] = {}
    try:
        for name, place in _OPTION_COLUMNS.items():
            if cell := card[place].strip():
                set_number(found, name, cell)
    except ReadError as error:
        found["fault"] = f"line {line}: {error}"
    letters = card[64:69].upper()
    if "K" in letters:
        found["keep_regulated"] = True
    if "S" in letters or "G" in letters:
        found["skew"] = "station" if "S" in letters else "regional"
    return found


def _degrees(cell: str) -> float | None:
    """Read DDMMSS or DDDMMSS."""
    if not re.fullmatch(r" ?[0-9]{2,3}[0-5][0-9][0-5][0-9]", cell):
        return None
    return round(int(cell[:-4]) + int(cell[-4:-2]) / 60 + int(cell[-2:]) / 3600, 6)


def _stations(cards: Cells) -> dict[str, dict[str, Any]]:
    """Read the N and H cards, of which a station has one each."""
    stations: dict[str, dict[str, Any]] = {}
    for card in cards.filter(matching(cards, "^[NH]")).to_pylist():
        facts: dict[str, Any] = {"name": card[16:64].strip()}
        if card[0] == "H":
            west = _degrees(card[22:29])
            facts = {
                "latitude": _degrees(card[16:22]),
                "longitude": west and -west,
                "area_mi2": parse_number(card[48:55].strip(), "point"),
            }
        known = {name: fact for name, fact in facts.items() if fact}
        stations.setdefault(card[1:16].strip(), {}).update(known)
    return stations


def _dates(cards: Cells, lines: NDArray[Any], sites: Labels, notes: list[str]) -> Dates:
    """Read the dates of peak cards. Those that are none become NaT, in a network."""
    cells = pc.utf8_rpad(pc.utf8_slice_codeunits(cards, 16, 24), 8)
    sound = matching(cells, r"^\d{4}[ \d]{4}$")
    digits = pc.if_else(sound, cells, "")
    year, month, day = (
        as_numpy(pc.utf8_lpad(columns(digits, *place), 1, "0").cast(pa.int64()))
        for place in ((1, 4), (5, 6), (7, 8))
    )
    dates = Dates.of_parts(np.where(sound, year, -1), month % _UNKNOWN, day % _UNKNOWN)
    if (rows := np.flatnonzero(np.isnat(dates.moments))).size:
        cause = f"{cells[int(rows[0])].as_py()!r} in columns 17 to 24 is not a date"
        settle(Fault(rows, cause, "write it as 19500327"), lines, sites, notes, _LEFT_OUT)
    return dates


def _separated(codes: str) -> str:
    return ",".join(re.findall(r"B[dm]|\w", codes)).upper()


def read_cards(text: Piece, options: ReadOptions) -> Records:
    """Read the peaks, each station's name and place, and any options on its I card."""
    cards, lines = filled_lines(text)
    is_peak = matching(cards, "^3")
    is_option = matching(pc.utf8_slice_codeunits(cards, 0, 16), _OPTION_CARD)
    is_other = matching(cards, _OTHER_CARD)
    unknown = ~(is_peak | is_option | is_other)
    astray = unknown & matching(cards, r"\d{8}")  # with a station's number, it is no mere title
    notes: list[str] = []
    if astray.any():
        rows = is_peak | astray
        owners = Labels.of(pc.if_else(is_peak, columns(cards, 2, 16), "").filter(rows))
        cause, remedy = "this is not a WATSTORE card", "its type must be in column 1"
        fault = Fault(np.flatnonzero(astray[rows]), cause, remedy)
        settle(fault, lines[rows], owners, notes, _LEFT_OUT)
    if not is_peak.any():
        raise ReadError("the file holds no data: no card has the type 3 in column 1")

    peaks, peak_lines = cards.filter(is_peak), lines[is_peak]
    sites = Labels.of(columns(peaks, 2, 16))
    dates = _dates(peaks, peak_lines, sites, notes)
    records = Records(
        "watstore",
        sites,
        dates,
        flows_of(columns(peaks, 25, 31), peak_lines, sites, options, notes),
        Labels.of(columns(peaks, 32, 43)).renamed(_separated),
        peak_lines,
        quantity="flow",
        unit="cfs",
        start_month=10,
        kind="annual",
        stations=_stations(cards.filter(is_other)),
        skipped_lines=lines[unknown & ~astray].tolist(),
        notes=notes,
    )
    for line, card in zip(lines[is_option], cards.filter(is_option).to_pylist(), strict=True):
        records.specification[card[1:16].strip()] = _station_options(line, card)
    settle_stations(records)
    return records.taken(~np.isnat(dates.moments))
