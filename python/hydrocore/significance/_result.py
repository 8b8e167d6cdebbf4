"""The result of a test."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.arguments import fraction
from hydrocore._base.cautions import in_repr
from hydrocore._base.declared import result
from hydrocore._base.outputs import Kind, Output, axis_labels, declared, output, setting
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Errors, PerSeries
from hydrocore._base.units import ASKED
from hydrocore._batch.members import answers
from hydrocore._batch.result import CAUTIONS, COUNT, STATUS, WithCautions
from hydrocore.significance._tails import upper_point


@result
class HypothesisTest(WithCautions):
    """The result of a test on one series or many. It unpacks as ``statistic, pvalue``.

    Attributes
    ----------
    name : str
    statistic, pvalue : float or ndarray
    n : int or ndarray
        The number of values used.
    status : Status or ndarray
    df : float or ndarray or None
        The degrees of freedom, if the reference distribution has any.
    alternative : str
        "two-sided", "less" or "greater".
    estimate : float or ndarray or None
        The quantity tested, such as a mean or a correlation, if it is not the statistic.
    failed : int or ndarray
        For a simulated p-value: how many samples could not be fitted, and were left out.
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    distribution : str or None
        That of the statistic under the null hypothesis: "normal", "t", "chi_square" or "f"; None
        if the p-value is simulated.
    denominator_df : float or ndarray or None
        For an F statistic, whose `df` are those of the numerator.
    """

    name: str = setting()
    statistic: PerSeries = output("test statistic", kind=Kind.AS_ASKED)
    pvalue: PerSeries = output("p-value", kind=Kind.AS_ASKED)
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS, default=Status.OK)
    df: PerSeries | int | None = output("degrees of freedom", default=None)
    alternative: str = setting(default="greater")
    estimate: PerSeries | None = output("{}", units=ASKED, kind=Kind.AS_ASKED, default=None)
    failed: PerSeries = output("number of simulated samples that failed", default=0)
    groups: NDArray[Any] | None = axis_labels(default=None)
    distribution: str | None = setting(default=None)
    denominator_df: PerSeries | None = output("degrees of freedom of the denominator", default=None)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __iter__(self) -> Any:
        return iter((self.statistic, self.pvalue))

    def __repr__(self) -> str:
        if np.ndim(self.pvalue):
            shape = np.shape(self.pvalue)
            return f"HypothesisTest({self.name!r}, shape={shape}{in_repr(self.cautions)})"
        df = "" if self.df is None else f", df={self.df:.6g}"
        failed = f", failed={self.failed}" if self.failed else ""
        return (
            f"HypothesisTest({self.name!r}, statistic={self.statistic:.6g}, "
            f"pvalue={self.pvalue:.4g}{df}{failed}{in_repr(self.cautions)})"
        )

    @answers(Output("critical value"))
    def critical_value(self, alpha: float = 0.05) -> PerSeries:
        """Return the value past which the statistic rejects; the upper one if two-sided.

        Examples
        --------
        >>> round(hc.significance.t_test_from_stats(15, 5, 21).critical_value(0.05), 3)
        2.086
        """
        if self.distribution is None:
            raise ValueError("this test has no tabulated distribution; use its pvalue")
        alpha = fraction("alpha", alpha)
        tail = {"two-sided": alpha / 2, "greater": alpha, "less": 1 - alpha}[self.alternative]
        point = upper_point(self.distribution, tail, self.df, self.denominator_df)
        return per_series(np.where(self.ok, point, np.nan))


def conclude(
    name: str,
    distribution: str,
    statistic: Any,
    pvalue: Any,
    n: Any,
    codes: Any,
    errors: Errors,
    nan_policy: str,
    causes: dict[Status, str] | None = None,
    *,
    df: Any = None,
    estimate: Any = None,
    **fields: Any,
) -> HypothesisTest:
    """Report failures, and make the result with NaN for them."""
    check_errors(errors)
    codes = np.broadcast_to(codes, np.shape(statistic)).astype(np.uint8)
    report(codes, errors, nan_policy, f"the {name} test", (CAUSES | (causes or {})).__getitem__)
    statistic, pvalue, df, estimate = (
        None if value is None else per_series(np.where(codes, np.nan, value))
        for value in (statistic, pvalue, df, estimate)
    )
    n = per_series(np.broadcast_to(np.nan_to_num(n, posinf=0), codes.shape).astype(np.int64))
    return HypothesisTest(
        name,
        statistic,
        pvalue,
        n,
        statuses(codes),
        df,
        estimate=estimate,
        distribution=distribution,
        **fields,
    )
