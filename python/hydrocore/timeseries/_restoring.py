"""Values that a component of a series is put back into."""

from typing import Any

import numpy as np

from hydrocore._base.declared import Absent
from hydrocore._base.outputs import Kind, Output
from hydrocore._base.roles import Role, Use
from hydrocore._base.status import warn
from hydrocore._base.typing import Floats, Indices
from hydrocore._base.units import DATA
from hydrocore._batch.alignment import positions_of
from hydrocore._batch.clock import Clock
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import owners_of, times_along
from hydrocore._batch.times import FOLLOWING, Times, read_times
from hydrocore.timeseries._prediction import STEP, Prediction

RESTORED = Output("restored value", units=DATA, kind=Kind.LIKE_DATA)
REMAINDER = Output("remainder", units=DATA, kind=Kind.LIKE_DATA)
VALUES = Role(Use.NEW_SERIES, axis=STEP)


def laid_out(
    values: Any, data: Series, rows: int, axis: int | None, groups: Any
) -> tuple[Series, bool]:
    """Read values that go with fitted data, and say whether they have its layout."""
    shape = np.shape(values)
    if isinstance(data.values, Absent):
        own = shape[data.axis : data.axis + 1] == (rows,)
    else:
        own = shape == (*data.values.shape[: data.axis], rows, *data.values.shape[data.axis + 1 :])
    own = own and axis in (None, data.axis) and groups is None
    series = as_series(values, data.axis if own else axis or 0, groups, "omit", 1)
    return series._replace(grouping=data.grouping) if own else series, own


def times_of(values: Any, time: Any) -> Times | None:
    """Return the times that were given, or else those that a forecast carries."""
    if time is not None:
        return read_times(time)
    if not isinstance(values, Prediction):
        return None
    return coming_times(values.time) if values._follows or values.time is not None else None


def coming_times(time: Any) -> Times:
    """Read the times of values that go on from the data, if all records share them."""
    if time is None or time.ndim > 1:
        return FOLLOWING
    return read_times(time)._replace(from_labels=True)


def follows(times: Times | None) -> bool:
    """Say whether these stand for the steps straight after the data."""
    return times is not None and times.from_labels and not times.numbers.size


def by_steps_alone(times: Times | None) -> Times | None:
    """Drop the dates of values whose steps after the data are known, where dates are of no use."""
    return times if times is None or times.steps is None else FOLLOWING._replace(steps=times.steps)


def rows_of(series: Series, times: Times | None) -> Indices:
    """Count the rows from 0; those of part of a forecast keep their own numbers."""
    return positions_of(series) if times is None or times.steps is None else times.steps


def steps_of(series: Series, times: Times | None, clock: Clock, period: float = 1) -> Floats:
    """Count each row's step from the start of the data. For grouped data, a column for each group.

    Without times, the rows start where the data did.
    """
    rows = rows_of(series, times)
    apart = series.grouping is None and clock.origins.size > 1
    owners = np.arange(clock.origins.size) if apart else owners_of(series)
    if times is None or follows(times):
        steps = (rows[:, None] if apart else rows) + clock.lengths[owners] * follows(times)
        return clock.in_cycle(steps, owners, period) if follows(times) else steps.astype(float)
    times = times_along(series, times)
    return clock.cycle_ticks(times.taken((slice(None), None)) if apart else times, owners, period)


def warn_of_restart(clock: Clock, period: float) -> None:
    """Warn that values with no times start the cycle again, if going on with it would differ."""
    if (clock.lengths % period).any():
        warn(
            "the values have no times, so they start at the first season of the data, not at the "
            "one after its end; for a forecast give the forecast itself, or its times or seasons",
            UserWarning,
        )
