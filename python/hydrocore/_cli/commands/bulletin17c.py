"""``hydrocore frequency --method 17c``."""

from functools import partial
from typing import Any

import numpy as np

import hydrocore as hc
from hydrocore._base.cautions import quietly
from hydrocore._batch.progress import progress_bar
from hydrocore.io._bulletin17c import station_arguments

from ..checks import count
from ..findings import Findings
from ..output.text import named
from .levels import add_levels, quantity_of, span_of

_NAMES = ("17c", "b17c", "bulletin17c")
_FLAGS = ("regional_skew", "regional_skew_mse", "weighting", "low_outlier_threshold")


def has_flags(findings: Findings) -> bool:
    """Say whether a flag was given that only this method takes."""
    arguments = findings.arguments
    return arguments.keep_regulated or any(getattr(arguments, name) is not None for name in _FLAGS)


def is_wanted(findings: Findings, specified: bool) -> bool:
    """Say whether the analysis is that of Bulletin 17C."""
    arguments = findings.arguments
    wanted = (
        arguments.method.lower() in _NAMES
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


def overrides_of(findings: Findings) -> dict[str, Any]:
    """Return the arguments of `bulletin17c` that flags set."""
    given = {
        name: value for name in _FLAGS if (value := getattr(findings.arguments, name)) is not None
    }
    if ("regional_skew" in given) != ("regional_skew_mse" in given):
        raise ValueError("--regional-skew and --regional-skew-mse go together")
    return given | ({"skew": "weighted"} if "regional_skew" in given else {})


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
    fit, quantity = hc.frequency.bulletin17c(**options), quantity_of(findings, annual)
    with quietly():
        limits = (
            None if arguments.interval == "none" else fit.interval(periods, level, errors="warn")
        )
    levels, cautions = fit._levels(periods)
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
        span_of(findings, site, years.astype(float), peaks, annual.attrs["start_month"])
        + f"; {fit.n} years in the analysis",
        f"Bulletin 17C, {skew}: {named(fit.params)}",
        f"{count(int(fit.n_low_outliers), 'low outlier')}"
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
    add_levels(
        findings,
        site,
        lines,
        quantity,
        levels,
        limits and (limits.lower, limits.upper),
        level,
        facts,
        lambda ax: draw(ax=ax),
        int(cautions) | int(fit.cautions) | int(limits.cautions if limits else 0),
    )


def run(findings: Findings, annual: Any) -> None:
    """Analyse each site."""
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
    overrides, sites = overrides_of(findings), dated.groupby("site", sort=False)
    with progress_bar(findings.wants_progress(len(sites)), "bulletin17c") as show:
        for i, (site, rows) in enumerate(sites):  # each has settings of its own
            try:
                with findings.noting(site):
                    _run_station(findings, rows, site, overrides)
            except (hc.FitError, hc.io.ReadError) as error:
                findings.tell("error", site, str(error))
            if show:
                show(i / len(sites))
