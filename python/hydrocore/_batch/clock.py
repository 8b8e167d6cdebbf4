"""The equal steps on which a series' times lie, which give its lags, seasons and coming dates."""

from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.declared import storable
from hydrocore._base.outputs import Moments
from hydrocore._base.typing import Floats, Indices
from hydrocore._batch.text_dates import spelt_dates
from hydrocore._batch.times import DAY, YEAR, Calendar, Times, dates_of, month_starts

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
    into_span: int = 0
    """The usual number of months from the start of a step to its value."""
    parts: Indices | None = None
    """For several values a month, the second in the month of each."""
    grain: int = 1
    """The times are whole multiples of this many seconds."""
    listed: tuple[int, Indices] | None = None
    """The steps in a year, week or day, and which of them are ever listed, if only some are."""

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
        if times.calendar is not None and self.parts is not None:
            at = _in_months(times.calendar, self.parts) + 0 * times.numbers
            return np.asarray(np.rint((at - origins) / self.step))
        if times.calendar is not None and self.unit == "month":
            return np.asarray((times.calendar.months - origins) // self.step + 0 * times.numbers)
        return np.asarray(np.rint((times.numbers - origins) / self.step))

    def cycle_ticks(self, times: Times, owners: Any, period: float) -> Floats:
        """Return the steps of these times, as `in_cycle` counts them."""
        return self.in_cycle(self.ticks(times, owners), owners, period)

    def in_cycle(self, ticks: Any, owners: Any, period: float) -> Floats:
        """Recount steps so that their remainder by the period is the season.

        A leap day repeats a step. Steps that are never listed are passed over, and are NaN.
        """
        if self.listed is None:
            start = self.from_epoch(0, owners, period)
            return np.asarray(self.from_epoch(ticks, owners, period) - start)
        length, listed = self.listed
        ranks = np.full(length, np.nan)
        ranks[listed] = np.arange(listed.size)

        def counted(steps: Any) -> Any:
            cycles, places = np.divmod(self.from_epoch(steps, owners, length), length)
            return cycles * listed.size + ranks[np.nan_to_num(places).astype(np.int64)]

        return np.asarray(counted(ticks) - counted(0))

    def from_epoch(self, ticks: Any, owners: Any, period: float) -> Any:
        """Count steps from an origin that all groups share; a cycle of 365 skips leap days."""
        origins = self.origins[owners]
        steps = np.floor(origins / self.step + 1e-6) + ticks
        if (self.unit, self.step, period, self.model) != ("second", DAY, 365, None):
            return steps
        return steps - _leap_days(origins + DAY * np.nan_to_num(ticks))

    def moments(self, ticks: Indices) -> Moments | None:
        """Return the times of these steps, whose last axis is that of the groups."""
        if self.unit == "position":
            return None
        at = self.origins + ticks * self.step
        if self.unit == "number":
            return Moments(at.astype(np.int64) if (at == np.rint(at)).all() else at)
        seconds = self.grain * np.rint(at / self.grain).astype(np.int64)
        if self.parts is not None:
            months, part = np.divmod(np.rint(at / self.step).astype(np.int64), self.parts.size)
            seconds = month_starts(months, self.model) + self.parts[part]
        elif self.unit == "month":
            start, end = (month_starts(seconds + self.into_span + k, self.model) for k in (0, 1))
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


def _in_months(calendar: Calendar, parts: Indices) -> Floats:
    """Return each date as a month and a fraction, which tells the part that it falls in."""
    into = calendar.seconds - calendar.month_start(calendar.months)
    return np.asarray(calendar.months + (np.searchsorted(parts, into, "right") - 1) / parts.size)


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


def _by_parts_of_months(known: _Sorted) -> Clock | None:
    """Find half-months, or ten-day or five-day periods, which start on fixed days of the month."""
    calendar = known.times.calendar
    if calendar is None or not (steps := known.steps(calendar.seconds)).size:
        return None
    if steps.min() < 3 * DAY or not (steps % steps.min()).any():
        return None
    parts = np.unique(calendar.seconds - calendar.month_start(calendar.months))
    shares = np.diff(parts, append=parts[0] + _MONTH) * parts.size / _MONTH
    if parts.size < 2 or parts[-1] >= 28 * DAY or np.abs(shares - 1).max() > _SLACK:
        return None
    return known.clock("month", 1 / parts.size, _in_months(calendar, parts), parts=parts)


def _by_equal_steps(known: _Sorted, step: float) -> Clock | None:
    values, calendar = known.times.numbers, known.times.calendar
    steps = known.steps(values)
    if steps.sum() / step > _MOST_STEPS_A_VALUE * values.size:
        return None
    if (steps % step).any():
        step = steps[np.abs(steps / step - 1) < _SLACK].mean()
        step = float(steps.sum() / np.rint(steps / step).sum())
    universal = calendar is not None and calendar.offsets is not None
    unit, grain = ("second", 1 if (values % DAY).any() else DAY) if calendar else ("number", 1)
    clock = known.clock(unit, step, values, universal=universal, grain=grain)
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
    if not clocks:
        return None
    clock = min(clocks, key=lambda clock: int(clock.lengths.sum()))
    # Several months may serve as the start, so a step's date is put where the values usually are.
    into_span = (calendar.months - clock.origins[known.owners]).astype(np.int64) % months
    into_month = calendar.seconds - calendar.month_start(calendar.months)
    return clock._replace(into_span=_lower_median(into_span), into_month=_lower_median(into_month))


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


def _spell_dates(numbers: Floats) -> bool:
    """Say whether numbers such as 198712 and 198801 are surely dates, whose steps they hide."""
    return numbers.size > 12 and spelt_dates(numbers) is not None and bool(np.ptp(numbers) > 31)


def find_clock(times: Times, owners: Indices, groups: int) -> tuple[Clock | None, bool]:
    """Find the steps of a list of times, if they keep to any. Also say whether a time repeats."""
    known, repeats = _sorted(times, owners, groups)
    steps = known.steps(known.times.numbers)
    if not steps.size or (times.calendar is None and _spell_dates(known.times.numbers)):
        return None, repeats
    usual, least = _lower_median(steps), steps.min().item()
    clock = _by_day_of_month(known) if least > 27 * DAY else None
    clock = clock or _by_parts_of_months(known) or _by_equal_steps(known, usual)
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
