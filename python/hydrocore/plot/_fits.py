"""Plots of one fit against its data."""

from typing import Any

import numpy as np

from hydrocore._base.cautions import quietly, warn_of_cautions
from hydrocore._base.origin import UPPER, Tail, check_tail
from hydrocore._base.positions import PlottingPosition
from hydrocore._base.typing import Floats
from hydrocore._batch.calls import takes_plain
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals.methods import IntervalMethod
from hydrocore._fitting.result import Fit
from hydrocore.frequency._positions import plotting_positions
from hydrocore.plot._canvas import BAND, BARS, LINE, MARKERS, Axes, Paper, one_panel

_METHODS = {
    "lmoments": "L-moments",
    "mle": "maximum likelihood",
    "entropy": "maximum entropy",
    "partial_pwm": "partial PWMs",
}


def _observed(fit: Fit) -> Floats:
    """Return the sorted values of a fit of one series."""
    if np.ndim(fit.status):
        raise ValueError("a plot shows one series; pick it with fit.select(index)")
    if not fit.ok:
        raise ValueError(f"this fit failed: {fit.explain()}")
    values = np.empty(0) if fit._record is None else fit._data().series.column(())
    return np.sort(values[~np.isnan(values)])


def _uncensored(fit: Fit) -> Floats:
    values = _observed(fit)
    if values.size != fit.n or not values.size:
        raise ValueError("this plot needs a fit to data that are not censored")
    return values


def _label(fit: Fit) -> str:
    return f"{fit.family} by {_METHODS.get(fit.method, fit.method.replace('_', ' '))}"


def _positions(fit: Fit, values: Floats, formula: PlottingPosition, tail: Tail) -> Floats:
    """Return the probabilities of passing the values. Censored ones enter by expected rank."""
    if values.size == fit.n:
        return plotting_positions(values, formula, tail=tail)
    record = fit._data()
    low, high = (
        record.series._replace(values=bounds, mask=None).column(())
        for bounds in record.full_companions()
    )
    censored = np.isnan(record.series.column(())) & (np.isfinite(low) | np.isfinite(high))
    start, end = fit.dist.cdf(low[censored]), fit.dist.cdf(high[censored])
    below = np.clip(
        (fit.dist.cdf(values)[:, None] - start) / np.maximum(end - start, 1e-300), 0, 1
    ).sum(axis=1)
    ranks = np.arange(values.size) + below
    return np.asarray(
        np.interp(
            ranks if tail == "lower" else fit.n - 1 - ranks,
            np.arange(int(fit.n)),
            plotting_positions(fit.n, formula),
        )
    )


@takes_plain
def frequency_curve(
    fit: Fit,
    paper: str | None = None,
    *,
    level: float | None = 0.95,
    method: IntervalMethod | None = None,
    longest: float = 500,
    tail: Tail = UPPER,
    plotting_position: PlottingPosition = "cunnane",
    ylabel: str = "Level",
    ax: Axes = None,
) -> Axes:
    """Plot return levels on probability paper, with the observations and a confidence band.

    Parameters
    ----------
    fit : Fit
        Of one series.
    paper : {"gumbel", "normal", "lognormal"}, optional
        By default "lognormal" for the log families, and otherwise "gumbel".
    level : float or None, default 0.95
        Of the band; None for no band.
    method : str, optional
        Of the band, as in `Fit.interval`.
    longest : float, default 500
        The longest return period.
    tail : {"upper", "lower"}, default "upper"
    plotting_position : str or (a, b), default "cunnane"
    ylabel : str
    ax : Axes, optional

    Returns
    -------
    Axes

    Examples
    --------
    >>> fit = hc.fit(hc.distribution("gumbel", loc=100, scale=30).rvs(40, rng=0), "gev")
    >>> hc.plot.frequency_curve(fit, ylabel="Peak flow (m³/s)").get_xlabel()
    'Return period (years)'
    """
    values, ax, tail = _observed(fit), one_panel(ax), check_tail(fit._origin, tail)
    default = "lognormal" if FAMILIES[fit.family].logarithmic else "gumbel"
    sheet = Paper(paper or default, 1.0 if fit.rate is None else fit.rate)
    chance = _positions(fit, values, plotting_position, tail) if values.size else np.empty(0)
    inner = chance[(chance > 0) & (chance < 1)]
    periods = sheet.periods(
        1 - 0.7 * (1 - inner.max(initial=0.98)),
        max(longest, 1.2 / (sheet.rate * inner.min(initial=1))),
    )
    across = sheet.place(1 / (sheet.rate * periods))

    def shown(levels: Any) -> Any:
        return np.where(levels > 0, levels, np.nan) if sheet.logarithmic else levels

    # The far ends of a curve are not what was asked for, so only the fit's own cautions are told.
    warn_of_cautions(fit._bearing_on_tail(tail == "upper"), "the curve")
    with quietly():
        curve = shown(fit.return_level(periods, tail))
    ax.plot(across, curve, color=LINE, label=_label(fit))
    zeros = np.count_nonzero(np.isnan(shown(values)))
    if values.size:
        note = f"; {zeros} not above 0 are off the scale" if zeros else ""
        ax.plot(
            sheet.place(chance), shown(values), **MARKERS, label=f"Observed ({values.size}{note})"
        )
    sheet.label(ax, periods)
    if level is not None and fit.n:
        with quietly():
            band = fit.interval(periods, level=level, method=method, tail=tail, errors="warn")
        # An upper limit can be many times the estimate, and would flatten the curve.
        low, high = ax.get_ylim()
        room = (
            (low / 2, high * 3)
            if sheet.logarithmic
            else (low - 0.1 * (high - low), high + 0.6 * (high - low))
        )
        lower, upper = np.clip(band.lower, *room), np.clip(band.upper, *room)
        ax.fill_between(
            across,
            lower,
            upper,
            **BAND,
            label=f"{100 * level:g}% limits ({band.method.replace('_', ' ')})",
        )
        ax.set_ylim(min(low, np.nanmin(lower)), max(high, np.nanmax(upper)))
        sheet.label(ax, periods)
    ax.set_ylabel(ylabel)
    ax.legend(loc="upper left" if tail == "upper" else "upper right", frameon=False)
    return ax


@takes_plain
def histogram(fit: Fit, bins: Any = "auto", *, xlabel: str = "Value", ax: Axes = None) -> Axes:
    """Plot the histogram of a fit's data under its density.

    `bins` is as in `numpy.histogram`. A mass at zero is stated in the legend, not drawn.

    Examples
    --------
    >>> fit = hc.fit(hc.distribution("gumbel", loc=100, scale=30).rvs(40, rng=0), "gev")
    >>> hc.plot.histogram(fit).get_ylabel()
    'Density'
    """
    values, ax = _uncensored(fit), one_panel(ax)
    discrete, wet = FAMILIES[fit.family].discrete, values[values > 0] if fit._plan.zeros else values
    counts, edges = np.histogram(wet, np.arange(wet[0] - 0.5, wet[-1] + 1) if discrete else bins)
    heights = counts / (values.size * np.diff(edges))
    note = f"; {values.size - wet.size} zeros not drawn" if wet.size < values.size else ""
    ax.bar(
        edges[:-1],
        heights,
        np.diff(edges),
        **BARS,
        label=f"Observed ({values.size}{note})",
    )
    margin = 0.1 * (edges[-1] - edges[0])
    x = (
        np.arange(wet[0], wet[-1] + 1)
        if discrete
        else np.linspace(edges[0] - margin, edges[-1] + margin, 400)
    )
    x = x[x > 0] if fit._plan.zeros else x
    density = fit.dist.pdf(x)
    ax.plot(x, density, "o-" if discrete else "-", color=LINE, label=_label(fit))
    top = min(max(density.max(), heights.max()), 2 * heights.max())
    ax.set(xlabel=xlabel, ylabel="Probability" if discrete else "Density", ylim=(0, 1.1 * top))
    ax.legend(frameon=False)
    return ax


@takes_plain
def qq(fit: Fit, *, plotting_position: PlottingPosition = "cunnane", ax: Axes = None) -> Axes:
    """Plot the sorted values against the fitted quantiles at their plotting positions.

    Examples
    --------
    >>> fit = hc.fit(hc.distribution("gumbel", loc=100, scale=30).rvs(40, rng=0), "gev")
    >>> hc.plot.qq(fit).get_ylabel()
    'Observed'
    """
    values, ax = _uncensored(fit), one_panel(ax)
    ax.plot(fit.dist.ppf(plotting_positions(values.size, plotting_position)), values, **MARKERS)
    limits = min(ax.get_xlim()[0], ax.get_ylim()[0]), max(ax.get_xlim()[1], ax.get_ylim()[1])
    ax.plot(limits, limits, color=LINE)
    ax.set(
        xlim=limits,
        ylim=limits,
        aspect="equal",
        xlabel=f"Quantile of {_label(fit)}",
        ylabel="Observed",
    )
    return ax
