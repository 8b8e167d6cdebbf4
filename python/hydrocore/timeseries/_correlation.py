"""Correlation of a series with its own past, or with another series."""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array, fraction, whole_number
from hydrocore._base.outputs import SETTING, Axis, Output
from hydrocore._base.roles import OTHER_SERIES, PER_SERIES, SEQUENCE_TIMES, SERIES, Role, Use
from hydrocore._base.status import CAUSES, Status
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._base.units import DATA
from hydrocore._batch.alignment import full, paired_with
from hydrocore._batch.calls import batched
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import evenly
from hydrocore._batch.statistic import finish_statistic, statistic
from hydrocore._fitting.intervals.target import normal_deviate

LAG = Axis("lag", start=0)


def _last_lag(series: Series, nlags: int | None) -> int:
    length = max(series.longest, 1)
    if nlags is None:
        return min(int(10 * math.log10(length)), length - 1)
    return whole_number("nlags", nlags, 0, length - 1 if series.longest else 10_000)


def _correlogram(
    kind: _core.Correlogram,
    series: Series,
    time: Any,
    nlags: int | None,
    errors: Errors,
    full_output: bool,
) -> Any:
    series = evenly(series, time, kind.name)[0]
    nlags = _last_lag(series, nlags)
    task = kind.name
    if kind is _core.Correlogram.pacf_by_least_squares:
        task = "pacf by least squares"
        whole_number("nlags, for least squares,", nlags, 0, 2000)
    out = _core.correlogram(series, kind, nlags)
    needs = f"more than {max(nlags, 1)} values, and enough pairs at every lag; lower nlags"
    causes = CAUSES | {Status.NO_SOLUTION: "fewer lags predict the series exactly; lower nlags"}
    return finish_statistic(
        (out.n, out.status, out.values), series, task, needs, errors, full_output, causes
    )


@statistic(Output("autocorrelation", (LAG,)), x=SERIES, time=SEQUENCE_TIMES)
def acf(
    x: ArrayLike,
    nlags: int | None = None,
    *,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the autocorrelation c(k) / c(0), with c(k) = Σ (x[t] - m)(x[t + k] - m) / n.

    Missing values are gaps that keep their place: m and n are those of the values present, and
    a pair with a gap adds nothing. That keeps the sequence positive definite, but shrinks it
    towards 0 by about the share of pairs that are lost. From 500 lags the sums are by FFT.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    nlags : int, optional
        The last lag, less than the length. By default 10 log10(length).
    {time}
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(nlags + 1,) + batch shape``, from lag 0.

    Examples
    --------
    >>> hc.acf([1, 2, 3, 4, 5], 2).round(6)
    array([ 1. ,  0.4, -0.1])
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return _correlogram(_core.Correlogram.acf, series, time, nlags, errors, full_output)


@statistic(Output("partial autocorrelation", (LAG,)), x=SERIES, time=SEQUENCE_TIMES)
def pacf(
    x: ArrayLike,
    nlags: int | None = None,
    *,
    method: Literal["yule_walker", "least_squares"] = "yule_walker",
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the partial autocorrelation, by default from the Yule-Walker equations.

    The Durbin-Levinson recursion solves them on the result of `acf`. Since that divides by n,
    every value lies within [-1, 1].

    Parameters
    ----------
    x : array_like
        One series, or an array of them. Gaps are treated as in `acf`.
    nlags : int, optional
        The last lag, less than the length. By default 10 log10(length).
    method : {"yule_walker", "least_squares"}
        The second takes the last coefficient of a regression, with an intercept, on each number
        of lags. It is less biased, but can pass 1.
    {time}
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(nlags + 1,) + batch shape``, from lag 0.

    Examples
    --------
    >>> hc.pacf([1, 2, 3, 4, 5], 2).round(4)
    array([ 1.    ,  0.4   , -0.3095])
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    check_choice("method", method, ("yule_walker", "least_squares"))
    kinds = _core.Correlogram
    return _correlogram(
        kinds.pacf if method == "yule_walker" else kinds.pacf_by_least_squares,
        series,
        time,
        nlags,
        errors,
        full_output,
    )


@statistic(Output("autocovariance", (LAG,), DATA**2), x=SERIES, time=SEQUENCE_TIMES)
def autocovariance(
    x: ArrayLike,
    nlags: int | None = None,
    *,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute c(k) = Σ (x[t] - m)(x[t + k] - m) / n.

    Parameters
    ----------
    x, nlags
        As in `acf`.
    {time}
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(nlags + 1,) + batch shape``, from lag 0.

    Examples
    --------
    >>> hc.timeseries.autocovariance([1, 2, 3, 4, 5], 1).round(6)
    array([2. , 0.8])
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return _correlogram(_core.Correlogram.autocovariance, series, time, nlags, errors, full_output)


@statistic(Output("serial correlation", (LAG,)), x=SERIES, time=SEQUENCE_TIMES)
def serial_correlation(
    x: ArrayLike,
    nlags: int | None = None,
    *,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute Pearson's correlation of the pairs (x[t], x[t + k]), about their own means.

    Unlike `acf`, it does not shrink with the lag or with gaps, and need not be positive definite.

    Parameters
    ----------
    x, nlags
        As in `acf`.
    {time}
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(nlags + 1,) + batch shape``, from lag 0.

    Examples
    --------
    >>> hc.timeseries.serial_correlation([1, 2, 3, 4, 5], 2).round(6)
    array([1., 1., 1.])
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return _correlogram(
        _core.Correlogram.serial_correlation, series, time, nlags, errors, full_output
    )


@statistic(
    Output("cross-correlation", (Axis("lag", centred=True),)),
    x=OTHER_SERIES,
    y=OTHER_SERIES,
    time=SEQUENCE_TIMES,
)
def ccf(
    x: ArrayLike,
    y: ArrayLike,
    nlags: int | None = None,
    *,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the correlation of x[t] with y[t + k], from sums over n as in `acf`.

    Parameters
    ----------
    x, y : array_like
        Series of one shape. Either may instead be a single series, to go with each of the other.
    nlags : int, optional
        The largest lag either way. By default 10 log10(length).
    {time}
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(2 nlags + 1,) + batch shape``, from lag -nlags. A peak at a positive lag means
        that y follows x.

    Examples
    --------
    >>> rain = np.random.default_rng(0).random(200)
    >>> int(hc.timeseries.ccf(rain, np.roll(rain, 2), 5).argmax()) - 5
    2
    """
    series, other, flipped = paired_with(
        x, y, lambda values: as_series(values, axis, groups, nan_policy, workers)
    )
    series, placement = evenly(series, time, "ccf")
    other, nlags = placement.spread(other, series), _last_lag(series, nlags)
    out = _core.cross_correlation(series, full(other, series), nlags)
    needs = "more values than lags, and a pair at every lag; lower nlags"
    return finish_statistic(
        (out.n, out.status, out.values[::-1] if flipped else out.values),
        series,
        "ccf",
        needs,
        errors,
        full_output,
    )


@batched(SETTING, r=Role(Use.SERIES, axis=LAG, in_sequence=True), n=PER_SERIES)
def acf_band(
    r: ArrayLike,
    n: ArrayLike,
    level: float = 0.95,
    method: Literal["white", "bartlett"] = "white",
    *,
    dim: Dim = None,
) -> Floats:
    """Return the half-width of the band about 0 within which correlations are not significant.

    Parameters
    ----------
    r : array_like
        The result of `acf` or `pacf`.
    n : array_like
        The number of values.
    level : float, default 0.95
    method : {"white", "bartlett"}
        z / sqrt(n), for white noise and for partial autocorrelations; or at lag k Bartlett's
        z sqrt((1 + 2 Σ r(j)²) / n) over 0 < j < k, for a series correlated only at shorter lags.
    dim : str, optional
        For a DataArray, the dimension of the lags. They come first in the result.

    Examples
    --------
    >>> hc.timeseries.acf_band([1, 0.5, 0.1], 100, method="bartlett").round(3)
    array([0.   , 0.196, 0.24 ])
    """
    check_choice("method", method, ("white", "bartlett"))
    squares = float_array("r", r) ** 2
    factor = 1 + 0 * squares
    if method == "bartlett":
        factor[2:] += 2 * np.cumsum(squares[1:-1], axis=0)
    factor[0] = 0
    return np.asarray(normal_deviate(fraction("level", level)) * np.sqrt(factor / np.maximum(n, 1)))
