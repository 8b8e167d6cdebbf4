"""Droughts, as runs below a threshold (Yevjevich 1967)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import float_array
from hydrocore._base.declared import result
from hydrocore._base.outputs import Axis, axis_labels, declared, output
from hydrocore._base.roles import LEVEL_PER_SERIES, SEQUENCE_TIMES, SERIES
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._base.units import DATA, OTHER
from hydrocore._batch.calls import batched
from hydrocore._batch.result import STATUS, Result, WithStatus
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import Placement, evenly, times_along
from hydrocore._batch.times import Times, dates_at

_EVENT = Axis("event", start=1, ragged=True)
_CAUSES = CAUSES | {Status.NO_SOLUTION: "the threshold is NaN"}


@result
class Events(WithStatus):
    """The runs below a threshold. Arrays are ``(most events,) + batch shape``, padded with NaN.

    Attributes
    ----------
    start, end : ndarray
        The times of a run's first and last value; with no times, their positions.
    length : ndarray
        In time steps.
    severity : ndarray
        The sum of the threshold less each value. For a volume, multiply it by the time step.
    peak : ndarray
        The least value.
    is_cut : ndarray
        Whether the run touches a gap or an end of the record, and so may have been longer.
    n : int or ndarray
        The number of runs.
    threshold : float or ndarray
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    start: NDArray[Any] = output("start of the event", _EVENT)
    end: NDArray[Any] = output("end of the event", _EVENT)
    length: Floats = output("length of the event, in steps", _EVENT)
    severity: Floats = output("summed deficit", _EVENT, units=OTHER)
    peak: Floats = output("least value", _EVENT, units=DATA)
    is_cut: NDArray[np.bool_] = output("whether a gap or an end cuts it", _EVENT, padding="zero")
    n: PerSeries = output("number of events")
    threshold: PerSeries = output("threshold", units=DATA)
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()

    def __repr__(self) -> str:
        if self.length.ndim > 1:
            return f"Events(shape={self.length.shape})"
        longest = f", longest={self.length.max():.0f}" if self.n else ""
        return f"Events(n={self.n}, threshold={self.threshold:g}{longest})"


def _times_at(places: Floats, spaced: Series, placement: Placement, times: Times | None) -> Any:
    """Return the times of these places within each series."""
    if times is None:
        return places
    rows = np.nan_to_num(places).astype(np.int64)
    if (grouping := spaced.grouping) is not None:
        rows += grouping.starts.reshape(-1, *[1] * (rows.ndim - 2))
        rows = rows if grouping.order is None else grouping.order[rows]
    rows = rows if placement.sources is None else placement.sources[rows]
    if times.calendar is None:
        return np.where(np.isnan(places), np.nan, times.numbers[rows])
    return dates_at(times.calendar, np.where(np.isnan(places), np.nan, rows))


@batched(x=SERIES, threshold=LEVEL_PER_SERIES, time=SEQUENCE_TIMES)
def events(
    x: ArrayLike,
    threshold: ArrayLike,
    time: ArrayLike | None = None,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Events:
    """Find the runs of an index or a flow below a threshold. A gap ends a run.

    Parameters
    ----------
    x : array_like or DroughtIndex
        One record, or an array of them.
    threshold : array_like
        One value, such as -1 for an index, or one for each series. A run is strictly below it. For
        a threshold that varies by season, give the flow less that threshold, and 0.
    {time}
    {batch}

    Returns
    -------
    Events

    Examples
    --------
    >>> found = hc.drought.events([0.2, -1.5, -2.0, -0.3, -1.2, 0.8], -1)
    >>> found.length, found.severity.round(1), found.peak
    (array([2., 1.]), array([1.5, 0.2]), array([-2. , -1.2]))
    """
    check_errors(errors)
    if time is None and isinstance(x, Result):
        time = getattr(x, "time", getattr(x, "years", None))
    series = as_series(x, axis, groups, nan_policy, workers)
    times = None if time is None else times_along(series, time)
    spaced, placement = evenly(series, times, "events")
    level = float_array("threshold", threshold).copy()
    most = int(_core.runs_below(spaced, level, 0).count.max(initial=0))
    out = _core.runs_below(spaced, level, most)
    report(out.status, errors, nan_policy, "events", _CAUSES.__getitem__)
    first, length, severity, peak, is_cut = np.split(out.values, 5)
    return Events(
        _times_at(first, spaced, placement, times),
        _times_at(first + length - 1, spaced, placement, times),
        length,
        severity,
        peak,
        is_cut > 0,
        per_series(out.count.astype(np.int64)),
        per_series(np.broadcast_to(level, out.status.shape)),
        statuses(out.status),
        series.labels,
    )
