"""From one label a value to the spans of a long table's records."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.typing import Indices


class Grouping(NamedTuple):
    """The records in order of their labels. The core reads these fields by position."""

    labels: NDArray[Any]
    starts: Indices
    lengths: Indices
    order: Indices | None
    """Rows sorted by label, needed only if a record's rows are not all together."""

    def rows(self, group: int) -> Indices:
        """Return the rows of one group."""
        places = self.starts[group] + np.arange(self.lengths[group])
        return np.asarray(places if self.order is None else self.order[places])

    def numbers(self) -> Indices:
        """Return the number of each row's group."""
        by_start = np.argsort(self.starts)
        numbers = np.repeat(by_start, self.lengths[by_start])
        return numbers if self.order is None else numbers[np.argsort(self.order)]


def _runs(labels: NDArray[Any]) -> tuple[Indices, Indices]:
    if labels.dtype.kind in "iubSUMm" or labels.size == 0:
        starts = _core.find_runs(labels)
    else:  # equal values may differ in their bytes
        starts = np.flatnonzero(np.concatenate(([True], labels[1:] != labels[:-1])))
    return starts, np.diff(starts, append=labels.size)


def _group(labels: NDArray[Any]) -> Grouping:
    starts, lengths = _runs(labels)
    heads = labels[starts]
    if np.ma.is_masked(labels) or np.any(heads != heads):
        raise ValueError("groups must not have missing labels")
    if np.all(heads[1:] > heads[:-1]):
        return Grouping(heads, starts, lengths, None)
    by_label = np.argsort(heads, kind="stable")
    heads = heads[by_label]
    firsts, _ = _runs(heads)
    if firsts.size == heads.size:
        return Grouping(heads, starts[by_label], lengths[by_label], None)
    starts, lengths = starts[by_label], lengths[by_label]
    places = np.cumsum(lengths) - lengths
    order = np.repeat(starts - places, lengths) + np.arange(labels.size)
    return Grouping(heads[firsts], places[firsts], np.add.reduceat(lengths, firsts), order)


def find_groups(groups: ArrayLike, length: int) -> Grouping:
    """Locate each label's values, keeping their order in the table."""
    labels = np.asanyarray(groups)
    if labels.shape != (length,):
        raise ValueError(
            f"groups must have one label for each of the {length} values on the sample axis; "
            f"got shape {labels.shape}"
        )
    if labels.dtype.kind == "U" and isinstance(groups, list | tuple):
        labels = (
            labels if all(isinstance(label, str) for label in groups) else np.array(groups, object)
        )
    try:
        return _group(labels)
    except TypeError as error:
        raise TypeError("groups must be labels of one sortable kind, none missing") from error
