"""Standardising each season of a series."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import whole_number
from hydrocore._base.declared import result, storable
from hydrocore._base.limits import MOST_SEASONS
from hydrocore._base.outputs import Axis, Kind, axis_labels, kept_data, output, setting
from hydrocore._base.roles import ROWS, SERIES, TIMES
from hydrocore._base.status import CAUSES, Status, check_errors, first_failure, report, warn
from hydrocore._base.typing import Codes, Dim, Errors, Floats, NanPolicy
from hydrocore._base.units import DATA
from hydrocore._batch.alignment import floats_of, positions_of
from hydrocore._batch.calls import batched
from hydrocore._batch.clock import Clock
from hydrocore._batch.members import answers, derived
from hydrocore._batch.result import Grouped, WithStatus
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import by_position, group_count, owners_of, season_clock, times_along
from hydrocore._batch.times import Times
from hydrocore.sample._description import describe
from hydrocore.timeseries._restoring import (
    RESTORED,
    VALUES,
    by_steps_alone,
    follows,
    laid_out,
    rows_of,
    steps_of,
    times_of,
    warn_of_restart,
)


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


@storable
class Cycle(NamedTuple):
    """How a time tells its season: by its step in a period, or by its month."""

    clock: Clock
    period: int | None = None
    by_month: dict[int, Any] | None = None

    @property
    def reads_times(self) -> bool:
        """Whether a time, and not just a position, tells its season."""
        return self.clock.unit != "position" or self.by_month is not None


def _by_month(labels: NDArray[Any], times: Times | None) -> dict[int, Any] | None:
    """Return the label of each month, if each has only one."""
    if times is None or times.calendar is None:
        return None
    pairs = set(zip((times.calendar.months % 12).tolist(), labels.tolist(), strict=True))
    return dict(pairs) if len(dict(pairs)) == len(pairs) else None


def _seasons_of(series: Series, season: Any, time: Any) -> tuple[NDArray[Any], Cycle]:
    """Return a label for each position, and how other times get theirs."""
    labels = season_labels(season, series)
    times = None if time is None else times_along(series, time)
    if np.ndim(season):
        return labels, Cycle(by_position(series), None, _by_month(labels, times))
    clock = times and season_clock(times, owners_of(series), group_count(series), season)
    if not clock:
        return labels, Cycle(by_position(series), int(season))
    steps = steps_of(series, times, clock, season)
    if np.isnan(steps).any():
        # Rows that only lack their times keep their place among the others.
        leads = np.unique((positions_of(series) - steps)[~np.isnan(steps)])
        if leads.size != 1:
            raise ValueError(
                "time must not be missing, since it tells the seasons; drop those rows"
            )
        steps = positions_of(series) - leads[0]
    return steps.astype(np.int64) % season, Cycle(clock, int(season))


_SEASON = Axis("season", lambda standardized: standardized.seasons)


@result
class Standardized(Grouped, WithStatus):
    """A series with each season's mean taken out, and divided by its standard deviation.

    Attributes
    ----------
    seasons : ndarray
        The sorted labels of the seasons.
    mean, std, status : ndarray
        Shape ``(seasons,) + batch shape``.
    """

    seasons: NDArray[Any] = axis_labels(_SEASON)
    mean: Floats = output("mean", _SEASON, units=DATA)
    std: Floats = output("standard deviation", _SEASON, units=DATA)
    status: Codes = output("status", _SEASON, flags=Status)
    _series: Series = kept_data()
    _labels: NDArray[Any] = setting()
    _cycle: Cycle = setting(kw_only=True)

    def __repr__(self) -> str:
        return f"Standardized(shape={self.mean.shape})"

    def _spread(self, table: Floats, labels: NDArray[Any], series: Series) -> Floats:
        if not np.isin(labels, self.seasons).all():
            raise ValueError(f"season must be among {self.seasons.tolist()}")
        rows = np.searchsorted(self.seasons, labels)
        if series.grouping is not None:
            table = table[rows, series.grouping.numbers()]
        else:  # labels with columns have one for each group
            table = table[rows, np.arange(rows.shape[1])] if rows.ndim > 1 else table[rows]
        return np.moveaxis(
            np.expand_dims(table, tuple(range(1, 1 + series.values.ndim - table.ndim))),
            0,
            series.axis,
        )

    def _labels_of(self, series: Series, times: Times | None, own: bool) -> NDArray[Any]:
        clock, period, by_month = self._cycle
        if times is not None and by_month and times.calendar is not None:
            months = (times.calendar.months % 12).tolist()
            if by_month.keys() >= set(months):
                return season_labels([by_month[month] for month in months], series)
        if not self._cycle.reads_times:
            times = by_steps_alone(times)
        if times is not None and period and (follows(times) or clock.unit != "position"):
            return steps_of(series, times, clock, period) % period
        if follows(times) and self._series.grouping is None:
            places, count = np.searchsorted(self.seasons, self._labels), self.seasons.size
            if (np.diff(places) % count == 1 % count).all():
                coming = places[-1] + 1 + rows_of(series, times)
                return np.asarray(self.seasons[coming % count])
        if follows(times):
            warn(
                "the seasons that come after the data are not known, so these values start at the "
                "first season and run through them in turn; restore them with season= instead",
                UserWarning,
            )
            return np.asarray(self.seasons[positions_of(series) % self.seasons.size])
        if times is not None and not (own and times.from_labels and period):
            raise ValueError("the seasons of the data do not follow from these times; give season=")
        if own:
            return self._labels
        warn_of_restart(clock, period or 1)
        return np.asarray(self.seasons[positions_of(series) % self.seasons.size])

    @property
    @derived("standardised value", kind=Kind.LIKE_DATA)
    def remainder(self) -> Floats:
        """The standardised values, in the data's shape."""
        mean, std = (
            self._spread(table, self._labels, self._series) for table in (self.mean, self.std)
        )
        return (floats_of(self._series) - mean) / std

    @answers(RESTORED, values=VALUES, season=ROWS, time=TIMES, groups=ROWS)
    def restore(
        self,
        values: ArrayLike,
        season: ArrayLike | None = None,
        *,
        time: ArrayLike | None = None,
        axis: int | None = None,
        groups: ArrayLike | None = None,
    ) -> Floats:
        """Put the seasons' means and spreads back into values, such as a synthetic series.

        Labelled values, and a forecast, bring their times, which tell the seasons. Otherwise,
        values of the data's shape are taken to be laid out as it was. Others have time on `axis`
        (0 by default) and end in the batch axes; by default they run through `seasons` in order.
        """
        series, own = laid_out(values, self._series, self._labels.size, axis, groups)
        if season is None:
            labels = self._labels_of(series, times_of(values, time), own)
        else:
            labels = season_labels(season, series)
        return floats_of(series) * self._spread(self.std, labels, series) + self._spread(
            self.mean, labels, series
        )


@batched(x=SERIES, season=ROWS, time=TIMES)
def standardize(
    x: ArrayLike,
    season: int | ArrayLike = 12,
    *,
    ddof: int = 1,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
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
        The number of steps in a cycle, numbered from the first time; or a label for each position,
        such as its month.
    ddof : {1, 0}, default 1
    {time}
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
    labels, cycle = _seasons_of(series, season, time)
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
    return Standardized(
        seasons, mean, std, codes, series, labels, _cycle=cycle, _groups=series.labels
    )
