"""Annual maxima and minima of a record of daily or finer values."""

from functools import partial

from numpy.typing import ArrayLike

from hydrocore._base.roles import SEQUENCE_TIMES, SERIES
from hydrocore._base.typing import Dim, Errors, NanPolicy, Span
from hydrocore._batch.calls import batched
from hydrocore._batch.series import as_series
from hydrocore.frequency._annual_pieces import in_pieces
from hydrocore.frequency._extremes import AnnualSeries, extremes


@batched(x=SERIES, time=SEQUENCE_TIMES, in_pieces=partial(in_pieces, True))
def annual_maxima(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    start_month: int = 1,
    end_month: int | None = None,
    days: Span | None = None,
    min_coverage: float = 0.9,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> AnnualSeries:
    """Take the largest value of each year, water year or season.

    Parameters
    ----------
    x : array_like
        One record, or an array of them.
    time : array_like
        The date of each position on the sample axis, in any order. Dates may be absent. Labelled
        data bring their own.
    start_month : int, default 1
        The month in which a year starts: 10 for the US water year.
    end_month : int, optional
        The last month of a season. By default the year is whole.
    days : int or timedelta, optional
        Take means over this many days first. A mean needs all its values, and belongs to the
        year of its last day.
    min_coverage : float, default 0.9
        A year is left out unless this share of its time steps have a value (or a whole mean). A
        season is not charged for means that would need values from before it, where there are none.
        The step is the median interval of `time`. Use 0 for a record of irregular events.
    {batch}

    Returns
    -------
    AnnualSeries

    Examples
    --------
    >>> time = np.arange("2000-10-01", "2002-10-02", dtype="datetime64[D]")
    >>> annual = hc.frequency.annual_maxima(np.arange(time.size), time, start_month=10)
    >>> annual.values, annual.left_out
    (array([364., 729.,  nan]), array([2003]))
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return extremes(True, series, time, start_month, end_month, days, min_coverage, errors)


@batched(x=SERIES, time=SEQUENCE_TIMES, in_pieces=partial(in_pieces, False))
def annual_minima(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    start_month: int = 1,
    end_month: int | None = None,
    days: Span | None = None,
    min_coverage: float = 0.9,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> AnnualSeries:
    """Take the smallest value of each year, water year or season.

    Parameters
    ----------
    x, time, start_month, end_month, days, min_coverage
        As in `annual_maxima`. The series for 7Q10 has ``days=7``, and in the US ``start_month=4``.
    {batch}

    Returns
    -------
    AnnualSeries

    Examples
    --------
    >>> time = np.arange("2000-04-01", "2002-04-01", dtype="datetime64[D]")
    >>> hc.frequency.annual_minima(np.arange(time.size), time, start_month=4, days=7).values
    array([  3., 362.])
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return extremes(False, series, time, start_month, end_month, days, min_coverage, errors)
