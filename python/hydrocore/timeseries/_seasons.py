"""Standardising each season of a series."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import whole_number
from hydrocore._base.limits import MOST_SEASONS
from hydrocore._base.status import CAUSES, Status, check_errors, first_failure, report
from hydrocore._base.typing import Codes, Errors, Floats, NanPolicy
from hydrocore._batch.alignment import floats_of, positions_of
from hydrocore._batch.docstrings import batched
from hydrocore._batch.series import Series, as_series
from hydrocore._labels.result import WithStatus
from hydrocore.sample._description import describe
from hydrocore.timeseries._components import laid_out


def season_labels(season: int | ArrayLike, series: Series) -> NDArray[Any]:
    """Return a label for each position on the sample axis."""
    if np.ndim(season) == 0:
        return positions_of(series) % whole_number("season", season, 1, MOST_SEASONS)
    labels = np.asarray(season)
    if labels.shape != (series.values.shape[series.axis],) or np.any(labels != labels):
        raise ValueError(
            "season must be a period, or one label for each position on the sample axis"
        )
    return labels


@dataclass(frozen=True, eq=False, repr=False)
class Standardized(WithStatus):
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

    codes = first_failure(
        [found.status != 0, found.n < 2, found.std == 0],
        [found.status, Status.TOO_FEW, Status.CONSTANT],
    )
    codes = table(codes, Status.TOO_FEW)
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
