"""Student's tests of means."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.outputs import Output
from hydrocore._base.roles import LEVEL_PER_SERIES, OTHER_SERIES, SERIES, Role, Use
from hydrocore._base.status import Status, first_failure
from hydrocore._base.typing import Dim, Errors, NanPolicy
from hydrocore._base.units import DATA
from hydrocore._batch.alignment import floats_of, paired_with
from hydrocore._batch.calls import batched
from hydrocore._batch.series import as_series
from hydrocore.sample._description import describe
from hydrocore.significance._result import HypothesisTest, conclude
from hydrocore.significance._tails import Alternative, student_pvalue

_MEAN = Output("mean, or difference of means", units=DATA)
_SAMPLE = Role(Use.SERIES, in_data_units=True, apart=lambda given: not given.get("paired"))


def _student(samples: list[Any], expected: ArrayLike, equal_variance: bool) -> tuple[Any, ...]:
    """Return t, df, the estimate, n and the status, from one or two (mean, std, n)."""
    (mean, std, n), (other_mean, other_std, m) = samples[0], samples[-1]
    n, m = np.asarray(n, float), np.asarray(m, float)
    with np.errstate(all="ignore"):
        if len(samples) == 1:
            estimate, stderr, df, count = mean, std / np.sqrt(n), n - 1, n
        else:
            estimate, count = mean - other_mean, n + m
            if equal_variance:
                df = count - 2
                stderr = np.hypot(std * np.sqrt(n - 1), other_std * np.sqrt(m - 1)) * np.sqrt(
                    (1 / n + 1 / m) / df
                )
            else:
                stderr = np.hypot(std / np.sqrt(n), other_std / np.sqrt(m))
                share = (std / stderr) ** 2 / n
                df = 1 / (share**2 / (n - 1) + (1 - share) ** 2 / (m - 1))
        t = (estimate - float_array("expected", expected)) / stderr
    codes = first_failure(
        [np.minimum(n, m) < 2, stderr == 0, ~np.isfinite(t)],
        [Status.TOO_FEW, Status.CONSTANT, Status.OUT_OF_SUPPORT],
    )
    return t, df, estimate, count, codes


@batched(_MEAN, x=_SAMPLE, y=_SAMPLE, expected=LEVEL_PER_SERIES)
def t_test(
    x: ArrayLike,
    y: ArrayLike | None = None,
    *,
    expected: ArrayLike = 0.0,
    equal_variance: bool = True,
    paired: bool = False,
    alternative: Alternative = "two-sided",
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> HypothesisTest:
    """Test a mean, or the difference of two, by t = (estimate - expected) / its standard error.

    Parameters
    ----------
    x : array_like
        One sample, or an array of them.
    y : array_like, optional
        A second sample. Its length may differ, unless it is paired or there are groups.
    expected : array_like, default 0
        The mean of x, or that of x less that of y, under the null hypothesis.
    equal_variance : bool, default True
        Pool the two variances; if False, this is Welch's (1947) test.
    paired : bool, default False
        Test the differences x - y.
    alternative : {"two-sided", "less", "greater"}
    {batch}

    Returns
    -------
    HypothesisTest

    Examples
    --------
    >>> hc.significance.t_test([14, 16, 19, 15], expected=13)
    HypothesisTest('t', statistic=2.77746, pvalue=0.06914, df=3)
    """
    if (y is None and paired) or (y is not None and np.ndim(y) == 0):
        raise ValueError("y must be a second sample; give a hypothetical mean as expected=")
    samples: list[Any] = [x] if y is None else [x, y]
    if y is not None and paired:
        series, other, flipped = paired_with(
            x, y, lambda values: as_series(values, axis, groups, nan_policy, workers)
        )
        values = floats_of(series)
        with np.errstate(invalid="ignore", over="ignore"):
            samples = [
                np.where(np.isinf(values), np.inf, other - values if flipped else values - other)
            ]
    found = [
        describe(
            sample,
            axis=axis,
            groups=groups,
            nan_policy=nan_policy,
            errors="ignore",
            workers=workers,
        )
        for sample in samples
    ]
    t, df, estimate, n, codes = _student(
        [(each.mean, each.std, each.n) for each in found], expected, equal_variance
    )
    for each in found:
        codes = np.where(each.ok, codes, each.status)
    return conclude(
        "t",
        "t",
        t,
        student_pvalue(t, df, alternative),
        n,
        codes,
        errors,
        nan_policy,
        df=df,
        alternative=alternative,
        estimate=estimate,
        groups=found[0].groups,
    )


@batched(_MEAN, mean=SERIES, std=SERIES, n=OTHER_SERIES, other=SERIES, expected=SERIES)
def t_test_from_stats(
    mean: ArrayLike,
    std: ArrayLike,
    n: ArrayLike,
    other: tuple[ArrayLike, ArrayLike, ArrayLike] | None = None,
    *,
    expected: ArrayLike = 0.0,
    equal_variance: bool = True,
    alternative: Alternative = "two-sided",
    errors: Errors = None,
) -> HypothesisTest:
    """Run `t_test` from summary statistics, which broadcast.

    Parameters
    ----------
    mean, std, n : array_like
        The standard deviation divides by n - 1.
    other : (mean, std, n), optional
        Those of a second sample.
    expected, equal_variance, alternative, errors
        As in `t_test`.

    Examples
    --------
    >>> hc.significance.t_test_from_stats(15, 5, 21, expected=17)
    HypothesisTest('t', statistic=-1.83303, pvalue=0.08173, df=20)
    """
    if other is not None and (not isinstance(other, tuple | list) or len(other) != 3):
        raise TypeError("other must be the (mean, std, n) of a second sample")
    samples = [
        [float_array(name, value) for name, value in zip(("mean", "std", "n"), sample, strict=True)]
        for sample in ((mean, std, n), other)
        if sample
    ]
    if any((sample[1] < 0).any() or (sample[2] != np.floor(sample[2])).any() for sample in samples):
        raise ValueError("std must not be negative, and n must be a whole number")
    t, df, estimate, count, codes = _student(samples, expected, equal_variance)
    return conclude(
        "t",
        "t",
        t,
        student_pvalue(t, df, alternative),
        count,
        codes,
        errors,
        "omit",
        df=df,
        alternative=alternative,
        estimate=estimate,
    )
