"""The plot of a regression line."""

import numpy as np

from hydrocore._batch.calls import takes_plain
from hydrocore.plot._canvas import BAND, LINE, MARKERS, Axes, one_panel
from hydrocore.regression._linear import Regression


@takes_plain
def regression(fit: Regression, level: float = 0.95, *, ylabel: str = "y", ax: Axes = None) -> Axes:
    """Plot a simple regression's data and line, with its confidence and prediction bands.

    Examples
    --------
    >>> fit = hc.regression.linear({"rain": [31, 40, 45, 52]}, [7, 12, 18, 21])
    >>> hc.plot.regression(fit).get_xlabel()
    'rain'
    """
    if np.ndim(fit.n) or len(fit._design.columns) != 1:
        raise ValueError("the plot shows one response against one column")
    ((name, column),), ax = fit._design.columns.items(), one_panel(ax)
    across = np.linspace(fit._solution.lows[0], fit._solution.highs[0], 100)
    mean, single = fit.predict(across, level, "confidence"), fit.predict(across, level)
    ax.plot(
        fit._design.column(column, ()), fit._design.series.column(()), **MARKERS, label="Observed"
    )
    ax.plot(across, mean.estimate, color=LINE, label=f"Least squares, R² = {fit.r_squared:.2f}")
    ax.fill_between(across, mean.lower, mean.upper, **BAND, label=f"{100 * level:g}% confidence")
    ax.plot(
        across, single.lower, "--", color=LINE, linewidth=0.9, label=f"{100 * level:g}% prediction"
    )
    ax.plot(across, single.upper, "--", color=LINE, linewidth=0.9)
    ax.set(xlabel=name, ylabel=ylabel)
    ax.legend(frameon=False)
    return ax
