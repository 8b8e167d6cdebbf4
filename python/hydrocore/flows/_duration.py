"""Flow duration curves."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array, fraction
from hydrocore._base.declared import result
from hydrocore._base.limits import check_room
from hydrocore._base.outputs import Axis, axis_labels, output, setting
from hydrocore._base.positions import PlottingPosition, position_constants
from hydrocore._base.roles import SERIES, TIMES
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, Floats, Indices, NanPolicy, PerSeries
from hydrocore._base.units import DATA
from hydrocore._batch.calls import batched
from hydrocore._batch.grouping import Grouping
from hydrocore._batch.periods import (
    covered,
    expected_steps,
    months_of_year,
    periods_of,
    warn_of_codes,
)
from hydrocore._batch.result import AsArray, WithStatus
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import group_count, owners_of, times_along
from hydrocore._batch.timeline import timeline
from hydrocore._batch.times import read_dates

_USUAL = (0.001, 0.002, 0.005, *(np.arange(1, 100) / 100), 0.995, 0.998, 0.999)
_EXCEEDANCE = Axis("exceedance", lambda curve: curve.exceedance)
_PERIOD = Axis("period", lambda curve: curve.periods, optional=True)


@result
class DurationCurve(WithStatus, AsArray):
    """The flows that are exceeded for given shares of the time.

    With ``by=``, each array has an axis of periods before the batch axes.

    Attributes
    ----------
    exceedance : ndarray
    values : ndarray
        Shape ``(exceedances,) + batch shape``.
    q95 : float or ndarray
        The flow that is exceeded 95% of the time.
    n : int or ndarray
    status : Status or ndarray
    periods : ndarray or None
        The years, or the calendar months from 1.
    by : str or None
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    exceedance: Floats = axis_labels(_EXCEEDANCE)
    values: Floats = output("flow that is exceeded", _EXCEEDANCE, _PERIOD, units=DATA)
    q95: PerSeries = output("flow that is exceeded 95% of the time", _PERIOD, units=DATA)
    n: PerSeries = output("number of values", _PERIOD)
    status: PerSeries = output("status", _PERIOD, flags=Status)
    periods: Indices | None = axis_labels(_PERIOD)
    by: str | None = setting()
    groups: NDArray[Any] | None = axis_labels()

    def __repr__(self) -> str:
        if self.values.ndim > 1:
            return f"DurationCurve(shape={self.values.shape})"
        few = self.values.size <= 10
        values = (
            f"values={np.array2string(self.values, formatter={'all': '{:.6g}'.format})}, " * few
        )
        return f"DurationCurve({values}q95={self.q95:.6g}, n={self.n})"


def _calendar_months(series: Series, time: Any) -> Grouping:
    """Make a series of each calendar month of each group."""
    months = read_dates(time if time is None else times_along(series, time)).months % 12
    keys = months * group_count(series) + owners_of(series)
    lengths = np.bincount(keys, minlength=12 * group_count(series))
    order = np.argsort(keys, kind="stable")
    return Grouping(np.empty(lengths.size), np.cumsum(lengths) - lengths, lengths, order)


@batched(x=SERIES, time=TIMES)
def duration_curve(
    x: ArrayLike,
    exceedance: float | Sequence[float] | None = None,
    time: ArrayLike | None = None,
    *,
    by: Literal["year", "month"] | None = None,
    plotting_position: PlottingPosition = "weibull",
    start_month: int = 1,
    end_month: int | None = None,
    min_coverage: float = 0.9,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> DurationCurve:
    """Find the flows that are exceeded for given shares of the time. Zeros count as flows.

    Parameters
    ----------
    x : array_like
        One record at equal steps, or an array of them.
    exceedance : float or sequence of float, optional
        Shares from 0 to 1: Q95 is 0.95. By default each hundredth, and a few beyond.
    time : array_like, optional
        The dates, for ``by=``. Labelled data bring their own.
    by : {"year", "month"}, optional
        Make a curve for each year, or for each calendar month of all the years together.
    plotting_position : str or (a, b), default "weibull"
        The curve is straight between the values at their positions, and level beyond the
        extremes. "weibull" puts rank i at i / (n + 1); (1, -1) is the rule of NumPy and lfstat.
    start_month, end_month, min_coverage
        For years, as in `hc.frequency.annual_maxima`.
    {batch}

    Returns
    -------
    DurationCurve

    Examples
    --------
    >>> hc.flows.duration_curve(np.arange(1, 100), [0.1, 0.5])
    DurationCurve(values=[90 50], q95=5, n=99)
    """
    check_errors(errors)
    shares = np.atleast_1d(float_array("exceedance", _USUAL if exceedance is None else exceedance))
    if shares.ndim > 1 or not (shares.size and np.all((shares >= 0) & (shares <= 1))):
        raise ValueError("exceedance must be shares from 0 to 1; Q95 is 0.95")
    first, months = months_of_year(start_month, end_month)
    if by is not None:
        check_choice("by", by, ("year", "month"))
    if by != "year" and (first, months) != (0, 12):
        raise ValueError('start_month and end_month apply to by="year"')
    series = as_series(x, axis, groups, nan_policy, workers)
    grouping, labels = series.grouping, None
    if by != "year" and time is not None and times_along(series, time).calendar is not None:
        timeline(series, time, "a part that has one step")
    if by == "month":
        grouping, labels = _calendar_months(series, time), np.arange(1, 13)
    elif by == "year":
        years = periods_of(timeline(series, time, "a part that has one step"), first, months)
        grouping, labels = years.spans(), years.years
    shape = (*(() if labels is None else labels.shape), *series.batch_shape)
    check_room("exceedance", shares.size * np.prod(shape, dtype=float))

    below = [np.asarray(1 - share) for share in (0.95, *shares, 1.0)]
    out = _core.sample_quantiles(
        series._replace(grouping=grouping), below, position_constants(plotting_position)
    )
    n, codes = out.n.reshape(shape), out.status.reshape(shape)
    if by == "year":
        codes = covered(
            codes,
            n / expected_steps(years, n.ndim),
            fraction("min_coverage", min_coverage, closed=True),
        )
    rows = np.where(codes, np.nan, out.values.reshape(len(below), *shape))
    warn_of_codes(rows[-1])
    failures = codes if by is None else codes * (codes != Status.TOO_FEW)
    report(failures, errors, nan_policy, "duration_curve", CAUSES.__getitem__)
    return DurationCurve(
        shares.copy(),
        rows[1:-1],
        per_series(rows[0, ...]),
        per_series(n),
        statuses(codes),
        labels,
        by,
        series.labels,
    )
