"""Annual maxima and minima of a record of daily or finer values."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import fraction, whole_number
from hydrocore._base.status import CAUSES, Status, check_errors, report
from hydrocore._base.typing import Codes, Errors, Floats, Indices, NanPolicy
from hydrocore._batch.docstrings import batched
from hydrocore._batch.grouping import Grouping
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.times import DAY, dates_at, timeline
from hydrocore._labels.result import WithStatus


@dataclass(frozen=True, eq=False, repr=False)
class AnnualSeries(WithStatus):
    """One extreme a year. `hc.fit` takes it as it is.

    Attributes
    ----------
    years : ndarray
        Every year from the first to the last, each named for the calendar year in which it ends.
    values : ndarray
        Shape ``(years,) + batch shape``, with NaN for a year that is left out.
    dates : ndarray
        When each first occurred; for a mean of several days, the last of them.
    coverage : ndarray
        The share of the year's time steps that have a value.
    status : ndarray
        For each year: `TOO_FEW` if its coverage is too low.
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    years: Indices
    values: Floats
    dates: NDArray[Any]
    coverage: Floats
    status: Codes
    groups: NDArray[Any] | None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __len__(self) -> int:
        return len(self.years)

    def __repr__(self) -> str:
        span = f"{self.years[0]} to {self.years[-1]}" if len(self) else "no years"
        return f"AnnualSeries({span}, shape={self.values.shape}, left_out={self.left_out.tolist()})"

    @property
    def left_out(self) -> Indices:
        """The years that have no value, in at least one series."""
        return self.years[np.any(self.status != Status.OK, axis=tuple(range(1, self.status.ndim)))]


def step_remedy(min_coverage: float, days: int | None) -> str | None:
    """Say what to do about uneven steps, if they matter."""
    return "min_coverage=0 and no days=" if min_coverage or days else None


def extremes(
    largest: bool,
    series: Series,
    time: ArrayLike | None,
    start_month: int,
    end_month: int | None,
    days: int | None,
    min_coverage: float,
    errors: Errors,
    known_step: int | None = None,
) -> AnnualSeries:
    """Carry out `annual_maxima` or `annual_minima`. A piece of a record is told its step."""
    check_errors(errors)
    first = whole_number("start_month", start_month, 1, 12) - 1
    length = (
        12
        if end_month is None
        else (whole_number("end_month", end_month, 1, 12) - 1 - first) % 12 + 1
    )
    min_coverage = fraction("min_coverage", min_coverage, closed=True)
    grouping, group_of, calendar, step = timeline(
        series, time, None if known_step else step_remedy(min_coverage, days)
    )
    step = known_step or step
    window, rest = (
        (1, 0) if days is None else divmod(whole_number("days", days, 1, 366) * DAY, step)
    )
    if rest:
        raise ValueError(f"days must be a whole number of the record's steps of {step} seconds")

    year, month = np.divmod(calendar.months - first, 12)
    seen = year[month < length]
    begins = 12 * (np.arange(seen.min(), seen.max() + 1) if seen.size else seen) + first
    # Each period of each group is one span of the table, found by a key that sorts as it does.
    keys, group_keys = (group_of << 32) + calendar.months, np.arange(grouping.labels.size) << 32
    starts, stops = (
        np.searchsorted(keys, edges[:, None] + group_keys) for edges in (begins, begins + length)
    )
    leads = np.minimum(window - 1, starts - grouping.starts)
    spans = Grouping(
        np.empty(starts.size),
        (starts - leads).ravel(),
        (stops - starts + leads).ravel(),
        grouping.order,
    )
    ticks = np.rint((calendar.seconds - calendar.seconds[:1]) / step).astype(np.int64)
    out = _core.period_extremes(
        series._replace(grouping=spans), largest, window, leads.ravel(), ticks
    )

    outer = starts.shape if series.grouping else begins.shape
    shape = outer + out.status.shape[1:]
    codes = out.status.reshape(shape)
    values, places, counts = (row.reshape(shape) for row in (out.values, out.places, out.windows))
    expected = (calendar.month_start(begins + length) - calendar.month_start(begins)) / step
    coverage = np.divide(counts, expected.reshape((-1,) + (1,) * (counts.ndim - 1)), out=counts)
    coverage[coverage > 1] = 1
    incomplete = (codes == Status.TOO_FEW) | (
        (codes == Status.OK) & ((coverage < min_coverage) | (coverage == 0))
    )
    report(
        codes * ~incomplete,
        errors,
        series.nan_policy,
        "a year's extreme",
        CAUSES.__getitem__,
    )
    codes[incomplete], values[incomplete], places[incomplete] = Status.TOO_FEW, np.nan, np.nan
    places += spans.starts.reshape(outer + (1,) * (places.ndim - len(outer)))
    return AnnualSeries(
        (begins + length - 1) // 12,
        values,
        dates_at(calendar, places),
        coverage,
        codes,
        series.labels,
    )


@batched
def annual_maxima(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    start_month: int = 1,
    end_month: int | None = None,
    days: int | None = None,
    min_coverage: float = 0.9,
    axis: int = 0,
    dim: str | None = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> AnnualSeries:
    """Take the largest value of each year, water year or season.

    Parameters
    ----------
    x : array_like
        One record, or an array of them.
    time : array_like
        The date of each position on the sample axis, in any order. Dates may be absent. Labelled
        data bring their own.
    start_month : int, default 1
        The month in which a year starts: 10 for the US water year.
    end_month : int, optional
        The last month of a season. By default the year is whole.
    days : int, optional
        Take means over this many days first. A mean needs all its values, and belongs to the
        year of its last day.
    min_coverage : float, default 0.9
        A year is left out unless this share of its time steps have a value (or a whole mean).
        The step is the median interval of `time`. Use 0 for a record of irregular events.
    {batch}

    Returns
    -------
    AnnualSeries

    Examples
    --------
    >>> time = np.arange("2000-10-01", "2002-10-02", dtype="datetime64[D]")
    >>> annual = hc.frequency.annual_maxima(np.arange(time.size), time, start_month=10)
    >>> annual.values, annual.left_out
    (array([364., 729.,  nan]), array([2003]))
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return extremes(True, series, time, start_month, end_month, days, min_coverage, errors)


@batched
def annual_minima(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    start_month: int = 1,
    end_month: int | None = None,
    days: int | None = None,
    min_coverage: float = 0.9,
    axis: int = 0,
    dim: str | None = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> AnnualSeries:
    """Take the smallest value of each year, water year or season.

    Parameters
    ----------
    x, time, start_month, end_month, days, min_coverage
        As in `annual_maxima`. The series for 7Q10 has ``days=7``, and in the US ``start_month=4``.
    {batch}

    Returns
    -------
    AnnualSeries

    Examples
    --------
    >>> time = np.arange("2000-04-01", "2002-04-01", dtype="datetime64[D]")
    >>> hc.frequency.annual_minima(np.arange(time.size), time, start_month=4, days=7).values
    array([  3., 362.])
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return extremes(False, series, time, start_month, end_month, days, min_coverage, errors)
