"""The significance of a field of tests, by the false discovery rate."""

from typing import Any, Literal

import numpy as np

from hydrocore._base.arguments import check_choice, float_array, fraction
from hydrocore._base.cautions import Caution, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.outputs import SETTING, output, setting
from hydrocore._base.roles import OTHER_SERIES
from hydrocore._base.status import per_series
from hydrocore._base.typing import PerSeries
from hydrocore._batch.calls import batched
from hydrocore._batch.members import gives
from hydrocore._batch.result import Result


@result
class FieldSignificance(Result):
    """Which tests of a field stand once their number is allowed for.

    Attributes
    ----------
    significant : bool or ndarray
        In the shape of the p-values; False for an empty cell.
    adjusted : float or ndarray
        The least false discovery rate at which each test is significant; NaN for an empty cell.
    threshold : float
        The largest p-value that is significant; 0 if none is.
    pvalue : float
        Of the whole field, against no effect anywhere: the least adjusted p-value.
    n : int
        The number of tests, without the empty cells.
    alpha : float
    """

    significant: PerSeries = output("whether the test is significant")
    adjusted: PerSeries = output("adjusted p-value")
    threshold: float = setting()
    pvalue: float = setting()
    n: int = setting()
    alpha: float = setting()

    def __repr__(self) -> str:
        return (
            f"FieldSignificance({np.count_nonzero(self.significant)} of {self.n} significant, "
            f"threshold={self.threshold:.4g}, pvalue={self.pvalue:.4g})"
        )

    @property
    @gives(SETTING)
    def field_significant(self) -> bool:
        """Whether any test is significant, and so the field."""
        return self.pvalue <= self.alpha


@batched(pvalues=OTHER_SERIES)
def _control(pvalues: Any, alpha: float, any_dependence: bool) -> FieldSignificance:
    field = float_array("pvalues", pvalues)
    tested = ~np.isnan(field)
    found = field[tested]
    if not found.size:
        raise ValueError("pvalues has no p-value: every cell is empty")
    if found.min() < 0 or found.max() > 1:
        raise ValueError("pvalues must lie from 0 to 1, with NaN for an empty cell")
    order, ranks = np.argsort(found), np.arange(1, found.size + 1)
    penalty = np.sum(1 / ranks) if any_dependence else 1.0
    rates = found[order] * (penalty * found.size / ranks)
    found[order] = np.minimum(np.minimum.accumulate(rates[::-1])[::-1], 1)
    adjusted = np.full(field.shape, np.nan)
    adjusted[tested] = found
    significant = adjusted <= alpha
    return FieldSignificance(
        significant=per_series(significant),
        adjusted=per_series(adjusted),
        threshold=float(field[significant].max(initial=0)),
        pvalue=float(found.min()),
        n=found.size,
        alpha=alpha,
    )


def _pass_on_cautions(test: Any) -> None:
    flags = getattr(test, "cautions", 0)
    reason = "their tests do not hold their size, so the false discovery rate is not held either"
    for each in getattr(flags, "data_vars", {"": flags}).values():
        failing = np.asarray(each, np.uint16) & Caution.NOT_CALIBRATED.value
        warn_of_cautions(failing, "the p-values", reasons={Caution.NOT_CALIBRATED: reason})


def field_significance(
    pvalues: Any, alpha: float = 0.05, *, dependence: Literal["positive", "any"] = "positive"
) -> FieldSignificance:
    """Control the false discovery rate over a field of tests (Benjamini and Hochberg 1995).

    Of N p-values in ascending order, those up to the last with p[i] ≤ alpha i / N are significant.
    The field is significant if any is (Wilks 2016).

    Parameters
    ----------
    pvalues : array_like, or the result of a test
        Of any shape, with NaN for an empty cell. They are all one family, so lazy ones are
        computed at once. Each variable of a Dataset is a field of its own.
    alpha : float, default 0.05
        The expected share of false ones among the significant tests is at most this.
    dependence : {"positive", "any"}
        "positive" is for tests that are independent or positively correlated, as neighbouring
        cells are. "any" divides alpha by Σ 1 / i (Benjamini and Yekutieli 2001).

    Returns
    -------
    FieldSignificance

    Examples
    --------
    >>> hc.trend.field_significance([[0.001, 0.04], [0.6, np.nan]])
    FieldSignificance(1 of 3 significant, threshold=0.001, pvalue=0.003)
    """
    check_choice("dependence", dependence, ("positive", "any"))
    alpha = fraction("alpha", alpha)
    if isinstance(pvalues, Result):
        if "pvalue" not in dir(pvalues):
            raise TypeError(f"pvalues must be p-values or a test; got a {type(pvalues).__name__}")
        test: Any = pvalues
        test = test.compute()
        _pass_on_cautions(test)
        pvalues = test.pvalue
    if hasattr(pvalues, "compute"):
        pvalues = pvalues.compute()
    return _control(pvalues, alpha, dependence == "any")
