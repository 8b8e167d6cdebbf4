"""What all plots share: the axes, the colours and probability paper."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.outputs import SETTING
from hydrocore._base.roles import SERIES, TIMES
from hydrocore._base.typing import Dim, Floats
from hydrocore._batch.calls import batched
from hydrocore._batch.times import read_times
from hydrocore._distributions.distribution import Distribution

Axes = Any

LINE = "#1f5fa8"
POINTS = "#222222"
ACCENT = "#c8501e"
MARKERS = {
    "marker": "o",
    "linestyle": "",
    "markersize": 4,
    "color": POINTS,
    "markerfacecolor": "white",
    "zorder": 3,
}
BARS = {"align": "edge", "color": "0.85", "edgecolor": "0.55", "linewidth": 0.6}
BAND = {"color": LINE, "alpha": 0.15, "linewidth": 0}
_PERIODS = (1.001, 1.01, 1.1, 1.5, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000, 100_000)


def panels(
    axes: Any, rows: int, columns: int = 1, size: tuple[float, float] = (6.4, 4.4)
) -> list[Axes]:
    """Return the given axes, or those of a new figure, with a light grid."""
    if axes is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError(
                'plots need Matplotlib: install hydrocore with the extra "plot"'
            ) from error
        axes = pyplot.subplots(rows, columns, figsize=size, layout="constrained")[1]
    found = list(np.ravel(axes))
    if len(found) != rows * columns:
        raise ValueError(f"this plot needs {rows * columns} axes; got {len(found)}")
    for ax in found:
        ax.grid(True, color="0.9", linewidth=0.6)
        ax.set_axisbelow(True)
    return found


def one_panel(ax: Axes) -> Axes:
    """Return the given axes, or new ones."""
    return panels(ax, 1)[0]


def one_series(x: ArrayLike) -> Floats:
    """Return the values, if they are one series."""
    values = float_array("x", x)
    if values.ndim != 1:
        raise ValueError("a plot shows one series")
    return values


@batched(SETTING, x=SERIES, time=TIMES)
def with_times(x: ArrayLike, time: Any = None, *, dim: Dim = None) -> tuple[Floats, Any]:
    """Return one series and its times, read as the tests read them."""
    return one_series(x), None if time is None else read_times(time)


def plain_log_scale(ax: Axes) -> None:
    """Make the y axis logarithmic, with labels written as plain numbers."""
    from matplotlib import ticker

    ax.set_yscale("log")
    low, high = ax.get_ylim()
    steps = (
        (1,) if high > 1e3 * low else (1, 2, 5) if high > 8 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)
    )
    ax.yaxis.set_major_locator(
        ticker.LogLocator(subs=steps) if high > 2 * low else ticker.AutoLocator()
    )
    ax.yaxis.set_major_formatter(ticker.StrMethodFormatter("{x:,.10g}"))
    ax.yaxis.set_minor_formatter(ticker.NullFormatter())


class Paper:
    """An axis of return periods on which one family plots as a straight line."""

    def __init__(self, name: str, rate: float = 1.0) -> None:
        check_choice("paper", name, ("gumbel", "normal", "lognormal"))
        self.logarithmic, self.rate = name == "lognormal", rate
        self.variate = Distribution(
            "gumbel" if name == "gumbel" else "normal", {"loc": 0.0, "scale": 1.0}
        )

    def place(self, probability: Any) -> Floats:
        """Return where a probability of being passed lies on the axis."""
        return np.asarray(self.variate.isf(probability))

    def periods(self, least_rare: float, longest: float) -> Floats:
        """Return periods that are evenly spread on the axis."""
        ends = self.place([least_rare, 1 / (self.rate * longest)])
        return np.asarray(1 / (self.rate * self.variate.sf(np.linspace(ends[0], ends[1], 60))))

    def label(self, ax: Axes, periods: Floats) -> None:
        """Mark return periods on the axis, skipping those that would crowd."""
        low, high = self.place(1 / (self.rate * periods[[0, -1]]))
        marks: list[tuple[float, float]] = []
        for period in sorted(
            (0.2, 0.5, 1, *_PERIODS[4:]) if self.rate != 1 else _PERIODS, reverse=True
        ):
            at = float(self.place(1 / (self.rate * period)))
            if low - 1e-9 <= at <= high + 1e-9 and (
                not marks or marks[-1][0] - at > 0.06 * (high - low)
            ):
                marks.append((at, period))
        ax.set_xticks([at for at, _ in marks], [f"{period:,g}" for _, period in marks])
        ax.set(xlim=(low, high), xlabel="Return period (years)")
        if self.logarithmic:
            plain_log_scale(ax)
