"""Which values are analysed, and what a hydrologist should know about the record."""

from typing import Any

import numpy as np
import pandas as pd

import hydrocore as hc
from hydrocore.io._cells.faults import describe_lines, runs

from .findings import Findings

_SHORT_RECORD = 20
_DAYS_IN_A_YEAR = 365
_CODE_WARNINGS = {
    "56": "affected by regulation or diversion (code 5 or 6)",
    "C": "affected by urbanisation or other changes to the basin (code C)",
    "3": "caused by a dam failure (code 3)",
    "48": "censored (code 4 or 8) but fitted as exact",
    "O": "measured outside the systematic record (code O)",
}


def count(number: int, noun: str) -> str:
    """Write "1 peak" or "2 peaks"."""
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _coded(table: Any, codes: str) -> Any:
    usgs = (
        table.attrs["start_month"] == 10
        and table.attrs["format"] != "nrfa"
        and table.attrs["kind"] == "annual"
    )
    return table.codes.str.contains(f"(?:^|,)[{codes}](?:,|$)") & table.value.notna() & usgs


def _tell_rows(
    findings: Findings, kind: str, rows: Any, noun: str, what: str, advice: str = ""
) -> None:
    for site, lines in rows.line.groupby(rows.site, sort=False):
        findings.tell(
            kind, site, f"{count(len(lines), noun)} {what} ({describe_lines(lines)}){advice}"
        )


def tell_gaps(findings: Findings, table: Any) -> None:
    """List the rows that have no value."""
    _tell_rows(findings, "left out", table[table.value.isna()], "row", "without a flow")


def without_repeats(findings: Findings, table: Any, key: str) -> Any:
    """Leave out the sites that have two values at one time, and stop if all have."""
    present = table[table.value.notna()]
    repeats = present[present.duplicated(["site", key], keep=False)]
    for site, lines in repeats.line.groupby(repeats.site, sort=False):
        text = f"a {key} comes more than once ({describe_lines(lines)}); keep one value for each"
        if repeats.site.nunique() == present.site.nunique():
            raise ValueError(text)
        findings.tell("error", site, text)
    return table[~table.site.isin(repeats.site)].reset_index(drop=True) if len(repeats) else table


def year_options(findings: Findings, low: bool, usgs: bool) -> dict[str, Any]:
    """Return the arguments that define a year's extreme."""
    arguments = findings.arguments
    start = (
        arguments.start_month
        if arguments.start_month is not None
        else (4 if low else 10)
        if usgs
        else 1
    )
    return {"start_month": start, "days": arguments.days, "min_coverage": arguments.min_coverage}


def annual_values(findings: Findings, table: Any, low: bool, keep_historic: bool = False) -> Any:
    """Return a value a year: those of the file, or the extremes of its finer record."""
    if table.attrs["kind"] == "peaks":
        raise ValueError(
            "these are peaks over a threshold, not annual values; fit them in Python, by "
            'hc.fit(table.value, "gpd", fixed={"loc": threshold}, rate=peaks_a_year)'
        )
    tell_gaps(findings, table)
    if table.attrs["kind"] == "undated" and table.groupby("site").size().max() >= _DAYS_IN_A_YEAR:
        raise ValueError(
            "so many values with no dates look like a daily record; add a column of dates, or of "
            "years"
        )
    if table.attrs["kind"] != "series":
        if findings.arguments.days is not None:
            raise ValueError("--days needs a daily record, and this one is annual")
        # They were recorded for being large, and so would bias a plain fit.
        historic = _coded(table, "7") & (not keep_historic)
        _tell_rows(
            findings,
            "left out",
            table[historic],
            "historic peak",
            "with code 7",
            "; --method 17c uses them" * (findings.arguments.command == "frequency"),
        )
        return table.assign(value=table.value.mask(historic))
    return _extremes(findings, table, low)


def _extremes(findings: Findings, table: Any, low: bool) -> Any:
    """Take each year's extreme of a finer record. A site that fails does not stop the others."""
    undated = table[table.date.isna()]
    causes = {
        site: f"a finer record needs whole dates ({describe_lines(lines)})"
        for site, lines in undated.line.groupby(undated.site, sort=False)
    }
    table = without_repeats(findings, table[~table.site.isin(causes)], "date")
    extremes, parts = hc.frequency.annual_minima if low else hc.frequency.annual_maxima, []
    options = year_options(findings, low, table.attrs["start_month"] == 10)
    for site, rows in (
        table.sort_values("value")
        .drop_duplicates(["site", "date"])
        .sort_index()
        .groupby("site", sort=False)
    ):
        try:
            found = extremes(rows.value.to_numpy(), rows.date.to_numpy(), **options)
        except ValueError as error:
            flags = str(error).replace("min_coverage=", "--min-coverage ")
            causes[site] = flags.replace("no days=", "no --days")
            continue
        if found.left_out.size:
            findings.tell(
                "left out",
                site,
                f"{count(found.left_out.size, 'incomplete year')} ({runs(found.left_out)}); see "
                f"--min-coverage",
            )
        parts.append(
            pd.DataFrame(
                {
                    "site": site,
                    "date": found.dates,
                    "year": found.years,
                    "value": found.values,
                    "codes": "",
                }
            )
        )
    if not parts:
        raise ValueError(next(iter(causes.values())))
    for site, cause in causes.items():
        findings.tell("error", site, cause)
    annual = pd.concat(parts, ignore_index=True)
    annual.attrs.update(table.attrs | {"kind": "extracted", "start_month": options["start_month"]})
    return annual


def check_records(findings: Findings, annual: Any, plain_fit: bool = True) -> None:
    """Warn of what makes a frequency analysis of these values doubtful."""
    noun = "minimum" if findings.arguments.low else "peak"
    for site, n in annual.value.groupby(annual.site, sort=False).count().items():
        if 0 < n < _SHORT_RECORD:
            findings.tell(
                "warning",
                site,
                f"short record of {count(n, 'year' if noun == 'minimum' else noun)}; rare levels "
                f"are very uncertain",
            )
    if "line" in annual:
        for codes, meaning in (
            _CODE_WARNINGS.items()
            if plain_fit
            else [("5", "affected by regulation or diversion (code 5)")]
        ):
            _tell_rows(findings, "warning", annual[_coded(annual, codes)], "peak", meaning)
        if plain_fit and noun == "peak":
            _tell_rows(
                findings,
                "warning",
                annual[annual.value == 0],
                "peak",
                "of zero fitted",
                "; pass --missing 0 if zero means no record",
            )
    if annual.year.notna().all():
        systematic = annual.value.mask(_coded(annual, "7")).to_numpy()
        trend = hc.trend.mann_kendall(
            systematic,
            annual.year.to_numpy(float),
            groups=annual.site.to_numpy(str),
            errors="ignore",
        )
        for i in np.flatnonzero(trend.pvalue < 0.05):
            direction = "rising" if trend.s[i] > 0 else "falling"
            findings.tell(
                "warning",
                str(np.asarray(trend.groups)[i]),
                f"{direction} trend of {trend.slope[i]:.3g} a year (Mann-Kendall p = "
                f"{trend.pvalue[i]:.2g}); the fit assumes none",
            )
