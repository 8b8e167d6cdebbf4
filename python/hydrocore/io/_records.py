"""What every reader yields, and the data frame that is made of it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from hydrocore.io._dates import Date, assign_years
from hydrocore.io._options import ReadError

_MOST_PEAKS_A_YEAR = 1.5  # a few repeats are slips; more is another kind of record
_RUNS_TO_LIST = 12


class Row(NamedTuple):
    """One value. It is NaN where the file has none."""

    site: str
    date: Date | None
    value: float
    codes: str
    line: int
    year: int | None = None


@dataclass
class Records:
    """A file's rows, and what it says of them."""

    format: str
    rows: list[Row] = field(default_factory=list)
    column: str = "flow"
    unit: str | None = None
    start_month: int | None = None
    peaks: bool = False
    """Whether the format holds only annual peaks."""
    skipped_lines: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    specification: dict[str, Any] = field(default_factory=dict)


def runs(numbers: Iterable[int]) -> str:
    """Write 3, 4, 5, 9 as "3-5, 9"."""
    found: list[list[int]] = []
    for number in sorted(set(map(int, numbers))):
        if found and number == found[-1][-1] + 1:
            found[-1].append(number)
        else:
            found.append([number])
    text = ", ".join(
        f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in found[:_RUNS_TO_LIST]
    )
    unlisted = sum(map(len, found[_RUNS_TO_LIST:]))
    return f"{text} and {unlisted} more" if unlisted else text


def describe_lines(lines: Iterable[int]) -> str:
    """Write "line 3" or "lines 3-5, 9"."""
    distinct = set(lines)
    return f"{'line' if len(distinct) == 1 else 'lines'} {runs(distinct)}"


def _by_site(records: Records, wanted: str | None) -> dict[str, list[Row]]:
    sites = defaultdict(list)
    for row in records.rows:
        sites[row.site].append(row)
    if not sites:
        raise ReadError("the file holds no data")
    if wanted is not None and list(sites) == [""]:
        raise ReadError("--site needs a column of sites; name it with --site-column")
    if wanted is not None and wanted not in sites:
        raise ReadError(
            f"the site {wanted!r} is not in the file, which has "
            f"{', '.join(sorted(sites)[:10])}{' and more' * (len(sites) > 10)}"
        )
    return dict(sites) if wanted is None else {wanted: sites[wanted]}


def _note_repeats(
    site: str, rows: list[Row], keys: list[Any], annual: bool, notes: list[str]
) -> None:
    counts = Counter(key for key, row in zip(keys, rows, strict=True) if row.value == row.value)
    repeated = {key for key, count in counts.items() if count > 1}
    lines = describe_lines(row.line for key, row in zip(keys, rows, strict=True) if key in repeated)
    if len(repeated) > max(len(counts) / 2, 1) and not site:
        raise ReadError(
            f"most dates come more than once ({lines}); separate the sites with --site-column"
        )
    if repeated:
        what = (
            f"more than one peak in {runs(repeated)}"
            if annual
            else f"{len(repeated)} date(s) come more than once"
        )
        notes.append(f"{f'site {site}: ' * bool(site)}{what} ({lines})")


def to_frame(records: Records, site: str | None) -> Any:
    """Make the table that `hc.io.read` returns."""
    import pandas as pd

    sites = _by_site(records, site)
    rows = [row for own in sites.values() for row in own]
    dates = {name: [row.date for row in own if row.date] for name, own in sites.items()}
    # Annual dates are about a year apart, even in a record too short to count them by.
    kinds = [
        len(set(own)) <= _MOST_PEAKS_A_YEAR * len(set(assign_years(own, 1))) + 0.5
        for own in dates.values()
        if len(own) > 1
    ]
    dated = any(dates.values())
    if dated and (undated := [row.line for row in rows if not row.date]):
        raise ReadError(
            f"some rows have no date ({describe_lines(undated)}); give every table a column of them"
        )
    annual = records.peaks or (dated and all(kinds))
    years: list[int | None] = []
    for name, own in sites.items():
        found = assign_years(dates[name], records.start_month if annual else 1)
        found = [
            year if row.year is None or not annual else row.year
            for row, year in zip(own, found, strict=False)
        ]
        _note_repeats(
            name, own[: len(found)], found if annual else dates[name], annual, records.notes
        )
        years += found or [None] * len(own)
    moments = [
        row.date and (row.date if annual or row.date.day else row.date._replace(day=1)).moment()
        for row in rows
    ]
    frame = pd.DataFrame(
        {
            "site": [row.site for row in rows],
            "date": np.array(moments, "M8[s]"),
            "year": pd.array(years, "int64" if dated else "Int64"),
            "value": np.array([row.value for row in rows], float),
            "codes": [row.codes for row in rows],
            "line": [row.line for row in rows],
        }
    )
    kind = "annual" if annual else "series" if dated else "undated"
    frame.attrs.update(
        {
            "format": records.format,
            "kind": kind,
            "column": records.column,
            "units": records.unit,
            "start_month": records.start_month,
        }
    )
    frame.attrs.update(
        {"skipped_lines": sorted(records.skipped_lines), "specification": records.specification}
    )
    return frame
