"""Autocorrelation and partial autocorrelation."""

import math
from typing import Any

from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._arguments import whole_number
from hydrocore._batch.docstrings import batched
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.statistic import finish_statistic
from hydrocore._typing import Errors, NanPolicy


def _correlogram(
    task: str, series: Series, nlags: int | None, errors: Errors, full_output: bool
) -> Any:
    length = max(series.longest, 1)
    if nlags is None:
        nlags = min(int(10 * math.log10(length)), length - 1)
    nlags = whole_number("nlags", nlags, 0, length - 1 if series.longest else None)
    results = _core.autocorrelation(series, nlags, task == "pacf")
    needs = f"at least {max(nlags + 1, 2)} values, and a pair at every lag; lower nlags"
    return finish_statistic(results, series, task, needs, errors, full_output)


@batched
def acf(
    x: ArrayLike,
    nlags: int | None = None,
    *,
    axis: int = 0,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the autocorrelation c(k) / c(0), with c(k) = Σ (x[t] - m)(x[t + k] - m) / n.

    Missing values are gaps that keep their place: m and n are those of the values present, and
    a pair with a gap adds nothing. That keeps the sequence positive definite, but shrinks it
    towards 0 by about the share of pairs that are lost.

    Parameters
    ----------
    x : array_like
        One series at equal time steps, or an array of them.
    nlags : int, optional
        The last lag, less than the length. By default 10 log10(length).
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
    return _correlogram("acf", series, nlags, errors, full_output)


@batched
def pacf(
    x: ArrayLike,
    nlags: int | None = None,
    *,
    axis: int = 0,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the partial autocorrelation from the Yule-Walker equations.

    The Durbin-Levinson recursion solves them on the result of `acf`. Since that divides by n,
    every value lies within [-1, 1].

    Parameters
    ----------
    x : array_like
        One series at equal time steps, or an array of them. Gaps are treated as in `acf`.
    nlags : int, optional
        The last lag, less than the length. By default 10 log10(length).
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
    return _correlogram("pacf", series, nlags, errors, full_output)
