"""Independent peaks over a threshold."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import days_in, float_array, fraction, real_number
from hydrocore._base.declared import result
from hydrocore._base.origin import PEAKS
from hydrocore._base.outputs import Axis, axis_labels, declared, output
from hydrocore._base.roles import LEVEL_PER_SERIES, PER_SERIES, SEQUENCE_TIMES, SERIES
from hydrocore._base.status import CAUSES, check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries, Span
from hydrocore._base.units import DATA, YEARS
from hydrocore._batch.calls import batched
from hydrocore._batch.members import gives
from hydrocore._batch.result import STATUS, WithStatus
from hydrocore._batch.series import as_series
from hydrocore._batch.timeline import Timeline, timeline
from hydrocore._batch.times import DAY, dates_at
from hydrocore._distributions.outputs import RATE

_PEAK = Axis("peak", start=1, ragged=True)
_LONGEST_DRY_SPELL = 60 * DAY
_MOST_LEFT_OUT = 0.25


@result
class PeaksOverThreshold(WithStatus):
    """A partial-duration series. `hc.fit` takes its threshold and its rate from it.

    Attributes
    ----------
    values, dates : ndarray
        Shape ``(most peaks,) + batch shape``, in order of time, padded with NaN and NaT.
    n : int or ndarray
        The number of peaks.
    threshold : float or ndarray
    years : float or ndarray
        The length of the record, without its gaps.
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    values: Floats = output("peak", _PEAK, units=DATA, attrs=lambda _: PEAKS.as_attrs())
    dates: NDArray[Any] = output("date of the peak", _PEAK)
    n: PerSeries = output("number of peaks")
    threshold: PerSeries = output("threshold", units=DATA)
    years: PerSeries = output("length of the record", units=YEARS)
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()

    _ARRAY = "values"
    _origin = PEAKS

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def __repr__(self) -> str:
        if self.values.ndim > 1:
            return f"PeaksOverThreshold(shape={self.values.shape})"
        return f"PeaksOverThreshold(n={self.n}, threshold={self.threshold:g}, rate={self.rate:.4g})"

    @property
    @gives(RATE)
    def rate(self) -> PerSeries:
        """The mean number of peaks a year."""
        with np.errstate(invalid="ignore"):
            return per_series(np.where(self.status, np.nan, np.divide(self.n, self.years)))


def _check_listing(record: Timeline) -> None:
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
            "dry, the record is longer than the time that has values; give years=, or list them: "
            "as 0 if dry, and as NaN if not measured"
        )


@batched(x=SERIES, time=SEQUENCE_TIMES, threshold=LEVEL_PER_SERIES, years=PER_SERIES)
def peaks_over_threshold(
    x: ArrayLike,
    time: ArrayLike | None = None,
    threshold: ArrayLike | None = None,
    *,
    separation: Span = 0,
    trough: float | None = None,
    decluster: bool = True,
    years: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> PeaksOverThreshold:
    """Find the independent peaks above a threshold, and their rate a year.

    Two peaks are independent if the flow falls far enough between them, or is missing for over a
    week, and they are far enough apart. Of peaks that are not, the largest is kept.

    Parameters
    ----------
    x : array_like
        One record, or an array of them.
    time : array_like
        The date of each position on the sample axis. Labelled data bring their own.
    threshold : array_like
        One value, or one for each series. A peak is strictly above it.
    separation : float or timedelta, default 0
        The least time between peaks; a number is days.
    trough : float, optional
        The flow must fall to this share of the smaller peak; the US Water Resources Council (1976)
        used 0.75. By default it must fall to the threshold.
    decluster : bool, default True
        If False, every value above the threshold is a peak.
    years : array_like, optional
        The length of the record. By default it is the time that has values, which takes gaps to be
        like the rest. Give it for a gauge that runs only in the flood season, at uneven steps, or
        whose dry steps are not listed.
    {batch}

    Returns
    -------
    PeaksOverThreshold

    Examples
    --------
    >>> time = np.arange("2000-01-01", "2000-01-10", dtype="datetime64[D]")
    >>> flow = [1, 8, 9, 2, 7, 1, 1, 1, 6]
    >>> hc.frequency.peaks_over_threshold(flow, time, 5, separation=3).values
    array([9., 6.])
    """
    check_errors(errors)
    if threshold is None:
        raise TypeError("peaks_over_threshold needs threshold=")
    series = as_series(x, axis, groups, nan_policy, workers)
    threshold = float_array("threshold", threshold).copy()
    gap = real_number("separation", days_in("separation", separation), least=0) * DAY
    share = np.nan if trough is None else fraction("trough", trough)
    if not decluster and (gap or trough is not None):
        raise ValueError("separation and trough need decluster=True")
    record = timeline(series, time, "years=" if years is None else None)
    grouping, _, calendar, step = record
    if years is None:
        _check_listing(record)
    arguments = (
        series._replace(grouping=grouping),
        threshold,
        calendar.seconds,
        decluster,
        gap,
        share,
        7 * DAY + step,
    )
    most = int(_core.threshold_peaks(*arguments, room=0).count.max(initial=0))
    out = _core.threshold_peaks(*arguments, room=most)
    n, codes, count, values, places = out.n, out.status, out.count, out.values, out.places
    places += grouping.starts.reshape((-1,) + (1,) * (n.ndim - 1))
    if series.grouping is None:
        n, codes, count = n[0, ...], codes[0, ...], count[0, ...]
        values, places = values[:, 0], places[:, 0]
    length = n * (step / calendar.year) if years is None else float_array("years", years).copy()
    if years is not None and not np.all(length > 0):
        raise ValueError("years must be positive")
    report(codes, errors, nan_policy, "peaks_over_threshold", CAUSES.__getitem__)
    return PeaksOverThreshold(
        values=values,
        dates=dates_at(calendar, places),
        n=per_series(count.astype(np.int64)),
        threshold=per_series(np.broadcast_to(threshold, n.shape)),
        years=per_series(np.broadcast_to(length, n.shape)),
        status=statuses(codes),
        groups=series.labels,
    )
