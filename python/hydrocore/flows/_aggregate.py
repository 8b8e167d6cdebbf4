"""Monthly and annual means and totals."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice, fraction
from hydrocore._base.declared import result
from hydrocore._base.outputs import Axis, axis_labels, output, setting
from hydrocore._base.roles import SEQUENCE_TIMES, SERIES
from hydrocore._base.status import CAUSES, Status, check_errors, report
from hydrocore._base.typing import Codes, Dim, Errors, Floats, NanPolicy
from hydrocore._base.units import DATA, OTHER
from hydrocore._batch.calls import batched
from hydrocore._batch.periods import months_of_year, periods_of, summed, warn_of_codes
from hydrocore._batch.result import AsArray, WithStatus
from hydrocore._batch.series import as_series
from hydrocore._batch.timeline import timeline

_TIME = Axis("time", lambda found: found.time)


@result
class Aggregated(WithStatus, AsArray):
    """One mean or total a month, or a year.

    Attributes
    ----------
    time : ndarray
        Every month by its first day, or every year by the calendar year in which it ends.
    values : ndarray
        Shape ``(periods,) + batch shape``, with NaN for a period that is left out.
    coverage : ndarray
        The share of the period's time steps that have a value.
    status : ndarray
        For each period: `TOO_FEW` if its coverage is too low.
    statistic : str
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    time: NDArray[Any] = axis_labels(_TIME)
    values: Floats = output(
        "mean or total", _TIME, units=lambda found, _: DATA if found.statistic == "mean" else OTHER
    )
    coverage: Floats = output("share of the period that has values", _TIME)
    status: Codes = output("status", _TIME, flags=Status)
    statistic: str = setting()
    groups: NDArray[Any] | None = axis_labels()

    def __repr__(self) -> str:
        left_out = np.count_nonzero(self.status)
        return f"Aggregated({self.statistic!r}, shape={self.values.shape}, left_out={left_out})"


@batched(x=SERIES, time=SEQUENCE_TIMES)
def aggregate(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    by: Literal["month", "year"] = "month",
    statistic: Literal["mean", "total"] = "mean",
    start_month: int = 1,
    end_month: int | None = None,
    min_coverage: float = 0.9,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Aggregated:
    """Take the mean or the total of each month, year, water year or season.

    Parameters
    ----------
    x : array_like
        One record, or an array of them, at monthly or finer steps. In an annual mean, months
        count by their lengths.
    time : array_like
        The date of each position, in any order. Labelled data bring their own.
    by : {"month", "year"}, default "month"
    statistic : {"mean", "total"}, default "mean"
        A total is the sum of the values, scaled up for any steps that have none.
    start_month, end_month, min_coverage
        As in `hc.frequency.annual_maxima`. The first two apply to years.
    {batch}

    Returns
    -------
    Aggregated

    Examples
    --------
    >>> days = np.arange("2021-01-01", "2021-03-10", dtype="datetime64[D]")
    >>> hc.flows.aggregate(np.ones(days.size), days, statistic="total").values
    array([31., 28., nan])
    """
    check_errors(errors)
    check_choice("by", by, ("month", "year"))
    check_choice("statistic", statistic, ("mean", "total"))
    first, months = months_of_year(start_month, end_month)
    if by == "month" and (first, months) != (0, 12):
        raise ValueError('start_month and end_month apply to by="year"')
    coverage = fraction("min_coverage", min_coverage, closed=True)
    series = as_series(x, axis, groups, nan_policy, workers)
    record = timeline(series, time, "a part that has one step")
    periods = (
        periods_of(record, 0, 1, every=1) if by == "month" else periods_of(record, first, months)
    )
    found = summed(series, periods, coverage)
    warn_of_codes(found.least)
    failures = found.status * (found.status != Status.TOO_FEW)
    report(failures, errors, nan_policy, f"a {by}'s {statistic}", CAUSES.__getitem__)
    return Aggregated(
        periods.first_days if by == "month" else periods.years,
        getattr(found, statistic),
        found.coverage,
        found.status,
        statistic,
        series.labels,
    )
