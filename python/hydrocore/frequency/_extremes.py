"""The extreme of each year of a record that is in memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore import _core
from hydrocore._base.arguments import days_in, fraction, whole_number
from hydrocore._base.declared import result
from hydrocore._base.origin import Origin
from hydrocore._base.outputs import WHOLE, Axis, axis_labels, output, setting
from hydrocore._base.status import CAUSES, Status, check_errors, report
from hydrocore._base.typing import Codes, Errors, Floats, Indices
from hydrocore._base.units import DATA
from hydrocore._batch.members import gives
from hydrocore._batch.periods import months_of_year, periods_of, ticks_of
from hydrocore._batch.result import AsArray, WithStatus
from hydrocore._batch.series import Series
from hydrocore._batch.timeline import timeline
from hydrocore._batch.times import DAY, dates_at

_YEAR = Axis("year", lambda annual: annual.years)


@result
class AnnualSeries(WithStatus, AsArray):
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

    years: Indices = axis_labels(_YEAR)
    values: Floats = output(
        "annual extreme",
        _YEAR,
        units=DATA,
        attrs=lambda annual: annual._origin.as_attrs() if annual._origin else {},
    )
    dates: NDArray[Any] = output("date of the extreme", _YEAR)
    coverage: Floats = output("share of the year that has values", _YEAR)
    status: Codes = output("status", _YEAR, flags=Status)
    groups: NDArray[Any] | None = axis_labels()
    _origin: Origin | None = setting(default=None, kw_only=True)

    def __len__(self) -> int:
        return len(self.years)

    def __repr__(self) -> str:
        span = f"{self.years[0]} to {self.years[-1]}" if len(self) else "no years"
        return f"AnnualSeries({span}, shape={self.values.shape}, left_out={self.left_out.tolist()})"

    @property
    @gives(WHOLE)
    def left_out(self) -> Indices:
        """The years that have no value, in at least one series."""
        return self.years[np.any(self.status != Status.OK, axis=tuple(range(1, self.status.ndim)))]


def step_remedy(min_coverage: float, days: Any) -> str | None:
    """Say what to do about uneven steps, if they matter."""
    return "min_coverage=0 and no days=" if min_coverage or days else None


def extremes(
    largest: bool,
    series: Series,
    time: Any,
    start_month: int,
    end_month: int | None,
    days: Any,
    min_coverage: float,
    errors: Errors,
    known_step: int | None = None,
) -> AnnualSeries:
    """Carry out `annual_maxima` or `annual_minima`. A piece of a record is told its step."""
    check_errors(errors)
    first, length = months_of_year(start_month, end_month)
    days = None if days is None else whole_number("days", days_in("days", days), 1, 366)
    min_coverage = fraction("min_coverage", min_coverage, closed=True)
    record = timeline(series, time, None if known_step else step_remedy(min_coverage, days))
    record = record._replace(step=known_step or record.step)
    grouping, group_of, calendar, step = record
    window, rest = (1, 0) if days is None else divmod(days * DAY, step)
    if rest:
        raise ValueError(f"days must be a whole number of the record's steps of {step} seconds")

    years = periods_of(record, first, length)
    begins, starts, leads = years.begins, years.starts, years.leads(window - 1)
    spans, ticks = years.spans(leads), ticks_of(record)
    out = _core.period_extremes(
        series._replace(grouping=spans), largest, window, leads.ravel(), ticks
    )

    outer = starts.shape if series.grouping else begins.shape
    shape = outer + out.status.shape[1:]
    codes = out.status.reshape(shape)
    values, places, counts = (row.reshape(shape) for row in (out.values, out.places, out.windows))
    expected = years.seconds / step
    expected = expected.reshape((-1,) + (1,) * (counts.ndim - 1))
    possible = expected
    if length < 12 and window > 1:
        # A gauge may run for the season alone. Its first means are then not missing.
        earliest = (
            np.rint((calendar.month_start(begins) - calendar.seconds[:1]) / step) - window + 1
        )
        in_time, group_keys = (group_of << 40) + ticks, np.arange(grouping.labels.size) << 40
        firsts = np.searchsorted(in_time, group_keys + earliest.astype(np.int64)[:, None])
        before = spans._replace(
            starts=firsts.ravel(), lengths=np.maximum(starts - firsts, 0).ravel()
        )
        lead = _core.period_extremes(
            series._replace(grouping=before), largest, 1, 0 * leads.ravel(), ticks
        )
        possible = np.maximum(expected - (window - 1) + lead.n.reshape(shape), 1)
    enough = (counts / possible >= min_coverage) & (counts > 0)
    coverage = np.divide(counts, expected, out=counts)
    coverage[coverage > 1] = 1
    incomplete = (codes == Status.TOO_FEW) | ((codes == Status.OK) & ~enough)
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
        years.years,
        values,
        dates_at(calendar, places),
        coverage,
        codes,
        series.labels,
        _origin=Origin("maxima" if largest else "minima", days),
    )
