"""From records to the table that users get."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from hydrocore.io._cells.dates import DAY, MONTH, OCTOBER, YEAR, Dates
from hydrocore.io._cells.faults import describe_lines, listed, runs
from hydrocore.io._cells.labels import Labels
from hydrocore.io._options import ReadError
from hydrocore.io._records import Records
from hydrocore.io._steps import repeated_rows, step_of

_MOST_PEAKS_A_YEAR = 1.5  # a few repeats are slips; more is another kind of record
_FEWEST_STEPS_A_YEAR = 10  # so many values with only their year are not peaks of any kind
_MOST_NOTES = 20  # of one kind


class Stations(dict[str, Any]):
    """What is known of each site. Shared, as pandas would copy it at every step."""

    def __deepcopy__(self, memo: Any) -> "Stations":
        return self


def _in_order_of_sites(records: Records, wanted: str | None) -> Records:
    names = records.sites.names
    if not records.values.size:
        raise ReadError("the file holds no data")
    if wanted is not None and names == [""]:
        raise ReadError("--site needs a column of sites; name it with --site-column")
    if wanted is not None and wanted not in names:
        raise ReadError(
            f"the site {wanted!r} is not in the file, which has {listed(sorted(names))}"
        )
    if wanted is not None:
        return records.taken(records.sites.places == names.index(wanted))
    if records.sites.starts().size == len(names):
        return records
    small = np.min_scalar_type(len(names))  # NumPy sorts short integers in linear time
    return records.taken(np.argsort(records.sites.places.astype(small), kind="stable"))


def _count_distinct(sites: Labels, keys: NDArray[Any]) -> NDArray[Any]:
    """Count each site's distinct keys. The rows are in order of site."""
    new_site = sites.places[1:] != sites.places[:-1]
    if ((keys[1:] < keys[:-1]) & ~new_site).any():
        keys = keys[np.lexsort((keys, sites.places))]
    changes = np.concatenate(([True], (keys[1:] != keys[:-1]) | new_site))
    return np.bincount(sites.places[changes], minlength=len(sites.names))


def _is_finer(records: Records, dates: Dates, years: NDArray[Any]) -> NDArray[np.bool_]:
    """Say which sites have more than a value a year."""
    sites = records.sites
    count, rows = _count_distinct(sites, years), np.diff(sites.starts(), append=years.size)
    finer = rows >= _FEWEST_STEPS_A_YEAR * count
    if not finer.all():
        # Annual dates are about a year apart, even in a record too short to count them by.
        moments = _count_distinct(sites, dates.moments.view(np.int64))
        finer |= moments > _MOST_PEAKS_A_YEAR * count + 0.5
        ends = (each.reduceat(dates.moments, sites.starts()) for each in (np.maximum, np.minimum))
        finer |= (moments > 2) & (next(ends) - next(ends) < np.timedelta64(300, "D"))
    return np.asarray(finer)


def _years_of_peaks(records: Records, months: NDArray[Any]) -> NDArray[Any]:
    """Give each annual peak its year, named for the one in which that ends.

    If the file does not say when its year starts, each site takes the month that leaves the fewest
    years with two peaks.
    """
    if records.years is not None:
        return records.years
    starts = [records.start_month] if records.start_month else [1, OCTOBER, *range(2, 13)]
    leads = np.array([(13 - start) % 12 for start in starts])
    counts = [_count_distinct(records.sites, (months + lead) // 12) for lead in leads]
    return np.asarray((months + leads[np.argmax(counts, axis=0)][records.sites.places]) // 12)


def _on_standard_time(dates: Dates, sites: Labels) -> Dates:
    """Take summer time out of values that are closer than daily, so that no hour comes twice."""
    if dates.offsets is None:
        return dates
    clocks = dates.moments.view(np.int64) % 86_400
    standard = np.minimum.reduceat(dates.offsets, sites.starts())[sites.places]
    if clocks.min() == clocks.max():
        return dates
    return Dates(dates.moments - (dates.offsets - standard).astype("m8[s]"), dates.known)


def _note_repeats(records: Records, keys: NDArray[Any], annual: bool) -> None:
    rows = repeated_rows(records.sites, keys, records.values)
    owners = records.sites.places[rows]
    sites = np.unique(owners)
    for site in sites[:_MOST_NOTES]:
        own, name = rows[owners == site], records.sites.names[site]
        repeated, lines = np.unique(keys[own]), describe_lines(records.lines[own])
        if not name and repeated.size > max(np.unique(keys[~np.isnan(records.values)]).size / 2, 1):
            raise ReadError(
                f"most dates come more than once ({lines}), and no column tells the rows apart; "
                "add one of sites or of whole dates"
            )
        what = f"more than one peak in {runs(repeated)}"
        what = what if annual else f"{repeated.size} date(s) come more than once"
        records.notes.append(f"{f'site {name}: ' * bool(name)}{what} ({lines})")
    if sites.size > _MOST_NOTES:
        records.notes.append(f"{sites.size - _MOST_NOTES} more sites have dates that repeat")


def _dated(records: Records, dates: Dates) -> tuple[Records, str, NDArray[Any], NDArray[Any]]:
    """Return the rows that are kept, their kind, their dates and their years."""
    months, kind = dates.months(), records.kind
    if kind is None:
        finer = _is_finer(records, dates, months // 12)
        lone = np.diff(records.sites.starts(), append=months.size) == 1
        if 0 < 2 * finer.sum() < np.count_nonzero(~lone) and _spans_years(records, months, ~finer):
            odd = listed(
                name for name, is_odd in zip(records.sites.names, finer, strict=True) if is_odd
            )
            records.notes.append(
                f"site {odd}: left out, as it has several values a year and most sites have one; "
                "read it alone with --site"
            )
            kept = ~finer[records.sites.places]
            return _dated(records.taken(kept), dates.taken(kept))
        kind = "series" if finer.any() else "annual"
    if kind != "annual" and (standard := _on_standard_time(dates, records.sites)) is not dates:
        dates, months = standard, standard.months()
    years = _years_of_peaks(records, months) if kind == "annual" else months // 12
    _note_repeats(
        records, years if kind == "annual" else dates.moments.view(np.int64), kind == "annual"
    )
    partial = dates.known < (DAY if kind == "annual" else MONTH)
    if kind == "series" and (dates.known == YEAR).all():
        records.notes.append(
            "there are many values a year, with no month or day; they are not peaks"
        )
    moments = (
        np.where(partial, np.datetime64("NaT"), dates.moments) if partial.any() else dates.moments
    )
    return records, kind, moments, years.astype(np.int64, copy=False)


def _spans_years(records: Records, months: NDArray[Any], among: NDArray[np.bool_]) -> bool:
    """Say whether these sites are annual records, and not stubs of a few days."""
    return bool(np.median(_count_distinct(records.sites, months // 12)[among]) >= 3)


def _text_column(labels: Labels) -> Any:
    return pa.array(labels.names, pa.large_string()).take(labels.places).to_pandas().array


def to_frame(records: Records, site: str | None) -> Any:
    """Make the table that `hc.io.read` returns."""
    records = _in_order_of_sites(records, site)
    size, years = records.values.size, None
    kind, moments = "undated", np.full(size * (records.dates is None), np.datetime64("NaT", "s"))
    if records.dates is not None:
        records, kind, moments, years = _dated(records, records.dates)
    columns = {
        "site": _text_column(records.sites),
        "date": np.require(moments, requirements="W"),
        "year": pd.array(np.full(size, None), "Int64") if years is None else years,
        "value": np.require(records.values, float, "W"),
        "codes": _text_column(records.codes),
        "line": records.lines.astype(np.int64, copy=False),
    }
    frame = pd.DataFrame(columns, copy=False)
    stations = {
        name: records.stations[name] for name in records.sites.names if name in records.stations
    }
    frame.attrs.update(
        {
            "format": records.format,
            "kind": kind,
            "column": records.column,
            "quantity": records.quantity,
            "units": records.unit,
            "step": step_of(moments) if kind == "series" else {"annual": "1 year"}.get(kind),
            "start_month": records.start_month,
            "stations": Stations(stations),
            "skipped_lines": sorted(records.skipped_lines),
            "specification": records.specification,
        }
    )
    return frame
