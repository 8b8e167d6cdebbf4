"""Plots of rainfall design curves and of flow duration curves."""

import calendar
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.cautions import quietly, warn_of_cautions
from hydrocore._batch.calls import takes_plain
from hydrocore.flows._duration import DurationCurve
from hydrocore.plot._canvas import LINE, MARKERS, Axes, one_panel, plain_log_scale
from hydrocore.rainfall._curves import IdfCurves

_NAMED_HOURS = {
    1 / 60: "1 min",
    1 / 12: "5 min",
    0.25: "15 min",
    1: "1 h",
    3: "3 h",
    6: "6 h",
    12: "12 h",
    24: "1 d",
    72: "3 d",
    240: "10 d",
}
_MOST_NAMED = 12


def _shades(count: int) -> Any:
    from matplotlib import colormaps

    return colormaps["viridis"](np.linspace(0, 0.85, count))


@takes_plain
def idf(
    curves: IdfCurves,
    return_period: Sequence[float] = (2, 10, 100),
    *,
    of: Literal["intensity", "depth"] = "intensity",
    level: float | None = 0.95,
    ylabel: str | None = None,
    ax: Axes = None,
) -> Axes:
    """Plot design rainfall against duration, on logarithmic axes, over the annual maxima.

    Parameters
    ----------
    curves : IdfCurves
        Of one site.
    return_period : sequence of float, default (2, 10, 100)
    of : {"intensity", "depth"}, default "intensity"
    level : float or None, default 0.95
        Of the bands; None for none.
    ylabel : str, optional
    ax : Axes, optional

    Returns
    -------
    Axes

    Examples
    --------
    >>> hours = np.array([0.25, 1, 6, 24])
    >>> depths = hc.distribution("gumbel", loc=20, scale=6).rvs((40, 4), rng=0) * hours**0.3
    >>> hc.plot.idf(hc.rainfall.idf(depths, hours, model="simple_scaling")).get_xlabel()
    'Duration'
    """
    check_choice("of", of, ("intensity", "depth"))
    if not isinstance(curves, IdfCurves) or np.ndim(curves.status) or not curves.ok:
        raise ValueError(
            "a plot shows the curves of one site, whose fit has not failed; take one from a batch "
            "with hc.load(curves.to_dataset().isel(...))"
        )
    periods, fitted = (
        np.sort(float_array("return_period", return_period).ravel())[::-1],
        curves.durations,
    )
    hours = np.union1d(np.geomspace(fitted[0], fitted[-1], 20)[1:-1], fitted)
    warn_of_cautions(curves._judge(1 / periods), "the curves")
    with quietly():
        values = getattr(curves, of)(periods, hours)
        band = (
            None if level is None else curves.interval(periods, hours, level, of=of, errors="warn")
        )

    ax = one_panel(ax)
    for k, (period, colour) in enumerate(zip(periods, _shades(periods.size), strict=True)):
        ax.plot(hours, values[k], color=colour, label=f"{period:g} years")
    observed = curves._intensities * (fitted if of == "depth" else 1)
    shown = observed > 0
    dots = MARKERS | {"markersize": 3, "alpha": 0.4, "zorder": 1}
    ax.plot(
        np.broadcast_to(fitted, shown.shape)[shown], observed[shown], **dots, label="Annual maxima"
    )
    ax.set(xscale="log", yscale="log")
    low, high = ax.get_ylim()
    for k, colour in enumerate(_shades(periods.size)) if band else ():
        ends = (np.clip(np.asarray(each)[k], low, 2 * high) for each in (band.lower, band.upper))  # type: ignore[union-attr]
        ax.fill_between(hours, *ends, color=colour, alpha=0.15, linewidth=0)
    plain_log_scale(ax)
    ticks = {
        at: text for at, text in _NAMED_HOURS.items() if 0.99 * hours[0] <= at <= 1.01 * hours[-1]
    }
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.set_xticks([], minor=True)
    ax.set(
        xlabel="Duration", ylabel=ylabel or ("Depth" if of == "depth" else "Intensity, per hour")
    )
    title = None if level is None else f"With {100 * level:g}% limits"
    ax.legend(frameon=False, title=title, loc="upper left" if of == "depth" else "upper right")
    return ax


@takes_plain
def duration_curve(curve: DurationCurve, *, ylabel: str = "Flow", ax: Axes = None) -> Axes:
    """Plot flow, on a logarithmic axis, against the share of the time that it is exceeded.

    Parameters
    ----------
    curve : DurationCurve
        Of one series, perhaps by year or month. A line ends where its flow is zero.
    ylabel : str
    ax : Axes, optional

    Returns
    -------
    Axes

    Examples
    --------
    >>> flow = hc.distribution("lognormal", mu=3, sigma=1).rvs(1000, rng=0)
    >>> hc.plot.duration_curve(hc.flows.duration_curve(flow)).get_yscale()
    'log'
    """
    if not isinstance(curve, DurationCurve) or curve.values.ndim > 1 + (curve.by is not None):
        raise ValueError("a plot shows the result of hc.flows.duration_curve for one series")
    order, ax = np.argsort(curve.exceedance), one_panel(ax)
    percent, values = 100 * curve.exceedance[order], curve.values[order].reshape(order.size, -1)
    if not (values > 0).any():
        raise ValueError("this curve has no flow above zero")
    shown = np.where(values > 0, values, np.nan)
    if curve.periods is None:
        dry = f"; zero from {percent[values[:, 0] <= 0][0]:g}%" if (values <= 0).any() else ""
        ax.plot(percent, shown[:, 0], color=LINE, label=f"Q95 = {curve.q95:,.4g}{dry}")
    else:
        count = curve.periods.size
        for k, (period, colour) in enumerate(zip(curve.periods, _shades(count), strict=True)):
            is_named = count <= _MOST_NAMED or k in (0, count // 2, count - 1)
            name = calendar.month_abbr[period] if curve.by == "month" else str(period)
            ax.plot(
                percent, shown[:, k], color=colour, linewidth=0.9, label=name if is_named else None
            )
    plain_log_scale(ax)
    ax.set(xlim=(0, 100), xlabel="Time exceeded (%)", ylabel=ylabel)
    ax.legend(frameon=False, loc="upper right", ncols=3 if curve.by == "month" else 1)
    return ax
