"""P-values of statistics with the usual distributions."""

from typing import Any, Literal

import numpy as np

from hydrocore._base.arguments import check_choice
from hydrocore._distributions.distribution import Distribution

Alternative = Literal["two-sided", "less", "greater"]


def check_alternative(alternative: Alternative) -> None:
    """Check the argument ``alternative``."""
    check_choice("alternative", alternative, ("two-sided", "less", "greater"))


def _choose(sf: Any, statistic: Any, alternative: Alternative) -> Any:
    check_alternative(alternative)
    if alternative == "two-sided":
        return 2 * sf(np.abs(statistic))
    return sf(statistic if alternative == "greater" else -statistic)


def normal_pvalue(z: Any, alternative: Alternative = "two-sided") -> Any:
    """Return the p-value of a standard normal statistic."""
    return _choose(Distribution("normal", {"loc": 0.0, "scale": 1.0}).sf, z, alternative)


def student_pvalue(t: Any, df: Any, alternative: Alternative = "two-sided") -> Any:
    """Return the p-value of Student's t."""
    from scipy import special

    return _choose(lambda value: special.stdtr(df, -value), t, alternative)


def student_deviate(level: float, df: Any) -> Any:
    """Return the half-width of a t interval, in standard errors."""
    from scipy import special

    return special.stdtrit(df, (1 + level) / 2)


def _chi_square(df: Any) -> Distribution:
    return Distribution(
        "gamma", {"scale": 2.0, "shape": np.where(np.greater(df, 0), np.divide(df, 2), np.nan)}
    )


def chi_square_pvalue(statistic: Any, df: Any, alternative: Alternative = "greater") -> Any:
    """Return the p-value of chi-square; NaN without a degree of freedom."""
    check_alternative(alternative)
    dist = _chi_square(df)
    if alternative == "two-sided":
        return 2 * np.minimum(dist.sf(statistic), dist.cdf(statistic))
    return dist.sf(statistic) if alternative == "greater" else dist.cdf(statistic)


def upper_point(distribution: str, tail: float, df: Any, denominator_df: Any = None) -> Any:
    """Return the value of "normal", "t", "chi_square" or "f" that has this upper tail."""
    if distribution == "f":
        from scipy import special

        return 1 / special.fdtri(denominator_df, df, tail)
    if distribution == "t":
        return student_deviate(1 - 2 * tail, df)
    return (
        _chi_square(df)
        if distribution == "chi_square"
        else Distribution("normal", {"loc": 0.0, "scale": 1.0})
    ).isf(tail)


def f_pvalue(
    statistic: Any, df: Any, residual_df: Any, alternative: Alternative = "greater"
) -> Any:
    """Return the p-value of F."""
    from scipy import special

    check_alternative(alternative)
    above = special.fdtrc(df, residual_df, statistic)
    if alternative == "greater":
        return above
    below = special.fdtr(df, residual_df, statistic)
    return below if alternative == "less" else 2 * np.minimum(above, below)
