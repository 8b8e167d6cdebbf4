"""Plots that help to choose a family or a threshold."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.outputs import SETTING
from hydrocore._base.roles import OTHER_SERIES
from hydrocore._batch.calls import batched, takes_plain
from hydrocore._distributions.distribution import distribution
from hydrocore._distributions.families import FamilyName
from hydrocore._fitting.fit import fit
from hydrocore._fitting.given import fit_lmoments
from hydrocore._fitting.intervals.target import normal_deviate
from hydrocore.plot._canvas import ACCENT, BAND, LINE, MARKERS, Axes, one_panel, panels

_CURVES: dict[FamilyName, Any] = {
    "glo": "-",
    "gev": "--",
    "gno": "-.",
    "pearson3": ":",
    "gpd": (0, (5, 1, 1, 1, 1, 1)),
}
_POINTS: dict[FamilyName, str] = {"normal": "s", "gumbel": "D", "logistic": "^", "exponential": "v"}


@batched(SETTING, t3=OTHER_SERIES, t4=OTHER_SERIES, weights=OTHER_SERIES)
def lmoment_diagram(
    t3: ArrayLike = (), t4: ArrayLike = (), *, weights: ArrayLike | None = None, ax: Axes = None
) -> Axes:
    """Plot L-kurtosis against L-skewness for the families, and for any sites (Hosking 1990).

    Parameters
    ----------
    t3, t4 : array_like, optional
        The sites' ratios, such as rows 2 and 3 of `hc.lmoment_ratios`.
    weights : array_like, optional
        For the mean that is marked; usually the record lengths.
    ax : Axes, optional

    Examples
    --------
    >>> hc.plot.lmoment_diagram([0.12, 0.2, 0.25], [0.15, 0.14, 0.2]).get_xlabel()
    'L-skewness'
    """
    skew, kurtosis, weight = (
        np.ravel(part)
        for part in np.broadcast_arrays(
            float_array("t3", t3), float_array("t4", t4), 1 if weights is None else weights
        )
    )
    known = ~np.isnan(skew + kurtosis)
    skew, kurtosis, weight, ax = skew[known], kurtosis[known], weight[known], one_panel(ax)
    across = np.linspace(
        max(skew.min(initial=0) - 0.08, -0.97), min(skew.max(initial=0.5) + 0.08, 0.97), 100
    )
    for family, style in _CURVES.items():
        ratios = fit_lmoments([0 * across, 1 + 0 * across, across], family).dist.lmoment_ratios()
        ax.plot(across, ratios[3], linestyle=style, linewidth=1.3, label=family)
    ax.fill_between(
        across, -1, (5 * across**2 - 1) / 4, color="0.93", linewidth=0, label="no distribution"
    )
    for family, marker in _POINTS.items():
        params: Any = {"scale": 1} if family == "exponential" else {"loc": 0, "scale": 1}
        ax.plot(
            *distribution(family, **params).lmoment_ratios()[2:],
            marker,
            color="0.25",
            markersize=5,
            zorder=4,
            label=family,
        )
    if skew.size:
        ax.plot(
            skew,
            kurtosis,
            **MARKERS,
            alpha=0.8 if skew.size < 500 else 0.2,
            label=f"Sites ({skew.size})",
        )
    if skew.size > 1:
        ax.plot(
            np.average(skew, weights=weight),
            np.average(kurtosis, weights=weight),
            "P",
            color=ACCENT,
            markersize=10,
            markeredgecolor="white",
            zorder=5,
            label="Their mean",
        )
    limits = kurtosis.min(initial=0) - 0.04, kurtosis.max(initial=0.4) + 0.05
    ax.set(xlim=across[[0, -1]], ylim=limits, xlabel="L-skewness", ylabel="L-kurtosis")
    ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return ax


@takes_plain
def threshold_diagnostics(
    x: ArrayLike, thresholds: ArrayLike | None = None, *, level: float = 0.95, axes: Any = None
) -> list[Axes]:
    """Plot the mean excess, and the GPD's shape and modified scale, against the threshold.

    Above a good threshold the first is straight and the other two are flat (Coles 2001).

    Parameters
    ----------
    x : array_like
        One series of independent values, such as the peaks over a low threshold.
    thresholds : array_like, optional
        By default 40, from the median (or the 2,000th largest value) to the 15th largest.
    level : float, default 0.95
        Of the bands, which are by normal approximation.
    axes : three Axes, optional

    Examples
    --------
    >>> x = hc.distribution("gpd", loc=0, scale=8, shape=0.1).rvs(500, rng=0)
    >>> len(hc.plot.threshold_diagnostics(x))
    3
    """
    values = float_array("x", x)
    if values.ndim != 1 or np.count_nonzero(np.isfinite(values)) < 40:
        raise ValueError("x must be one series of at least 40 values")
    values = np.sort(values[~np.isnan(values)])
    default = np.linspace(values[max(values.size // 2, values.size - 2000)], values[-15], 40)
    u = default if thresholds is None else np.sort(float_array("thresholds", thresholds).ravel())
    values = values[values > u[0], None]
    excess = np.where(values > u, values - u, np.nan)
    normal, pareto = (
        fit(excess, "normal", "mle", errors="ignore"),
        fit(excess, "gpd", "mle", fixed={"loc": 0}, errors="ignore"),
    )
    cov, shape = np.asarray(pareto.cov), pareto.params["shape"]
    rows = {
        "Mean excess": (normal.params["loc"], np.asarray(normal.cov)[0, 0]),
        "Shape": (shape, cov[2, 2]),
        "Scale - shape * threshold": (
            pareto.params["scale"] - shape * u,
            cov[1, 1] - 2 * u * cov[1, 2] + u**2 * cov[2, 2],
        ),
    }
    found = panels(axes, 3, size=(6.4, 7.2))
    for ax, (label, (estimate, variance)) in zip(found, rows.items(), strict=True):
        half = normal_deviate(level) * np.sqrt(variance)
        ax.fill_between(u, estimate - half, estimate + half, **BAND)
        ax.plot(u, estimate, ".-", color=LINE)
        ax.set(ylabel=label, xlim=u[[0, -1]])
    found[-1].set_xlabel("Threshold")
    return found
