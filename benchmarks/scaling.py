"""How the time grows with the length of a series and with the size of the batch, on one thread.

python -m benchmarks.scaling             redraws the plot of the performance page
python -m benchmarks.scaling WORD ...    prints the kernels whose name has one of the words
"""

import itertools
import sys
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import hydrocore as hc
from benchmarks.comparisons.timing import timed
from benchmarks.suite.inputs import gev_series

QUIET = {"workers": 1, "errors": "ignore"}
KERNELS = {
    "L-moments": lambda x: hc.lmoments(x, **QUIET),
    "GEV by L-moments": lambda x: hc.fit(x, "gev", **QUIET),
    "Gumbel likelihood": lambda x: hc.fit(x, "gumbel", "mle", **QUIET),
    "GEV likelihood": lambda x: hc.fit(x, "gev", "mle", **QUIET),
    "ACF, 8 lags": lambda x: hc.acf(x, 8, **QUIET),
}
# Each sweep lists (length, count), and each step is ten times the work.
SWEEPS = {
    "Length of one series": [(10**k, 1) for k in range(1, 8)],
    "Length of 1,000 series": [(10**k, 1000) for k in range(1, 5)],
    "Number of series of 30": [(30, 10**k) for k in range(8)],
}
MOST_GROWTH = 13


class Curve(NamedTuple):
    sweep: str
    kernel: str
    dtype: str
    sizes: np.ndarray
    values: np.ndarray
    microseconds: np.ndarray

    @property
    def growth(self):
        return self.microseconds[1:] / self.microseconds[:-1]


def measure(words=()):
    kernels = [name for name in KERNELS if not words or any(word in name for word in words)]
    for sweep, shapes in SWEEPS.items():
        lengths, counts = np.transpose(shapes)
        times = {
            (name, dtype): np.full(len(shapes), np.inf)
            for name in kernels
            for dtype in ("float64", "float32")
        }
        # Three rounds, so that a slow spell of the machine is not taken for a cliff.
        for turn, (i, (length, count)) in itertools.product(range(3), enumerate(shapes)):
            if turn and length * count > 10**7:
                continue
            x = gev_series(count, length)
            arrays = {"float64": x, "float32": x.astype("f4")}
            for (name, dtype), best in times.items():
                best[i] = min(
                    best[i], timed(partial(KERNELS[name], arrays[dtype]), 1, 0.04, 100)[0]
                )
        sizes = counts if lengths[0] == lengths[1] else lengths
        for (name, dtype), found in times.items():
            yield Curve(sweep, name, dtype, sizes, lengths * counts, found)


def steepest(curves):
    curve = max(curves, key=lambda curve: curve.growth.max())
    step, growth = curve.growth.argmax(), np.concatenate([curve.growth for curve in curves])
    return (
        f"Of {growth.size} tenfold steps, {np.sum(growth > MOST_GROWTH)} cost over {MOST_GROWTH} "
        f"times the time. The steepest costs {growth.max():.1f}: {curve.kernel}, {curve.dtype}, "
        f"{curve.sweep.lower()} from {curve.sizes[step]:,} to {curve.sizes[step + 1]:,}."
    )


def plot(curves, path):
    from matplotlib.figure import Figure

    figure = Figure((10, 3.8), layout="constrained")
    panels = dict(zip(SWEEPS, figure.subplots(1, len(SWEEPS), sharey=True), strict=True))
    for curve in curves:
        double = curve.dtype == "float64"
        panels[curve.sweep].loglog(
            curve.sizes,
            1000 * curve.microseconds / curve.values,
            "o-" if double else ":",
            color=f"C{list(KERNELS).index(curve.kernel)}",
            markersize=3,
            label=curve.kernel if double else None,
        )
    for sweep, ax in panels.items():
        ax.set_xlabel(sweep)
        ax.grid(alpha=0.3)
    first = figure.axes[0]
    first.set_ylabel("Nanoseconds a value")
    figure.axes[1].legend(*first.get_legend_handles_labels(), title="float64; dotted, float32")
    figure.savefig(path, dpi=100)


if __name__ == "__main__":
    found = list(measure(sys.argv[1:]))
    for each in found:
        print(f"{each.sweep}, {each.kernel}, {each.dtype}:")
        print("  ns a value", *(f"{t:.3g}" for t in 1000 * each.microseconds / each.values))
    print(steepest(found))
    if not sys.argv[1:]:
        plot(found, Path(__file__).parents[1] / "docs" / "images" / "scaling.png")
