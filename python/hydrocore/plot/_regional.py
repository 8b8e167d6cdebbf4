"""Plots of a region."""

from typing import Any

import numpy as np

from hydrocore._batch.calls import takes_plain
from hydrocore.plot._canvas import ACCENT, BAND, LINE, MARKERS, Axes, Paper, one_panel
from hydrocore.plot._choice import lmoment_diagram
from hydrocore.regional._growth import GrowthCurve
from hydrocore.regional._index_flood import IndexFlood, LangbeinTest, langbein_limits
from hydrocore.regional._screening import discordancy
from hydrocore.regional._sites import sites


def _mark(ax: Axes, x: Any, y: Any, names: Any, label: str) -> None:
    if len(names):
        ax.plot(x, y, **MARKERS | {"color": ACCENT, "markerfacecolor": ACCENT}, label=label)
    for point, name in zip(zip(x, y, strict=True), names if len(names) <= 12 else (), strict=False):
        ax.annotate(
            str(name),
            point,
            (4, 3),
            textcoords="offset points",
            fontsize="x-small",
            parse_math=False,
        )


@takes_plain
def langbein_chart(test: LangbeinTest, *, ax: Axes = None) -> Axes:
    """Plot each site's reduced variate against its record length, within the limits.

    Examples
    --------
    >>> x = hc.distribution("gumbel", loc=3, scale=1).rvs((30, 8), rng=0)
    >>> hc.plot.langbein_chart(hc.regional.langbein_test(x)).get_xlabel()
    'Record length (years)'
    """
    ax, years = (
        one_panel(ax),
        np.linspace(min(test.n[test.n > 0].min(), 5), 1.1 * test.n.max(), 200),
    )
    lower, upper = langbein_limits(years, test.period)
    ax.fill_between(years, lower, upper, **BAND, label="Two standard errors")
    ax.plot(years, (lower + upper) / 2, color=LINE, label=f"{test.period:g} years")
    ax.plot(test.n, test.reduced_variate, **MARKERS, label="Sites")
    _mark(
        ax,
        test.n[test.outside],
        test.reduced_variate[test.outside],
        test.names[test.outside],
        "Outside",
    )
    ax.set(
        xlabel="Record length (years)",
        ylabel="Reduced variate of the regional flood",
        xlim=years[[0, -1]],
    )
    ax.legend(frameon=False)
    return ax


@takes_plain
def site_diagram(x: Any, *, ax: Axes = None) -> Axes:
    """Plot a region's sites on the L-moment diagram, and name those that are discordant.

    `x` is as in `hc.regional.sites`.

    Examples
    --------
    >>> x = hc.distribution("gumbel", loc=3, scale=1).rvs((30, 8), rng=0)
    >>> hc.plot.site_diagram(x).get_ylabel()
    'L-kurtosis'
    """
    region = sites(x)
    ax = lmoment_diagram(region.t3, region.t4, weights=region.n, ax=ax)
    if region.used.sum() >= 5:
        odd = discordancy(region).discordant
        _mark(ax, region.t3[odd], region.t4[odd], region.names[odd], "Discordant")
        ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return ax


@takes_plain
def growth_curve(
    curve: GrowthCurve | IndexFlood,
    *,
    level: float | None = 0.95,
    longest: float = 500,
    ax: Axes = None,
    **options: Any,
) -> Axes:
    """Plot a regional curve on Gumbel paper: with its error bounds, or over the sites' own curves.

    Further options go to `GrowthCurve.interval`.

    Examples
    --------
    >>> x = hc.distribution("gumbel", loc=3, scale=1).rvs((30, 8), rng=0)
    >>> hc.plot.growth_curve(hc.regional.growth_curve(x)).get_ylabel()
    'Growth factor'
    """
    ax, sheet = one_panel(ax), Paper("gumbel")
    periods = sheet.periods(0.8, longest)
    across = sheet.place(1 / periods)
    if isinstance(curve, IndexFlood):
        ax.plot(across, curve.ratios(periods), color="0.75", linewidth=0.5)[0].set_label("Sites")
    elif level is not None:
        band = curve.interval(periods, level, **options)
        ax.fill_between(
            across, band.lower, band.upper, **BAND, label=f"{100 * level:g}% error bounds"
        )
    ax.plot(
        across,
        curve.return_level(periods),
        color=LINE,
        label="Median ratio" if isinstance(curve, IndexFlood) else f"Regional {curve.dist.name}",
    )
    sheet.label(ax, periods)
    ax.set_ylabel("Growth factor")
    ax.legend(loc="upper left", frameon=False)
    return ax
