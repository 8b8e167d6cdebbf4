"""A dated record in order of time, for work that goes by the calendar."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.typing import Indices
from hydrocore._batch.grouping import Grouping
from hydrocore._batch.series import Series
from hydrocore._batch.times import DAY, YEAR, Calendar, read_dates


class Timeline(NamedTuple):
    """Each group's values in order of time. The arrays here follow that order."""

    grouping: Grouping
    group_of: Indices
    calendar: Calendar
    step: int
    """The usual interval between values, in seconds."""


def order_in_time(series: Series, times: NDArray[Any]) -> tuple[Grouping, Indices, Indices]:
    """Sort by group and then time; return the spans, the order and each place's group."""
    length = series.values.shape[series.axis]
    if times.shape != (length,):
        raise ValueError(
            f"time must have one entry for each of the {length} positions on the sample axis; "
            f"got shape {times.shape}"
        )
    given = series.grouping or Grouping(
        np.zeros(1), np.zeros(1, np.int64), np.array([length]), None
    )
    starts = np.cumsum(given.lengths) - given.lengths
    group_of = np.repeat(np.arange(starts.size), given.lengths)
    order = np.arange(length) + (given.starts - starts)[group_of]
    order = order if given.order is None else given.order[order]
    same_group = group_of[1:] == group_of[:-1]
    if (np.diff(times[order])[same_group] <= 0).any():
        order = order[np.lexsort((times[order], group_of))]
    in_place = np.array_equal(order, np.arange(length))
    return (
        Grouping(given.labels, starts, given.lengths, None if in_place else order),
        order,
        group_of,
    )


def _step_changes(steps: Indices, step: int) -> bool:
    """Say whether enough intervals are short, or are a longer step, to misjudge a year's gaps."""
    short = np.count_nonzero(steps < 0.75 * step)
    long = (steps[2:] > 1.5 * step) & (steps[2:] == steps[1:-1]) & (steps[2:] == steps[:-2])
    return bool(
        short * step > 0.05 * YEAR or (long.sum() > 100 and steps[2:][long].sum() > YEAR / 4)
    )


def timeline(series: Series, time: Any, remedy: str | None) -> Timeline:
    """Read the dates of a series. Refuse one that repeats, and with a `remedy`, uneven steps."""
    calendar = read_dates(time)
    grouping, order, group_of = order_in_time(series, calendar.seconds)
    calendar = calendar.taken(order)
    steps, same_group = np.diff(calendar.seconds), group_of[1:] == group_of[:-1]
    repeated = np.flatnonzero((steps == 0) & same_group)
    if repeated.size:
        raise ValueError(
            f"time has {calendar.dates[repeated[0]]} more than once; keep one value for it, "
            "or give groups="
        )
    steps = steps[same_group]
    step = int(np.sort(steps)[(steps.size - 1) // 2]) if steps.size else DAY
    if remedy and _step_changes(steps, step):
        raise ValueError(
            f"time does not keep to one step (mostly {step} seconds), so gaps cannot be told from "
            f"the steps; resample the record, or give {remedy}"
        )
    return Timeline(grouping, group_of, calendar, step)
