"""``hydrocore frequency``: a record in, design floods or low flows out."""

from typing import Any

import numpy as np

import hydrocore as hc
from hydrocore._base.cautions import quietly
from hydrocore._distributions.families import FAMILIES

from ..checks import annual_values, check_records
from ..findings import Findings
from ..output.text import named
from . import bulletin17c
from .levels import add_levels, quantity_of, span_of


def plain_options(findings: Findings) -> dict[str, Any]:
    """Return the arguments of `hc.fit`."""
    arguments = findings.arguments
    if bulletin17c.has_flags(findings):
        raise ValueError(
            "a regional skew, --low-outlier-threshold and --keep-regulated need --method 17c"
        )
    family = arguments.distribution or ("logpearson3" if arguments.low else "gev")
    method = arguments.method or (
        "moments" if arguments.low and not arguments.distribution else "lmoments"
    )
    return {"family": family, "method": method, "zeros": arguments.zeros, "errors": "ignore"}


def _run_plain(findings: Findings, annual: Any) -> None:
    arguments, (numbers, sites) = findings.arguments, annual.site.factorize()
    options, tail = plain_options(findings), "lower" if arguments.low else "upper"
    options["zeros"] = "mass" if arguments.low and (annual.value == 0).any() else options["zeros"]
    values, years, progress = (
        annual.value.to_numpy(),
        annual.year.to_numpy(float, na_value=np.nan),
        findings.wants_progress(len(sites)),
    )
    fit: Any = hc.fit(values, groups=numbers, progress=progress, **options)
    limits, name = None, f"{fit.family} by {fit.method}"
    with quietly():  # each site's cautions are told with it
        levels = fit.return_level(arguments.return_periods, tail)
        if arguments.interval != "none":
            limits = fit.interval(
                arguments.return_periods,
                findings.level,
                method=arguments.interval,
                tail=tail,
                progress=progress,
                errors="warn",
            )
    cautions = fit.cautions | fit._level_cautions(levels, tail == "upper")
    if limits:  # they may have been cut at zero, and the levels with them
        levels, cautions = limits.estimate, cautions | limits.cautions
    method = limits and limits.method.replace("_", " ")
    findings.method = (
        f"The {name} is fitted to each site's annual values, taken as independent and from one "
        f"distribution."
        + f" The {100 * findings.level:g}% limits are by the {method} method."
        * bool(limits)
    )
    findings.method += " A positive shape is a heavier upper tail." * (
        FAMILIES[fit.family].shape_is_tail_weight
    )
    quantity, rows = quantity_of(findings, annual), annual.groupby(numbers).indices
    for i, site in enumerate(sites):
        if not fit.ok[i]:
            findings.tell(
                "error",
                site,
                fit.explain(i)
                .replace('zeros="mass"', "--zeros mass")
                .replace("hc.frequency.bulletin17c", "--method 17c"),
            )
            continue
        params = {key: value[i] for key, value in fit.params.items()}
        lines = [
            span_of(
                findings,
                site,
                years[rows[i]][~np.isnan(values[rows[i]])],
                fit.n[i],
                annual.attrs["start_month"],
            ),
            f"{name}: {named(params)}",
        ]

        def draw(ax: Any, i: int = i) -> None:
            shown: Any = {
                "level": limits and findings.level,
                "method": limits and limits.method,
                "tail": tail,
            }
            hc.plot.frequency_curve(
                fit.select(i),
                longest=max(arguments.return_periods),
                ylabel=quantity,
                ax=ax,
                **shown,
            )

        facts = {"n": fit.n[i], "distribution": fit.family, "method": fit.method} | params
        add_levels(
            findings,
            site,
            lines,
            quantity,
            levels[:, i],
            limits and (limits.lower[:, i], limits.upper[:, i]),
            findings.level,
            facts,
            draw,
            cautions[i],
        )


def run(findings: Findings, table: Any) -> None:
    """Fit each site."""
    bulletin = bulletin17c.is_wanted(findings, bool(table.attrs["specification"]))
    findings.title = "Low-flow frequency" if findings.arguments.low else "Flood frequency"
    findings.data = annual = annual_values(findings, table, findings.arguments.low, bulletin)
    if bulletin:
        bulletin17c.run(findings, annual)
    else:
        _run_plain(findings, annual)
    check_records(
        findings,
        annual[annual.site.isin([section.site for section in findings.sections])],
        not bulletin,
    )
