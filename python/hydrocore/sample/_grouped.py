"""The moments of grouped data."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array, whole_number
from hydrocore._base.declared import result
from hydrocore._base.outputs import declared, output
from hydrocore._base.roles import OTHER_SERIES, SERIES
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Dim, Errors, PerSeries
from hydrocore._base.units import DATA
from hydrocore._batch.calls import batched
from hydrocore._batch.result import COUNT, STATUS, WithStatus
from hydrocore._fitting.tables import Tabulated
from hydrocore.sample._classes import share_batch, total

_CAUSES = CAUSES | {
    Status.TOO_FEW: "every count is 0",
    Status.OUT_OF_SUPPORT: "a count, or a value that is counted, is missing or infinite",
}


@result
class GroupedMoments(WithStatus):
    """The moments of grouped data, with NaN for any that does not exist.

    Attributes
    ----------
    n : float or ndarray
        The sum of the counts.
    mean, variance, std, skew : float or ndarray
    status : Status or ndarray
    """

    n: PerSeries = declared(COUNT)
    mean: PerSeries = output("mean", units=DATA)
    variance: PerSeries = output("variance", units=DATA**2)
    std: PerSeries = output("standard deviation", units=DATA)
    skew: PerSeries = output("skewness")
    status: PerSeries = declared(STATUS)


@batched(values=SERIES, counts=OTHER_SERIES)
def grouped_moments(
    values: ArrayLike | Tabulated,
    counts: ArrayLike | None = None,
    ddof: int = 0,
    *,
    dim: Dim = None,
    errors: Errors = None,
) -> GroupedMoments:
    """Compute the mean, variance and skew of values that each occur a number of times.

    With counts f, n = Σf and deviations d from the mean, the variance is Σf d² / (n - ddof).

    Parameters
    ----------
    values : array_like or FrequencyTable
        The value of each class, on the first axis; a table stands for its midpoints and counts.
    counts : array_like
        The count of each class, on the first axis. Further axes of either are batch axes.
    ddof : {0, 1}, default 0
        With 0 the skew is Σf d³ / (n std³), and relative frequencies will do for counts. With 1 it
        is n Σf d³ / ((n - 1)(n - 2) std³), as in `hydrocore.describe`.
    dim : str, optional
        For a DataArray, the dimension of the classes.
    errors : {"raise", "warn", "ignore"}, optional
        For a series that fails. By default one series raises, and a batch warns.

    Returns
    -------
    GroupedMoments

    Examples
    --------
    >>> moments = hc.sample.grouped_moments([5, 15, 25], [2, 5, 3])
    >>> moments.n, round(moments.mean, 6), round(moments.std, 6)
    (10.0, 16.0, 7.0)
    """
    check_errors(errors)
    ddof = whole_number("ddof", ddof, 0, 1)
    earlier = Status.OK
    if isinstance(values, Tabulated):
        if counts is not None:
            raise TypeError("counts must be left out with a FrequencyTable, which has its own")
        table: Any = values
        earlier, counts, values = table.status, table.counts, table.midpoints
    elif counts is None:
        raise TypeError("counts is needed, unless values is a FrequencyTable")
    x, f = share_batch(
        "values and counts", float_array("values", values), float_array("counts", counts)
    )
    if len(x) != len(f):
        raise ValueError(f"values and counts must be equally long; got {len(x)} and {len(f)}")
    if np.any(f < 0):
        raise ValueError("counts must not be negative")

    with np.errstate(all="ignore"):
        n = total(f)
        share = f / n
        # Measured from the commonest value, in units of about the range, to lose no digits.
        origin = np.take_along_axis(x, f.argmax(axis=0, keepdims=True), axis=0)[0]
        d = np.where(f > 0, x - origin, 0)
        scale = np.ldexp(0.5, np.frexp(np.abs(d).max(axis=0))[1])
        d /= scale
        centre = total(share * d)
        d -= centre
        second, third = total(share * d * d), total(share * d * d * d)
        skew = third / (second * np.sqrt(second))
        if ddof:
            skew = np.where(n > 2, skew * np.sqrt(n * (n - 1)) / (n - 2), np.nan)
            second = np.where(n > 1, second * n / (n - 1), np.nan)
        mean = origin + scale * centre
        moments = mean, second * scale * scale, np.sqrt(second) * scale, skew

    unusable = ~np.isfinite(n) | np.any((f > 0) & ~np.isfinite(x), axis=0)
    codes = first_failure(
        [np.not_equal(earlier, Status.OK), unusable, n == 0, ~np.isfinite(mean)],
        [earlier, Status.OUT_OF_SUPPORT, Status.TOO_FEW, Status.NO_SOLUTION],
    )
    causes = _CAUSES | dict.fromkeys(
        map(Status, np.unique(earlier)), "the table has no counts for it"
    )
    report(codes, errors, "omit", "grouped_moments", causes.__getitem__)
    mean, variance, std, skew = (per_series(np.where(codes, np.nan, m)) for m in moments)
    return GroupedMoments(per_series(n), mean, variance, std, skew, statuses(codes))
