"""Series put in order of time, with each absent step a gap; and the seasons of their values."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.declared import storable
from hydrocore._base.outputs import Moments
from hydrocore._base.status import warn
from hydrocore._base.typing import Floats, Indices
from hydrocore._batch.alignment import floats_of, positions_of
from hydrocore._batch.clock import Clock, find_clock, month_clock, position_clock
from hydrocore._batch.grouping import Grouping
from hydrocore._batch.series import Series
from hydrocore._batch.times import DAY, YEAR, Times, dates_of, read_times

_LONGEST_CHANCE_RUN = 12  # of like intervals, among random gaps


def owners_of(series: Series) -> Indices:
    """Return the number of each row's group."""
    if series.grouping is None:
        return np.zeros(series.values.shape[series.axis], np.int64)
    return series.grouping.numbers()


def group_count(series: Series) -> int:
    """Return the number of groups; 1 if there are none."""
    return 1 if series.grouping is None else series.grouping.labels.size


def by_position(series: Series) -> Clock:
    """Return the clock of series that have no times."""
    grouping = series.grouping
    return position_clock(np.array([series.longest]) if grouping is None else grouping.lengths)


def times_along(series: Series, time: Any) -> Times:
    """Read one time for each position on the sample axis."""
    times, length = read_times(time), series.values.shape[series.axis]
    if times.numbers.shape != (length,):
        raise ValueError(
            f"time must have one entry for each of the {length} positions on the sample axis; "
            f"got shape {times.numbers.shape}"
        )
    return times


def rows_at(array: NDArray[Any], rows: Indices | None, axis: int) -> Any:
    """Pick rows of an array that broadcasts to a series; the row -1 is NaN."""
    if rows is None or array.ndim == 0:
        return array
    picked = np.take(array, np.minimum(rows, array.shape[axis] - 1), axis)
    absent = np.expand_dims(rows < 0, tuple(i for i in range(array.ndim) if i != axis))
    return np.where(absent, np.nan, picked) if absent.any() else picked


@storable
class Placement(NamedTuple):
    """The steps of a series that has been put in order, and how its rows go with those given."""

    clock: Clock
    sources: Indices | None = None
    """The given row of each row, or -1; None if they are the same."""
    places: Indices | None = None
    """The row of each given row, or -1 if it has no time."""
    numbers: Floats | None = None
    """The time of each given row, if some steps have no row."""

    def every_step(self) -> Moments | None:
        """Return the times of all steps of one record, if its rows left some out."""
        if self.numbers is None or self.sources is None:
            return None
        moments = self.clock.moments(np.arange(self.sources.size))
        assert moments is not None
        given = self.numbers[self.sources[self.sources >= 0]]
        if self.clock.dated:
            given = dates_of(given.astype(np.int64), self.clock.model)
        values = (
            moments.values.astype(float)
            if moments.values.dtype.kind == "i" and (given % 1).any()
            else moments.values
        )
        values[self.sources >= 0] = given
        return moments._replace(values=values)

    def spread(self, array: Floats, series: Series) -> Floats:
        """Rearrange an array that went with the given rows."""
        if self.sources is not None and 0 < array.ndim < series.values.ndim:
            array = array.reshape((1,) * (series.values.ndim - array.ndim) + array.shape)
        return np.asarray(rows_at(array, self.sources, series.axis))

    def collect(self, array: Floats, series: Series) -> Floats:
        """Undo `spread`."""
        return np.asarray(rows_at(array, self.places, series.axis))


Spacing = tuple[Series, Placement]


def _placed(series: Series, clock: Clock, ticks: Floats, owners: Indices) -> Spacing:
    known = ~np.isnan(ticks)
    if clock.lengths.sum() == ticks.size and np.array_equal(ticks, positions_of(series)):
        return series, Placement(clock)
    starts = np.cumsum(clock.lengths) - clock.lengths
    places = np.where(known, starts[owners] + np.nan_to_num(ticks), -1).astype(np.int64)
    sources = np.full(clock.lengths.sum(), -1)
    sources[places[known]] = np.flatnonzero(known)
    values = rows_at(
        series.values if series.mask is None else floats_of(series), sources, series.axis
    )
    grouping = series.grouping and Grouping(series.grouping.labels, starts, clock.lengths, None)
    return series._replace(values=values, mask=None, grouping=grouping), Placement(
        clock, sources, places
    )


def _ranked(series: Series, times: Times, owners: Indices) -> Spacing:
    order = np.lexsort((times.numbers, owners))
    order = order[~np.isnan(times.numbers[order])]
    lengths = np.bincount(owners[order], minlength=group_count(series))
    ticks = np.full(owners.size, np.nan)
    ticks[order] = np.arange(order.size) - (np.cumsum(lengths) - lengths)[owners[order]]
    return _placed(series, position_clock(lengths), ticks, owners)


def in_order(series: Series, time: Any, task: str) -> Spacing:
    """Sort a series by its times, if it has any."""
    if time is None:
        return series, Placement(by_position(series))
    times, owners = times_along(series, time), owners_of(series)
    ordered, placement = _ranked(series, times, owners)
    if placement.sources is not None and find_clock(times, owners, group_count(series))[1]:
        warn(
            f"{task} needs the values in order of time, but some share a time; those keep the "
            "order of their rows. If there are several records, give groups=",
            UserWarning,
        )
    return ordered, placement


def warn_of_uneven_steps(task: str, repeats: bool) -> None:
    """Warn that lags are counted in rows."""
    warn(
        f"{task} needs the values at equal steps, but "
        + (
            "a time repeats, so the rows are taken as they come. Give groups= for several records"
            if repeats
            else "their times keep to none, so each value is taken to follow the one before"
        ),
        UserWarning,
    )


def check_one_step(ticks: Floats, owners: Indices, task: str) -> None:
    """Warn if part of a record keeps to a longer step, which would pass for gaps."""
    steps = np.diff(ticks[np.lexsort((ticks, owners))])
    alike = (steps[1:] > 1) & (np.abs(np.diff(steps)) <= 0.15 * steps[1:])
    breaks = np.flatnonzero(~np.concatenate(([False], alike, [False])))
    if np.diff(breaks).max() > _LONGEST_CHANCE_RUN:
        warn(
            f"{task} needs the values at equal steps, but their step changes; lags count the "
            "shorter one, with gaps between the other values. Resample the record to one step",
            UserWarning,
        )


def evenly(series: Series, time: Any, task: str) -> Spacing:
    """Put a series on the equal steps of its times, if it has any."""
    plain = series, Placement(by_position(series))
    if time is None:
        return plain
    times, owners = times_along(series, time), owners_of(series)
    clock, repeats = find_clock(times, owners, group_count(series))
    if clock is not None and not repeats:
        ticks = clock.ticks(times, owners)
        spaced, placement = _placed(series, clock, ticks, owners)
        if placement.sources is not None and (placement.sources < 0).any():
            check_one_step(ticks, owners, task)
            placement = placement._replace(numbers=None if series.grouping else times.numbers)
        return spaced, placement
    if repeats or series.longest > 2:
        warn_of_uneven_steps(task, repeats)
    return plain if repeats else _ranked(series, times, owners)


def _natural_cycles(clock: Clock, year: float) -> list[int]:
    """Return the numbers of steps in a day, a week and a year, where those are whole."""
    spans = (12,) if clock.unit == "month" else (DAY, 7 * DAY, year // DAY * DAY)
    counts = [span / clock.step for span in spans if clock.dated]
    return [round(count) for count in counts if abs(count - round(count)) < 1e-6]


def _without_unlisted(clock: Clock, times: Times, owners: Indices, period: int) -> Clock:
    """Find a period that is just the steps with rows, such as five months at a summer gauge."""
    known = ~np.isnan(times.numbers)
    if times.calendar is None or clock.lengths.sum() <= known.sum():
        return clock
    ticks, owners = clock.ticks(times, owners)[known], owners[known]
    for length in _natural_cycles(clock, times.calendar.year):
        if not period < length < clock.lengths.max():
            continue
        places = (clock.from_epoch(ticks, owners, length) % length).astype(np.int64)
        if (listed := np.unique(places)).size == period:
            return clock._replace(listed=(length, listed))
        counts = np.bincount(np.unique(owners * length + places) // length)
        if length % period and ((counts == period) & (clock.lengths[: counts.size] > length)).any():
            warn(
                f"the records list different parts of each {length} steps, and the {period} "
                "seasons run on through the rest; give a label for each value instead",
                UserWarning,
            )
    return clock


def season_clock(times: Times, owners: Indices, groups: int, period: int) -> Clock | None:
    """Find the clock whose steps are the seasons; None if the rows must serve, with a warning."""
    clock, repeats = find_clock(times, owners, groups)
    if clock is None and times.calendar is not None and 12 % period == 0:
        return month_clock(times, owners, groups, 12 // period)
    if (
        clock is not None
        and clock.unit == "second"
        and period == 12
        and DAY <= clock.step < 27 * DAY
    ):
        warn(
            "the values are closer than monthly, so 12 seasons are taken to be the calendar "
            "months, not a cycle of 12 values; give a label for each value to say which is meant",
            UserWarning,
        )
        return month_clock(times, owners, groups, 1)
    if clock is not None:
        seconds = clock.step * (YEAR / 12 if clock.unit == "month" else 1)
        if not repeats or (clock.dated and seconds < YEAR / 2):
            return _without_unlisted(clock, times, owners, period)
    # Times such as years say nothing of the season, unless each has one whole cycle, in order.
    runs = np.diff(np.flatnonzero(np.diff(times.numbers, prepend=np.nan, append=np.nan)))
    if (runs[1:-1] != period).any() and owners.size > 2:
        warn(
            f"the times do not show the seasons, so the rows are taken to run through {period} "
            "seasons at equal steps; give a label for each value instead",
            UserWarning,
        )
    return None
