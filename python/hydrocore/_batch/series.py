"""The one input layer: any array becomes a view that the batch driver can read."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice, real_array, whole_number
from hydrocore._base.declared import storable
from hydrocore._base.typing import Floats, NanPolicy
from hydrocore._base.workers import thread_count
from hydrocore._batch.grouping import Grouping, find_groups
from hydrocore._batch.progress import Progress

_NAN_POLICIES = ("omit", "propagate", "raise")


@storable
class Series(NamedTuple):
    """One series or many, in place. The core reads these fields by name."""

    values: NDArray[Any]
    mask: NDArray[np.bool_] | None
    axis: int
    grouping: Grouping | None
    nan_policy: str
    workers: int
    progress: Progress = None

    @property
    def shared_fields(self) -> tuple[str, ...]:
        """Those of its arrays that do not have the layout of the data."""
        return ("grouping",)

    @property
    def labels(self) -> NDArray[Any] | None:
        """The sorted labels of the groups, if there are groups."""
        return None if self.grouping is None else self.grouping.labels

    @property
    def batch_shape(self) -> tuple[int, ...]:
        """The shape of a result that has one number a series."""
        others = self.values.shape[: self.axis] + self.values.shape[self.axis + 1 :]
        return others if self.grouping is None else (self.grouping.labels.size, *others)

    @property
    def longest(self) -> int:
        """The length of the longest series, gaps included."""
        if self.grouping is None:
            return int(self.values.shape[self.axis])
        return int(self.grouping.lengths.max(initial=0))

    def column(self, index: tuple[int, ...]) -> Floats:
        """Return a copy of the series at this place in the batch, with NaN where it is missing."""
        rows: Any = slice(None)
        if self.grouping is not None:
            rows, index = self.grouping.rows(index[0]), index[1:]
        values = np.moveaxis(self.values, self.axis, -1)[index][rows].astype(np.float64)
        if self.mask is not None:
            values[np.moveaxis(self.mask, self.axis, -1)[index][rows]] = np.nan
        return np.asarray(values)


def as_series(
    x: ArrayLike, axis: int, groups: ArrayLike | None, nan_policy: NanPolicy, workers: int | None
) -> Series:
    """Check the arguments that every batched function shares."""
    check_choice("nan_policy", nan_policy, _NAN_POLICIES)
    values = real_array("x", x)
    mask = None
    if type(values) is not np.ndarray:
        flags = np.ma.getmask(values)
        mask = flags if isinstance(flags, np.ndarray) else None
        values = np.asarray(values)
    if values.ndim == 0:
        raise ValueError("x must be a series or an array of series, not a single number")
    axis = whole_number("axis", axis, -values.ndim, values.ndim - 1) % values.ndim
    grouping = None if groups is None else find_groups(groups, values.shape[axis])
    single = values.ndim == 1 and grouping is None
    return Series(values, mask, axis, grouping, nan_policy, thread_count(workers, single))
