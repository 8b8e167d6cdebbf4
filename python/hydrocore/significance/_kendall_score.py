"""The test of Kendall's score."""

from typing import Any

import numpy as np

from hydrocore import _core
from hydrocore.significance._tails import Alternative, normal_pvalue


def exact_limit(exact: bool | None) -> int:
    """Return the longest series that gets an exact p-value."""
    return 10 if exact is None else 60 * bool(exact)


def score_test(out: "_core._Kendall", alternative: Alternative) -> tuple[Any, Any, Any]:
    """Return z, the p-value, and whether it is exact."""
    s, tail, point = out.s, out.exact_tail, out.exact_point
    z = (s - np.sign(s)) / np.sqrt(out.variance)
    towards = s * (-1 if alternative == "less" else 1) >= 0
    exact = (
        np.minimum(2 * tail, 1)
        if alternative == "two-sided"
        else np.where(towards, tail, 1 - tail + point)
    )
    return z, np.where(np.isnan(tail), normal_pvalue(z, alternative), exact), ~np.isnan(tail)
