"""Plotting positions of ranks, or of the values of a record."""

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array, whole_number
from hydrocore._base.limits import MOST_STEPS
from hydrocore._base.origin import UPPER, Tail, check_tail, origin_of
from hydrocore._base.outputs import Kind, Output
from hydrocore._base.positions import PlottingPosition, position_constants
from hydrocore._base.roles import EXTREMES
from hydrocore._base.typing import Dim, Floats
from hydrocore._batch.calls import batched
from hydrocore._batch.series import as_series
from hydrocore._batch.timeline import order_in_time


@batched(Output("plotting position", kind=Kind.LIKE_DATA), x=EXTREMES)
def plotting_positions(
    x: int | ArrayLike,
    formula: PlottingPosition = "weibull",
    *,
    tail: Tail = UPPER,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
) -> Floats:
    """Return (m - a) / (n + b), the probability of passing the m-th most extreme of n values.

    Parameters
    ----------
    x : int or array_like
        A count n, for the ranks 1 to n. Or records: each value then gets its own probability, in
        its own place. Equal values take successive ranks, and missing ones get NaN.
    formula : str or (a, b), default "weibull"
        "hazen" (0.5, 0), "california" (0, 0), "weibull" (0, 1), "beard" (0.31, 0.38),
        "chegodayev" (0.3, 0.4), "blom" (0.375, 0.25), "gringorten" (0.44, 0.12),
        "cunnane" (0.4, 0.2), "adamowski" (0.25, 0.5) or "landwehr" (0.35, 0).
    tail : {"upper", "lower"}, default "upper"
        Rank from the largest, for probabilities of exceedance, or from the smallest. The
        reciprocal is the return period in that tail.
    axis, groups
        As in `hc.fit`.

    Examples
    --------
    >>> hc.frequency.plotting_positions([20, 30, np.nan, 10])
    array([0.5 , 0.25,  nan, 0.75])
    """
    a, b = position_constants(formula)
    check_choice("tail", tail, ("upper", "lower"))
    tail = check_tail(origin_of(x), tail)
    if np.ndim(x) == 0:
        n = whole_number("x", x, 1, MOST_STEPS)
        return np.asarray((np.arange(1, n + 1) - a) / (n + b))
    series = as_series(float_array("x", x), axis, groups, "omit", 1)
    values = np.moveaxis(series.values, series.axis, -1)
    spans, order, group_of = order_in_time(series, np.arange(values.shape[-1]))
    keys = values[..., order] * (-1 if tail == "upper" else 1)
    ranked = order[np.lexsort((keys, np.broadcast_to(group_of, keys.shape)))]
    result = np.full(values.shape, np.nan)
    if values.size:
        counts = np.add.reduceat(~np.isnan(keys), spans.starts, axis=-1, dtype=np.int64)[
            ..., group_of
        ]
        ranks = np.arange(1, order.size + 1) - spans.starts[group_of]
        np.put_along_axis(
            result, ranked, (ranks - a) / np.where(ranks <= counts, counts + b, np.nan), -1
        )
    return np.moveaxis(result, -1, series.axis)
