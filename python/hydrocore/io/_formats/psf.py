"""Read PeakFQ's specification (.psf) of an analysis. `_bulletin17c` applies it."""

import math
import re
from collections.abc import Mapping
from typing import Any

from hydrocore.io._cells.faults import describe_lines, listed
from hydrocore.io._options import ReadError
from hydrocore.io._records import Records
from hydrocore.io._text import Piece

_NUMBERS = {
    "genskew": "regional_skew",
    "skewse": "skew_stderr",
    "lothresh": "low_outlier_threshold",
    "begyear": "first_year",
    "endyear": "last_year",
}
_SKEWS = {
    "station": "station",
    "weighted": "weighted",
    "regional": "regional",
    "generalized": "regional",
}
_WORDS: dict[str, tuple[str, dict[str, Any]]] = {
    "skewopt": ("skew", _SKEWS),
    "weightopt": ("weighting", {"inv": "bulletin", "hwn": "peakfq", "erl": "hec_ssp"}),
    "lotype": ("outliers", {"mgbt": "test", "fixed": "fixed", "none": "none"}),
    "urb/reg": ("keep_regulated", {"yes": True, "no": False}),
    "analyze": ("analysis", {"ema": "ema"}),
}
# The name of each list, and how many years and flows a line of it has.
_LISTS = {
    "pcpt_thresh": ("thresholds", 2, 2),
    "interval": ("intervals", 1, 2),
    "peak": ("peaks", 1, 1),
}
_FOLLOWED = {*_NUMBERS, *_WORDS, *_LISTS}
# These have no part in the expected moments algorithm.
_IGNORED = {"i", "o", "histperiod", "latitude", "longitude", "hisys", "hioutlier", "stationname"}
_DEFAULTS = {"weighting": "peakfq", "level": 0.9}  # PeakFQ's own
_ENDLESS = 1e10
_NO_SKEW = -999
_LATEST_YEAR = 20_000
_MOST_LINES = 500_000


def peak_file_of(head: Mapping[int, str]) -> str | None:
    """Return the name, without any folder, of the peak file that a specification is for."""
    for text in head.values():
        if match := re.fullmatch(r"i\s+(?:asci|rdb)\s+(\S.*)", text.strip(), re.IGNORECASE):
            return re.split(r"[\\/]", match[1].strip('"'))[-1]
    return None


def _number(cell: str) -> float:
    try:
        value = float(cell)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise ReadError(f"{cell!r} is not a number; correct it")
    return math.inf if value >= _ENDLESS else value


def _year(cell: str) -> float:
    value = _number(cell)
    if not (abs(value) <= _LATEST_YEAR and value == int(value)):
        raise ReadError(f"{cell!r} is not a year; correct it")
    return value


def set_number(station: dict[str, Any], name: str, cell: str) -> None:
    """Set one of a station's numbers, from a specification or an I card."""
    value = _year(cell) if name.endswith("_year") else _number(cell)
    if name == "regional_skew" and value == _NO_SKEW:
        return
    if math.isinf(value) or (value < 0 and name in ("skew_stderr", "low_outlier_threshold")):
        raise ReadError(f"the {name.replace('_', ' ')} cannot be {cell}; correct it")
    station[name] = value


def _entry(word: str, cells: list[str]) -> list[float]:
    """Read the years and flows of a threshold, an interval or a peak."""
    _, n_years, n_flows = _LISTS[word]
    if len(cells) < n_years + n_flows:
        raise ReadError(f"this setting needs {n_years + n_flows} numbers; add the rest")
    years = [_year(cell) for cell in cells[:n_years]]
    flows = [_number(cell) for cell in cells[n_years : n_years + n_flows]]
    if word == "peak" and not 0 <= flows[0] < math.inf:
        raise ReadError(
            f"the peak of {years[0]:g} is {flows[0]:g}, which is no flow; to leave that year out, "
            f"write 'Interval {years[0]:g} 0 1E+20' instead"
        )
    if years[0] > years[-1]:
        raise ReadError(f"the years cannot run from {years[0]:g} to {years[-1]:g}; correct them")
    if not 0 <= flows[0] <= flows[-1] or (word == "interval" and math.isinf(flows[0])):
        raise ReadError(
            f"the flows of {years[0]:g} cannot run from {flows[0]:g} to {flows[-1]:g}; correct them"
        )
    return years + flows


def _follow(station: dict[str, Any], written: str, cells: list[str]) -> None:
    word, first = written.casefold(), "".join(cells[:1])
    if word in _LISTS:
        station.setdefault(_LISTS[word][0], []).append(_entry(word, cells))
    elif word in _NUMBERS:
        set_number(station, _NUMBERS[word], first)
    else:
        name, choices = _WORDS[word]
        if first.casefold() not in choices:
            raise ReadError(
                f"{f'{written} {first}'!r} is not a setting that can be followed; choose from "
                f"{', '.join(choices).upper()}"
            )
        station[name] = choices[first.casefold()]


def settle_stations(records: Records) -> None:
    """Raise for a lone station whose settings have a fault; in a network, note it."""
    for site in records.sites.names:
        if fault := records.specification.get(site, {}).get("fault"):
            if len(records.sites.names) == 1:
                raise ReadError(fault)
            note = f"site {site}: it has no Bulletin 17C analysis, because of {fault}"
            records.notes.extend([note] * (note not in records.notes))


def _level(line: int, cell: str, notes: list[str]) -> float | None:
    if re.fullmatch(r"0?\.[0-9]+", cell) and 0 < float(cell) < 1:
        return float(cell)
    notes.append(
        f"the specification's level {cell!r} is not between 0 and 1, so is not used (line {line})"
    )
    return None


def _note_unmatched(records: Records, named: set[str]) -> None:
    sites = set(records.sites.names)
    if absent := sorted(named - sites):
        records.notes.append(f"the station {listed(absent)} of the specification has no peaks")
    if unnamed := sorted(sites - named):
        records.notes.append(
            f"site {listed(name or 'none' for name in unnamed)}: not in the specification, so none "
            "of its settings apply"
        )


def add_specification(records: Records, text: Piece) -> None:
    """Add a .psf file's settings to those of each station."""
    if text.content.count(b"\n") > _MOST_LINES:
        raise ReadError(f"a specification may have at most {_MOST_LINES:,} lines; split it")
    station: dict[str, Any] | None = None
    shared, named, unused = dict(_DEFAULTS), set[str](), dict[int, str]()
    for line, content in text.lines():
        written, *cells = content.split() or ["'"]
        word = written.casefold()
        if word == "o" and cells[1:] and cells[0].casefold() in ("confinterval", "confidence"):
            shared["level"] = _level(line, cells[1], records.notes) or shared["level"]
        elif word == "station":
            # Without its name, a block must still not add to the one before.
            site = "".join(cells[:1])
            station = records.specification.setdefault(site, {})
            if site in named:
                station.setdefault("fault", f"line {line}: the station comes twice; keep one block")
            named.add(site)
        elif word in _IGNORED or word[0] in "'#*":
            continue
        elif station is None or word not in _FOLLOWED:
            unused[line] = written[:30]
        else:
            try:
                _follow(station, written, cells)
            except ReadError as error:
                station.setdefault("fault", f"line {line}: {error}")
    for site, own in records.specification.items():
        records.specification[site] = shared | own
    settle_stations(records)
    _note_unmatched(records, named)
    if unused:
        names = listed(map(repr, dict.fromkeys(unused.values())))
        records.notes.append(f"the specification's {names} is not used ({describe_lines(unused)})")
