"""Pettitt's test for a jump, and the turning-point test of randomness."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.status import CAUSES, check_errors, per_series, report, statuses, warn
from hydrocore._base.typing import Errors, NanPolicy, PerSeries
from hydrocore._batch.docstrings import batched
from hydrocore._batch.series import as_series
from hydrocore._labels.result import WithStatus
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import Alternative, normal_pvalue


@dataclass(frozen=True, eq=False)
class Pettitt(WithStatus):
    """A test for one jump in a series' level.

    Attributes
    ----------
    statistic, pvalue : float or ndarray
    index : int or ndarray
        The position, from 0 and counting gaps, of the last value before the jump; -1 on failure.
    mean_before, mean_after : float or ndarray
    n : int or ndarray
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    statistic: PerSeries
    pvalue: PerSeries
    index: PerSeries
    mean_before: PerSeries
    mean_after: PerSeries
    n: PerSeries
    status: PerSeries
    groups: NDArray[Any] | None


@batched
def pettitt(
    x: ArrayLike,
    *,
    axis: int = 0,
    dim: str | None = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Pettitt:
    """Find the likeliest jump: K = max |Σ sign(x[j] - x[i])| over i ≤ t < j (Pettitt 1979).

    The p-value is 2 exp(-6 K² / (n³ + n²)), which is too large for short series.

    Parameters
    ----------
    x : array_like
        One series in order of time, or an array of them.
    {batch}

    Returns
    -------
    Pettitt

    Examples
    --------
    >>> hc.trend.pettitt([3, 1, 2, 2, 8, 9, 7, 9]).index
    3
    """
    check_errors(errors)
    series = as_series(x, axis, groups, nan_policy, workers)
    out = _core.pettitt(series)
    report(out.status, errors, nan_policy, "pettitt", CAUSES.__getitem__)
    pvalue = np.minimum(2 * np.exp(-6 * out.statistic**2 / (out.n**2.0 * (out.n + 1))), 1)
    return Pettitt(
        statistic=per_series(out.statistic),
        pvalue=per_series(pvalue),
        index=per_series(np.fmax(out.index, -1).astype(np.int64)),
        mean_before=per_series(out.mean_before),
        mean_after=per_series(out.mean_after),
        n=per_series(out.n),
        status=statuses(out.status),
        groups=series.labels,
    )


@batched
def turning_points(
    x: ArrayLike,
    *,
    alternative: Alternative = "two-sided",
    axis: int = 0,
    dim: str | None = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> HypothesisTest:
    """Test for randomness by the number of peaks and troughs (Kendall 1973).

    In a random series of n values it has mean 2 (n - 2) / 3 and variance (16 n - 29) / 90. Gaps are
    passed over, and a value that repeats counts once. The test is for continuous values: many ties,
    as in counts or daily rain, make the p-value too small, and give a warning.

    Parameters
    ----------
    x : array_like
        One series in order of time, or an array of them.
    alternative : {"two-sided", "less", "greater"}
        "less" is too few turns, as persistence or a trend gives.
    {batch}

    Returns
    -------
    HypothesisTest
        The statistic is z, and `estimate` the number of turning points.

    Examples
    --------
    >>> hc.trend.turning_points([1, 3, 2, 4, 5, 1]).estimate
    3.0
    """
    check_errors(errors)
    series = as_series(x, axis, groups, nan_policy, workers)
    out = _core.turning_points(series)
    n, codes, turns, count = out.n, out.status, out.turns, out.count
    report(codes, errors, nan_policy, "turning_points", CAUSES.__getitem__)
    # Ties with the chance t move z by about 0.6 t sqrt(n).
    tied = np.count_nonzero(n - count > 0.5 * np.sqrt(n))
    if tied and errors != "ignore":
        warn(f"{tied} of {n.size} series repeat too many values for the p-value to hold")
    z = per_series((turns - 2 * (count - 2) / 3) / np.sqrt((16 * count - 29) / 90))
    return HypothesisTest(
        "turning_points",
        z,
        normal_pvalue(z, alternative),
        per_series(n),
        statuses(codes),
        None,
        alternative,
        per_series(turns),
        groups=series.labels,
        distribution="normal",
    )
