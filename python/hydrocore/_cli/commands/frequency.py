"""``hydrocore frequency``: a record in, design floods or low flows out."""

import calendar
from functools import partial
from typing import Any

import numpy as np

import hydrocore as hc
from hydrocore._batch.progress import progress_bar
from hydrocore._readers.bulletin17c import station_arguments

from ..checks import annual_values, check_records, count
from ..findings import Findings, Section
from ..output.text import figures, named

_BULLETIN = ("17c", "b17c", "bulletin17c")
_BULLETIN_FLAGS = ("regional_skew", "regional_skew_mse", "weighting", "low_outlier_threshold")
_OUTSIDE_BOUND = (
    "an observed value lies beyond the bound of the fitted distribution; try --method mle or "
    "another --distribution"
)


def plain_options(findings: Findings) -> dict[str, Any]:
    """Return the arguments of `hc.fit`."""
    arguments = findings.arguments
    if (
        any(getattr(arguments, name) is not None for name in _BULLETIN_FLAGS)
        or arguments.keep_regulated
    ):
        raise ValueError(
            "a regional skew, --low-outlier-threshold and --keep-regulated need --method 17c"
        )
    family = arguments.distribution or ("logpearson3" if arguments.low else "gev")
    method = arguments.method or (
        "moments" if arguments.low and not arguments.distribution else "lmoments"
    )
    return {"family": family, "method": method, "zeros": arguments.zeros, "errors": "ignore"}


def wants_bulletin(findings: Findings, specified: bool) -> bool:
    """Say whether the analysis is that of Bulletin 17C."""
    arguments = findings.arguments
    wanted = (
        arguments.method.lower() in _BULLETIN
        if arguments.method
        else specified and not arguments.distribution
    )
    if wanted and (
        arguments.low
        or arguments.zeros
        or arguments.distribution not in (None, "logpearson3")
        or arguments.interval not in (None, "none")
    ):
        raise ValueError(
            "Bulletin 17C is for floods, and has its own distribution, zeros and limits"
        )
    return bool(wanted)


def bulletin_overrides(findings: Findings) -> dict[str, Any]:
    """Return the arguments of `bulletin17c` that flags set."""
    given = {
        name: value
        for name in _BULLETIN_FLAGS
        if (value := getattr(findings.arguments, name)) is not None
    }
    if ("regional_skew" in given) != ("regional_skew_mse" in given):
        raise ValueError("--regional-skew and --regional-skew-mse go together")
    return given | ({"skew": "weighted"} if "regional_skew" in given else {})


def _quantity(findings: Findings, annual: Any) -> str:
    days = f"{findings.arguments.days}-day " if findings.arguments.days else ""
    return (
        f"{days}{'low flow' if findings.arguments.low else 'flood'}".capitalize()
        + f" ({annual.attrs['units'] or annual.attrs['column']})"
    )


def _span(findings: Findings, site: str, years: Any, n: int, start: int | None) -> str:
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


def _add(
    findings: Findings,
    site: str,
    lines: list[str],
    quantity: str,
    levels: Any,
    limits: Any,
    level: float,
    facts: dict[str, Any],
    draw: Any,
) -> None:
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
        Section(site, lines, header, list(map(list, zip(*columns, strict=True))), draw)
    )
    for i, period in enumerate(periods):
        bounds = {"lower": limits[0][i], "upper": limits[1][i], "level": level} if limits else {}
        findings.records.append(
            {"site": site, "return_period": period, "estimate": levels[i]} | bounds | facts
        )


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
    levels, limits, name = (
        fit.return_level(arguments.return_periods, tail),
        None,
        f"{fit.family} by {fit.method}",
    )
    if arguments.interval != "none":
        limits = fit.interval(
            arguments.return_periods,
            findings.level,
            method=arguments.interval,
            tail=tail,
            progress=progress,
            errors="warn",
        )
    method = limits and limits.method.replace("_", " ")
    findings.method = (
        f"The {name} is fitted to each site's annual values, taken as independent and from one "
        f"distribution."
        + f" The {100 * findings.level:g}% limits are by the {method} method."
        * bool(limits)
    )
    findings.method += " A positive shape is a heavier upper tail." * (
        fit.family in ("gev", "gpd", "glo", "gno", "kappa")
    )
    quantity, rows = _quantity(findings, annual), annual.groupby(numbers).indices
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
        if fit.excludes_data[i]:
            findings.tell("warning", site, _OUTSIDE_BOUND)
        if (levels[:, i] < 0).any() and np.nanmin(values[rows[i]]) >= 0:
            findings.tell(
                "warning", site, "a level is negative; try a --distribution that starts at zero"
            )
        params = {key: value[i] for key, value in fit.params.items()}
        lines = [
            _span(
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
        _add(
            findings,
            site,
            lines,
            quantity,
            levels[:, i],
            limits and (limits.lower[:, i], limits.upper[:, i]),
            findings.level,
            facts,
            draw,
        )


def _run_station(findings: Findings, annual: Any, site: str, overrides: dict[str, Any]) -> None:
    arguments = findings.arguments
    options = (
        station_arguments(
            annual,
            site,
            arguments.keep_regulated,
            lambda text: findings.tell(
                "left out" if "left out" in text else "warning",
                site,
                text.replace(" are left out", ""),
            ),
        )
        | overrides
    )
    years, periods = options.pop("years"), arguments.return_periods
    level = (
        findings.level
        if arguments.level
        else annual.attrs["specification"].get(site, {}).get("level", findings.level)
    )
    fit, quantity = hc.frequency.bulletin17c(**options), _quantity(findings, annual)
    limits = None if arguments.interval == "none" else fit.interval(periods, level, errors="warn")
    peaks = int(np.isfinite(options["peaks"]).sum())
    if peaks < 20 <= annual.value.count():
        findings.tell(
            "warning",
            site,
            f"short record of {count(peaks, 'peak')}; rare levels are very uncertain",
        )
    skew = f"{options['skew']} skew" + f", {options['weighting']} weighting" * (
        options["skew"] == "weighted"
    )
    lines = [
        _span(findings, site, years.astype(float), peaks, annual.attrs["start_month"])
        + f"; {fit.n} years in the analysis",
        f"Bulletin 17C, {skew}: {named(fit.params)}",
        f"{count(fit.n_low_outliers, 'low outlier')}"
        + f" below {fit.low_outlier_threshold:g}" * bool(fit.low_outlier_threshold),
    ]
    facts = (
        {"n": fit.n, "distribution": "logpearson3", "method": "bulletin17c"}
        | fit.params
        | {"n_low_outliers": fit.n_low_outliers, "low_outlier_threshold": fit.low_outlier_threshold}
    )
    draw = partial(
        hc.plot.bulletin17c_curve,
        fit,
        level=level if limits else None,
        longest=max(periods),
        ylabel=quantity,
    )
    _add(
        findings,
        site,
        lines,
        quantity,
        fit.return_level(periods),
        limits and (limits.lower, limits.upper),
        level,
        facts,
        lambda ax: draw(ax=ax),
    )


def run(findings: Findings, table: Any) -> None:
    """Fit each site."""
    bulletin = wants_bulletin(findings, bool(table.attrs["specification"]))
    findings.title = "Low-flow frequency" if findings.arguments.low else "Flood frequency"
    findings.data = annual = annual_values(findings, table, findings.arguments.low, bulletin)
    if bulletin:
        findings.method = (
            "Bulletin 17C: the log-Pearson III by the expected moments algorithm, with the "
            "multiple Grubbs-Beck test for low outliers unless a threshold is set. This is not a "
            "USGS product."
        )
        dated = (
            annual
            if annual.year.notna().all()
            else annual.assign(year=annual.groupby("site").cumcount() + 1)
        )
        overrides, sites = bulletin_overrides(findings), dated.groupby("site", sort=False)
        with progress_bar(findings.wants_progress(len(sites)), "bulletin17c") as show:
            for i, (site, rows) in enumerate(sites):  # each has settings of its own
                try:
                    with findings.noting(site):
                        _run_station(findings, rows, site, overrides)
                except (hc.FitError, hc.io.ReadError) as error:
                    findings.tell("error", site, str(error))
                if show:
                    show(i / len(sites))
    else:
        _run_plain(findings, annual)
    check_records(
        findings,
        annual[annual.site.isin([section.site for section in findings.sections])],
        not bulletin,
    )
