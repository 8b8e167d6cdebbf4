"""Read the UK National River Flow Archive: annual maxima (.AM), peaks over a threshold (.PT)."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from hydrocore.io._cells.dates import DAY, OCTOBER, Dates, parse_dates
from hydrocore.io._cells.faults import describe_lines, settle
from hydrocore.io._cells.labels import Cells, Labels, cells_of
from hydrocore.io._cells.numbers import parse_number
from hydrocore.io._cells.spellings import MONTH_NAMES
from hydrocore.io._formats.lines import filled_lines, flows_of, matching
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records, joined_records
from hydrocore.io._text import Piece

_PADDING = ' \t"'
_BLOCK = re.compile(r"\[(?:am|pot) (?:details|gaps|rejected|values)\]", re.IGNORECASE)
_MOST_BLOCKS = 100_000
_DAY_STARTS = np.timedelta64(9, "h")
_A_DAY = np.timedelta64(1, "D")
_A_YEAR = np.timedelta64(31_557_600, "s")  # 365.25 days


class _Station(NamedTuple):
    """One station's lines, and the block that each is in."""

    texts: Cells
    lines: NDArray[Any]
    blocks: Labels

    def rows(self, block: str) -> NDArray[np.bool_]:
        return self.blocks.where(block.__eq__)

    def fields(self, block: str) -> dict[int, list[str]]:
        """Split each line of a short block into at least three fields."""
        rows = self.rows(block)
        texts = zip(self.lines[rows].tolist(), self.texts.filter(rows).to_pylist(), strict=True)
        return {n: [each.strip(_PADDING) for each in f"{text},,".split(",")] for n, text in texts}

    def detail(self, block: str, name: str) -> dict[int, list[str]]:
        """Return what follows a name, by line."""
        return {n: row[1:] for n, row in self.fields(block).items() if row[0].casefold() == name}

    def number(self) -> str:
        return next((row[0] for row in self.fields("[station number]").values()), "")


def is_nrfa(head: Mapping[int, str]) -> bool:
    """Tell whether the file has one of the archive's blocks."""
    return any(_BLOCK.fullmatch(text.strip(_PADDING + ",")) for text in head.values())


def _field(texts: Cells, place: int) -> Cells:
    found = pc.extract_regex(texts, rf"^(?:[^,]*,){{{place}}}(?P<cell>[^,]*)")
    return pc.utf8_trim(pc.fill_null(pc.struct_field(found, "cell"), ""), _PADDING)


def _stations(text: Piece) -> list[_Station]:
    """Split a file, which may be several put end to end."""
    texts, lines = filled_lines(text)
    is_title = matching(texts, rf"^[{_PADDING}]*\[")
    if is_title.sum() > _MOST_BLOCKS:
        raise ReadError(f"the file has over {_MOST_BLOCKS:,} blocks; split it")
    titles = ["", *pc.utf8_lower(_field(texts.filter(is_title), 0)).to_pylist()]
    blocks = Labels(titles, np.cumsum(is_title))
    starts = np.flatnonzero(is_title & blocks.where("[station number]".__eq__))[1:]
    filled = ~is_title & matching(texts, f"[^{_PADDING},]")
    blocks = blocks.tidy()
    each = (rows[filled[rows]] for rows in np.split(np.arange(lines.size), starts))
    return [_Station(texts.take(rows), lines[rows], blocks.taken(rows)) for rows in each]


def _dates(cells: Cells, lines: NDArray[Any], options: ReadOptions) -> Dates:
    dates, fault = parse_dates(cells, lines, options)
    settle(fault, lines, Labels.constant("", lines.size), [], "")
    return dates


def _start_month(station: _Station) -> int:
    details = station.detail("[am details]", "year type").values()
    month = next((row[1].casefold()[:3] for row in details), "oct")
    return MONTH_NAMES.index(month) + 1 if month in MONTH_NAMES else 1


def _water_years(dates: Dates, start_month: int) -> NDArray[Any]:
    """Name each peak's year for the one in which it ends. It starts at 09:00 on 1 October."""
    years = np.asarray((dates.months() + (13 - start_month) % 12) // 12)
    if start_month != OCTOBER:
        return years
    since = dates.moments - Dates.of_parts(years - 1, OCTOBER, 1).moments
    early = (since < _DAY_STARTS) & (dates.known == DAY)
    # With no time of day, a peak of 1 October is the old year's only if the new one has another.
    untimed = early & (since == np.timedelta64(0))
    settled = (years - early)[~untimed]
    crowded = np.isin(years, settled) & ~np.isin(years - 1, settled)
    return np.asarray(years - np.where(untimed, crowded, early))


def _in_rejected_years(station: _Station, years: NDArray[Any]) -> NDArray[np.bool_]:
    rejected = np.zeros(years.size, bool)
    for line, (first, last, *_) in station.fields("[am rejected]").items():
        if not all(re.fullmatch("[0-9]{4}", year) for year in (first, last)):
            raise ReadError(f"line {line}: expected the first and last rejected year; correct it")
        rejected |= (years >= int(first)) & (years <= int(last))
    return rejected


def _periods(rows: Mapping[int, list[str]], options: ReadOptions) -> NDArray[Any]:
    """Return a start and an end for each line. A last day with no time is included."""
    if not rows:
        return np.empty((0, 2), "M8[s]")
    lines = np.repeat(list(rows), 2)
    cells = cells_of(cell for row in rows.values() for cell in row[:2])
    periods = _dates(cells, lines, options).moments.reshape(-1, 2).copy()
    if (backwards := periods[:, 0] > periods[:, 1]).any():
        raise ReadError(
            f"line {lines[2 * backwards.argmax()]}: the period ends before it starts; correct it"
        )
    periods[periods[:, 1] == periods[:, 1].astype("M8[D]"), 1] += _A_DAY
    return periods


def _within(moments: NDArray[Any], periods: NDArray[Any]) -> NDArray[np.bool_]:
    begun, ended = (np.searchsorted(np.sort(edges), moments, "right") for edges in periods.T)
    return np.asarray(begun > ended)


def _years_of_record(record: NDArray[Any], lost: NDArray[Any]) -> float:
    """Measure the time that is in the record and not lost. Periods may overlap."""
    edges = np.unique(np.concatenate((record, lost)))
    observed = _within(edges[:-1], record) & ~_within(edges[:-1], lost)
    return float(np.diff(edges)[observed].sum() / _A_YEAR)


def _threshold_facts(
    station: _Station, rejected: NDArray[Any], options: ReadOptions
) -> dict[str, Any]:
    facts = {}
    for cell, *_ in station.detail("[pot details]", "threshold").values():
        if (threshold := parse_number(cell, "point")) is not None and threshold >= 0:
            facts["threshold"] = threshold
    record = _periods(station.detail("[pot details]", "record period"), options)
    if record.size:
        gaps = _periods(station.fields("[pot gaps]"), options)
        facts["years"] = _years_of_record(record, np.concatenate((gaps, rejected)))
    return facts


def _read_station(station: _Station, annual: bool, options: ReadOptions) -> Records:
    rows = station.rows("[am values]" if annual else "[pot values]")
    if not rows.any():
        raise ReadError(f"the file holds no data under [{'AM' if annual else 'POT'} Values]")
    texts, lines, site = station.texts.filter(rows), station.lines[rows], station.number()
    dates, start_month = _dates(_field(texts, 0), lines, options), _start_month(station)
    if annual:
        years, facts = _water_years(dates, start_month), {}
        # The archive names a water year for the year in which it starts.
        rejected = _in_rejected_years(station, years - (start_month > 1))
        rejected &= not options.keep_suspect
    else:
        periods = _periods(
            {} if options.keep_suspect else station.fields("[pot rejected]"), options
        )
        years, facts = None, _threshold_facts(station, periods, options)
        rejected = _within(dates.moments, periods)
    sites, notes = Labels.constant(site, lines.size), list[str]()
    values = flows_of(pc.if_else(rejected, "", _field(texts, 1)), lines, sites, options, notes)
    if rejected.any():
        notes.append(
            f"peaks that the archive rejected are read as missing "
            f"({describe_lines(lines[rejected])}); --keep-suspect keeps them"
        )
    return Records(
        "nrfa",
        sites,
        dates,
        values,
        Labels(["", "rejected"], rejected.astype(np.int32)).tidy(),
        lines,
        years,
        quantity="flow",
        unit="m3/s",
        start_month=start_month,
        kind="annual" if annual else "peaks",
        stations={site: facts} if facts else {},
        notes=notes,
    )


def read_nrfa(text: Piece, options: ReadOptions) -> Records:
    """Read the peaks. Those that the archive rejected become NaN."""
    stations = _stations(text)
    blocks = {name for station in stations for name in station.blocks.names}
    annual = "[am values]" in blocks or "[pot values]" not in blocks
    parts, faults = list[Records](), dict[str, ReadError]()
    for station in stations:
        try:
            parts.append(_read_station(station, annual, options))
        except ReadError as error:
            faults[station.number()] = error
    if not parts:
        raise next(iter(faults.values()))
    records = joined_records(parts)
    records.notes += [f"site {site}: left out: {error}" for site, error in faults.items()]
    if annual and "[pot values]" in blocks:
        records.notes.append("the annual maxima are read, and not the peaks over a threshold")
    return records
