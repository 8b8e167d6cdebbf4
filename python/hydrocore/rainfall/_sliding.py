"""Annual maxima of rainfall over many durations."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import fraction
from hydrocore._base.declared import result
from hydrocore._base.outputs import Axis, axis_labels, output
from hydrocore._base.roles import SEQUENCE_TIMES, SERIES
from hydrocore._base.status import CAUSES, Status, check_errors, first_failure, report
from hydrocore._base.typing import Codes, Dim, Errors, Floats, Indices, NanPolicy, Span
from hydrocore._base.units import DATA, HOURS
from hydrocore._batch.calls import batched
from hydrocore._batch.members import derived
from hydrocore._batch.periods import (
    covered,
    expected_steps,
    is_monthly,
    months_of_year,
    periods_of,
    ticks_of,
)
from hydrocore._batch.result import WithStatus
from hydrocore._batch.series import as_series
from hydrocore._batch.timeline import timeline
from hydrocore._batch.times import DAY
from hydrocore.rainfall._durations import HOUR, as_depth_units, distinct_hours, hours_in

DURATION = Axis("duration", lambda found: found.durations, units="h")
_AXES = (Axis("year", lambda maxima: maxima.years), DURATION)
# By the number of steps in a window, from 1: the German guideline DWA-A 531.
_COARSE_STEP_FACTORS = (1.14, 1.07, 1.04, 1.03, 1.0)
_LONGEST = 366 * DAY
_CAUSES = CAUSES | {Status.OUT_OF_SUPPORT: "a value is negative or infinite; replace codes by NaN"}


@result
class SlidingMaxima(WithStatus):
    """Each year's heaviest rain over each duration. `idf` takes it as it is.

    Attributes
    ----------
    years : ndarray
        Every year from the first to the last, each named for the calendar year in which it ends.
    durations : ndarray
        In hours.
    depth : ndarray
        Shape ``(years, durations) + batch shape``, with NaN for what is left out.
    coverage : ndarray
        The share of the year's windows that have all their values.
    status : ndarray
        `TOO_FEW` where the coverage is too low.
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    years: Indices = axis_labels(_AXES[0])
    durations: Floats = axis_labels(DURATION)
    depth: Floats = output("largest depth", *_AXES, units=DATA)
    coverage: Floats = output("share of the windows that are whole", *_AXES)
    status: Codes = output("status", *_AXES, flags=Status)
    groups: NDArray[Any] | None = axis_labels()

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        raise TypeError("say which is meant: give .depth or .intensity")

    def __repr__(self) -> str:
        span = f"{self.years[0]} to {self.years[-1]}" if self.years.size else "no years"
        left_out = self.years[self.status.any(axis=tuple(range(1, self.status.ndim)))]
        return f"SlidingMaxima({span}, shape={self.depth.shape}, left_out={left_out.tolist()})"

    @property
    @derived("largest mean intensity", *_AXES, units=DATA / HOURS, column="intensity")
    def intensity(self) -> Floats:
        """The depth over the duration in hours."""
        return np.asarray(self.depth / self.durations.reshape(-1, *[1] * (self.depth.ndim - 2)))


def _windows(hours: Floats, step: int) -> Indices:
    steps = hours * HOUR / step
    windows = np.rint(steps).astype(np.int64)
    # A duration such as 0.0833 stands for five minutes.
    if np.any(
        (np.abs(steps - windows) > 1e-3 * windows) | (windows < 1) | (hours * HOUR > _LONGEST)
    ):
        raise ValueError(
            f"durations are hours, up to a year, and each must be a whole number of the record's "
            f"steps of {step / HOUR:g} h; got {hours.tolist()}"
        )
    return np.asarray(windows)


@batched(x=replace(SERIES, reads_units=as_depth_units), time=SEQUENCE_TIMES)
def sliding_maxima(
    x: ArrayLike,
    durations: Any,
    time: ArrayLike | None = None,
    *,
    per: Span | None = None,
    correction: bool = False,
    start_month: int = 1,
    end_month: int | None = None,
    min_coverage: float = 0.9,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> SlidingMaxima:
    """Take each year's largest total over windows that move one time step at a time.

    A window needs all its values, and belongs to the year of its last.

    Parameters
    ----------
    x : array_like
        The depth of rain in each step, for one gauge or an array of them. Dry steps must be listed.
    durations : sequence
        Numbers of hours, timedeltas, or texts such as "10min".
    time : array_like
        The date of each position, in any order. Labelled data bring their own.
    per : float or timedelta, optional
        If `x` is an intensity, the hours that it is per: 1 for mm/h. Units that labelled data
        state, such as "mm/h" or "kg m-2 s-1", say this themselves.
    correction : bool, default False
        A storm seldom starts with a step, so short windows understate it. This multiplies windows
        of one to four steps by 1.14, 1.07, 1.04 and 1.03.
    start_month, end_month, min_coverage
        As in `hc.frequency.annual_maxima`.
    {batch}

    Returns
    -------
    SlidingMaxima

    Examples
    --------
    >>> hours = np.arange("2020-01-01", "2021-01-01", dtype="datetime64[h]")
    >>> rain = np.zeros(hours.size)
    >>> rain[100:104] = 2, 10, 6, 2
    >>> maxima = hc.rainfall.sliding_maxima(rain, [1, 2, 24], hours)
    >>> maxima.depth, maxima.intensity.round(2)
    (array([[10., 16., 20.]]), array([[10.  ,  8.  ,  0.83]]))
    """
    check_errors(errors)
    least = fraction("min_coverage", min_coverage, closed=True)
    series = as_series(x, axis, groups, nan_policy, workers)
    record = timeline(series, time, "a part that has one step")
    if is_monthly(record):
        raise ValueError("x must have equal time steps, and months are not")
    windows = _windows(distinct_hours(durations), record.step)
    hours = distinct_hours(windows * record.step / HOUR)
    years = periods_of(record, *months_of_year(start_month, end_month))
    leads = years.leads(windows.max() - 1)
    out = _core.sliding_totals(
        series._replace(grouping=years.spans(leads)),
        windows.tolist(),
        leads.ravel(),
        ticks_of(record),
    )

    shape = (windows.size, years.begins.size, *series.batch_shape)
    depth, whole = (np.moveaxis(each.reshape(shape), 0, 1) for each in (out.values, out.count))
    coverage = np.minimum(np.nan_to_num(whole) / expected_steps(years, whole.ndim), 1)
    factors = np.full(
        windows.size, 1.0 if per is None else record.step / (HOUR * hours_in("per", per))
    )
    if correction:
        factors *= np.take(_COARSE_STEP_FACTORS, windows - 1, mode="clip")
    depth = depth * factors.reshape(-1, *[1] * len(series.batch_shape))
    of_year = years.laid_out(out.status, series)[:, None]
    codes = first_failure(
        [of_year > 0, whole == 0, ~np.isfinite(depth)],
        [of_year, Status.TOO_FEW, Status.NO_SOLUTION],
    )
    codes = covered(codes, coverage, least)
    failures = codes * (codes != Status.TOO_FEW)
    report(failures, errors, nan_policy, "a year's maximum", _CAUSES.__getitem__)
    return SlidingMaxima(
        years.years, hours, np.where(codes, np.nan, depth), coverage, codes, series.labels
    )
