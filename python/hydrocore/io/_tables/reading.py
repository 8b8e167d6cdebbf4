"""From a table of text to its records."""

import re

import numpy as np

from hydrocore.io._cells.dates import OCTOBER
from hydrocore.io._cells.faults import Fault, settle
from hydrocore.io._cells.labels import Labels
from hydrocore.io._cells.numbers import is_missing
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._quantities import Measured, measured_by
from hydrocore.io._records import Records
from hydrocore.io._tables import contents, usgs
from hydrocore.io._tables.measurements import read_values
from hydrocore.io._tables.preamble import Preamble
from hydrocore.io._tables.series import (
    Division,
    dividing_site,
    kept_where,
    named_site,
    one_quantity,
)
from hydrocore.io._tables.stations import stations_of
from hydrocore.io._tables.table import Table
from hydrocore.io._tables.times import find_times, read_times, times_beside
from hydrocore.io._tables.trimming import without_notes
from hydrocore.io._tables.unfolding import stacked, unfolded
from hydrocore.io._tables.values import find_codes, find_values


def _codes_of(table: Table, column: int | None, are_peaks: bool) -> Labels:
    if column is None:
        return Labels.constant("", len(table))
    flags = table.labels(column).renamed(lambda flag: "" if is_missing(flag) else flag)
    return flags.renamed(usgs.peak_codes) if are_peaks else flags


def _blank_sites(table: Table, column: int, sites: Labels) -> Fault | None:
    if "" not in sites.names or len(sites.names) < 2:
        return None
    return Fault(
        np.flatnonzero(sites.where("".__eq__)), f"has no {table.label(column)}", "fill it in"
    )


def _unnamed_labels(table: Table, time: int | None) -> set[int]:
    """Find the unnamed columns, before the time, that repeat long numbers such as a site's."""
    before = (i for i in range(min(time or 0, 3)) if not table.names[i] and len(table.names) > 2)
    repeating = (i for i in before if 2 * len(set(table.sample(i))) <= len(table.sample(i)))
    return {i for i in repeating if not contents.whole_numbers(table, i)}


def _note_unread_times(table: Table, taken: set[int | None], notes: list[str]) -> None:
    """Tell of a column that could be the time, in a table that seems to have none."""
    for column in (i for i in range(min(len(table.names), 10)) if i not in taken):
        has_digits = contents.share(table, column, re.compile(r"\d{4}|\d\D\d+\D\d").search) > 0.5
        if has_digits and not measured_by(table.names[column]).quantity:
            notes.append(
                f"the values have no dates, as {table.label(column)} is not read as a time "
                f"({table.sample(column)[0]!r}); if it is one, write it as 1950 or 1950-03-27"
            )
            return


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
        values = find_values(
            table, taken | _unnamed_labels(table, times.main), site is None, options.wide, notes
        )
    else:
        values = (value,)
    if date is None and (own := times_beside(table, times, values[-1])) is not None:
        if len(values) > 1:
            raise ReadError("the columns have dates of their own; read each alone, with --column")
        times = find_times(table, own, {*values, site, *range(own)})
        taken |= {*times.columns, *range(own)}
        notes.append(f"the times are those of {table.listing([own])}; --date-column gives others")
    is_wide = len(values) > 1 or options.wide
    codes = None if len(values) > 1 else find_codes(table, values[0], taken)
    taken |= {*values, codes}
    table = without_notes(table, times.main, values)
    table, by_rows, kinds = one_quantity(table, taken, notes)
    if site is not None and options.site in table.labels(site).names:
        table = table.taken(table.labels(site).where(options.site.__eq__))

    own_site = usgs.site_in_name(table.names[values[0]]) or about.site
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
    if times.main is None:
        _note_unread_times(table, taken | {site}, notes)
    if times.unnamed_month:
        notes.append(
            f"{table.label(times.parts['month'])} is read as the month; if it is the site, "
            "give --site-column"
        )

    faults = [
        table.overlong_fault(),
        None if site is None else _blank_sites(table, site, sites),
        no_date,
    ]
    if any(faults):
        sound = np.ones(len(table), bool)
        for fault in filter(None, faults):
            settle(fault, table.lines, sites, notes, "is left out")
            sound[fault.rows] = False
        table, sites, dates = table.taken(sound), sites.taken(sound), dates and dates.taken(sound)
        years = None if years is None else years[sound]

    are_peaks = usgs.has_peaks(table)
    column = "value" if len(values) > 1 else table.label(values[0])
    name = table.names[values[0]]
    measured = Measured() if len(values) > 1 else measured_by(name)
    measured = measured.filled_from(by_rows).filled_from(about.measured(name))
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
        start_month=OCTOBER if usgs.has_water_years(table, sites) else None,
        kind="annual" if are_peaks else None,
        stations=stations_of(table, sites, about),
        skipped_lines=list(map(int, table.skipped_lines)),
        notes=notes,
    )
    if is_wide:
        records = records.taken(np.tile(np.arange(len(table)), len(values)))
        headings = [usgs.site_in_name(table.names[i]) or table.names[i] for i in values]
        records.sites = Labels(
            headings, np.repeat(np.arange(len(values), dtype=np.int32), len(table))
        ).tidy()
    read_values(records, stacked(table, list(values)), table, about, options)
    return records
