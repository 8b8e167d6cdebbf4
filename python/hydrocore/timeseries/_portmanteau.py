"""Tests of many autocorrelations at once."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, whole_number
from hydrocore._base.roles import SEQUENCE_TIMES, SERIES
from hydrocore._base.status import per_series
from hydrocore._base.typing import Dim, Errors, NanPolicy
from hydrocore._batch.calls import batched
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import chi_square_pvalue
from hydrocore.timeseries._correlation import acf
from hydrocore.timeseries._levels import flagged_test, warn_of_false_rejections


@batched(x=SERIES, time=SEQUENCE_TIMES)
def portmanteau(
    x: ArrayLike,
    nlags: int = 10,
    *,
    fitted: int = 0,
    kind: Literal["ljung_box", "box_pierce"] = "ljung_box",
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> HypothesisTest:
    """Test whether a series is white noise.

    Box and Pierce's (1970) statistic is n Σ r(k)², and Ljung and Box's (1978) is
    n (n + 2) Σ r(k)² / (n - k). Gaps shrink r, and make the test cautious. With lags beyond a
    quarter of the record, Ljung and Box's rejects too often, and has a caution.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    nlags : int, default 10
    fitted : int, default 0
        For residuals, the number of ARMA coefficients; it comes off the degrees of freedom.
    kind : {"ljung_box", "box_pierce"}
    {time}
    {batch}

    Returns
    -------
    HypothesisTest

    Examples
    --------
    >>> round(hc.timeseries.portmanteau([1, 2, 3, 4, 5], 2, kind="box_pierce").statistic, 6)
    0.85
    """
    check_choice("kind", kind, ("ljung_box", "box_pierce"))
    nlags = whole_number("nlags", nlags, whole_number("fitted", fitted, 0) + 1)
    r = acf(
        x,
        nlags,
        time=time,
        axis=axis,
        groups=groups,
        nan_policy=nan_policy,
        errors=errors,
        workers=workers,
        full_output=True,
    )
    k = np.arange(1, nlags + 1).reshape((-1,) + (1,) * np.ndim(r.n))
    weights = (r.n + 2) / np.maximum(r.n - k, 1) if kind == "ljung_box" else 1
    statistic = per_series(r.n * np.cumsum(weights * r.values[1:] ** 2, axis=0)[-1])
    pvalue = chi_square_pvalue(statistic, nlags - fitted)
    # Fitting takes up some of the correlation, which makes up for the excess.
    crowded = (r.n < 4 * nlags) & (kind == "ljung_box" and not fitted)
    test = HypothesisTest(
        kind,
        statistic,
        pvalue,
        r.n,
        r.status,
        nlags - fitted,
        groups=r.groups,
        distribution="chi_square",
        _cautions=flagged_test(crowded, pvalue),
    )
    reason = "with lags beyond a quarter of the record; lower nlags"
    warn_of_false_rejections([test], "the Ljung-Box test", reason, errors)
    return test
