"""``hydrocore describe``: the summary statistics of each site."""

from functools import partial
from typing import Any

import hydrocore as hc
from hydrocore.plot._canvas import POINTS, one_panel

from ..checks import tell_gaps
from ..findings import Findings, Section

_STATISTICS = ("n", "min", "median", "mean", "max", "std", "cv", "skew", "kurtosis")


def times_of(rows: Any) -> Any:
    """Return the dates of a finer record, the years of an annual one, or else None."""
    kind = rows.attrs["kind"]
    return (
        None
        if kind == "undated"
        else rows.date.to_numpy()
        if kind == "series"
        else rows.year.to_numpy(float)
    )


def _draw(rows: Any, ax: Any) -> None:
    times = times_of(rows)
    one_panel(ax).plot(
        range(len(rows)) if times is None else times,
        rows.value,
        "o" if len(rows) < 300 else "-",
        color=POINTS,
        markersize=3,
        linewidth=0.6,
    )
    ax.set(
        xlabel="Position" if times is None else "Time",
        ylabel=rows.attrs["units"] or rows.attrs["column"],
    )


def run(findings: Findings, table: Any) -> None:
    """Summarise each site."""
    tell_gaps(findings, table)
    findings.title, findings.data = "Summary statistics", table
    findings.method = (
        "The variance divides by n - 1. Skew and excess kurtosis are corrected for bias, and the "
        "L-moments are unbiased."
    )
    values, (numbers, _) = table.value.to_numpy(), table.site.factorize()
    found, ratios = (
        hc.describe(values, groups=numbers, errors="ignore"),
        hc.lmoment_ratios(values, groups=numbers, errors="ignore"),
    )
    for i, (site, rows) in enumerate(table.groupby("site", sort=False)):
        if not found.ok[i]:
            findings.tell("error", site, "there are no values")
            continue
        facts = {name: getattr(found, name)[i] for name in _STATISTICS} | dict(
            zip(("l2", "t3", "t4"), ratios[1:, i], strict=True)
        )
        span = f", {rows.year.min()} to {rows.year.max()}" * (table.attrs["kind"] != "undated")
        cells = [[name, "-" if value != value else f"{value:.7g}"] for name, value in facts.items()]
        findings.sections.append(
            Section(
                site,
                [f"Site {site}: " * bool(site) + table.attrs["column"] + span],
                ["Statistic", "Value"],
                cells,
                partial(_draw, rows),
            )
        )
        findings.records.append({"site": site} | facts)
