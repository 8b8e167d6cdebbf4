"""From a table of text to its records."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow.compute as pc

from hydrocore.io._cells.faults import Fault, describe_lines, settle
from hydrocore.io._cells.labels import Labels, as_numpy, cells_of
from hydrocore.io._cells.numbers import Numbers, is_missing, number_in, parse_numbers
from hydrocore.io._cells.spellings import is_date
from hydrocore.io._cells.suspects import suspects
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._quantities import FLOW, STAGE, TEMPERATURE, Measured, measured_by
from hydrocore.io._records import Records
from hydrocore.io._tables import contents
from hydrocore.io._tables.layout import is_value
from hydrocore.io._tables.names import normalise
from hydrocore.io._tables.preamble import Preamble
from hydrocore.io._tables.series import (
    Division,
    dividing_site,
    kept_where,
    named_site,
    one_quantity,
)
from hydrocore.io._tables.table import Table
from hydrocore.io._tables.times import find_times, read_times
from hydrocore.io._tables.unfolding import stacked, unfolded
from hydrocore.io._tables.values import find_codes, find_values

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|median|max(imum)?|min(imum)?|count)")
# What the USGS writes in place of a flow: ice, equipment, backwater, discontinued, and so on.
_NO_VALUE_WORDS = {"ice", "eqp", "bkw", "dis", "fld", "mnt", "pr", "rat", "ssn", "tst", "***"}
_NO_FLOW_WORDS = {"zfl", "dry"}
_EDGE_ROWS = 200  # in which titles and footers are looked for
_OCTOBER = 10
_STATION_COLUMNS = {
    "name": r"(station |site )?(name|nm)",
    "latitude": r"lat(itude)?|dec lat va",
    "longitude": r"lon(g|gitude)?|dec long va",
}


def _without_notes(table: Table, time: int | None, values: tuple[int, ...]) -> Table:
    """Drop units above the data, totals and notes below it, and repeats of the header."""
    shown = sorted({0, *values[:20], *([] if time is None else [time])})

    def edge(rows: Any) -> list[dict[int, str]]:
        cells = zip(*(table.cells(i, rows) for i in shown), strict=True)
        return [dict(zip(shown, row, strict=True)) for row in cells]

    def is_record(row: dict[int, str]) -> bool:
        if _SUMMARY.fullmatch(normalise(row[0])):
            return False
        if time is not None and (is_date(row[time]) or not re.search(r"\d", row[time])):
            return is_date(row[time]) or (
                not row[time] and any(map(is_value, row.values())) and bool(row[0])
            )
        # Anything like a value stays, so that a slip in the first or last row is an error.
        like_value = any(re.match(r"\W*\d", row[i]) for i in values[:20])
        return like_value or all(map(is_missing, row.values()))

    count = min(len(table), _EDGE_ROWS)
    last = [
        i for i, row in enumerate(edge(np.arange(len(table) - count, len(table)))) if is_record(row)
    ]
    if not last and count == len(table):
        raise ReadError("no row has both a date and a flow; check --column and --date-column")
    first = (
        i
        for i, row in enumerate(edge(np.arange(count)))
        if is_record(row) or any(map(is_value, row.values()))
    )
    table = table.sliced(next(first, 0), len(table) - count + last[-1] + 1 if last else len(table))
    named = [i for i in shown if table.names[i]]
    repeats = np.full(len(table), bool(named))
    for i in named[::-1]:
        if repeats.any():
            repeats &= as_numpy(pc.is_in(table.columns[i], cells_of([table.names[i]])))
    if not repeats.any():
        return table
    return replace(
        table.taken(~repeats), skipped_lines=[*table.skipped_lines, *table.lines[repeats]]
    )


def _read_values(
    records: Records, cells: Any, table: Table, about: Preamble, options: ReadOptions
) -> None:
    """Fill in the values. A word in place of one is kept in the codes."""
    explained = {word for word in about.words if not measured_by(word).quantity}
    found: Numbers = parse_numbers(
        cells,
        records.lines,
        options.decimal or about.decimal(),
        comma_separated=table.comma_separated,
        missing=(*options.missing, *about.missing),
        words=_NO_VALUE_WORDS | _NO_FLOW_WORDS | explained,
    )
    records.values, notes = found.values, records.notes
    settle(found.fault, records.lines, records.sites, notes, "is read as missing")
    if found.words is not None:
        zeros = _NO_FLOW_WORDS if records.quantity in (FLOW, None) else set()
        for words, reading in (
            (zeros, "no flow"),
            ((_NO_VALUE_WORDS | _NO_FLOW_WORDS | explained) - zeros, "missing"),
        ):
            if seen := sorted(name for name in found.words.names if name.lower() in words):
                rows = found.words.where(seen.__contains__)
                records.values[rows] = 0.0 if reading == "no flow" else np.nan
                if [name.lower() for name in seen] != ["zfl"]:
                    where = describe_lines(records.lines[rows])
                    notes.append(
                        f"{', '.join(seen)} in place of a flow is read as {reading} ({where})"
                    )
        records.codes = records.codes.beside(
            found.words.renamed(lambda word: word * (word.lower() != "zfl"))
        )
    if np.isnan(records.values).all():
        raise ReadError(f"{records.column} has no values; choose another with --column")
    if not options.keep_suspect:
        signed = records.quantity in (STAGE, TEMPERATURE)
        fault = suspects(records.values, records.sites, about.numbers(), signed)
        settle(fault, records.lines, records.sites, notes, "is read as missing", however_many=True)


def _codes_of(table: Table, column: int | None, are_peaks: bool) -> Labels:
    if column is None:
        return Labels.constant("", len(table))
    flags = table.labels(column).renamed(lambda flag: "" if is_missing(flag) else flag)
    return flags.renamed(peak_codes) if are_peaks else flags


# The codes of the older files that go with the words of the newer ones.
_PEAK_WORDS = {
    "MAXDAILY": "1",
    "ESTIMATED": "2",
    "DAMFAILURE": "3",
    "LESSTHAN": "4",
    "UNKNOWNREGULATION": "5",
    "REGULATED": "6",
    "HISTORIC": "7",
    "GREATERTHAN": "8",
    "URBAN": "C",
    "OPPORTUNISTIC": "O",
}


def peak_codes(flag: str) -> str:
    """Write a USGS peak's qualifiers as single codes, with commas between."""
    if words := re.findall(r"[A-Z]{5,}", flag.upper().replace("_", "")):
        known = (
            next((c for start, c in _PEAK_WORDS.items() if word.startswith(start)), word)
            for word in words
        )
        return ",".join(known)
    return ",".join(re.findall(r"B[DM]|\w", flag.upper()))


def _stations(table: Table, sites: Labels, about: Preamble) -> dict[str, dict[str, Any]]:
    """Gather each site's name and place, from the text above the table or from its columns."""
    stations = about.listed_stations()
    if len(sites.names) == 1 and not stations and (facts := about.station()):
        stations[sites.names[0]] = facts
    patterns = _STATION_COLUMNS
    if table.named("monitoring location id".__eq__):
        patterns = patterns | {"latitude": "y", "longitude": "x"}
    for fact, pattern in patterns.items():
        for column in table.named(re.compile(pattern).fullmatch)[:1]:
            first = np.unique(sites.places, return_index=True)[1]
            for site, cell in zip(sites.names, table.cells(column, first), strict=True):
                if (value := cell if fact == "name" else number_in(cell)) not in (None, ""):
                    stations.setdefault(site, {})[fact] = value
    return stations


def _blank_sites(table: Table, column: int, sites: Labels) -> Fault | None:
    if "" not in sites.names or len(sites.names) < 2:
        return None
    return Fault(
        np.flatnonzero(sites.where("".__eq__)), f"it has no {table.label(column)}", "fill it in"
    )


def _site_in_name(name: str) -> str:
    """Return the site of a heading such as USGS:01589330:00060:00003."""
    found = re.fullmatch(r"USGS:(\d{8,15}):\d{5}.*", name)
    return found[1] if found else ""


def read_table(table: Table, format: str, options: ReadOptions) -> Records:
    """Work out what each column holds, and read the rows."""
    notes: list[str] = []
    about, table = Preamble(table.preamble), unfolded(kept_where(table, options.where), options)
    value, site, date = (
        table.look_up(getattr(options, name), f"--{name.replace('_', '-')}")
        for name in ("column", "site_column", "date_column")
    )
    site = named_site(table, {value, date}) if site is None else site
    times = find_times(table, date, {value, site})
    taken: set[int | None] = {site, *times.columns}
    if value is None:
        labelling = {
            i
            for i in range(min(len(table.names), 3))
            if i < (times.main or 0)
            and not table.names[i]
            and len(table.names) > 2
            and contents.whole_numbers(table, i) == []
            and 2 * len(set(table.sample(i))) <= len(table.sample(i))
        }
        values = find_values(table, taken | labelling, site is None, options.wide, notes)
    else:
        values = (value,)
    is_wide = len(values) > 1 or options.wide
    codes = None if len(values) > 1 else find_codes(table, values[0], taken)
    taken |= {*values, codes}
    table = _without_notes(table, times.main, values)
    table, by_rows, kinds = one_quantity(table, taken, notes)
    if site is not None and options.site in table.labels(site).names:
        table = table.taken(table.labels(site).where(options.site.__eq__))

    own_site = _site_in_name(table.names[values[0]]) or about.site
    sites = Labels.constant(own_site, len(table)) if site is None else table.labels(site)
    dates, years, no_date = read_times(table, times, options, notes)
    if not is_wide and options.site_column is None:
        moments = None if dates is None else dates.moments.view(np.int64)
        free = [i for i in range(len(table.names)) if i not in taken | kinds]
        found = dividing_site(
            Division(table, sites, moments),
            free,
            site is not None,
            min(times.columns, default=None),
            notes,
        )
        if found is not None:
            site, sites = found, table.labels(found)
    if times.unnamed_month:
        notes.append(
            f"{table.label(times.parts['month'])} is read as the month; if it is the site, give --site-column"
        )

    faults = [
        table.overlong_fault(),
        None if site is None else _blank_sites(table, site, sites),
        no_date,
    ]
    sound = np.ones(len(table), bool) if any(faults) else None
    for fault in filter(None, faults):
        settle(fault, table.lines, sites, notes, "is left out")
        sound[fault.rows] = False  # type: ignore[index]
    if sound is not None:
        table, sites, dates = table.taken(sound), sites.taken(sound), dates and dates.taken(sound)
        years = None if years is None else years[sound]

    names = set(map(normalise, table.names))
    is_usgs = bool({"agency cd", "peak va", "monitoring location id"} & names) and not any(
        name.startswith("USGS") is False
        and "monitoring location id" in names
        and "agency cd" not in names
        for name in sites.names
    )
    are_peaks = (
        "peak va" in names or {"monitoring location id", "water year", "peak since"} <= names
    )
    column = "value" if len(values) > 1 else table.label(values[0])
    measured = (Measured() if len(values) > 1 else measured_by(table.names[values[0]])).filled_from(
        by_rows
    )
    measured = measured.filled_from(about.measured(table.names[values[0]]))
    records = Records(
        format,
        sites,
        dates,
        np.broadcast_to(np.nan, len(table)),
        _codes_of(table, codes, are_peaks),
        table.lines,
        years,
        column,
        *measured,
        start_month=_OCTOBER if is_usgs else None,
        kind="annual" if are_peaks else None,
        stations=_stations(table, sites, about),
        skipped_lines=list(map(int, table.skipped_lines)),
        notes=notes,
    )
    if is_wide:
        records = records.taken(np.tile(np.arange(len(table)), len(values)))
        headings = [_site_in_name(table.names[i]) or table.names[i] for i in values]
        records.sites = Labels(
            headings, np.repeat(np.arange(len(values), dtype=np.int32), len(table))
        ).tidy()
    _read_values(records, stacked(table, list(values)), table, about, options)
    return records
