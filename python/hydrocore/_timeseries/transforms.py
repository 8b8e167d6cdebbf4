"""Standardising by season, and differencing, each with its inverse."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._arguments import whole_number
from hydrocore._batch.alignment import floats_of, from_columns, positions_of, to_columns
from hydrocore._batch.docstrings import batched
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.status import CAUSES, Status, check_errors, report
from hydrocore._labels.calls import labelled
from hydrocore._labels.result import Result
from hydrocore._statistics.description import describe
from hydrocore._timeseries.components import laid_out
from hydrocore._typing import Codes, Errors, Floats, NanPolicy


def season_labels(season: int | ArrayLike, series: Series) -> NDArray[Any]:
    """Return a label for each position on the sample axis."""
    if np.ndim(season) == 0:
        return positions_of(series) % whole_number("season", season, 1, 100_000)
    labels = np.asarray(season)
    if labels.shape != (series.values.shape[series.axis],) or np.any(labels != labels):
        raise ValueError(
            "season must be a period, or one label for each position on the sample axis"
        )
    return labels


@dataclass(frozen=True, eq=False, repr=False)
class Standardized(Result):
    """A series with each season's mean taken out, and divided by its standard deviation.

    Attributes
    ----------
    seasons : ndarray
        The sorted labels of the seasons.
    mean, std, status : ndarray
        Shape ``(seasons,) + batch shape``.
    """

    seasons: NDArray[Any]
    mean: Floats
    std: Floats
    status: Codes
    _series: Series
    _labels: NDArray[Any]

    def __repr__(self) -> str:
        return f"Standardized(shape={self.mean.shape})"

    def _spread(self, table: Floats, labels: NDArray[Any], series: Series) -> Floats:
        if not np.isin(labels, self.seasons).all():
            raise ValueError(f"season must be among {self.seasons.tolist()}")
        rows = np.searchsorted(self.seasons, labels)
        table = table[rows] if series.grouping is None else table[rows, series.grouping.numbers()]
        return np.moveaxis(
            np.expand_dims(table, tuple(range(1, 1 + series.values.ndim - table.ndim))),
            0,
            series.axis,
        )

    @property
    def remainder(self) -> Floats:
        """The standardised values, in the data's shape."""
        mean, std = (
            self._spread(table, self._labels, self._series) for table in (self.mean, self.std)
        )
        return (floats_of(self._series) - mean) / std

    def restore(
        self,
        values: ArrayLike,
        season: ArrayLike | None = None,
        *,
        axis: int | None = None,
        groups: ArrayLike | None = None,
    ) -> Floats:
        """Put the seasons' means and spreads back into values, such as a synthetic series.

        Values of the data's shape are taken to be laid out as it was. Others have time on `axis`
        (0 by default) and end in the batch axes; by default they run through `seasons` in order.
        """
        series, own = laid_out(values, self._series, axis, groups)
        cycle = self._labels if own else self.seasons[positions_of(series) % self.seasons.size]
        labels = cycle if season is None else season_labels(season, series)
        return floats_of(series) * self._spread(self.std, labels, series) + self._spread(
            self.mean, labels, series
        )


@batched
def standardize(
    x: ArrayLike,
    season: int | ArrayLike = 12,
    *,
    ddof: int = 1,
    axis: int = 0,
    dim: str | None = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Standardized:
    """Compute (x - mean of its season) / standard deviation of its season.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    season : int or array_like, default 12
        The number of values in a cycle, or a label for each position, such as its month.
    ddof : {1, 0}, default 1
    {batch}

    Returns
    -------
    Standardized
        A season that is constant or too short has NaN, and is reported as a failed series is.

    Examples
    --------
    >>> hc.timeseries.standardize([1, 10, 2, 30, 3, 50], 2).remainder
    array([-1., -1.,  0.,  0.,  1.,  1.])
    """
    check_errors(errors)
    series = as_series(x, axis, groups, nan_policy, workers)
    labels = season_labels(season, series)
    seasons, keys = np.unique(labels, return_inverse=True)
    outer = (
        seasons.shape if series.grouping is None else (seasons.size, series.grouping.labels.size)
    )
    keys = keys if series.grouping is None else keys * outer[-1] + series.grouping.numbers()
    found = describe(
        x,
        ddof=ddof,
        axis=axis,
        groups=keys,
        nan_policy=nan_policy,
        errors="ignore",
        workers=workers,
    )

    def table(values: Any, blank: Any) -> Any:
        rows = np.full((int(np.prod(outer)), *values.shape[1:]), blank, values.dtype)
        rows[found.groups] = values
        return rows.reshape(outer + values.shape[1:])

    codes = np.select(
        [found.status != 0, found.n < 2, found.std == 0],
        [found.status, Status.TOO_FEW, Status.CONSTANT],
        0,
    )
    codes = table(codes.astype(np.uint8), Status.TOO_FEW)
    report(
        codes,
        errors or ("warn" if series.values.ndim > 1 or series.grouping else "raise"),
        nan_policy,
        "standardising a season",
        CAUSES.__getitem__,
    )
    mean, std = (
        np.where(codes, np.nan, table(values, np.nan)) for values in (found.mean, found.std)
    )
    return Standardized(seasons, mean, std, codes, series, labels)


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
