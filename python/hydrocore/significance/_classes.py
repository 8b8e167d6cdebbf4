"""Tests across classes: of their counts, and of their ranks."""

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import float_array, whole_number
from hydrocore._base.roles import OTHER_SERIES, PER_VALUE, ROWS, Role, Use
from hydrocore._base.status import Status, first_failure
from hydrocore._base.typing import Dim, Errors, NanPolicy
from hydrocore._batch.alignment import along_axis, alongside, floats_of, full
from hydrocore._batch.calls import batched
from hydrocore._batch.series import as_series
from hydrocore.significance._result import HypothesisTest, conclude
from hydrocore.significance._tails import Alternative, chi_square_pvalue


@batched(observed=OTHER_SERIES, expected=PER_VALUE)
def chi_square(
    observed: ArrayLike,
    expected: ArrayLike | None = None,
    *,
    fitted: int = 0,
    alternative: Alternative = "greater",
    axis: int = 0,
    dim: Dim = None,
    errors: Errors = None,
) -> HypothesisTest:
    """Test counts by Σ (observed - expected)² / expected, which needs about 5 expected a class.

    Parameters
    ----------
    observed : array_like
        The count in each class, along `axis`.
    expected : array_like, optional
        Counts with the same total, or probabilities that add up to 1; by default all equal. A
        total may be 1% out, as rounding leaves it, and is used as given.
    fitted : int, default 0
        The number of parameters estimated. The degrees of freedom are classes - 1 - fitted.
    alternative : {"greater", "less", "two-sided"}
        "less" is a fit that is too good.
    axis, errors
        As in `hc.fit`.

    Examples
    --------
    >>> hc.significance.chi_square([18, 22, 30, 10], [0.25, 0.25, 0.3, 0.2])
    HypothesisTest('chi_square', statistic=4.15, pvalue=0.2457, df=3)
    """
    series = as_series(observed, axis, None, "omit", 1)
    counts, classes = floats_of(series), series.longest
    df = (
        whole_number("the number of classes", classes, 2)
        - 1
        - whole_number("fitted", fitted, 0, classes - 2)
    )
    shares = full(
        alongside("expected", 1 / classes if expected is None else expected, series), series
    )
    if (counts < 0).any() or (shares <= 0).any():
        raise ValueError("observed must not be negative, and expected must be positive")
    counts, shares = np.moveaxis(counts, series.axis, 0), np.moveaxis(shares, series.axis, 0)
    with np.errstate(all="ignore"):
        n, total = counts.cumsum(axis=0)[-1], shares.cumsum(axis=0)[-1]
        shares = shares * np.where(np.abs(total - 1) <= 0.01, n, 1)
        if (np.abs(shares.sum(axis=0) - n) > 0.01 * n).any():
            raise ValueError(
                "expected must add up to the observed total, or to 1; take in the tails"
            )
        statistic = ((counts - shares) / shares * (counts - shares)).cumsum(axis=0)[-1]
    countable = np.isfinite(statistic) & (n < 2**53)
    codes = first_failure([n == 0, ~countable], [Status.TOO_FEW, Status.OUT_OF_SUPPORT])
    causes = {Status.OUT_OF_SUPPORT: "a count is missing, or too large to be one"}
    return conclude(
        "chi_square",
        "chi_square",
        statistic,
        chi_square_pvalue(statistic, df, alternative),
        np.where(n < 2**53, n, 0),
        codes,
        errors,
        "omit",
        causes,
        df=df,
        alternative=alternative,
    )


@batched(samples=Role(Use.SERIES, in_data_units=True, apart=lambda _: True), by=ROWS)
def kruskal_wallis(
    *samples: ArrayLike,
    by: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> HypothesisTest:
    """Test whether samples come from one population, by their ranks (Kruskal and Wallis 1952).

    H = (n - 1) Σ n(i) (mean rank of i - mean rank)² / Σ (rank - mean rank)², which allows for
    ties, and is near chi-square on one degree of freedom less than there are samples.

    Parameters
    ----------
    *samples : array_like
        Two or more, of any lengths; or one, with `by`.
    by : array_like, optional
        A label for each position on the sample axis, such as its season, that splits the series.
    {batch}

    Returns
    -------
    HypothesisTest

    Examples
    --------
    >>> hc.significance.kruskal_wallis([1, 2, 4], [3, 5, 7], [6, 8, 9])
    HypothesisTest('kruskal_wallis', statistic=5.68889, pvalue=0.05817, df=2)
    """
    if not samples or (len(samples) == 1) == (by is None) or (by is None and groups is not None):
        raise ValueError("give two or more samples; or one with by=, which groups= also needs")
    x = samples[0]
    if by is None:
        arrays = [float_array("samples", sample) for sample in samples]
        x, by = (
            np.concatenate(arrays, axis),
            np.repeat(np.arange(len(arrays)), [array.shape[axis] for array in arrays]),
        )
    series, labels = as_series(x, axis, groups, nan_policy, workers), np.asarray(by)
    if labels.shape != (series.values.shape[series.axis],) or np.any(labels != labels):
        raise ValueError("by must have one label for each position on the sample axis")
    names, numbers = np.unique(labels, return_inverse=True)
    out = _core.kruskal_wallis(series, full(along_axis(numbers, series), series), names.size)
    causes = {Status.TOO_FEW: "two samples must have values"}
    return conclude(
        "kruskal_wallis",
        "chi_square",
        out.statistic,
        chi_square_pvalue(out.statistic, out.df),
        out.n,
        out.status,
        errors,
        nan_policy,
        causes,
        df=out.df,
        groups=series.labels,
    )
