"""Relatives of the L-moments: LH-moments, and partial and general probability-weighted moments."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import float_array, whole_number
from hydrocore._base.outputs import Output
from hydrocore._base.roles import LEVEL_PER_SERIES, SERIES
from hydrocore._base.status import CAUSES, Status, per_series
from hydrocore._base.typing import Dim, Errors, NanPolicy
from hydrocore._base.units import DATA, OTHER
from hydrocore._batch.series import as_series
from hydrocore._batch.statistic import finish_statistic, statistic
from hydrocore._distributions.distribution import ORDER, ratio_units
from hydrocore.sample._lmoments import WEIGHTED_MOMENT, lmoment_ratios, lmoments

_PARTIAL_CAUSES = CAUSES | {
    Status.OUT_OF_SUPPORT: "a value is infinite or the threshold is NaN; check both"
}
_POWER_CAUSES = CAUSES | {
    Status.OUT_OF_SUPPORT: "a value is infinite, negative under a fractional i, or zero under a "
    "negative i"
}


def _lh_moments(given: Mapping[str, Any]) -> Output:
    return Output("LH-moment", (ORDER,), ratio_units(given["nmom"]) if given["ratios"] else DATA)


def _weighted_moment(given: Mapping[str, Any]) -> Output:
    power = float(given["i"])
    return Output("weighted moment", units=DATA ** int(power) if power.is_integer() else OTHER)


@statistic(_lh_moments, x=SERIES)
def lh_moments(
    x: ArrayLike,
    nmom: int = 4,
    *,
    eta: int,
    ratios: bool = False,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute LH-moments, which stress the large values (Wang 1997).

    They are the trimmed L-moments with ``trim=(eta, 0)``.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    nmom : int, default 4
        How many, at most 24.
    eta : int
        The first moment is the expected largest of eta + 1 values. 0 gives the L-moments.
    ratios : bool, default False
        Divide the orders from 3 by the second.
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(nmom,) + batch shape``.

    Examples
    --------
    >>> hc.sample.lh_moments([1, 2, 4, 8, 16], 2, eta=1).round(6)
    array([9.8, 3.9])
    """
    trim = (whole_number("eta", eta, 0, _core.most_trimmed), 0)
    return (lmoment_ratios if ratios else lmoments)(
        x,
        nmom,
        trim=trim,
        axis=axis,
        groups=groups,
        nan_policy=nan_policy,
        errors=errors,
        workers=workers,
        full_output=full_output,
    )


@statistic(WEIGHTED_MOMENT, x=SERIES, threshold=LEVEL_PER_SERIES)
def partial_pwm(
    x: ArrayLike,
    nmom: int = 4,
    *,
    threshold: ArrayLike,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute partial probability-weighted moments of a sample censored from below (Wang 1990).

    Order r is the unbiased estimate of the integral of x(F) F^r from F(threshold) to 1: the b_r of
    `hydrocore.pwm`, with each censored value keeping its rank and counting as 0.

    Parameters
    ----------
    x : array_like
        One series, or an array of them. Give a censored value as any number up to the threshold,
        not as NaN.
    nmom : int, default 4
        How many, from order 0; at most 24.
    threshold : array_like
        Values at or below it are censored. One number, or one for each series.
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(nmom,) + batch shape``. A series with nothing above its threshold is ``TOO_FEW``.

    Examples
    --------
    >>> hc.sample.partial_pwm([1, 2, 4, 8, 16], 2, threshold=3).round(6)
    array([5.6, 4.8])
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    nmom = whole_number("nmom", nmom, 1, _core.highest_order)
    levels = float_array("threshold", threshold)
    shape = series.values.shape[: series.axis] + series.values.shape[series.axis + 1 :]
    shape = shape if series.labels is None else (len(series.labels), *shape)
    try:
        levels = np.broadcast_to(levels, shape)
    except ValueError:
        raise ValueError(
            f"threshold must be one number or have the batch shape {shape}; got {levels.shape}"
        ) from None
    out = _core.partial_pwm(series, nmom, levels)
    needs = f"at least {nmom} values, and one above the threshold"
    return finish_statistic(
        (out.n, out.status, out.values),
        series,
        "partial_pwm",
        needs,
        errors,
        full_output,
        _PARTIAL_CAUSES,
    )


def _order(name: str, value: float, least: int) -> float:
    order = float_array(name, value)
    if order.ndim or not least <= order <= _core.most_trimmed:
        raise ValueError(
            f"{name} must be a number from {least} to {_core.most_trimmed}; got {value!r}"
        )
    return float(order)


@statistic(_weighted_moment, x=SERIES)
def weighted_moment(
    x: ArrayLike,
    i: float,
    j: float,
    k: float,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Estimate M(i, j, k) = E[X^i F^j (1 - F)^k] (Greenwood and others 1979).

    It is the mean of x^i a^(j) b^(k) / (n - 1)^(j + k), where a values rank below x and b above,
    and a^(j) = Γ(a + 1) / Γ(a + 1 - j), or 0 from j = a + 1. That is unbiased for whole j and k,
    and consistent for the orders between.

    Parameters
    ----------
    x : array_like
        One series, or an array of them. Each needs j + k + 1 values.
    i : float
        From -100 to 100. Negative values of x need a whole i.
    j, k : float
        From 0 to 100.
    {batch}
    {full_output}

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> round(hc.sample.weighted_moment([1, 2, 4, 8, 16], 1, 1, 1), 6)
    0.766667
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    i, j, k = _order("i", i, -_core.most_trimmed), _order("j", j, 0), _order("k", k, 0)
    out = _core.weighted_moment(series, i, j, k)
    results = out.n, out.status, per_series(out.value)
    needs = f"at least j + k + 1 = {j + k + 1:g} values"
    return finish_statistic(
        results, series, "weighted_moment", needs, errors, full_output, _POWER_CAUSES
    )
