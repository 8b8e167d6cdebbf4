"""Predicted values, and the axes of values that go on from the data."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.arguments import fraction
from hydrocore._base.declared import result
from hydrocore._base.outputs import Axis, Kind, Moments, output, setting
from hydrocore._base.typing import Floats
from hydrocore._base.units import ASKED
from hydrocore._batch.clock import Clock
from hydrocore._batch.members import derived
from hydrocore._batch.result import AsArray, Result
from hydrocore._fitting.intervals.target import normal_deviate

STEP = Axis("step", start=1)
SYNTHETIC = Axis("step", start=0), Axis("member", start=0)


def steps_ahead(clock: Clock, steps: int, grouped: bool) -> Axis:
    """Return the axis of the steps after the data. Groups end at different times, and give none."""
    return STEP if grouped else STEP._replace(times=clock.ahead(steps, False))


@result
class Prediction(AsArray):
    """Predicted values, with their standard errors and limits.

    Attributes
    ----------
    mean, stderr, lower, upper : ndarray
    level : float
    time : ndarray or None
        Of each step of a forecast, if the data had times; with groups, a column for each. Times
        that had a time zone and are closer than daily are in universal time.
    parameter_uncertainty : bool
        Whether `stderr` and the limits allow for the error of the fitted coefficients. If not,
        they take them as known, and the limits are normal.
    """

    mean: Floats = output("{}", units=ASKED, kind=Kind.AS_ASKED)
    stderr: Floats = output("standard error of {}", units=ASKED, kind=Kind.AS_ASKED)
    lower: Floats = output("lower limit of {}", units=ASKED, kind=Kind.AS_ASKED)
    upper: Floats = output("upper limit of {}", units=ASKED, kind=Kind.AS_ASKED)
    level: float = setting()
    time: NDArray[Any] | None = setting(default=None)
    _follows: bool = setting(default=False, kw_only=True)  # whether it goes on from the data
    parameter_uncertainty: bool = setting(default=False, kw_only=True)

    _ARRAY = "mean"

    def to_frame(self) -> Any:
        """Return a table with a row for each value. That of a forecast has any `time` too."""
        frame = Result.to_frame(self)
        if "time" in frame or not (self._follows and isinstance(self.time, np.ndarray)):
            return frame
        # Bare and grouped forecasts have no axis of times. The rows run over groups, series, steps.
        by_group = self.time.reshape(len(self.time), -1).T
        return frame.assign(time=by_group.repeat(len(frame) // self.time.size, axis=0).ravel())

    @property
    @derived("variance of {}", units=ASKED**2, kind=Kind.AS_ASKED)
    def variance(self) -> Floats:
        """The variance of each error of prediction."""
        return self.stderr**2


def prediction(
    mean: Floats, variance: Floats, level: float, times: Moments | None, follows: bool = False
) -> Prediction:
    """Put limits on predicted values."""
    stderr = np.sqrt(variance)
    half = normal_deviate(fraction("level", level)) * stderr
    time = None if times is None else times.values
    return Prediction(mean, stderr, mean - half, mean + half, level, time, _follows=follows)
