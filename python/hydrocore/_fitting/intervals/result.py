"""A confidence interval."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hydrocore._base.cautions import in_repr
from hydrocore._base.declared import result
from hydrocore._base.outputs import Axis, Kind, axis_labels, declared, output, setting
from hydrocore._base.roles import PERIOD_AXIS
from hydrocore._base.status import Status
from hydrocore._base.typing import PerSeries
from hydrocore._base.units import ASKED
from hydrocore._batch.result import CAUTIONS, STATUS, WithCautions


def listed_periods(return_period: Any) -> Any:
    """Return the periods if they are a list, which can label an axis; otherwise None."""
    return np.array(return_period) if np.ndim(return_period) == 1 else None


@result
class Interval(WithCautions):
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

    lower: PerSeries = output("lower limit of {}", units=ASKED, kind=Kind.AS_ASKED)
    estimate: PerSeries = output("{}", units=ASKED, kind=Kind.AS_ASKED)
    upper: PerSeries = output("upper limit of {}", units=ASKED, kind=Kind.AS_ASKED)
    level: float = setting()
    method: str = setting()
    status: PerSeries = declared(STATUS, default=Status.OK)
    resamples: int = setting(default=0)
    failed: PerSeries | int = output("number of simulated samples that failed", default=0)
    _periods: Any = axis_labels(PERIOD_AXIS, default=None, kw_only=True)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def _asked_axes(self) -> tuple[Axis, ...]:
        return () if self._periods is None else (PERIOD_AXIS._replace(labels=self._periods),)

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
        notes = failed + in_repr(self.cautions)
        return f"Interval({head}, level={self.level:g}, method={self.method!r}{notes})"
