"""Tests of whether two variables move together."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import float_array
from hydrocore._base.outputs import Output
from hydrocore._base.roles import OTHER_SERIES, PER_SERIES
from hydrocore._base.status import Status
from hydrocore._base.typing import Dim, Errors, NanPolicy
from hydrocore._batch.alignment import full, paired_with
from hydrocore._batch.calls import batched
from hydrocore._batch.series import as_series
from hydrocore._fitting.least_squares import solve
from hydrocore.significance._kendall_score import exact_limit, score_test
from hydrocore.significance._result import HypothesisTest, conclude
from hydrocore.significance._tails import Alternative, normal_pvalue, student_pvalue


def _test_r(
    r: Any,
    t: Any,
    n: Any,
    codes: Any,
    expected: ArrayLike | None,
    alternative: Alternative,
    errors: Errors,
    nan_policy: str,
    groups: Any,
) -> HypothesisTest:
    shared: Any = {"alternative": alternative, "estimate": r, "groups": groups}
    codes = np.where((codes == 0) & (n < (3 if expected is None else 4)), Status.TOO_FEW, codes)
    if expected is None:
        return conclude(
            "correlation",
            "t",
            t,
            student_pvalue(t, n - 2, alternative),
            n,
            codes,
            errors,
            nan_policy,
            df=n - 2,
            **shared,
        )
    rho = float_array("expected", expected)
    if not (np.abs(rho) < 1).all():
        raise ValueError("expected must lie between -1 and 1")
    with np.errstate(divide="ignore", invalid="ignore"):
        z = (np.arcsinh(t / np.sqrt(n - 2)) - np.arctanh(rho)) * np.sqrt(n - 3)
    return conclude(
        "correlation",
        "normal",
        z,
        normal_pvalue(z, alternative),
        n,
        codes,
        errors,
        nan_policy,
        **shared,
    )


@batched(Output("correlation"), x=OTHER_SERIES, y=OTHER_SERIES, expected=PER_SERIES)
def correlation_test(
    x: ArrayLike,
    y: ArrayLike,
    *,
    expected: ArrayLike | None = None,
    alternative: Alternative = "two-sided",
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> HypothesisTest:
    """Test Pearson's correlation r, which is the result's `estimate`.

    Against 0 the statistic is t = r sqrt((n - 2) / (1 - r²)). Against a given value it is Fisher's
    z = (atanh r - atanh expected) sqrt(n - 3).

    Parameters
    ----------
    x, y : array_like
        Series of one shape. Either may instead be a single series, to go with each of the other.
    expected : array_like, optional
    alternative : {"two-sided", "less", "greater"}
    {batch}

    Returns
    -------
    HypothesisTest

    Examples
    --------
    >>> round(hc.significance.correlation_test([1, 2, 3, 4], [1, 3, 2, 4]).estimate, 6)
    0.8
    """
    series, other, _ = paired_with(
        x, y, lambda values: as_series(values, axis, groups, nan_policy, workers)
    )
    fit = solve(series, [other])
    with np.errstate(divide="ignore"):
        t = fit.coef[1] / (np.abs(fit.root[1, 1]) * np.sqrt(fit.variance))
    r = np.tanh(np.arcsinh(t / np.sqrt(fit.df)))
    codes = np.where(fit.codes == Status.NO_SOLUTION, Status.CONSTANT, fit.codes)
    return _test_r(r, t, fit.n, codes, expected, alternative, errors, nan_policy, series.labels)


@batched(Output("correlation"), r=OTHER_SERIES, n=OTHER_SERIES, expected=OTHER_SERIES)
def correlation_test_from_stats(
    r: ArrayLike,
    n: ArrayLike,
    *,
    expected: ArrayLike | None = None,
    alternative: Alternative = "two-sided",
    errors: Errors = None,
) -> HypothesisTest:
    """Run `correlation_test` from a correlation and its number of pairs.

    Examples
    --------
    >>> hc.significance.correlation_test_from_stats(0.8, 28, expected=0.6)
    HypothesisTest('correlation', statistic=2.02733, pvalue=0.04263)
    """
    given, count = float_array("r", r), float_array("n", n)
    if (np.abs(given) > 1).any() or (count != np.floor(count)).any():
        raise ValueError("r must lie from -1 to 1, and n must be a whole number")
    with np.errstate(divide="ignore", invalid="ignore"):
        t = given * np.sqrt((count - 2) / ((1 - given) * (1 + given)))
    return _test_r(
        given,
        t,
        count,
        np.isnan(given) * Status.MISSING,
        expected,
        alternative,
        errors,
        "omit",
        None,
    )


@batched(Output("Kendall's tau-b"), x=OTHER_SERIES, y=OTHER_SERIES)
def kendall_tau(
    x: ArrayLike,
    y: ArrayLike,
    *,
    exact: bool | None = None,
    alternative: Alternative = "two-sided",
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> HypothesisTest:
    """Test Kendall's rank correlation tau-b, which is the result's `estimate`.

    With S the concordant less the discordant pairs, the statistic is (S - sign S) / its standard
    deviation, allowing for ties in both. ``hc.trend.mann_kendall(y, time=x)`` also gives S.

    Parameters
    ----------
    x, y : array_like
        As in `correlation_test`.
    exact : bool, optional
        As in `hc.trend.mann_kendall`.
    alternative : {"two-sided", "less", "greater"}
    {batch}

    Returns
    -------
    HypothesisTest

    Examples
    --------
    >>> round(hc.significance.kendall_tau([1, 2, 3, 4, 5], [1, 3, 2, 4, 5]).estimate, 6)
    0.8
    """
    series, other, _ = paired_with(
        x, y, lambda values: as_series(values, axis, groups, nan_policy, workers)
    )
    out = _core.kendall(
        series,
        time=full(other, series),
        season=None,
        step=None,
        period=1,
        dependence=_core.Dependence.none,
        last_lag=0,
        exact_up_to=exact_limit(exact),
        normal_deviate=None,
    )
    z, pvalue, _ = score_test(out, alternative)
    return conclude(
        "kendall_tau",
        "normal",
        z,
        pvalue,
        out.n,
        out.status,
        errors,
        nan_policy,
        alternative=alternative,
        estimate=out.tau,
        groups=series.labels,
    )
