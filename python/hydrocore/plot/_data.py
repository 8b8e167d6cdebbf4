"""Plots of a record with no fit."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array, whole_number
from hydrocore._base.origin import UPPER, Tail, check_tail, origin_of
from hydrocore._base.positions import PlottingPosition
from hydrocore._base.typing import Floats
from hydrocore._batch.series import as_series
from hydrocore._batch.spacing import evenly
from hydrocore._labels.view import unlabelled
from hydrocore.frequency._positions import plotting_positions
from hydrocore.plot._canvas import BARS, MARKERS, Axes, Paper, one_panel, with_times
from hydrocore.sample._tables import FrequencyTable, frequency_table

HistogramKind = Literal["count", "relative", "density", "cumulative"]
_HEIGHTS = {
    "count": "Count",
    "relative": "Relative frequency",
    "density": "Density",
    "cumulative": "Cumulative relative frequency",
}


def _present(x: Any) -> Floats:
    values = float_array("x", x)
    if values.ndim != 1:
        raise ValueError("a plot shows one series")
    if np.isinf(values).any() or np.isnan(values).all():
        raise ValueError("x must have values, and none that is infinite")
    return values[~np.isnan(values)]


def frequencies(
    x: ArrayLike | FrequencyTable,
    kind: HistogramKind = "relative",
    classes: Any = None,
    *,
    xlabel: str = "Value",
    ax: Axes = None,
) -> Axes:
    """Plot the histogram of a record or of a frequency table.

    Parameters
    ----------
    x : array_like or FrequencyTable
        Of one series.
    kind : {"relative", "count", "density", "cumulative"}, default "relative"
        The height of a class. Only "density" allows for classes of unequal width.
    classes : str, int or array_like, optional
        For a record, as in `hc.sample.frequency_table`.
    xlabel : str
    ax : Axes, optional

    Returns
    -------
    Axes

    Examples
    --------
    >>> table = hc.sample.FrequencyTable([0, 10, 20, 30], [2, 5, 3])
    >>> hc.plot.frequencies(table, "cumulative").get_ylabel()
    'Cumulative relative frequency'
    """
    check_choice("kind", kind, _HEIGHTS)
    table = unlabelled(x)
    if not isinstance(table, FrequencyTable):
        table = frequency_table(_present(table), "sturges" if classes is None else classes)
    elif classes is not None:
        raise ValueError("a frequency table has its own classes")
    if np.ndim(table.status):
        raise ValueError("a plot shows one series")
    widths, ax = np.diff(table.edges), one_panel(ax)
    heights = {
        "count": table.counts,
        "relative": table.relative,
        "density": table.relative / np.where(widths > 0, widths, np.nan),
        "cumulative": table.cumulative_relative,
    }[kind]
    ax.bar(table.edges[:-1], heights, widths, **BARS)
    ax.set(xlabel=xlabel, ylabel=_HEIGHTS[kind])
    return ax


def probability_paper(
    x: ArrayLike,
    paper: Literal["gumbel", "normal", "lognormal"] = "gumbel",
    *,
    tail: Tail = UPPER,
    plotting_position: PlottingPosition = "cunnane",
    ylabel: str = "Level",
    ax: Axes = None,
) -> Axes:
    """Plot a record against its return periods, on paper where one family is a straight line.

    Parameters
    ----------
    x : array_like
        One series. Peaks over a threshold bring their rate.
    paper : {"gumbel", "normal", "lognormal"}, default "gumbel"
    tail : {"upper", "lower"}, default "upper"
    plotting_position : str or (a, b), default "cunnane"
    ylabel : str
    ax : Axes, optional

    Returns
    -------
    Axes

    Examples
    --------
    >>> hc.plot.probability_paper([310, 520, 415, 980, 640], "lognormal").get_yscale()
    'log'
    """
    x = unlabelled(x)
    values, origin = np.sort(_present(x)), origin_of(x)
    sheet = Paper(paper, x.rate if origin and hasattr(x, "rate") else 1.0)
    chances = plotting_positions(values, plotting_position, tail=check_tail(origin, tail))
    shown = (chances > 0) & (chances < 1) & ((values > 0) | (not sheet.logarithmic))
    if not shown.any():
        raise ValueError(f"no value of x can be shown on {paper} paper")
    note = "" if shown.all() else f"; {np.count_nonzero(~shown)} are off the scale"
    ax = one_panel(ax)
    ax.plot(
        sheet.place(chances[shown]),
        values[shown],
        **MARKERS,
        label=f"Observed ({values.size}{note})",
    )
    ends = 1 - 0.7 * (1 - chances[shown].max()), 1.5 / (sheet.rate * chances[shown].min())
    sheet.label(ax, sheet.periods(*ends))
    ax.set_ylabel(ylabel)
    ax.legend(frameon=False)
    return ax


def lag_scatter(x: ArrayLike, lag: int = 1, *, time: Any = None, ax: Axes = None) -> Axes:
    """Plot each value against the one so many steps before it. No pair bridges a gap.

    Parameters
    ----------
    x : array_like
        One series.
    lag : int, default 1
    time : array_like, optional
        The time of each value. Labelled data bring their own.
    ax : Axes, optional

    Returns
    -------
    Axes

    Examples
    --------
    >>> hc.plot.lag_scatter([3, 5, 4, 7, 6, 9]).get_xlabel()
    'Value at t'
    """
    values, times = with_times(x, time)
    values = evenly(as_series(values, 0, None, "omit", 1), times, "lag_scatter")[0].values
    lag = whole_number("lag", lag, 1, max(values.size - 1, 1))
    earlier, later, ax = values[:-lag], values[lag:], one_panel(ax)
    paired = ~np.isnan(earlier + later)
    ax.plot(earlier[paired], later[paired], **MARKERS)
    ax.set(xlabel="Value at t", ylabel=f"Value at t + {lag}", title=f"{paired.sum()} pairs")
    ax.set_aspect("equal", "datalim")
    return ax
