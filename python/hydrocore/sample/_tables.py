"""Frequency tables."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array, real_array, whole_number
from hydrocore._base.declared import result
from hydrocore._base.limits import check_room
from hydrocore._base.outputs import Axis, axis_labels, declared, output
from hydrocore._base.roles import SERIES
from hydrocore._base.status import CAUSES, Status, per_series, statuses
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._base.units import DATA
from hydrocore._batch.calls import batched
from hydrocore._batch.members import derived, gives
from hydrocore._batch.result import COUNT, STATUS
from hydrocore._batch.series import as_series
from hydrocore._batch.statistic import finish_statistic
from hydrocore._fitting.tables import Tabulated
from hydrocore.sample._classes import share_batch, total
from hydrocore.sample._grouped import grouped_moments

# The least sample size at which each rule gives a k-th class.
_RULES = {
    "sturges": [0, *(2 ** (k - 2) + 1 for k in range(2, 60))],
    "brooks-carruthers": [0, *(math.ceil(10 ** (k / 5)) for k in range(2, 75))],
    "charlier": [0] * 20,
}
_CLASS, _EDGE = Axis("class", start=0, ragged=True), Axis("edge", start=0, ragged=True)
_EDGE_CAUSES = CAUSES | {Status.OUT_OF_SUPPORT: "a value lies outside the edges; widen them"}


@result
class FrequencyTable(Tabulated):
    """Counts by class. Arrays have the class axis first, then the batch axes.

    Parameters
    ----------
    edges : array_like
        The rising limits of the classes, one more than the counts. One column may serve a batch.
    counts : array_like
        How many values each class holds. Relative frequencies will do.

    Attributes
    ----------
    edges, counts : ndarray
    status : Status or ndarray
        A series that `frequency_table` could not count has NaN edges and counts of 0.
    groups : ndarray or None
        The sorted labels, if ``groups=`` was given.

    Examples
    --------
    >>> table = hc.sample.FrequencyTable([0, 10, 20, 40], [2, 5, 3])
    >>> table.midpoints, table.cumulative_relative
    (array([ 5., 15., 30.]), array([0.2, 0.7, 1. ]))
    """

    edges: Floats = output("edge of the class", _EDGE, units=DATA, padding="last")
    counts: NDArray[Any] = output("count", _CLASS, padding="zero")
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()

    def __init__(self, edges: ArrayLike, counts: ArrayLike, **_copied: Any) -> None:
        if _copied:  # by dataclasses.replace, perhaps with the NaN edges of failed series
            view = _copied.pop("_view")
            vars(self).update(edges=edges, counts=counts, **_copied)
            self.__post_init__(view)
            return
        numbers = float_array("counts", counts).copy()
        if not np.all(np.isfinite(numbers) & (numbers >= 0)):
            raise ValueError("counts must be finite and not negative")
        whole = real_array("counts", counts).dtype.kind in "iub"
        limits, tally = share_batch(
            "edges and counts",
            float_array("edges", edges).copy(),
            numbers.astype(np.int64) if whole else numbers,
        )
        if len(limits) != len(tally) + 1:
            raise ValueError(
                f"edges must be one more than counts; got {len(limits)} and {len(tally)}"
            )
        if not (np.isfinite(limits).all() and np.all(limits[1:] >= limits[:-1])):
            raise ValueError("edges must be finite and rising")
        status = statuses(np.zeros(tally.shape[1:], np.uint8))
        vars(self).update(edges=limits, counts=tally, status=status, groups=None)

    def _moments(self, values: Floats, ddof: int) -> Any:
        return grouped_moments(values, self.counts, ddof=ddof)

    @property
    @gives(COUNT)
    def n(self) -> PerSeries:
        """The sum of the counts."""
        return per_series(total(self.counts))

    @property
    @derived("middle of the class", _CLASS, units=DATA, column="midpoints")
    def midpoints(self) -> Floats:
        """The middle of each class."""
        return self.edges[:-1] / 2 + self.edges[1:] / 2

    @property
    @derived("relative frequency", _CLASS)
    def relative(self) -> Floats:
        """The counts over their sum."""
        with np.errstate(invalid="ignore"):
            return np.asarray(self.counts / total(self.counts))

    @property
    @derived("cumulative count", _CLASS)
    def cumulative(self) -> NDArray[Any]:
        """The count up to the upper edge of each class."""
        return np.cumsum(self.counts, axis=0)

    @property
    @derived("cumulative relative frequency", _CLASS)
    def cumulative_relative(self) -> Floats:
        """The share up to the upper edge of each class, which estimates F there."""
        with np.errstate(invalid="ignore"):
            return np.asarray(self.cumulative / total(self.counts))


def _layout(classes: Any, longest: int) -> tuple[list[int], list[float]]:
    """Return the least sample size that has each class, and the edges if they are given."""
    if isinstance(classes, str):
        check_choice("classes", classes, _RULES)
        return [size for size in _RULES[classes] if size <= longest], []
    edges = float_array("classes", classes)
    if edges.ndim == 0:
        return [0] * whole_number("classes", classes, 1, 10**7), []
    if (
        edges.ndim > 1
        or edges.size < 2
        or not (np.isfinite(edges).all() and np.all(edges[1:] > edges[:-1]))
    ):
        raise ValueError("classes, as edges, must be two or more finite, rising numbers")
    return [0] * (edges.size - 1), edges.tolist()


@batched(x=SERIES)
def frequency_table(
    x: ArrayLike,
    classes: str | int | ArrayLike = "sturges",
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> FrequencyTable:
    """Count the values in each class.

    A class holds its lower edge, and the last one its upper edge too.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    classes : str, int or array_like, default "sturges"
        How many equal classes span each series' range: "sturges" is 1 + log2(n) rounded up,
        "brooks-carruthers" 5 log10(n) rounded down, and "charlier" 20. Or the edges for all
        series; one with a value outside them is ``OUT_OF_SUPPORT``.
    {batch}

    Returns
    -------
    FrequencyTable
        A series with fewer classes than others in its batch ends in empty classes of no width.

    Examples
    --------
    >>> table = hc.sample.frequency_table([1, 2, 2, 3, 5, 6, 9])
    >>> table.edges, table.counts
    (array([1., 3., 5., 7., 9.]), array([3, 1, 2, 1]))
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    sizes, given = _layout(classes, series.longest)
    check_room("classes", 3 * len(sizes) * np.prod(series.batch_shape, dtype=float))
    out = _core.frequency_table(series, sizes, given)
    causes = _EDGE_CAUSES if given else CAUSES
    result = finish_statistic(
        (out.n, out.status, out.counts),
        series,
        "frequency_table",
        "at least one value",
        errors,
        True,
        causes,
    )
    used = np.searchsorted(sizes, out.n.max(initial=0), side="right")
    # The constructor would refuse the NaN edges of failed series.
    table = object.__new__(FrequencyTable)
    vars(table).update(
        edges=out.edges[: used + 1],
        counts=out.counts[:used].astype(np.int64),
        status=result.status,
        groups=result.groups,
    )
    return table
