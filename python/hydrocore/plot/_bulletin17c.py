"""The frequency curve of a Bulletin 17C analysis."""

import numpy as np

from hydrocore._base.cautions import quietly, warn_of_cautions
from hydrocore._batch.calls import takes_plain
from hydrocore.frequency._bulletin17c.result import Bulletin17C
from hydrocore.plot._canvas import ACCENT, BAND, LINE, MARKERS, POINTS, Axes, Paper, one_panel


@takes_plain
def bulletin17c_curve(
    fit: Bulletin17C,
    *,
    level: float | None = 0.95,
    longest: float = 500,
    ylabel: str = "Annual peak flow",
    ax: Axes = None,
) -> Axes:
    """Plot the curve on lognormal paper, marking historic, interval and low-outlier peaks.

    Examples
    --------
    >>> fit = hc.frequency.bulletin17c(np.random.default_rng(0).lognormal(7, 0.5, 50))
    >>> hc.plot.bulletin17c_curve(fit).get_yscale()
    'log'
    """
    if np.ndim(fit.n) or not fit.ok:
        raise ValueError("the plot shows one station that was fitted")
    ax, sheet, chance, peaks = (
        one_panel(ax),
        Paper("lognormal"),
        fit.plotting_positions,
        fit._records.series.values,
    )
    low, high, _, _, historic = (
        np.nan * peaks if array is None else array for array in fit._records.for_core()
    )
    periods = sheet.periods(
        max(np.nanmax(chance) + 0.3 * (1 - np.nanmax(chance)), 0.9),
        max(longest, 1.2 / np.nanmin(chance)),
    )
    across, places = sheet.place(1 / periods), sheet.place(chance)
    warn_of_cautions(fit._bearing_on_floods(), "the curve")
    with quietly():  # the plot itself shows where the censored part is
        curve = fit.return_level(periods)
    ax.plot(across, curve, color=LINE, label="Log-Pearson III by expected moments")
    rough = (low > 0) | (high < np.inf)
    measured = ~rough & (peaks > 0)
    outlier = measured & (peaks < fit.low_outlier_threshold)
    zeros = int(np.count_nonzero(~rough & (peaks == 0)))
    for label, chosen, style in (
        ("Gauged peak", measured & ~outlier & ~(historic > 0), {}),
        (
            "Historic peak",
            measured & ~outlier & (historic > 0),
            {"marker": "^", "markerfacecolor": POINTS, "markersize": 5},
        ),
        ("Low outlier", outlier, {"marker": "x", "color": ACCENT}),
    ):
        if chosen.any():
            ax.plot(places[chosen], peaks[chosen], **MARKERS | style, label=label)
    rough &= ~np.isnan(chance)
    if rough.any():
        tops = np.where(high < np.inf, high, 2 * low)[rough]
        ax.errorbar(
            places[rough],
            low[rough],
            [0 * tops, tops - low[rough]],
            fmt="none",
            color=POINTS,
            capsize=3,
            linewidth=1,
            label="Interval",
        )
    if fit.low_outlier_threshold:
        note = f" ({zeros} zero{'s' * (zeros > 1)} not drawn)" if zeros else ""
        ax.axhline(
            fit.low_outlier_threshold,
            color=ACCENT,
            linestyle=":",
            linewidth=1,
            label=f"Low-outlier threshold{note}",
        )
    shown = np.concatenate((peaks[measured], low[rough], curve[-1:]))
    if level is not None:
        with quietly():
            band = fit.interval(periods, level, errors="warn")
        ax.fill_between(across, band.lower, band.upper, **BAND, label=f"{100 * level:g}% limits")
    ax.set(ylim=(shown.min() / 1.5, shown.max() * 2.5), ylabel=ylabel)
    sheet.label(ax, periods)
    ax.legend(loc="upper left", frameon=False, fontsize="small")
    return ax
