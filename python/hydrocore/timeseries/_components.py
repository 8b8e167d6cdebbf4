"""A linear trend and harmonics: fitted, taken out, and put back."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import real_number, whole_number
from hydrocore._base.status import Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Errors, Floats, NanPolicy, PerSeries
from hydrocore._batch.alignment import along_axis, alongside, floats_of, per_value, positions_of
from hydrocore._batch.docstrings import batched
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.times import as_years
from hydrocore._fitting.least_squares import REGRESSION_CAUSES, Solution, solve
from hydrocore._labels.result import WithStatus
from hydrocore.significance._tails import f_pvalue, student_pvalue


def _times(time: ArrayLike | None, series: Series) -> Floats:
    if time is None:
        return along_axis(positions_of(series).astype(float), series)
    return alongside("time", as_years(time), series)


def _waves(time: Floats, period: float, count: int) -> list[Floats]:
    angle: Any = 2 * np.pi * (np.mod(time, period) / period)
    # Rounded, so that the sine at the highest frequency is seen to be a column of zeros.
    return [np.round(wave(i * angle), 14) for i in range(1, count + 1) for wave in (np.cos, np.sin)]


@dataclass(frozen=True, eq=False, repr=False)
class _Component(WithStatus):
    n: PerSeries
    status: PerSeries
    _series: Series
    _time: Floats
    _solution: Solution

    def _columns(self, time: Floats) -> list[Floats]:
        return [time]

    def _value(self, time: Floats, series: Series) -> Floats:
        first, *rest = (per_value(row, series) for row in self._solution.coef)
        return first + sum(b * column for b, column in zip(rest, self._columns(time), strict=False))

    @property
    def groups(self) -> NDArray[Any] | None:
        """The sorted labels along the first batch axis, if ``groups=`` was given."""
        return self._series.labels

    @property
    def fitted(self) -> Floats:
        """The component at the times of the data, in the data's shape."""
        return self._value(self._time, self._series)

    @cached_property
    def remainder(self) -> Floats:
        """The data less the component."""
        return floats_of(self._series) - self.fitted

    def restore(
        self,
        values: ArrayLike,
        time: ArrayLike | None = None,
        *,
        axis: int | None = None,
        groups: ArrayLike | None = None,
    ) -> Floats:
        """Add the component to values, such as a synthetic remainder.

        Values of the data's shape are taken to be laid out as it was, at its times. Others have
        time on `axis` (0 by default) and end in the batch axes; their times default to 0, 1, ...
        """
        series, own = laid_out(values, self._series, axis, groups)
        if time is None and not own and not np.array_equal(self._time, _times(None, self._series)):
            raise ValueError("the fit was on given times, so other values need time= too")
        return floats_of(series) + self._value(
            self._time if own and time is None else _times(time, series), series
        )


def laid_out(
    values: ArrayLike, data: Series, axis: int | None, groups: ArrayLike | None
) -> tuple[Series, bool]:
    """Read values that go with fitted data, and say whether they have its layout."""
    own = np.shape(values) == data.values.shape and axis in (None, data.axis) and groups is None
    series = as_series(values, data.axis if own else axis or 0, groups, "omit", 1)
    return series._replace(grouping=data.grouping) if own else series, own


@dataclass(frozen=True, eq=False, repr=False)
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

    intercept: PerSeries
    slope: PerSeries
    stderr: PerSeries
    pvalue: PerSeries

    def __repr__(self) -> str:
        if np.ndim(self.slope):
            return f"LinearTrend(shape={self.slope.shape})"
        return (
            f"LinearTrend(intercept={self.intercept:.6g}, slope={self.slope:.6g}, "
            f"pvalue={self.pvalue:.4g})"
        )


@dataclass(frozen=True, eq=False, repr=False)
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

    period: float
    mean: PerSeries
    amplitude: Floats
    phase: Floats
    pvalue: Floats
    r_squared: PerSeries

    def __repr__(self) -> str:
        return f"Harmonics(period={self.period:g}, shape={self.amplitude.shape})"

    def _columns(self, time: Floats) -> list[Floats]:
        return _waves(time, self.period, len(self.amplitude))


@batched
def linear_trend(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    axis: int = 0,
    dim: str | None = None,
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
    times = _times(time, series)
    fit = solve(series, [times])
    report(fit.codes, errors, nan_policy, "linear_trend", REGRESSION_CAUSES.__getitem__)
    stderr = np.sqrt(fit.cov[1, 1])
    with np.errstate(divide="ignore"):
        pvalue = student_pvalue(fit.coef[1] / stderr, fit.df)
    intercept, slope, stderr, pvalue = map(per_series, (*fit.coef, stderr, pvalue))
    return LinearTrend(
        per_series(fit.n), statuses(fit.codes), series, times, fit, intercept, slope, stderr, pvalue
    )


@batched
def harmonic(
    x: ArrayLike,
    period: float,
    harmonics: int = 2,
    *,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: str | None = None,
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
        In the units of `time`: 12 for monthly values, or 1 if the times are dates.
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
    times = _times(time, series)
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
        fit,
        period,
        per_series(fit.coef[0]),
        np.hypot(a, b),
        np.arctan2(a, b),
        f_pvalue(wald / df, df, fit.df),
        per_series(1 - fit.residual_squares / fit.total_squares),
    )
