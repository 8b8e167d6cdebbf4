"""``hydrocore trend``: each site's trend, and its likeliest jump."""

from typing import Any

import numpy as np

import hydrocore as hc
from hydrocore._base.cautions import in_words, quietly
from hydrocore._batch.times import read_times
from hydrocore.trend._corrections import kendall_reasons
from hydrocore.trend._kendall import KENDALL_CAUSES

from ..checks import annual_values, count, tell_gaps
from ..findings import Findings, Section
from .describe import times_of

_FIELDS = {
    "s": "Kendall's S",
    "tau": "Kendall's tau",
    "z": "z",
    "pvalue": "p, two-sided",
    "slope": "Sen's slope",
    "slope_lower": "  lower limit",
    "slope_upper": "  upper limit",
}
_MOST_A_YEAR = 50


def tested_series(findings: Findings, values_a_year: float) -> str:
    """Say whether the values are tested, or their annual maxima or minima."""
    arguments = findings.arguments
    daily = values_a_year > _MOST_A_YEAR and not arguments.seasonal
    series = arguments.series or ("minima" if arguments.low else "maxima" if daily else "values")
    monthly_auto = arguments.correction == "auto" and values_a_year <= 12
    corrected = arguments.correction and not monthly_auto
    if arguments.seasonal and (series != "values" or values_a_year <= 1.5 or corrected):
        raise ValueError(
            "--seasonal tests the values of a monthly or daily record, with no --correction but "
            "auto for a monthly one"
        )
    if arguments.seasonal and values_a_year > _MOST_A_YEAR:
        advice = "days of one month are not independent, so p is far too small; test monthly means"
        findings.tell("warning", "", advice)
    if arguments.days is not None and series == "values":
        raise ValueError("--days needs --series maxima or minima")
    findings.method = (
        f"The {'seasonal ' * arguments.seasonal}Mann-Kendall test of the "
        f"{'annual ' * (series != 'values')}{series}"
        + f", with the {arguments.correction} correction" * bool(arguments.correction)
        + f", and Sen's slope with {100 * findings.level:g}% limits."
    )
    return str(series)


def run(findings: Findings, table: Any) -> None:
    """Test each site."""
    arguments, finer = findings.arguments, table.attrs["kind"] == "series"
    series = tested_series(findings, table.groupby(["site", "year"]).size().max() if finer else 1)
    if series == "values" and table.attrs["kind"] != "annual":
        tell_gaps(findings, table)
        if finer and not arguments.seasonal and not arguments.correction:
            findings.tell(
                "warning",
                "",
                "values within a year are seldom independent, which makes p too small; see "
                "--seasonal and --correction auto",
            )
    else:
        table = annual_values(findings, table, series == "minima")
    table = table.assign(number=table.site.factorize()[0])
    table = table.sort_values(["number", "year", "date"], kind="stable").reset_index(drop=True)
    findings.title, findings.data = "Trend", table.drop(columns="number")
    findings.method += " Pettitt's test finds the likeliest jump."
    values, times, groups = table.value.to_numpy(), times_of(table), table.number.to_numpy()
    options: Any = {"correction": arguments.correction, "level": findings.level}
    seasons = table.date.dt.month.to_numpy() if arguments.seasonal else None
    # A correction counts steps, and so needs the length of the cycle in place of labels.
    by_steps = arguments.seasonal and arguments.correction
    test = hc.trend.mann_kendall(
        values,
        times,
        season=12 if by_steps else seasons,
        groups=groups,
        errors="ignore",
        progress=findings.wants_progress(groups[-1]),
        **options,
    )
    jump = hc.trend.pettitt(values, groups=groups, errors="ignore")
    for i, (site, rows) in enumerate(table.groupby("site", sort=False)):
        if not test.ok[i]:
            findings.tell("error", site, KENDALL_CAUSES[hc.Status(test.status[i])])
            continue
        for reason in in_words(test.cautions[i], kendall_reasons(arguments.correction)):
            findings.tell("warning", site, reason.replace('correction="auto"', "--correction auto"))
        if jump.cautions[i] & hc.Caution.TIES.value:
            findings.tell("warning", site, "so many values are equal that a jump may be missed")
        own = None if times is None else times[rows.index]
        when = (
            jump.index[i] + 1
            if own is None
            else np.round(read_times(own).years()[jump.index[i]], 2)
        )
        facts = {name: getattr(test, name)[i] for name in _FIELDS} | {
            "jump_after": when,
            "jump_pvalue": jump.pvalue[i],
        }
        labels = [*_FIELDS.values(), "Likeliest jump, after", "p of a jump"]
        verdict = (
            ("a rising trend" if test.s[i] > 0 else "a falling trend")
            if test.pvalue[i] < 1 - findings.level
            else "no trend shown"
        )
        unit = table.attrs["units"] or table.attrs["column"]
        lines = [
            f"Site {site}: " * bool(site)
            + count(test.n[i], "value")
            + f" (annual {series})" * (series != "values")
            + f"; {verdict} at {100 - 100 * findings.level:g}%",
            f"The slope is in {unit} a {'row' if own is None else 'year'}",
        ]

        def draw(ax: Any, rows: Any = rows, own: Any = own, unit: str = unit) -> None:
            season = 12 if by_steps else None if seasons is None else seasons[rows.index]
            with quietly():
                hc.plot.trend(
                    rows.value.to_numpy(), own, ylabel=unit, ax=ax, season=season, **options
                )

        findings.sections.append(
            Section(
                site,
                lines,
                ["Statistic", "Value"],
                [
                    [label, f"{value:.6g}"]
                    for label, value in zip(labels, facts.values(), strict=True)
                ],
                draw,
            )
        )
        flags = {
            name: hc.Caution(int(each.cautions[i])).name or ""
            for name, each in (("cautions", test), ("jump_cautions", jump))
        }
        findings.records.append({"site": site, "n": test.n[i]} | facts | flags)
