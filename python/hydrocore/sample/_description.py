"""The descriptive statistics of a sample."""

from typing import Any

from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import whole_number
from hydrocore._base.declared import result
from hydrocore._base.outputs import axis_labels, declared, output
from hydrocore._base.roles import SERIES
from hydrocore._base.typing import Dim, Errors, NanPolicy, PerSeries
from hydrocore._base.units import DATA
from hydrocore._batch.calls import batched
from hydrocore._batch.result import COUNT, STATUS, WithStatus
from hydrocore._batch.series import as_series
from hydrocore._batch.statistic import finish_statistic


@result
class Description(WithStatus):
    """The statistics of each series, with NaN for any that does not exist.

    Below, d is a value's deviation from the mean and s² = Σd² / (n - 1), whatever ``ddof`` was.

    Attributes
    ----------
    n : int or ndarray
        The number of values that are not missing.
    min, max, mean, median : float or ndarray
    mode : float or ndarray
        The most frequent value, the smallest if several tie; NaN if no value repeats.
    variance, std : float or ndarray
        Σd² / (n - ddof) and its root.
    cv : float or ndarray
        std / mean; NaN if the mean is 0.
    lcv : float or ndarray
        The L-CV, λ2 / λ1. It is None in a result that was saved without it.
    skew : float or ndarray
        n Σd³ / ((n - 1)(n - 2) s³).
    kurtosis : float or ndarray
        The excess kurtosis, whose mean in normal samples is 0:
        n (n + 1) Σd⁴ / ((n - 1)(n - 2)(n - 3) s⁴) - 3 (n - 1)² / ((n - 2)(n - 3)).
    kurtosis_coefficient : float or ndarray
        The Ck of hydrology texts, which is not an excess and tends to 3 in normal samples:
        n² Σd⁴ / ((n - 1)(n - 2)(n - 3) s⁴).
    stderr_mean, stderr_std, stderr_skew : float or ndarray
        std / √n, std / √(2n) and √(6n (n - 1) / ((n - 2)(n + 1)(n + 3))). All assume independent
        values, and the last two a normal population.
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels, if ``groups=`` was given.
    """

    n: PerSeries = declared(COUNT)
    min: PerSeries = output("minimum", units=DATA)
    max: PerSeries = output("maximum", units=DATA)
    mean: PerSeries = output("mean", units=DATA)
    median: PerSeries = output("median", units=DATA)
    mode: PerSeries = output("mode", units=DATA)
    variance: PerSeries = output("variance", units=DATA**2)
    std: PerSeries = output("standard deviation", units=DATA)
    cv: PerSeries = output("coefficient of variation")
    skew: PerSeries = output("skewness")
    kurtosis: PerSeries = output("excess kurtosis")
    kurtosis_coefficient: PerSeries = output("coefficient of kurtosis")
    stderr_mean: PerSeries = output("standard error of the mean", units=DATA)
    stderr_std: PerSeries = output("standard error of the standard deviation", units=DATA)
    stderr_skew: PerSeries = output("standard error of the skewness")
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()
    lcv: PerSeries | None = output("L-CV", default=None)


@batched(x=SERIES)
def describe(
    x: ArrayLike,
    *,
    ddof: int = 1,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Description:
    """Compute the measures of location, spread and shape, and their standard errors.

    A constant or short series keeps the statistics that it has, and the status ``OK``. The skew
    needs three values and the kurtosis four, not all equal.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    ddof : int, default 1
        The variance divides by n - ddof.
    {batch}

    Returns
    -------
    Description
        Its docstring has the formulas.

    Examples
    --------
    >>> summary = hc.describe([2, 4, 4, 5, 10])
    >>> summary.mean, summary.median, summary.mode, summary.std, round(summary.skew, 4)
    (5.0, 4.0, 4.0, 3.0, 1.4815)
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    out = _core.describe(series, whole_number("ddof", ddof, 0))
    found = finish_statistic(
        (out.n, out.status, None), series, "describe", "at least one value", errors, True
    )
    rows = vars(out)
    fields = rows if out.n.ndim else {name: row.item() for name, row in rows.items()}
    return Description(**fields | {"status": found.status, "groups": found.groups})
