"""``hydrocore regional``: the sites of a file as one region."""

from typing import Any

import numpy as np
import pandas as pd

import hydrocore as hc
from hydrocore._base.cautions import quietly
from hydrocore._distributions.families import find_family
from hydrocore.io._cells.faults import settle
from hydrocore.io._cells.labels import Labels
from hydrocore.io._cells.numbers import parse_numbers
from hydrocore.io._formats.delimited import table_of
from hydrocore.io._formats.detection import text_of
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._source import opened
from hydrocore.io._tables.names import normalise

from ..checks import annual_values, check_records
from ..findings import Findings, Section
from ..output.text import figures, named

_LARGEST_SUMMARY = 10_000_000  # bytes


def run_on_summaries(findings: Findings, options: ReadOptions) -> bool:
    """Run if the file is a table of site L-moments, and say whether it was."""
    path = findings.arguments.file
    if (
        len(findings.arguments.files) > 1
        or not path.is_file()
        or path.stat().st_size > _LARGEST_SUMMARY
    ):
        return False
    try:
        with opened(path, options.member) as source:
            table = table_of(text_of(source, options, []), options)
    except ReadError:
        return False
    names = [normalise(name).replace(" ", "") for name in table.names]
    if not {"n", "t", "t3", "t4"} <= set(names):
        return False
    one_site = Labels.constant("", len(table))
    settle(table.overlong_fault(), table.lines, one_site, [], "")
    numbers = list(range(1, len(table) + 1))
    columns: dict[str, Any] = {"name": table.columns[0].to_pylist() if names[0] != "n" else numbers}
    for name in set(names) & {"n", "mean", "l1", "t", "t3", "t4", "t5"}:
        found = parse_numbers(
            table.columns[names.index(name)],
            table.lines,
            options.decimal,
            comma_separated=table.comma_separated,
            missing=options.missing,
        )
        settle(found.fault, table.lines, one_site, [], "")
        columns[name] = found.values
    findings.tell("read", "", f"the L-moments of {len(table)} sites")
    findings.data = pd.DataFrame(columns)[
        ["name", *(name for name in names if name in columns and name != "name")]
    ]
    _analyse(findings, hc.regional.sites(columns))
    return True


def run(findings: Findings, table: Any) -> None:
    """Analyse the sites' annual values."""
    findings.data = annual = annual_values(findings, table, findings.arguments.low)
    if annual.site.nunique() < 2:
        raise ValueError("a region needs at least 2 sites; see --site-column and --wide")
    values = pd.Series(annual.value.to_numpy())
    if table.attrs["kind"] != "undated":
        values.index = pd.Index(annual.year.to_numpy(float), name="year")
    _analyse(findings, hc.regional.sites(values, groups=annual.site.to_numpy(str), errors="ignore"))
    check_records(findings, annual)


def _analyse(findings: Findings, sites: Any) -> None:
    arguments, used = findings.arguments, sites.used
    for name in sites.names[~used]:
        findings.tell("left out", str(name), "too short or constant to have L-moments")
    options: Any = {
        "simulations": arguments.simulations,
        "progress": findings.wants_progress(arguments.simulations * int(sites.n.sum()) // 10**6),
    }
    test = hc.regional.heterogeneity(sites, **options)
    family = arguments.distribution or min(
        test.z, key=lambda name: np.nan_to_num(abs(test.z[name]), nan=np.inf)
    )
    if test.h[0] >= 1:
        findings.tell(
            "warning",
            "",
            f"the region is {'definitely' if test.h[0] >= 2 else 'possibly'} heterogeneous (H1 = "
            f"{test.h[0]:.2f})",
        )
    if abs(test.z.get(family, 0)) > 1.64:
        findings.tell(
            "warning",
            "",
            f"the {family} does not fit the region (Z = {test.z[family]:.2f}); try --distribution "
            f"kappa",
        )
    d = np.full(len(sites), np.nan)
    if used.sum() >= 5:
        found = hc.regional.discordancy(sites)
        d = found.d
        for i in np.flatnonzero(found.discordant):
            findings.tell(
                "warning", str(sites.names[i]), f"discordant (D = {d[i]:.2f}); check its record"
            )
    curve, periods = (
        hc.regional.growth_curve(sites, find_family(family).name),
        arguments.return_periods,
    )
    options |= {"correlation": arguments.correlation, "tail": "lower" if arguments.low else "upper"}
    with findings.noting():
        growth, levels = (
            curve.interval(periods, findings.level, at_sites=flag, **options)
            for flag in (False, True)
        )
    estimated = arguments.correlation is None and sites._correlation is not None

    def draw(ax: Any) -> None:
        with quietly():
            hc.plot.growth_curve(
                curve,
                level=findings.level,
                longest=max(periods),
                ax=ax,
                correlation=arguments.correlation,
            )

    findings.title = "Regional frequency analysis"
    findings.method = (
        f"Hosking and Wallis's index-flood method by L-moments, with {arguments.simulations:,} "
        f"simulated regions. The {100 * findings.level:g}% error bounds take the sites to be "
        f"alike, with a correlation of {growth.correlation:.2g}"
        f"{', estimated from the records' * estimated}."
    )
    lines = [
        f"{used.sum()} sites, {sites.n[used].sum()} station-years",
        "Heterogeneity: " + ", ".join(f"H{i} {h:.2f}" for i, h in enumerate(test.h, 1)),
        "Fit Z: " + ", ".join(f"{name} {z:.2f}" for name, z in test.z.items()),
        f"Growth curve, {family}: {named(curve.params)}",
    ]
    cells = [
        [f"{period:g}", *row]
        for period, *row in zip(
            periods,
            *(
                figures(part, growth.estimate)
                for part in (growth.estimate, growth.lower, growth.upper)
            ),
            strict=True,
        )
    ]
    header = [
        "Return period (years)",
        "Growth factor",
        f"Lower {100 * findings.level:g}%",
        f"Upper {100 * findings.level:g}%",
    ]
    findings.sections.append(Section("", lines, header, cells, None if arguments.low else draw))
    cells = [
        [
            str(sites.names[i]),
            str(sites.n[i]),
            f"{sites.t[i]:.3f}",
            f"{sites.t3[i]:.3f}",
            *figures([d[i]], [10]),
            *figures(levels.estimate[:, i]),
        ]
        for i in np.flatnonzero(used)
    ]
    findings.sections.append(
        Section(
            "",
            ["Levels at each site, by return period"],
            ["Site", "n", "L-CV", "t3", "D", *(f"{period:g}" for period in periods)],
            cells,
            lambda ax: hc.plot.site_diagram(sites, ax=ax),
        )
    )
    findings.records = [
        {
            "site": str(sites.names[i]),
            "return_period": period,
            "estimate": levels.estimate[k, i],
            "lower": levels.lower[k, i],
            "upper": levels.upper[k, i],
            "growth_factor": growth.estimate[k],
            "n": sites.n[i],
            "discordancy": d[i],
            "distribution": family,
            "h1": test.h[0],
        }
        for i in np.flatnonzero(used)
        for k, period in enumerate(periods)
    ]
