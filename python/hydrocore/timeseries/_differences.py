"""Differencing a series, and summing it back."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array, whole_number
from hydrocore._base.declared import result
from hydrocore._base.outputs import Output, declared, kept_data, setting
from hydrocore._base.roles import SEQUENCE_TIMES, SERIES, Role, Use
from hydrocore._base.typing import Dim, Floats
from hydrocore._base.units import DATA
from hydrocore._batch.alignment import floats_of, from_columns, to_columns
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers, derived
from hydrocore._batch.result import Grouped
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import Placement, evenly
from hydrocore._labels.cube import Cube
from hydrocore.timeseries._prediction import STEP, steps_ahead
from hydrocore.timeseries._restoring import REMAINDER, RESTORED, VALUES


def _sum_from_anchors(steps: Floats, levels: Floats, lag: int) -> Floats:
    """Add up steps at this lag, starting again from the level wherever a step is NaN."""
    length, pad = len(steps), [(0, -len(steps) % lag)] + [(0, 0)] * (steps.ndim - 1)
    steps, levels = (
        np.pad(part, pad).reshape(-1, lag, *part.shape[1:]) for part in (steps, levels)
    )
    sums = np.nancumsum(steps, axis=0)
    rows = np.arange(len(steps)).reshape((-1,) + (1,) * (steps.ndim - 1))
    anchors = np.maximum.accumulate(np.where(np.isnan(steps), rows, 0), axis=0)
    result = np.take_along_axis(levels, anchors, 0) + (sums - np.take_along_axis(sums, anchors, 0))
    return np.asarray(result.reshape(-1, *steps.shape[2:])[:length])


def _levels(series: Series, lag: int, order: int) -> list[Floats]:
    """Return the columns of the data, and of their differences up to this order."""
    levels = [to_columns(series.values, series)]
    for _ in range(order):
        steps = np.full(levels[-1].shape, np.nan)
        steps[lag:] = levels[-1][lag:] - levels[-1][:-lag]
        levels.append(steps)
    return levels


def _coming_times(steps: Any, _: Any, length: int) -> Any:
    return steps._placement.clock.ahead(length, False)


def _extension(steps: Any, given: Mapping[str, Any]) -> Output:
    values = given["values"]
    length = len(values.values if isinstance(values, Cube) else np.atleast_1d(values))
    return Output(
        "level", (steps_ahead(steps._placement.clock, length, steps.groups is not None),), DATA
    )


@result
class Differenced(Grouped):
    """Differences of a series.

    Attributes
    ----------
    remainder : ndarray
        In the data's shape, with NaN at the start and wherever a gap leaves no difference.
    lag, order : int
    """

    remainder: Floats = declared(REMAINDER)
    lag: int = setting()
    order: int = setting()
    _series: Series = kept_data()
    _placement: Placement = setting()

    def __repr__(self) -> str:
        return f"Differenced(lag={self.lag}, order={self.order}, shape={self.remainder.shape})"

    @property
    @derived("order of differencing", column="order")
    def _order(self) -> int:
        return self.order

    @answers(RESTORED, values=VALUES)
    def restore(self, values: ArrayLike) -> Floats:
        """Sum differences of the data's shape back into levels.

        Wherever `remainder` is NaN, as at the start, the sum begins again from the data.
        """
        series, placement = self._series, self._placement
        if np.shape(values) != self.remainder.shape:
            raise ValueError(
                "values must have the shape of the data; to go on past its end, use extend"
            )
        given = np.where(np.isnan(self.remainder), np.nan, float_array("values", values))
        steps = to_columns(placement.spread(given, series), series)
        for levels in reversed(_levels(self._series, self.lag, self.order - 1)):
            steps = _sum_from_anchors(steps, levels, self.lag)
        return placement.collect(from_columns(steps, series), series)

    @answers(_extension, values=Role(Use.AHEAD, axis=STEP, coming=_coming_times))
    def extend(self, values: ArrayLike) -> Floats:
        """Sum further differences, such as forecasts, on from the end of the data.

        Time is on their first axis, and the batch axes follow.
        """
        if self.groups is not None:
            raise ValueError("extend needs series of one length, not groups")
        steps = floats_of(as_series(values, 0, None, "omit", 1))
        if steps.ndim == self.remainder.ndim:
            batch = np.delete(self.remainder.shape, self._series.axis)
            steps = np.broadcast_to(steps, (len(steps), *batch))
        for levels in reversed(_levels(self._series, self.lag, self.order - 1)):
            joined = np.concatenate((levels[-self.lag :], steps))
            joined_steps = np.concatenate((np.nan * levels[-self.lag :], steps))
            steps = _sum_from_anchors(joined_steps, joined, self.lag)[self.lag :]
        return steps


@batched(x=SERIES, time=SEQUENCE_TIMES)
def difference(
    x: ArrayLike,
    lag: int = 1,
    order: int = 1,
    *,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
) -> Differenced:
    """Compute x[t] - x[t - lag], `order` times over.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    lag, order : int, default 1
    {time}
    axis, groups
        As in `hc.fit`.

    Returns
    -------
    Differenced

    Examples
    --------
    >>> steps = hc.timeseries.difference([1, 4, 9, 16])
    >>> steps.remainder, steps.extend([9, 11])
    (array([nan,  3.,  5.,  7.]), array([25., 36.]))
    """
    series, placement = evenly(as_series(x, axis, groups, "omit", 1), time, "difference")
    series = series._replace(values=floats_of(series), mask=None)
    lag, order = (
        whole_number("lag", lag, 1, max(series.longest, 1)),
        whole_number("order", order, 1, 10),
    )
    if np.isinf(series.values).any():
        raise ValueError("x must be finite or missing")
    remainder = placement.collect(from_columns(_levels(series, lag, order)[-1], series), series)
    return Differenced(remainder, lag, order, series, placement, _groups=series.labels)
