"""The extremal index: how far exceedances come in clusters."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array, whole_number
from hydrocore._base.declared import result
from hydrocore._base.origin import Tail
from hydrocore._base.outputs import axis_labels, declared, output, setting
from hydrocore._base.roles import LEVEL_PER_SERIES, ORDER_TIMES, SERIES
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Dim, Errors, NanPolicy, PerSeries
from hydrocore._batch.calls import batched
from hydrocore._batch.result import STATUS, WithStatus
from hydrocore._batch.series import as_series
from hydrocore.frequency._clusters import check_listing, in_sequence

_CAUSES = CAUSES | {Status.TOO_FEW: "fewer than two values pass the threshold; move it"}


@result
class ExtremalIndex(WithStatus):
    """The extremal index of each series.

    Attributes
    ----------
    theta : float or ndarray
        From 0 to 1: the reciprocal of the mean size of a cluster. It is 1 for independent values.
    run : int or ndarray
        The number of steps without an exceedance that ends a cluster.
    exceedances, clusters : int or ndarray
    method : str
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    theta: PerSeries = output("extremal index")
    run: PerSeries = output("run length")
    exceedances: PerSeries = output("number of exceedances")
    clusters: PerSeries = output("number of clusters")
    method: str = setting()
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()


@batched(x=SERIES, threshold=LEVEL_PER_SERIES, time=ORDER_TIMES)
def extremal_index(
    x: ArrayLike,
    threshold: ArrayLike,
    time: ArrayLike | None = None,
    *,
    method: Literal["intervals", "runs"] | None = None,
    run: int | None = None,
    tail: Tail = "upper",
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> ExtremalIndex:
    """Estimate the extremal index, from the values that pass a threshold.

    By intervals (Ferro and Segers 2003) it is 2 (Σ(T - 1))² / ((N - 1) Σ(T - 1)(T - 2)), up to 1,
    for the N - 1 times T between exceedances. The run length is then the (⌊θN⌋ + 1)-th longest T.
    By runs it is the number of clusters over that of exceedances. Only steps that have a value
    are counted, and a gap of over a week ends a cluster.

    Parameters
    ----------
    x : array_like
        One record at equal steps, or an array of them.
    threshold : array_like
        One value, or one for each series. An exceedance is strictly beyond it.
    {time}
    method : {"intervals", "runs"}, optional
        By default "intervals", or "runs" if `run` is given.
    run : int, optional
        For "runs": a cluster ends after this many steps without an exceedance. By default 1.
    tail : {"upper", "lower"}, default "upper"
    {batch}

    Returns
    -------
    ExtremalIndex

    Examples
    --------
    >>> found = hc.frequency.extremal_index([1, 8, 9, 2, 7, 1, 1, 1, 6], 5, run=2)
    >>> found.theta, found.clusters
    (0.5, 2)
    """
    check_errors(errors)
    if method is None:
        method = "intervals" if run is None else "runs"
    check_choice("method", method, ("intervals", "runs"))
    if method == "intervals" and run is not None:
        raise ValueError('run applies to method="runs"')
    length = 1 if run is None else whole_number("run", run, 1)
    series = as_series(x, axis, groups, nan_policy, workers)
    record = in_sequence(series, time, "no time=, to count rows")
    if record.timeline is not None:
        check_listing(record.timeline, "no time=, to count rows")
    rules = record.rules(tail, run="intervals" if method == "intervals" else length)
    out = _core.extremal_index(record.series, float_array("threshold", threshold), rules)
    codes = first_failure([out.status > 0, out.exceedances < 2], [out.status, Status.TOO_FEW])
    with np.errstate(invalid="ignore"):
        theta = out.by_intervals if method == "intervals" else out.clusters / out.exceedances
    report(record.by_series(codes), errors, nan_policy, "extremal_index", _CAUSES.__getitem__)
    runs, exceedances, clusters = (
        per_series(record.by_series(each.astype(np.int64)))
        for each in (out.run, out.exceedances, out.clusters)
    )
    return ExtremalIndex(
        per_series(record.by_series(np.where(codes, np.nan, theta))),
        runs,
        exceedances,
        clusters,
        method,
        statuses(record.by_series(codes)),
        series.labels,
    )
