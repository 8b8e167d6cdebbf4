"""A linear trend and harmonics: fitted, taken out, and put back."""

from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import real_number, whole_number
from hydrocore._base.declared import result, storable
from hydrocore._base.origin import check_timed, origin_of
from hydrocore._base.outputs import Axis, Kind, declared, kept_data, output, setting
from hydrocore._base.roles import ROWS, SERIES, TIMES
from hydrocore._base.status import Status, check_errors, per_series, report, statuses, warn
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._base.units import DATA, TIME
from hydrocore._batch.alignment import along_axis, alongside, floats_of, per_value
from hydrocore._batch.calls import batched
from hydrocore._batch.clock import Clock, find_clock
from hydrocore._batch.members import answers, derived, gives
from hydrocore._batch.result import COUNT, STATUS, Grouped, WithStatus
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import by_position, group_count, owners_of, warn_of_uneven_steps
from hydrocore._batch.times import Times, read_times
from hydrocore._fitting.least_squares import REGRESSION_CAUSES, solve
from hydrocore.significance._tails import f_pvalue, student_pvalue
from hydrocore.timeseries._restoring import (
    REMAINDER,
    RESTORED,
    VALUES,
    by_steps_alone,
    follows,
    laid_out,
    steps_of,
    times_of,
    warn_of_restart,
)


@storable
class Timing(NamedTuple):
    """How times become the variable of a component."""

    rows: int
    clock: Clock | None
    """If the variable counts steps; otherwise it is the time itself."""
    of_labels: bool = False
    """Whether other labels can be taken for times on the same scale."""


def _as_variable(times: Times, series: Series) -> Floats:
    return alongside("time", times.years(), series)


def _along(steps: Floats, series: Series) -> Floats:
    """Lay steps along the sample axis; any columns are groups, which follow it."""
    if steps.ndim == 1:
        return along_axis(steps, series)
    return steps.reshape(steps.shape + (1,) * (series.values.ndim - 2))


def _variable(series: Series, time: Any, period: float | None = None) -> tuple[Floats, Timing]:
    """Return the variable at each value. A period in steps makes the labels' times count steps."""
    times, rows = None if time is None else read_times(time), series.values.shape[series.axis]
    clock: Clock | None = by_position(series)
    if times is not None and not (times.from_labels and period is not None and period >= 2):
        variable = _as_variable(times, series)
        like_years = bool(np.all(~((variable < 1500) | (variable > 2500))))
        return variable, Timing(rows, None, times.from_labels or times.in_years or like_years)
    if times is not None:
        found, repeats = find_clock(times, owners_of(series), group_count(series))
        if found is None or (repeats and not found.dated):
            warn_of_uneven_steps("harmonic", repeats)
        clock, times = (
            (clock, None) if found is None or (repeats and not found.dated) else (found, times)
        )
    assert clock is not None
    return _along(steps_of(series, times, clock, period or 1), series), Timing(rows, clock)


def _waves(time: Floats, period: float, count: int) -> list[Floats]:
    angle: Any = 2 * np.pi * (np.mod(time, period) / period)
    # Rounded, so that the sine at the highest frequency is seen to be a column of zeros.
    return [np.round(wave(i * angle), 14) for i in range(1, count + 1) for wave in (np.cos, np.sin)]


@result
class _Component(Grouped, WithStatus):
    """A linear combination of functions of time."""

    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    _series: Series = kept_data()
    _time: Floats = kept_data()
    _coef: Floats = output()
    _timing: Timing = setting(kw_only=True)

    def _columns(self, time: Floats) -> list[Floats]:
        return [time]

    def _value(self, time: Floats, series: Series) -> Floats:
        first, *rest = (per_value(row, series) for row in self._coef)
        return first + sum(b * column for b, column in zip(rest, self._columns(time), strict=False))

    @property
    @derived("fitted value", units=DATA, kind=Kind.LIKE_DATA)
    def fitted(self) -> Floats:
        """The component at the times of the data, in the data's shape."""
        return self._value(np.asarray(self._time), self._series)

    @cached_property
    @gives(REMAINDER)
    def remainder(self) -> Floats:
        """The data less the component."""
        return floats_of(self._series) - self.fitted

    @answers(RESTORED, values=replace(VALUES, in_data_units=True), time=TIMES, groups=ROWS)
    def restore(
        self,
        values: ArrayLike,
        time: ArrayLike | None = None,
        *,
        axis: int | None = None,
        groups: ArrayLike | None = None,
    ) -> Floats:
        """Add the component to values, such as a synthetic remainder.

        Labelled values, and a forecast, bring their times. Otherwise, values of the data's shape
        are taken to be laid out as it was, at its times. Others have time on `axis` (0 by default)
        and end in the batch axes; their times default to 0, 1, ...
        """
        series, own = laid_out(values, self._series, self._timing.rows, axis, groups)
        variable = self._variable_of(series, times_of(values, time), own)
        return floats_of(series) + self._value(variable, series)

    def _variable_of(self, series: Series, times: Times | None, own: bool) -> Floats:
        _, clock, of_labels = self._timing
        if (
            times is not None
            and not times.from_labels
            and not (clock and clock.dated and times.calendar)
        ):
            return _as_variable(times, series)
        if clock is not None and clock.unit == "position":
            times = by_steps_alone(times)
        if clock is not None and clock.unit == "position" and not follows(times):
            if times is not None and not own:
                warn(
                    "the fit was by position, so the values' times are not used; give time=",
                    UserWarning,
                )
            times = None
        if times is None and own:
            return np.asarray(self._time)
        if clock is not None:
            period = getattr(self, "period", 1)
            if times is None:
                warn_of_restart(clock, period)
            return _along(steps_of(series, times, clock, period), series)
        if times is None or follows(times) or not of_labels:
            raise ValueError(
                "the fit was on given times, so other values need time= too, such as forecast.time"
            )
        return _as_variable(times, series)


@result
class LinearTrend(_Component):
    """A least-squares line in time, with `fitted`, `remainder` and `restore`.

    Attributes
    ----------
    intercept, slope : float or ndarray
    stderr, pvalue : float or ndarray
        Of the slope, if the errors are independent; `hc.trend` allows for dependence.
    n : int or ndarray
    status : Status or ndarray
    """

    intercept: PerSeries = output("intercept", units=DATA)
    slope: PerSeries = output("slope", units=DATA / TIME)
    stderr: PerSeries = output("standard error of the slope", units=DATA / TIME)
    pvalue: PerSeries = output("p-value")

    def __repr__(self) -> str:
        if np.ndim(self.slope):
            return f"LinearTrend(shape={self.slope.shape})"
        return (
            f"LinearTrend(intercept={self.intercept:.6g}, slope={self.slope:.6g}, "
            f"pvalue={self.pvalue:.4g})"
        )


_HARMONIC = Axis("harmonic", start=1)


@result
class Harmonics(_Component):
    """mean + Σ amplitude[i] sin(2π (i + 1) t / period + phase[i]), with `remainder` and `restore`.

    Attributes
    ----------
    period : float
    mean : float or ndarray
    amplitude, phase : ndarray
        Shape ``(harmonics,) + batch shape``; phases are in radians.
    pvalue : ndarray
        Of the F test that each harmonic is absent, if the errors are independent.
    r_squared : float or ndarray
        The share of the variance that they explain together.
    n : int or ndarray
    status : Status or ndarray
    """

    period: float = setting()
    mean: PerSeries = output("mean", units=DATA)
    amplitude: Floats = output("amplitude", _HARMONIC, units=DATA)
    phase: Floats = output("phase in radians", _HARMONIC)
    pvalue: Floats = output("p-value", _HARMONIC)
    r_squared: PerSeries = output("share of the variance explained")

    def __repr__(self) -> str:
        return f"Harmonics(period={self.period:g}, shape={self.amplitude.shape})"

    def _columns(self, time: Floats) -> list[Floats]:
        return _waves(time, self.period, len(self.amplitude))


@batched(x=SERIES, time=TIMES)
def linear_trend(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> LinearTrend:
    """Fit intercept + slope * time by least squares.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    time : array_like, optional
        By default 0, 1, ... Dates become years, such as 1987.5.
    {batch}

    Returns
    -------
    LinearTrend

    Examples
    --------
    >>> trend = hc.timeseries.linear_trend([1, 3, 4, 8])
    >>> round(trend.slope, 6), trend.remainder.round(6)
    (2.2, array([ 0.3,  0.1, -1.1,  0.7]))
    """
    check_errors(errors)
    series = as_series(x, axis, groups, nan_policy, workers)
    check_timed(origin_of(x), time)
    times, timing = _variable(series, time)
    fit = solve(series, [times])
    report(fit.codes, errors, nan_policy, "linear_trend", REGRESSION_CAUSES.__getitem__)
    stderr = np.sqrt(fit.cov[1, 1])
    with np.errstate(divide="ignore"):
        pvalue = student_pvalue(fit.coef[1] / stderr, fit.df)
    intercept, slope, stderr, pvalue = map(per_series, (*fit.coef, stderr, pvalue))
    return LinearTrend(
        per_series(fit.n),
        statuses(fit.codes),
        series,
        times,
        fit.coef,
        intercept,
        slope,
        stderr,
        pvalue,
        _timing=timing,
        _groups=series.labels,
    )


@batched(x=SERIES, time=TIMES)
def harmonic(
    x: ArrayLike,
    period: float,
    harmonics: int = 2,
    *,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Harmonics:
    """Fit mean + Σ A(i) sin(2π i t / period + φ(i)) by least squares, gaps and all.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    period : float
        In the units of `time`: 1 if that is dates. Without `time` it is in steps, such as 12 for
        monthly values, which labelled data count by their times.
    harmonics : int, default 2
        At most half the values in a period.
    time : array_like, optional
        By default 0, 1, ... Dates become years, such as 1987.5.
    {batch}

    Returns
    -------
    Harmonics

    Examples
    --------
    >>> x = 5 + 2 * np.sin(2 * np.pi * np.arange(36) / 12 + 0.5)
    >>> fit = hc.timeseries.harmonic(x, 12, 1)
    >>> fit.amplitude.round(6), fit.phase.round(6)
    (array([2.]), array([0.5]))
    """
    check_errors(errors)
    period, count = (
        real_number("period", period, least=1e-300),
        whole_number("harmonics", harmonics, 1, 200),
    )
    series = as_series(x, axis, groups, nan_policy, workers)
    times, timing = _variable(series, time, period)
    columns = _waves(times, period, count)
    whole = bool(np.nanmax(np.abs(columns[-1]), initial=0) > 1e-9)
    fit = solve(series, columns if whole else columns[:-1])
    causes = REGRESSION_CAUSES | {
        Status.NO_SOLUTION: "the times cannot tell so many harmonics apart; ask for fewer"
    }
    report(fit.codes, errors, nan_policy, "harmonic", causes.__getitem__)

    pad = [(0, int(not whole))]
    coef, cov = (
        np.pad(fit.coef[1:], pad + [(0, 0)] * fit.n.ndim),
        np.pad(fit.cov[1:, 1:], pad * 2 + [(0, 0)] * fit.n.ndim),
    )
    even = np.arange(0, 2 * count, 2)
    a, b, aa, ab, bb = (
        coef[even],
        coef[even + 1],
        cov[even, even],
        cov[even, even + 1],
        cov[even + 1, even + 1],
    )
    df = np.where(bb == 0, 2 - (not whole), 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        wald = a**2 / aa + np.nan_to_num((b - a * ab / aa) ** 2 / (bb - ab**2 / aa), posinf=np.inf)
    return Harmonics(
        per_series(fit.n),
        statuses(fit.codes),
        series,
        times,
        fit.coef,
        period,
        per_series(fit.coef[0]),
        np.hypot(a, b),
        np.arctan2(a, b),
        f_pvalue(wald / df, df, fit.df),
        per_series(1 - fit.residual_squares / fit.total_squares),
        _timing=timing,
        _groups=series.labels,
    )
