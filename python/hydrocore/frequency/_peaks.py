"""Independent peaks over a threshold."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import days_in, float_array, fraction, real_number
from hydrocore._base.declared import result
from hydrocore._base.origin import PEAKS, TROUGHS, Origin, Tail
from hydrocore._base.outputs import Axis, axis_labels, declared, output, setting
from hydrocore._base.roles import LEVEL_PER_SERIES, PER_SERIES, SEQUENCE_TIMES, SERIES
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries, Span
from hydrocore._base.units import DATA, YEARS
from hydrocore._batch.calls import batched
from hydrocore._batch.members import derived, gives
from hydrocore._batch.result import STATUS, AsArray, WithStatus
from hydrocore._batch.series import as_series
from hydrocore._batch.times import DAY, dates_at
from hydrocore._distributions.outputs import RATE
from hydrocore.frequency._clusters import (
    Run,
    Sequenced,
    check_listing,
    check_seasons,
    dated,
    find_peaks,
)

_PEAK = Axis("peak", start=1, ragged=True)
_BETWEEN_EXTREMES = (1.0, -1.0)  # the plotting position of NumPy's quantiles
_CAUSES = CAUSES | {
    Status.NO_SOLUTION: "no threshold leaves so many independent peaks a year; ask for fewer"
}


@result
class PeaksOverThreshold(WithStatus, AsArray):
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
    tail : str
        "lower" for peaks below the threshold.
    """

    values: Floats = output("peak", _PEAK, units=DATA, attrs=lambda peaks: peaks._origin.as_attrs())
    dates: NDArray[Any] = output("date of the peak", _PEAK)
    n: PerSeries = output("number of peaks")
    threshold: PerSeries = output("threshold", units=DATA)
    years: PerSeries = output("length of the record", units=YEARS)
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()
    tail: str = setting(default="upper")

    @property
    def _origin(self) -> Origin:
        return PEAKS if self.tail == "upper" else TROUGHS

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

    @property
    @derived()
    def excesses(self) -> "PeaksOverThreshold":
        """The distance of each peak beyond the threshold, as peaks over a threshold of 0."""
        distances = np.abs(self.values - self.threshold)
        zero = per_series(np.asarray(0 * self.threshold))
        return replace(self, values=distances, threshold=zero, tail="upper")


def _threshold_of(
    record: Sequenced, rules: Any, quantile: Any, per_year: Any, years: Any
) -> tuple[Floats, Any]:
    """Find the threshold that a quantile or a rate stands for, and say where there is none."""
    if quantile is not None:
        share = float_array("quantile", quantile)
        if np.any((share <= 0) | (share >= 1)):
            raise ValueError("quantile must lie between 0 and 1, as 0.99 does")
        return _core.sample_quantiles(record.series, [share], _BETWEEN_EXTREMES).values[0], False
    rate = float_array("per_year", per_year)
    if np.any((rate <= 0) | np.isinf(rate)):
        raise ValueError("per_year must be a finite number above 0")
    if years is None:
        years = _years_of(
            record, _core.threshold_peaks(record.series, np.array(np.nan), rules, 0).n
        )
    found = _core.threshold_for_count(
        record.series, np.maximum(np.rint(rate * years), 1), rules
    ).value
    return found, np.isnan(found)


def _years_of(record: Sequenced, n: Any) -> Any:
    assert record.timeline is not None
    return n * (record.timeline.step / record.timeline.calendar.year)


@batched(
    x=SERIES,
    time=SEQUENCE_TIMES,
    threshold=LEVEL_PER_SERIES,
    years=PER_SERIES,
    quantile=PER_SERIES,
    per_year=PER_SERIES,
)
def peaks_over_threshold(
    x: ArrayLike,
    time: ArrayLike | None = None,
    threshold: ArrayLike | None = None,
    *,
    quantile: ArrayLike | None = None,
    per_year: ArrayLike | None = None,
    tail: Tail = "upper",
    separation: Span = 0,
    trough: float | None = None,
    run: Run = None,
    decluster: bool = True,
    years: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> PeaksOverThreshold:
    """Find the independent peaks above or below a threshold, and their rate a year.

    Two peaks are independent if the flow falls far enough between them, or is missing for over a
    week, and they are far enough apart. Of peaks that are not, the largest is kept.

    Parameters
    ----------
    x : array_like
        One record, or an array of them.
    time : array_like
        The date of each position on the sample axis. Labelled data bring their own.
    threshold : array_like
        One value, or one for each series. A peak is strictly beyond it.
    quantile : array_like, optional
        In place of `threshold`: the share of all the values, dry ones too, that lie below it.
    per_year : array_like, optional
        In place of `threshold`: the number of independent peaks a year that it is to leave. Equal
        peaks may make them a few more.
    tail : {"upper", "lower"}, default "upper"
        "lower" takes the least value of each spell below the threshold.
    separation : float or timedelta, default 0
        The least time between peaks; a number is days.
    trough : float, optional
        The flow must fall to this share of the smaller peak; the US Water Resources Council (1976)
        used 0.75. By default it must fall to the threshold.
    run : int or "intervals", optional
        The flow must stay at or short of the threshold for this many steps. "intervals" takes each
        series' run length from its `extremal_index`.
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
    if sum(each is not None for each in (threshold, quantile, per_year)) != 1:
        raise TypeError(
            "peaks_over_threshold needs threshold=, quantile= or per_year=, and only one"
        )
    series = as_series(x, axis, groups, nan_policy, workers)
    gap = real_number("separation", days_in("separation", separation), least=0) * DAY
    share = np.nan if trough is None else fraction("trough", trough)
    if not decluster and (gap or trough is not None or run is not None):
        raise ValueError("separation, trough and run need decluster=True")
    if trough is not None and (run is not None or tail == "lower"):
        raise ValueError('trough does not go with run=, or with tail="lower"')
    record = dated(series, time, "years=" if years is None else None)
    assert record.timeline is not None
    if years is None:
        check_listing(record.timeline, "years=")
        check_seasons(record.timeline, "years=")
    elif not np.all((years := float_array("years", years).copy()) > 0):
        raise ValueError("years must be positive")
    rules = record.rules(tail, decluster, gap, share, run)
    if threshold is None:
        level, lacks_level = _threshold_of(record, rules, quantile, per_year, years)
    else:
        level, lacks_level = float_array("threshold", threshold).copy(), False

    out = find_peaks(record, level, rules)
    codes = first_failure([out.status > 0, lacks_level], [out.status, Status.NO_SOLUTION])
    report(record.by_series(codes), errors, nan_policy, "peaks_over_threshold", _CAUSES.__getitem__)
    count, level, length = (
        per_series(record.by_series(np.broadcast_to(each, codes.shape)))
        for each in (
            out.count.astype(np.int64),
            level,
            _years_of(record, out.n) if years is None else years,
        )
    )
    values, places = (
        each if record.had_groups else each[:, 0] for each in (out.values, out.places)
    )
    return PeaksOverThreshold(
        values=values,
        dates=dates_at(record.timeline.calendar, places),
        n=count,
        threshold=level,
        years=length,
        status=statuses(record.by_series(codes)),
        groups=series.labels,
        tail=tail,
    )
