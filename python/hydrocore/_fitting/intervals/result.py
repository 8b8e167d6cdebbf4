"""A confidence interval."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hydrocore._base.status import Status
from hydrocore._base.typing import PerSeries
from hydrocore._labels.result import WithStatus


@dataclass(frozen=True, eq=False, repr=False)
class Interval(WithStatus):
    """Two-sided confidence limits. It unpacks as ``lower, estimate, upper``.

    Attributes
    ----------
    lower, estimate, upper : float or ndarray
        The axes of what was asked for come first, then the batch axes. A limit is infinite if the
        data set none.
    level : float
    method : str
    status : Status or ndarray
        For each series: that of its fit, or why its limits are NaN.
    resamples : int
        The number of samples simulated for each series; 0 if the method uses none.
    failed : int or ndarray
        How many of them could not be fitted, or in a pivot be matched to the fit.
    """

    lower: PerSeries
    estimate: PerSeries
    upper: PerSeries
    level: float
    method: str
    status: PerSeries = Status.OK
    resamples: int = 0
    failed: PerSeries = 0
    _periods: Any = field(default=None, kw_only=True)

    _UNPACKS_AS = ("lower", "estimate", "upper")

    def __iter__(self) -> Iterator[PerSeries]:
        return iter((self.lower, self.estimate, self.upper))

    def __repr__(self) -> str:
        head = f"shape={np.shape(self.lower)}"
        if np.size(self.lower) <= 10:
            limits = (
                np.array2string(np.asarray(part), formatter={"all": "{:.6g}".format})
                for part in self
            )
            head = "lower={}, estimate={}, upper={}".format(*limits)
        failed = (
            f", failed={np.max(self.failed)} of {self.resamples}" if np.any(self.failed) else ""
        )
        return f"Interval({head}, level={self.level:g}, method={self.method!r}{failed})"
