"""The table of return levels that ``hydrocore frequency`` gives for a site."""

import calendar
from typing import Any

import numpy as np

from hydrocore._base.cautions import Caution, in_words, quietly

from ..checks import count
from ..findings import Findings, Section
from ..output.text import figures

_REASONS = {
    Caution.EXCLUDES_DATA: "an observed value lies beyond the bound of the fitted distribution; "
    "try --method mle or another --distribution",
    Caution.BELOW_ZERO: "a level is negative, or its limit is; with limits, both are cut at zero; "
    "try a --distribution that starts at zero",
}


def quantity_of(findings: Findings, annual: Any) -> str:
    """Name what is estimated, with its unit."""
    days = f"{findings.arguments.days}-day " if findings.arguments.days else ""
    quantity, low = annual.attrs["quantity"], findings.arguments.low
    name = (
        ("low flow" if low else "flood") if quantity in (None, "flow") else "low " * low + quantity
    )
    return f"{days}{name}".capitalize() + f" ({annual.attrs['units'] or annual.attrs['column']})"


def span_of(findings: Findings, site: str, years: Any, n: int, start: int | None) -> str:
    """Describe a site's record in a line."""
    text = count(n, "annual peak") if not findings.arguments.low else f"{n} annual minima"
    kind = (
        "water years "
        if start == 10
        else f"years from {calendar.month_name[start]}, "
        if start and start > 1
        else ""
    )
    known = years[~np.isnan(years)]
    return (
        f"Site {site}: " * bool(site)
        + text
        + (f", {kind}{known.min():.0f} to {known.max():.0f}" if known.size else "")
    )


def add_levels(
    findings: Findings,
    site: str,
    lines: list[str],
    quantity: str,
    levels: Any,
    limits: Any,
    level: float,
    facts: dict[str, Any],
    draw: Any,
    cautions: int,
) -> None:
    """Add one site's table of levels, a record for each row, and its cautions."""
    for reason in in_words(cautions, _REASONS):
        findings.tell("warning", site, reason)
    facts = facts | {"cautions": Caution(int(cautions)).name or ""}

    def draw_quietly(ax: Any) -> None:
        with quietly():
            draw(ax)

    periods = findings.arguments.return_periods
    header = ["Return period (years)", "Annual chance (%)", quantity]
    columns = [
        [f"{period:.10g}" for period in periods],
        [f"{100 / period:.4g}" for period in periods],
        figures(levels),
    ]
    if limits:
        header += [f"Lower {100 * level:g}%", f"Upper {100 * level:g}%"]
        columns += [figures(side, levels) for side in limits]
    findings.sections.append(
        Section(site, lines, header, list(map(list, zip(*columns, strict=True))), draw_quietly)
    )
    for i, period in enumerate(periods):
        bounds = {"lower": limits[0][i], "upper": limits[1][i], "level": level} if limits else {}
        findings.records.append(
            {"site": site, "return_period": period, "estimate": levels[i]} | bounds | facts
        )
