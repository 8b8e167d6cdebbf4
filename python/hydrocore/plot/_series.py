"""Plots of one time series."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.typing import Floats
from hydrocore._batch.calls import takes_plain
from hydrocore._batch.times import read_times
from hydrocore._fitting.fit import fit
from hydrocore._labels.view import unlabelled
from hydrocore.plot._canvas import (
    ACCENT,
    BAND,
    LINE,
    POINTS,
    Axes,
    one_panel,
    one_series,
    panels,
    with_times,
)
from hydrocore.plot._fits import histogram, qq
from hydrocore.timeseries._correlation import acf, acf_band, pacf
from hydrocore.timeseries._model import Arima, Exog
from hydrocore.trend._kendall import mann_kendall


def _data_of(model: Arima) -> Floats:
    if np.ndim(model.status) or not model.n:
        raise ValueError("a plot needs a model that was fitted to one series")
    return model._record.series.column(())


def correlogram(
    x: ArrayLike,
    nlags: int | None = None,
    *,
    partial: bool = False,
    level: float = 0.95,
    model: Arima | None = None,
    ax: Axes = None,
) -> Axes:
    """Plot the autocorrelations, or the partial ones, with the band of white noise.

    A `model` adds its own correlations, for comparison.

    Examples
    --------
    >>> x = hc.timeseries.arma(ar=[0.7]).simulate(200, rng=0)
    >>> hc.plot.correlogram(x, partial=True).get_ylabel()
    'Partial autocorrelation'
    """
    from matplotlib import ticker

    (values, times), model, ax = with_times(x), unlabelled(model), one_panel(ax)
    result = (pacf if partial else acf)(values, nlags, time=times, full_output=True)
    lags, half = np.arange(1, len(result.values)), acf_band(result.values, result.n, level)[-1]
    ax.axhspan(-half, half, **BAND, label=f"{100 * level:g}% of white noise")
    ax.axhline(0, color="0.4", linewidth=0.8)
    ax.vlines(lags, 0, result.values[1:], color=LINE)
    ax.plot(lags, result.values[1:], "o", color=LINE, markersize=4)
    if model is not None:
        ax.plot(
            lags,
            (model.pacf if partial else model.acf)(lags.size)[1:],
            "x",
            color=ACCENT,
            label="Model",
        )
    ax.xaxis.set_major_locator(ticker.MaxNLocator(integer=True))
    ax.set(xlabel="Lag", ylabel="Partial autocorrelation" if partial else "Autocorrelation")
    ax.legend(frameon=False)
    return ax


@takes_plain
def residual_diagnostics(model: Arima, nlags: int | None = None, *, axes: Any = None) -> list[Axes]:
    """Plot a model's residuals in time, their correlogram, their histogram and a normal Q-Q plot.

    Examples
    --------
    >>> x = hc.timeseries.arma(ar=[0.7]).simulate(200, rng=0)
    >>> len(hc.plot.residual_diagnostics(hc.timeseries.arima(x, (1, 0, 0))))
    4
    """
    _data_of(model)
    scaled, found = (
        model._residual_columns() / np.sqrt(model.sigma2),
        panels(axes, 2, 2, (9.0, 6.6)),
    )
    found[0].axhline(0, color="0.4", linewidth=0.8)
    found[0].plot(scaled, color=LINE, linewidth=0.8)
    found[0].set(xlabel="Position", ylabel="Standardised residual")
    lags = nlags or min(max(20, 2 * model._order.period), int(model.n) // 3)
    correlogram(scaled, lags, ax=found[1])
    if lags > model._order.arma_count:
        found[1].set_title(f"Ljung-Box p = {model.portmanteau(lags).pvalue:.2g}", fontsize="medium")
    normal = fit(scaled, "normal", "moments")
    histogram(normal, xlabel="Standardised residual", ax=found[2])
    qq(normal, ax=found[3])
    return found


def forecast(
    model: Arima,
    steps: int,
    *,
    level: float = 0.95,
    time: ArrayLike | None = None,
    exog: Exog = None,
    ylabel: str = "Value",
    ax: Axes = None,
) -> Axes:
    """Plot the data, and the forecast with its band. `time` labels data that had no times.

    Examples
    --------
    >>> x = hc.timeseries.arma(ar=[0.7]).simulate(200, rng=0)
    >>> len(hc.plot.forecast(hc.timeseries.arima(x, (1, 0, 0)), 20).lines)
    2
    """
    ahead, model = unlabelled(model.forecast(steps, level, exog=exog)), unlabelled(model)
    values, ax, placement = _data_of(model), one_panel(ax), model._placement
    own = placement.clock.moments(np.arange(values.size))
    if time is not None:
        times = one_series(placement.spread(read_times(time).years(), model._record.series))
        known = np.flatnonzero(~np.isnan(times))
        times = np.interp(np.arange(times.size), known, times[known])
    else:
        times = np.arange(float(values.size)) if own is None else read_times(own.values).years()
    coming = times[-1] + (times[-1] - times[0]) / (times.size - 1) * np.arange(1, steps + 1)
    ax.plot(times, values, color=POINTS, linewidth=0.9, label="Observed")
    ax.plot(coming, ahead.mean, color=LINE, label=f"ARIMA{model._order}")
    ax.fill_between(coming, ahead.lower, ahead.upper, **BAND, label=f"{100 * level:g}% limits")
    ax.set(xlabel="Position" if time is None and own is None else "Time", ylabel=ylabel)
    ax.legend(frameon=False)
    return ax


def trend(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    ylabel: str = "Value",
    ax: Axes = None,
    **options: Any,
) -> Axes:
    """Plot a series with Sen's line, and the fan of the slope's limits.

    Further options go to `hc.trend.mann_kendall`.

    Examples
    --------
    >>> hc.plot.trend([3, 1, 4, 4, 6, 5, 9, 8], np.arange(2001, 2009)).get_xlabel()
    'Time'
    """
    (values, read), ax = with_times(x, time), one_panel(ax)
    result = unlabelled(mann_kendall(x, read, **options))
    season = options.get("season")
    cycle = season if isinstance(season, int) else 1
    times = np.arange(values.size) / cycle if read is None else one_series(read.years())
    order = np.argsort(times)
    ax.plot(
        times[order],
        values[order],
        "o-" if values.size < 300 else "-",
        color=POINTS,
        linewidth=0.6,
        markersize=3,
        label="Observed",
    )
    across = np.array([np.nanmin(times), np.nanmedian(times), np.nanmax(times)])
    line = result.intercept + result.slope * across
    ax.plot(
        across,
        line,
        color=LINE,
        label=f"Sen's slope {result.slope:.3g}, Mann-Kendall p = {result.pvalue:.2g}",
    )
    if np.isfinite(result.slope_upper):
        fan = (
            line[1] + slope * (across - across[1])
            for slope in (result.slope_lower, result.slope_upper)
        )
        ax.fill_between(across, *fan, **BAND, label=f"{100 * result.level:g}% limits of the slope")
    ax.set(xlabel="Position" if read is None else "Time", ylabel=ylabel)
    ax.legend(frameon=False)
    return ax
