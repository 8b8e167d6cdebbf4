"""Differencing a series, and summing it back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import whole_number
from hydrocore._base.typing import Floats
from hydrocore._batch.alignment import floats_of, from_columns, to_columns
from hydrocore._batch.series import Series, as_series
from hydrocore._labels.calls import labelled
from hydrocore._labels.result import Result
from hydrocore.timeseries._components import laid_out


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


@dataclass(frozen=True, eq=False, repr=False)
class Differenced(Result):
    """Differences of a series.

    Attributes
    ----------
    remainder : ndarray
        In the data's shape, with NaN at the start and wherever a gap leaves no difference.
    lag, order : int
    """

    remainder: Floats
    lag: int
    order: int
    _series: Series
    _levels: tuple[Floats, ...]

    def __repr__(self) -> str:
        return f"Differenced(lag={self.lag}, order={self.order}, shape={self.remainder.shape})"

    def restore(self, values: ArrayLike) -> Floats:
        """Sum differences of the data's shape back into levels.

        Wherever `remainder` is NaN, as at the start, the sum begins again from the data.
        """
        series, own = laid_out(values, self._series, None, None)
        if not own:
            raise ValueError(
                "values must have the shape of the data; to go on past its end, use extend"
            )
        steps = np.where(
            np.isnan(to_columns(self.remainder, series)),
            np.nan,
            to_columns(floats_of(series), series),
        )
        for levels in reversed(self._levels):
            steps = _sum_from_anchors(steps, levels, self.lag)
        return from_columns(steps, series)

    def extend(self, values: ArrayLike) -> Floats:
        """Sum further differences, such as forecasts, on from the end of the data.

        Time is on their first axis, and the batch axes follow.
        """
        if self._series.grouping is not None:
            raise ValueError("extend needs series of one length, not groups")
        steps = floats_of(as_series(values, 0, None, "omit", 1))
        for levels in reversed(self._levels):
            joined = np.concatenate((levels[-self.lag :], steps))
            joined_steps = np.concatenate((np.nan * levels[-self.lag :], steps))
            steps = _sum_from_anchors(joined_steps, joined, self.lag)[self.lag :]
        return steps


@labelled
def difference(
    x: ArrayLike,
    lag: int = 1,
    order: int = 1,
    *,
    axis: int = 0,
    dim: str | None = None,
    groups: ArrayLike | None = None,
) -> Differenced:
    """Compute x[t] - x[t - lag], `order` times over.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    lag, order : int, default 1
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
    series = as_series(x, axis, groups, "omit", 1)
    lag, order = (
        whole_number("lag", lag, 1, max(series.longest, 1)),
        whole_number("order", order, 1, 10),
    )
    levels = [to_columns(floats_of(series), series)]
    if np.isinf(levels[0]).any():
        raise ValueError("x must be finite or missing")
    for _ in range(order):
        steps = np.full(levels[-1].shape, np.nan)
        steps[lag:] = levels[-1][lag:] - levels[-1][:-lag]
        levels.append(steps)
    return Differenced(from_columns(levels.pop(), series), lag, order, series, tuple(levels))
