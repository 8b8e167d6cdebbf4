"""The months, years or seasons of a dated record, each a span of its values."""

from typing import Any, NamedTuple

import numpy as np

from hydrocore import _core
from hydrocore._base.arguments import whole_number
from hydrocore._base.status import Status, first_failure, warn
from hydrocore._base.typing import Codes, Floats, Indices
from hydrocore._batch.alignment import along_axis, floats_of, gaps_of
from hydrocore._batch.grouping import Grouping
from hydrocore._batch.series import Series
from hydrocore._batch.timeline import Timeline
from hydrocore._batch.times import DAY, dates_of, month_starts

_MONTHLY_STEPS = (28 * DAY, 31 * DAY)
_CODES = (-999, -999.9, -999.99, -9999, -9999.9, -99999, -999999)


def months_of_year(start_month: int, end_month: int | None) -> tuple[int, int]:
    """Return a year's first month, from 0, and its number of months."""
    first = whole_number("start_month", start_month, 1, 12) - 1
    if end_month is None:
        return first, 12
    return first, (whole_number("end_month", end_month, 1, 12) - 1 - first) % 12 + 1


def is_monthly(record: Timeline) -> bool:
    """Say whether a record has one value a month. A coarser one is refused."""
    if record.step < _MONTHLY_STEPS[0]:
        return False
    repeats = (np.diff(record.calendar.months) == 0) & (np.diff(record.group_of) == 0)
    if record.step > _MONTHLY_STEPS[1] or repeats.any():
        raise ValueError(
            f"time must have one date a month, or finer equal steps; its usual step is "
            f"{record.step / DAY:.3g} days"
        )
    return True


class Periods(NamedTuple):
    """Every period from the first to the last. The spans are by period, and then by group."""

    record: Timeline
    begins: Indices
    """The first month of each, counted from January of year 0."""
    months: int
    starts: Indices
    stops: Indices

    @property
    def years(self) -> Indices:
        """The calendar year in which each ends."""
        return (self.begins + self.months - 1) // 12

    @property
    def seconds(self) -> Indices:
        """The length of each."""
        start_of = self.record.calendar.month_start
        return start_of(self.begins + self.months) - start_of(self.begins)

    @property
    def first_days(self) -> Any:
        """The date on which each begins."""
        model = self.record.calendar.model
        return dates_of(month_starts(self.begins, model), model)

    def leads(self, most: int) -> Indices:
        """Return how many of its group's values come before each span, up to this many."""
        return np.asarray(np.minimum(most, self.starts - self.record.grouping.starts))

    def spans(self, leads: Any = 0) -> Grouping:
        """Make each period of each group a series, with some values before it."""
        starts = (self.starts - leads).ravel()
        return Grouping(
            np.empty(starts.size), starts, self.stops.ravel() - starts, self.record.grouping.order
        )

    def laid_out(self, values: Any, series: Series) -> Any:
        """Give a result of the core for the spans the shape (period,) + batch shape."""
        return values.reshape(self.begins.size, *series.batch_shape)


def periods_of(record: Timeline, first: int, months: int, every: int = 12) -> Periods:
    """Find the periods of so many months that begin at a month, and again after `every`."""
    cycle, month = np.divmod(record.calendar.months - first, every)
    seen = cycle[month < months]
    begins = every * (np.arange(seen.min(), seen.max() + 1) if seen.size else seen) + first
    # Each period of each group is one span of the table, found by a key that sorts as it does.
    keys = (record.group_of << 32) + record.calendar.months
    group_keys = np.arange(record.grouping.labels.size) << 32
    starts, stops = (
        np.searchsorted(keys, edges[:, None] + group_keys) for edges in (begins, begins + months)
    )
    return Periods(record, begins, months, starts, stops)


def ticks_of(record: Timeline) -> Indices:
    """Count the time steps to each value."""
    seconds = record.calendar.seconds
    return np.rint((seconds - seconds[:1]) / record.step).astype(np.int64)


def expected_steps(periods: Periods, ndim: int) -> Floats:
    """Return the number of steps in each period, on the first of so many axes."""
    steps = periods.seconds / periods.record.step
    if is_monthly(periods.record):
        steps = np.full(steps.shape, float(periods.months))
    return steps.reshape(-1, *[1] * (ndim - 1))


def covered(codes: Codes, coverage: Floats, least: float) -> Codes:
    """Give `TOO_FEW` to the periods that lack too many values."""
    return first_failure([codes > 0, coverage < least - 1e-12], [codes, Status.TOO_FEW])


def warn_of_codes(least: Floats) -> None:
    """Warn if one of these minima is a usual code for a missing value."""
    low = np.asarray(least)[least <= -999]
    if np.isclose(low[:, None], _CODES, rtol=1e-7).any():
        warn(
            "x has a value such as -999, which is taken as data; replace codes by NaN", UserWarning
        )


class Summed(NamedTuple):
    """For each period, with NaN unless its status is `OK`."""

    mean: Floats
    total: Floats
    """As if the steps that have no value had the mean."""
    least: Floats
    coverage: Floats
    status: Codes


def summed(series: Series, periods: Periods, min_coverage: float) -> Summed:
    """Add up each period. The mean of monthly values allows for the lengths of the months."""
    spans, record = periods.spans(), periods.record

    def sums(own: Series) -> list[Any]:
        out = _core.sum_values(own._replace(grouping=spans))
        return [
            periods.laid_out(each, series) for each in (out.total, out.least, out.n, out.status)
        ]

    total, least, n, codes = sums(series)
    expected = expected_steps(periods, total.ndim)
    codes = covered(codes, n / expected, min_coverage)
    with np.errstate(all="ignore"):
        mean, total = total / n, total * (expected / n)
        if periods.months > 1 and is_monthly(record):
            months, days = record.calendar.months, np.empty(record.group_of.size)
            lengths = record.calendar.month_start(months + 1) - record.calendar.month_start(months)
            days[slice(None) if spans.order is None else spans.order] = lengths / DAY
            weights = np.where(gaps_of(series), np.nan, along_axis(days, series))
            weighted, whole = (
                sums(series._replace(values=each, mask=None))[0]
                for each in (weights * floats_of(series), weights)
            )
            mean = weighted / whole
    codes = first_failure(
        [codes > 0, np.isinf(total) | np.isinf(mean)], [codes, Status.NO_SOLUTION]
    )
    mean, total = (np.where(codes, np.nan, each) for each in (mean, total))
    return Summed(mean, total, least, np.minimum(n / expected, 1), codes)
