"""The Mann-Kendall test, and Sen's slope."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import fraction, whole_number
from hydrocore._base.cautions import in_repr, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.limits import MOST_SEASONS
from hydrocore._base.origin import check_timed, origin_of
from hydrocore._base.outputs import axis_labels, declared, output, setting
from hydrocore._base.roles import ROWS, SERIES, TIMES
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses, warn
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._base.units import DATA, TIME
from hydrocore._batch.alignment import along_axis, alongside, full, positions_of
from hydrocore._batch.calls import batched
from hydrocore._batch.clock import find_clock
from hydrocore._batch.members import derived
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.result import CAUTIONS, COUNT, STATUS, WithCautions
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import check_one_step, group_count, owners_of, season_clock
from hydrocore._batch.times import Times, read_times
from hydrocore._fitting.intervals.target import normal_deviate
from hydrocore.significance._kendall_score import exact_limit, score_test
from hydrocore.significance._tails import Alternative, check_alternative, student_pvalue
from hydrocore.timeseries._seasons import season_labels
from hydrocore.trend._corrections import (
    Correction,
    check_correction,
    kendall_cautions,
    kendall_reasons,
)

KENDALL_CAUSES = CAUSES | {
    Status.OUT_OF_SUPPORT: "a value or time is infinite, or the slopes would overflow",
    Status.TOO_FEW: 'the test needs at least 3 pairs of values, and correction="auto" 7 pairs at '
    "adjacent steps",
    Status.NO_SOLUTION: "the corrected variance is not positive; try "
    'correction="auto", fewer lags, or none',
}


@result
class MannKendall(WithCautions):
    """A test for a monotonic trend, and the trend's size.

    Attributes
    ----------
    s, variance : float or ndarray
        Rising pairs less falling pairs, and its variance with ties and any correction.
    z, pvalue : float or ndarray
        z has the continuity correction.
    exact : bool or ndarray
        Whether `pvalue` is from the exact distribution, and not from z.
    tau : float or ndarray
        Kendall's tau-b.
    slope, intercept : float or ndarray
        Sen's slope for each unit of time, and the median of x - slope * time.
    slope_lower, slope_upper : float or ndarray
        Its limits at `level`; infinite if the series is too short to set them.
    n : int or ndarray
    status : Status or ndarray
    level : float
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    df : float or ndarray or None
        With ``correction="auto"``, the degrees of freedom of the t that z is referred to.
    """

    s: PerSeries = output("Kendall's score")
    variance: PerSeries = output("variance of the score")
    z: PerSeries = output("normal deviate of the score")
    pvalue: PerSeries = output("p-value")
    exact: PerSeries = output("whether the p-value is exact")
    tau: PerSeries = output("Kendall's tau-b")
    slope: PerSeries = output("Sen's slope", units=DATA / TIME)
    slope_lower: PerSeries = output("lower limit of the slope", units=DATA / TIME)
    slope_upper: PerSeries = output("upper limit of the slope", units=DATA / TIME)
    intercept: PerSeries = output("intercept", units=DATA)
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    level: float = setting()
    groups: NDArray[Any] | None = axis_labels()
    df: PerSeries | None = output("degrees of freedom", default=None, kw_only=True)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        if np.ndim(self.s):
            return f"MannKendall(shape={self.s.shape}{in_repr(self.cautions)})"
        return (
            f"MannKendall(s={self.s:g}, z={self.z:.4g}, pvalue={self.pvalue:.4g}, "
            f"slope={self.slope:.6g}{in_repr(self.cautions)})"
        )

    @property
    @derived("normal deviate of the score")
    def statistic(self) -> PerSeries:
        """The same as `z`."""
        return self.z


def _steps(series: Series, times: Times, period: int) -> Floats | None:
    """Count each value's step from its series' first time, for its lag or its season."""
    places: Any = np.arange(times.numbers.size).reshape(times.numbers.shape)
    places = np.moveaxis(
        np.array(alongside("time", places, series), np.int64, ndmin=series.values.ndim),
        series.axis,
        -1,
    )
    if places.shape[-1] != series.values.shape[series.axis]:
        return None
    # Where series have times of their own, each column counts as further groups.
    columns, groups = places.size // max(places.shape[-1], 1), group_count(series)
    owners = (groups * np.arange(columns)[:, None] + owners_of(series)).ravel()
    listed = times.taken(np.unravel_index(places.ravel(), times.numbers.shape))
    if period > 1:
        clock = season_clock(listed, owners, groups * columns, period)
    else:
        clock, repeats = find_clock(listed, owners, groups * columns)
        if clock is None or repeats:
            warn(
                "the correction needs the values at equal steps, but their times repeat or keep to "
                "none, so each is taken to follow the one before",
                UserWarning,
            )
            return None
        if clock.lengths.sum() > owners.size:
            check_one_step(clock.ticks(listed, owners), owners, "the correction")
    if clock is None:
        return None
    steps = clock.cycle_ticks(listed, owners, period).reshape(places.shape)
    # Rows that only lack their times keep their place in the cycle.
    lead = np.unique((positions_of(series) - steps)[~np.isnan(steps)])
    steps += lead[0] if lead.size == 1 and lead[0] > 0 else 0
    return full(np.moveaxis(steps, -1, series.axis), series)


@batched(x=SERIES, time=TIMES, season=ROWS)
def mann_kendall(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    season: int | ArrayLike | None = None,
    correction: Correction | None = None,
    nlags: int | None = None,
    exact: bool | None = None,
    alternative: Alternative = "two-sided",
    level: float = 0.95,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> MannKendall:
    """Test for a trend by S = Σ sign(x[j] - x[i]) over i < j, and estimate its slope (Sen 1968).

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    time : array_like, optional
        In any order, and it may repeat. Dates become years. By default it is the position, or with
        a whole number for `season`, the position in cycles.
    season : int or array_like, optional
        For the seasonal test, which pairs values only within a season (Hirsch, Slack and Smith
        1982): the number of steps in a cycle, which are counted by the times if there are any; or a
        label for each position.
    correction : str, optional
        For serial correlation. "auto" holds its size: it enlarges the variance as AR(1) noise
        would, with the lag-one correlation of the ranks about Sen's line, freed of its bias, and
        refers z to Student's t. It also takes a whole number for `season`. The others are as
        published, with a caution where they reject too often. "hamed_rao" (1998) and "yue_wang"
        (2004) enlarge the variance. "prewhiten" tests x[t] - r x[t-1], and "trend_free" takes r
        from the detrended series. "hirsch_slack" (1984) is for a whole-number `season`.
    nlags : int, optional
        For "hamed_rao" and "yue_wang": the last lag used. By default all are.
    exact : bool, optional
        Use the exact distribution of S, ties included: by default up to 10 values, and if True up
        to 60. It is not available with seasons, a corrected variance, or ties in both x and time.
    alternative : {"two-sided", "less", "greater"}
        "greater" is a rising trend.
    level : float, default 0.95
        Of the slope's limits.
    {batch}
    {progress}

    Returns
    -------
    MannKendall

    Examples
    --------
    >>> hc.trend.mann_kendall([0, 1, 2, 10, 11], time=[0, 1, 2, 10, 11])
    MannKendall(s=10, z=2.205, pvalue=0.01667, slope=1)
    """
    check_errors(errors)
    check_alternative(alternative)
    check_timed(origin_of(x), time)
    series = as_series(x, axis, groups, nan_policy, workers)
    read = None if time is None else read_times(time)
    times = None if read is None else full(alongside("time", read.years(), series), series)
    period, labels = 1, None
    if season is not None and np.ndim(season):
        labels = full(
            along_axis(
                np.unique(season_labels(np.asarray(season), series), return_inverse=True)[1], series
            ),
            series,
        )
    elif season is not None:
        period = whole_number("season", season, 1, MOST_SEASONS)
    check_correction(correction, period, labels is not None, nlags)
    steps = None
    if read is not None and (period > 1 or correction is not None):
        steps = _steps(series, read, period)
    if steps is not None and period > 1:
        labels = steps % period
    last_lag = series.longest
    if nlags is not None:
        last_lag = min(last_lag, whole_number("nlags", nlags, 1))
    limit = exact_limit(exact) * (correction in (None, "prewhiten", "trend_free"))
    with progress_bar(progress, "mann_kendall") as show:
        out = _core.kendall(
            series._replace(progress=show),
            times,
            labels,
            steps,
            period,
            _core.Dependence[correction or "none"],
            last_lag,
            limit,
            normal_deviate(fraction("level", level)),
        )
    report(out.status, errors, nan_policy, "mann_kendall", KENDALL_CAUSES.__getitem__)
    z, pvalue, is_exact = score_test(out, alternative)
    if correction == "auto":
        pvalue = student_pvalue(z, out.df, alternative)
    flags = kendall_cautions(correction, out, last_lag)
    warn_of_cautions(flags, "the Mann-Kendall test", errors, kendall_reasons(correction))
    return MannKendall(
        s=per_series(out.s),
        variance=per_series(out.variance),
        z=per_series(z),
        pvalue=per_series(pvalue),
        exact=per_series(is_exact),
        tau=per_series(out.tau),
        slope=per_series(out.slope),
        slope_lower=per_series(out.lower),
        slope_upper=per_series(out.upper),
        intercept=per_series(out.intercept),
        n=per_series(out.n),
        status=statuses(out.status),
        level=level,
        groups=series.labels,
        df=per_series(out.df) if correction == "auto" else None,
        _cautions=per_series(flags),
    )
