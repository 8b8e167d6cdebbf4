"""The result of a test."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._batch.status import Status
from hydrocore._typing import PerSeries


@dataclass(frozen=True, eq=False, repr=False)
class HypothesisTest:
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
    """

    name: str
    statistic: PerSeries
    pvalue: PerSeries
    n: PerSeries
    status: PerSeries = Status.OK
    df: PerSeries = None
    alternative: str = "greater"
    estimate: PerSeries = None
    failed: PerSeries = 0
    groups: NDArray[Any] | None = None

    def __iter__(self) -> Any:
        return iter((self.statistic, self.pvalue))

    def __repr__(self) -> str:
        if np.ndim(self.pvalue):
            return f"HypothesisTest({self.name!r}, shape={np.shape(self.pvalue)})"
        df = "" if self.df is None else f", df={self.df:.6g}"
        failed = f", failed={self.failed}" if self.failed else ""
        return (
            f"HypothesisTest({self.name!r}, statistic={self.statistic:.6g}, "
            f"pvalue={self.pvalue:.4g}{df}{failed})"
        )

    @property
    def ok(self) -> PerSeries:
        """Whether each series has a result."""
        return self.status == Status.OK
