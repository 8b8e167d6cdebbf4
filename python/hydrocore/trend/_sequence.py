"""Pettitt's test for a jump, and the turning-point test of randomness."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.cautions import Caution, flagged, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.outputs import Output, axis_labels, declared, output
from hydrocore._base.roles import ORDER_TIMES, SERIES
from hydrocore._base.status import CAUSES, check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._base.units import DATA
from hydrocore._batch.calls import batched
from hydrocore._batch.result import CAUTIONS, COUNT, STATUS, WithCautions
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import Placement, in_order
from hydrocore._batch.times import Times, dates_at, read_times
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import Alternative, normal_pvalue

# With fewer values, Pettitt's approximation rejects 3% or less of random series at the 5% level.
_PETTITT_HOLDS_FROM = 80
_PETTITT_REASONS = {
    Caution.TIES: "so many values are equal that the p-value is far too large, and a jump may be "
    "missed"
}
_TURNING_REASONS = {Caution.TIES: "the series repeats too many values for the p-value to hold"}


@result
class Pettitt(WithCautions):
    """A test for one jump in a series' level.

    Attributes
    ----------
    statistic, pvalue : float or ndarray
    index : int or ndarray
        The position, from 0 and counting NaN, of the last value before the jump, once the rows are
        in order of time; -1 on failure.
    mean_before, mean_after : float or ndarray
    n : int or ndarray
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    time : date, float, ndarray or None
        That of the last value before the jump, if there are times.
    """

    statistic: PerSeries = output("test statistic")
    pvalue: PerSeries = output("p-value")
    index: PerSeries = output("position of the last value before the jump")
    mean_before: PerSeries = output("mean before the jump", units=DATA)
    mean_after: PerSeries = output("mean after the jump", units=DATA)
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()
    time: PerSeries | None = output("time of the last value before the jump", default=None)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)


def _time_at(index: Floats, series: Series, placement: Placement, times: Times) -> Any:
    """Return the time at a position of each ordered series; NaN or NaT where there is none."""
    rows = np.arange(times.numbers.size) if placement.sources is None else placement.sources
    if series.grouping is not None:
        rows = rows if series.grouping.order is None else rows[series.grouping.order]
        index = index + series.grouping.starts.reshape((-1,) + (1,) * (index.ndim - 1))
    times = times.taken(rows)
    if times.calendar is not None:
        return dates_at(times.calendar, index)[()]
    return per_series(
        np.append(times.numbers, np.nan)[np.nan_to_num(index, nan=-1).astype(np.int64), ...]
    )


@batched(x=SERIES, time=ORDER_TIMES)
def pettitt(
    x: ArrayLike,
    *,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Pettitt:
    """Find the likeliest jump: K = max |Σ sign(x[j] - x[i])| over i ≤ t < j (Pettitt 1979).

    The p-value is 2 exp(-6 K² / (n³ + n²)), which errs on the large side. Under 80 values the
    result has the caution `NOT_CALIBRATED` for that, with no warning. Many ties make it larger
    still, and give the caution `TIES` with a warning.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    {time}
    {batch}

    Returns
    -------
    Pettitt

    Examples
    --------
    >>> hc.trend.pettitt([3, 1, 2, 2, 8, 9, 7, 9]).index
    3
    """
    check_errors(errors)
    series, placement = in_order(as_series(x, axis, groups, nan_policy, workers), time, "pettitt")
    out = _core.pettitt(series)
    report(out.status, errors, nan_policy, "pettitt", CAUSES.__getitem__)
    pvalue = np.minimum(2 * np.exp(-6 * out.statistic**2 / (out.n**2.0 * (out.n + 1))), 1)
    ties = flagged({Caution.TIES: out.untied_share < 0.85})
    warn_of_cautions(ties, "Pettitt's test", errors, _PETTITT_REASONS)
    short = (out.status == 0) & (out.n < _PETTITT_HOLDS_FROM)
    return Pettitt(
        statistic=per_series(out.statistic),
        pvalue=per_series(pvalue),
        index=per_series(np.fmax(out.index, -1).astype(np.int64)),
        mean_before=per_series(out.mean_before),
        mean_after=per_series(out.mean_after),
        n=per_series(out.n),
        status=statuses(out.status),
        groups=series.labels,
        time=None if time is None else _time_at(out.index, series, placement, read_times(time)),
        _cautions=per_series(flagged({Caution.NOT_CALIBRATED: short}, ties)),
    )


@batched(Output("number of turning points"), x=SERIES, time=ORDER_TIMES)
def turning_points(
    x: ArrayLike,
    *,
    alternative: Alternative = "two-sided",
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> HypothesisTest:
    """Test for randomness by the number of peaks and troughs (Kendall 1973).

    In a random series of n values it has mean 2 (n - 2) / 3 and variance (16 n - 29) / 90. Gaps are
    passed over, and a value that repeats counts once. The test is for continuous values: many ties,
    as in counts or daily rain, make the p-value too small, and give the caution `TIES`.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    alternative : {"two-sided", "less", "greater"}
        "less" is too few turns, as persistence or a trend gives.
    {time}
    {batch}

    Returns
    -------
    HypothesisTest
        The statistic is z, and `estimate` the number of turning points.

    Examples
    --------
    >>> hc.trend.turning_points([1, 3, 2, 4, 5, 1]).estimate
    3.0
    """
    check_errors(errors)
    series, _ = in_order(as_series(x, axis, groups, nan_policy, workers), time, "turning_points")
    out = _core.turning_points(series)
    n, codes, turns, count = out.n, out.status, out.turns, out.count
    report(codes, errors, nan_policy, "turning_points", CAUSES.__getitem__)
    # Ties with the chance t move z by about 0.6 t sqrt(n).
    flags = flagged({Caution.TIES: n - count > 0.5 * np.sqrt(n)})
    warn_of_cautions(flags, "the turning-point test", errors, _TURNING_REASONS)
    z = per_series((turns - 2 * (count - 2) / 3) / np.sqrt((16 * count - 29) / 90))
    return HypothesisTest(
        "turning_points",
        z,
        normal_pvalue(z, alternative),
        per_series(n),
        statuses(codes),
        None,
        alternative,
        per_series(turns),
        groups=series.labels,
        distribution="normal",
        _cautions=per_series(flags),
    )
