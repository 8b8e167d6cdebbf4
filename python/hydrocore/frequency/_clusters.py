"""Records in order of time, and the rules by which their exceedances fall into clusters."""

from typing import Any, Literal, NamedTuple

import numpy as np

from hydrocore import _core
from hydrocore._base.arguments import check_choice, whole_number
from hydrocore._base.origin import Tail
from hydrocore._base.status import warn
from hydrocore._base.typing import Floats
from hydrocore._batch.series import Series
from hydrocore._batch.spacing import times_along
from hydrocore._batch.timeline import Timeline, order_in_time, timeline
from hydrocore._batch.times import DAY

Run = int | Literal["intervals"] | None
_LONGEST_DRY_SPELL = 60 * DAY
_MOST_LEFT_OUT = 0.25
_LONGEST_GAP = 7 * DAY


class Sequenced(NamedTuple):
    """Series whose groups run in order of time. One that had no groups now has one."""

    series: Series
    had_groups: bool
    timeline: Timeline | None

    def rules(
        self,
        tail: Tail = "upper",
        decluster: bool = True,
        separation: float = 0.0,
        trough: float = np.nan,
        run: Run = None,
    ) -> Any:
        """Return the rules for peaks, as the core takes them."""
        check_choice("tail", tail, ("upper", "lower"))
        if isinstance(run, str):
            check_choice("run, as a name,", run, ("intervals",))
            run = _core.run_by_intervals
        elif run is not None:
            run = whole_number("run", run, 0, 2**31)
        times, longest_gap = np.zeros(self.series.values.shape[self.series.axis]), np.inf
        if self.timeline is not None:
            times, longest_gap = self.timeline.calendar.seconds, _LONGEST_GAP + self.timeline.step  # type: ignore[assignment]
        sign = 1 if tail == "upper" else -1
        return sign, times, decluster, separation, trough, run, longest_gap

    def by_series(self, values: Any) -> Any:
        """Give a result of the core the batch shape that the caller expects."""
        return values if self.had_groups else values[0, ...]


def dated(series: Series, time: Any, remedy: str | None) -> Sequenced:
    """Put series in the order of their dates. With a `remedy`, uneven steps are refused."""
    record = timeline(series, time, remedy)
    return Sequenced(series._replace(grouping=record.grouping), series.grouping is not None, record)


def in_sequence(series: Series, time: Any, remedy: str | None) -> Sequenced:
    """Do the same for series whose times are numbers, or that have none."""
    times = None if time is None else times_along(series, time)
    if times is not None and times.calendar is not None:
        return dated(series, times, remedy)
    numbers = np.arange(series.values.shape[series.axis]) if times is None else times.numbers
    grouping = order_in_time(series, numbers)[0]
    return Sequenced(series._replace(grouping=grouping), series.grouping is not None, None)


def find_peaks(record: Sequenced, threshold: Floats, rules: Any) -> "_core._Peaks":
    """Find the peaks. Their places are counted through all the groups, in order of time."""
    most = int(_core.threshold_peaks(record.series, threshold, rules, 0).count.max(initial=0))
    out = _core.threshold_peaks(record.series, threshold, rules, most)
    assert record.series.grouping is not None
    out.places += record.series.grouping.starts.reshape((-1,) + (1,) * (out.n.ndim - 1))
    return out


def check_listing(record: Timeline, remedy: str) -> None:
    """Refuse to count the years of a record that may list only its wet steps."""
    steps, owners = np.diff(record.calendar.seconds), record.group_of[1:]
    short = (
        (steps > 1.5 * record.step)
        & (steps < _LONGEST_DRY_SPELL)
        & (owners == record.group_of[:-1])
    )
    lengths = record.grouping.lengths
    absent = np.bincount(owners[short], steps[short] / record.step - 1, lengths.size)
    shares = absent / np.maximum(absent + lengths, 1)
    if (shares[np.bincount(owners[short], minlength=lengths.size) > 20] > _MOST_LEFT_OUT).any():
        raise ValueError(
            f"{shares.max():.0%} of the time steps are absent, in many short spells. If they were "
            f"dry, the record is longer than the time that has values; give {remedy}, or list "
            "them: as 0 if dry, and as NaN if not measured"
        )


def check_seasons(record: Timeline, remedy: str) -> None:
    """Warn if a record lists the same few months every year, as its years are then miscounted."""
    groups, months = record.grouping.labels.size, record.calendar.months
    listed = np.bincount(np.unique(record.group_of * 12 + months % 12) // 12, minlength=groups)
    years = np.bincount(np.unique((record.group_of << 32) + months // 12) >> 32, minlength=groups)
    if record.step < _LONGEST_GAP and np.any((listed <= 10) & (years > 3)):
        warn(
            "the record lacks the same months every year, and they are taken to be like the rest; "
            f"for a gauge that runs in the flood season alone, give {remedy}",
            UserWarning,
        )
