"""A test from a statistic that has already been worked out."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.roles import OTHER_SERIES
from hydrocore._base.status import Status, first_failure, per_series
from hydrocore._batch.calls import batched
from hydrocore.significance._result import HypothesisTest, conclude
from hydrocore.significance._tails import (
    Alternative,
    chi_square_pvalue,
    f_pvalue,
    normal_pvalue,
    student_pvalue,
)

_DEGREES = {"normal": 0, "t": 1, "chi_square": 1, "f": 2}


@batched(statistic=OTHER_SERIES, df=OTHER_SERIES, denominator_df=OTHER_SERIES)
def from_statistic(
    statistic: ArrayLike,
    distribution: Literal["normal", "t", "chi_square", "f"],
    df: ArrayLike | None = None,
    denominator_df: ArrayLike | None = None,
    *,
    alternative: Alternative | None = None,
) -> HypothesisTest:
    """Give the p-value and the critical values of a normal, t, chi-square or F statistic.

    Parameters
    ----------
    statistic : array_like
    distribution : {"normal", "t", "chi_square", "f"}
        That of the statistic if the null hypothesis holds.
    df, denominator_df : array_like, optional
        The degrees of freedom; only an F has both. They broadcast against the statistic.
    alternative : {"two-sided", "less", "greater"}, optional
        By default "two-sided" for the normal and t, and otherwise "greater".

    Returns
    -------
    HypothesisTest

    Examples
    --------
    >>> test = hc.significance.from_statistic(10.44, "chi_square", 7)
    >>> round(test.pvalue, 3), round(test.critical_value(0.1), 2)
    (0.165, 12.02)
    """
    check_choice("distribution", distribution, _DEGREES)
    needed = _DEGREES[distribution]
    if (df is not None, denominator_df is not None) != (needed > 0, needed > 1):
        names = ("no degrees of freedom", "df alone", "df and denominator_df")[needed]
        raise ValueError(f"the distribution {distribution!r} takes {names}")
    value, *degrees = np.broadcast_arrays(
        float_array("statistic", statistic),
        *(float_array("df", each) for each in (df, denominator_df) if each is not None),
    )
    if any(np.any((each <= 0) | np.isinf(each)) for each in degrees):
        raise ValueError("degrees of freedom must be finite and above 0")
    is_signed = distribution in ("normal", "t")
    if not is_signed and np.any(value < 0):
        raise ValueError(f"a statistic of {distribution!r} cannot be negative")
    if alternative is None:
        alternative = "two-sided" if is_signed else "greater"
    of_kind = {"normal": normal_pvalue, "t": student_pvalue, "chi_square": chi_square_pvalue}
    pvalue = of_kind.get(distribution, f_pvalue)(value, *degrees, alternative)  # type: ignore[operator]
    return conclude(
        distribution,
        distribution,
        value,
        pvalue,
        0,
        first_failure([np.isnan(sum(degrees, value))], [Status.MISSING]),
        None,
        "propagate",
        df=degrees[0] if degrees else None,
        alternative=alternative,
        denominator_df=per_series(degrees[1].copy()) if needed > 1 else None,
    )
