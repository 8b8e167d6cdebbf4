"""The equal steps on which a series' times lie, which give its lags, seasons and coming dates."""

from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.declared import storable
from hydrocore._base.outputs import Moments
from hydrocore._base.typing import Floats, Indices
from hydrocore._batch.times import DAY, YEAR, Times, dates_of, month_starts

_MONTH = YEAR / 12
_SLACK = 0.3  # of a step: ten-day periods and decimal years are not quite even
_SPARSEST = 5  # the usual interval may be this many steps, if every interval is whole steps
_MOST_STEPS_A_VALUE = 1000


@storable
class Clock(NamedTuple):
    """Step k of a group is at its origin + k step, in numbers, seconds, months or positions."""

    unit: str
    step: float
    origins: Floats
    lengths: Indices
    """The number of steps from each group's first time to its last."""
    into_month: int = 0
    """In seconds; if negative, back from the start of the month after."""
    model: str | None = None
    universal: bool = False

    @property
    def dated(self) -> bool:
        """Whether the times are dates."""
        return self.unit in ("second", "month")

    def ticks(self, times: Times, owners: Any) -> Floats:
        """Return the step of each time, given the number of its group; NaN for a missing one."""
        if self.dated != (times.calendar is not None):
            kinds = ("numbers", "dates")
            raise ValueError(f"the times must be {kinds[self.dated]}, as those of the data were")
        origins = self.origins[owners]
        if times.calendar is not None and self.unit == "month":
            return np.asarray((times.calendar.months - origins) // self.step + 0 * times.numbers)
        return np.asarray(np.rint((times.numbers - origins) / self.step))

    def cycle_ticks(self, times: Times, owners: Any, period: int) -> Floats:
        """Return steps whose remainder by the period is the season; a leap day repeats one."""
        ticks = self.ticks(times, owners)
        if (self.unit, self.step, period, self.model) != ("second", DAY, 365, None):
            return ticks
        origins = self.origins[owners]
        return np.asarray(
            ticks - _leap_days(origins + DAY * np.nan_to_num(ticks)) + _leap_days(origins)
        )

    def moments(self, ticks: Indices) -> Moments | None:
        """Return the times of these steps, whose last axis is that of the groups."""
        if self.unit == "position":
            return None
        at = self.origins + ticks * self.step
        if self.unit == "number":
            return Moments(at.astype(np.int64) if (at == np.rint(at)).all() else at)
        seconds = np.rint(at).astype(np.int64)
        if self.unit == "month":
            start, end = (month_starts(seconds + k, self.model) for k in (0, 1))
            into = self.into_month
            seconds = end + into if into < 0 else np.minimum(start + into, end - DAY + into % DAY)
        return Moments(dates_of(seconds, self.model), self.universal)

    def ahead(self, steps: int, grouped: bool) -> Moments | None:
        """Return the times of the steps after the data; with groups, a column for each."""
        found = self.moments(self.lengths + np.arange(steps)[:, None])
        return found if grouped or found is None else found._replace(values=found.values[:, 0])


def position_clock(lengths: Indices) -> Clock:
    """Return the clock of series that have no times."""
    return Clock("position", 1, np.zeros(lengths.size), lengths)


def _leap_days(seconds: Any) -> Any:
    """Count each 29 February up to a moment, itself included."""
    march = np.asarray(seconds + DAY, np.int64).astype("M8[s]").astype("M8[M]").astype(np.int64)
    year = (march - 2) // 12 + 1970
    return year // 4 - year // 100 + year // 400


class _Sorted(NamedTuple):
    """Distinct times, in order within each group."""

    times: Times
    owners: Indices
    groups: int

    def steps(self, values: Any) -> Any:
        return np.diff(values)[self.owners[1:] == self.owners[:-1]]

    def clock(self, unit: str, step: float, values: Any, **more: Any) -> Clock:
        origins, lengths = np.zeros(self.groups), np.zeros(self.groups, np.int64)
        origins[self.owners[::-1]] = values[::-1]
        model = self.times.calendar and self.times.calendar.model
        clock = Clock(unit, step, origins, lengths, model=model or None, **more)
        lengths[self.owners] = clock.ticks(self.times, self.owners) + 1
        return clock


def _lower_median(values: Any) -> Any:
    return np.sort(values)[(values.size - 1) // 2].item()


def _by_day_of_month(known: _Sorted) -> Clock | None:
    """Find months, quarters or years that each have their value on much the same day."""
    calendar = known.times.calendar
    if calendar is None or not (months := known.steps(calendar.months)).all():
        return None
    into = calendar.seconds - calendar.month_start(calendar.months)
    back = calendar.seconds - calendar.month_start(calendar.months + 1)
    if not np.ptp(back):
        into = back
    elif np.ptp(into) > 2 * DAY:
        return None
    step = int(np.gcd.reduce(months))
    return known.clock("month", step, calendar.months, into_month=_lower_median(into))


def _by_equal_steps(known: _Sorted, step: float) -> Clock | None:
    values, calendar = known.times.numbers, known.times.calendar
    steps = known.steps(values)
    if steps.sum() / step > _MOST_STEPS_A_VALUE * values.size:
        return None
    if (steps % step).any():
        step = steps[np.abs(steps / step - 1) < _SLACK].mean()
        step = float(steps.sum() / np.rint(steps / step).sum())
    universal = calendar is not None and calendar.offsets is not None
    clock = known.clock("second" if calendar else "number", step, values, universal=universal)
    exact = (values - clock.origins[known.owners]) / step
    ticks = np.rint(exact)
    return clock if np.abs(exact - ticks).max() < _SLACK and known.steps(ticks).all() else None


def _by_spans_of_months(known: _Sorted, months: int) -> Clock | None:
    """Find one value a month or year on any day of it, as a water year's peak is."""
    calendar = known.times.calendar
    if calendar is None:
        return None
    starts = ((calendar.months - shift) // months * months + shift for shift in range(months))
    clocks = [known.clock("month", months, each) for each in starts if known.steps(each).all()]
    return min(clocks, key=lambda clock: int(clock.lengths.sum()), default=None)


def _sorted(times: Times, owners: Indices, groups: int) -> tuple[_Sorted, bool]:
    values = times.numbers
    if np.isinf(values).any():
        values = np.where(np.isinf(values), np.nan, values)
    if groups == 1 and (values[1:] > values[:-1]).all() and not np.isnan(values[:1]).any():
        return _Sorted(times, owners, groups), False
    order = np.lexsort((values, owners))
    order = order[~np.isnan(values[order])]
    again = np.append(False, (np.diff(values[order]) == 0) & (np.diff(owners[order]) == 0))
    order = order[~again[: order.size]]
    return _Sorted(times.taken(order), owners[order], groups), bool(again.any())


def find_clock(times: Times, owners: Indices, groups: int) -> tuple[Clock | None, bool]:
    """Find the steps of a list of times, if they keep to any. Also say whether a time repeats."""
    known, repeats = _sorted(times, owners, groups)
    steps = known.steps(known.times.numbers)
    if not steps.size:
        return None, repeats
    usual, least = _lower_median(steps), steps.min().item()
    clock = _by_day_of_month(known) if least > 27 * DAY else None
    clock = clock or _by_equal_steps(known, usual)
    if clock is None and usual <= _SPARSEST * least and not (steps % least).any():
        clock = _by_equal_steps(known, least)
    for months in (1, 3, 12):
        if clock is None and abs(usual / (months * _MONTH) - 1) < 0.25:
            clock = _by_spans_of_months(known, months)
    return clock, repeats


def month_clock(times: Times, owners: Indices, groups: int, months: int) -> Clock:
    """Return the clock of calendar months, or quarters and so on, however many dates each has."""
    known = _sorted(times, owners, groups)[0]
    assert known.times.calendar is not None
    return known.clock("month", months, known.times.calendar.months // months * months)
