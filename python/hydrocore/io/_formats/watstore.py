"""Read USGS peaks in the WATSTORE card format, and PeakFQ's specification (.psf) of them."""

import math
import re
from collections.abc import Mapping
from typing import Any

from hydrocore.io._dates import Date
from hydrocore.io._numbers import is_missing, parse_column, reject_suspect_values
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records, Row

_PEAK_CARD = re.compile(r"3[ \w]{15}\d{4}[ \d]{4}[ \d.]{7}")
_NUMBERS = {
    "genskew": "regional_skew",
    "skewse": "skew_stderr",
    "lothresh": "low_outlier_threshold",
    "begyear": "first_year",
    "endyear": "last_year",
}
_WORDS: dict[str, tuple[str, dict[str, Any]]] = {
    "skewopt": (
        "skew",
        {
            "station": "station",
            "weighted": "weighted",
            "regional": "regional",
            "generalized": "regional",
        },
    ),
    "weightopt": ("weighting", {"inv": "bulletin", "hwn": "peakfq", "erl": "hec_ssp"}),
    "lotype": ("outliers", {"mgbt": "test", "fixed": "fixed"}),
    "urb/reg": ("keep_regulated", {"yes": True, "no": False}),
    "analyze": ("analysis", {"ema": "ema"}),
}
_LISTS = {"pcpt_thresh": ("thresholds", 4), "interval": ("intervals", 3), "peak": ("peaks", 2)}
_IGNORED = {"histperiod", "latitude", "longitude", "hisys", "hioutlier", "stationname"}
_ENDLESS = 1e10


def is_watstore(lines: Mapping[int, str]) -> bool:
    """Tell whether most lines are peak cards, or the file has a station's cards too."""
    cards = sum(bool(_PEAK_CARD.match(text.ljust(31))) for text in lines.values())
    return cards > 0 and (
        2 * cards > sum(map(bool, lines.values()))
        or any(re.match(r"[ZHN] ?\d{8}", text) for text in lines.values())
    )


def peak_file_of(lines: Mapping[int, str]) -> str | None:
    """Return the name, without any folder, of the peak file that a specification is for."""
    found = (
        re.fullmatch(r"\s*i\s+(?:asci|rdb)\s+(.+?)\s*", text, re.IGNORECASE)
        for text in lines.values()
    )
    return next((re.split(r"[\\/]", match[1].strip('"'))[-1] for match in found if match), None)


def _number(line: int, text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise ReadError(f"line {line}: {text!r} is not a number")
    return math.inf if value >= _ENDLESS else value


def _year(line: int, value: float) -> None:
    if not (abs(value) <= 20_000 and value == int(value)):
        raise ReadError(f"line {line}: {value:g} is not a year")


def _station_options(line: int, text: str) -> dict[str, Any]:
    fields = {
        "regional_skew": text[16:24],
        "low_outlier_threshold": text[40:48],
        "skew_stderr": text[56:64],
        "first_year": text[70:74],
        "last_year": text[74:78],
    }
    found: dict[str, Any] = {
        name: _number(line, cell) for name, cell in fields.items() if cell.strip()
    }
    letters = text[64:69].upper()
    found |= {"keep_regulated": True} if "K" in letters else {}
    return found | (
        {"skew": "station" if "S" in letters else "regional"} if {"S", "G"} & set(letters) else {}
    )


def read_cards(lines: Mapping[int, str], options: ReadOptions) -> Records:
    """Read the peaks, and any options on a station's I card."""
    records, cards = Records("watstore", unit="cfs", start_month=10, peaks=True), {}
    for n, text in lines.items():
        if text[:1] == "3":
            cards[n] = text.ljust(43)
        elif text[:1].upper() == "I" and text[1:16].strip().isalnum():
            records.specification[text[1:16].strip()] = _station_options(n, text)
        elif text.strip() and not re.match(r"[ZHNY24] ?\w{8}|\*", text, re.IGNORECASE):
            if re.search(r"\d{8}", text):
                raise ReadError(f"line {n} is not a WATSTORE card; its type must be in column 1")
            records.skipped_lines.append(n)
    cells = {
        n: text[24:31].strip()
        for n, text in cards.items()
        if not is_missing(text[24:31].strip(), options.missing)
    }
    values = parse_column(cells, "point", comma_separated=True)
    if not options.keep_suspect:
        reject_suspect_values(values, cells)
    for n, text in cards.items():
        try:
            if not re.fullmatch(r"\d{4}[ \d]{4}", text[16:24]):
                raise ValueError
            year, month, day = (
                int(part.strip() or 0) for part in (text[16:20], text[20:22], text[22:24])
            )
            date = Date(year, month % 99, day % 99)
            date.moment()
        except ValueError:
            raise ReadError(
                f"line {n}: {text[16:24]!r} in columns 17 to 24 is not a date"
            ) from None
        codes = ",".join(re.findall(r"B[dm]|\w", text[31:43])).upper()
        records.rows.append(Row(text[1:16].strip(), date, values.get(n, math.nan), codes, n))
    return records


def add_specification(records: Records, lines: Mapping[int, str]) -> None:
    """Add a .psf file's settings to those of each station."""
    station: dict[str, Any] | None = None
    shared: dict[str, Any] = {"weighting": "peakfq", "level": 0.9}  # PeakFQ's own defaults
    sites = {row.site for row in records.rows}
    for n, text in lines.items():
        word, *rest = text.split() or ["'"]
        word = word.casefold()
        if (
            word == "o"
            and [each.casefold() for each in rest[:1]] in (["confinterval"], ["confidence"])
            and rest[1:]
        ):
            shared["level"] = _number(n, rest[1])
        elif word == "station" and rest:
            if rest[0] not in sites:
                records.notes.append(f"the station {rest[0]} of the specification has no peaks")
            station = records.specification.setdefault(rest[0], {})
        elif station is None or word in _IGNORED | {"i", "o"} or word[0] in "'#*":
            continue
        elif word in _LISTS and len(rest) >= _LISTS[word][1]:
            name, count = _LISTS[word]
            numbers = [_number(n, cell) for cell in rest[:count]]
            for year in numbers[: 1 + (name == "thresholds")]:
                _year(n, year)
            station.setdefault(name, []).append(numbers)
        elif word in _NUMBERS and rest:
            station[_NUMBERS[word]] = _number(n, rest[0])
        elif word in _WORDS and rest and rest[0].casefold() in _WORDS[word][1]:
            station[_WORDS[word][0]] = _WORDS[word][1][rest[0].casefold()]
        else:
            raise ReadError(f"line {n}: {text.strip()!r} is not a setting that can be followed")
    for site, own in records.specification.items():
        records.specification[site] = shared | own
