"""From one label a value to the spans of a long table's records."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydrocore import _core
from hydrocore._base.declared import storable
from hydrocore._base.typing import Indices


@storable
class Grouping(NamedTuple):
    """The records in order of their labels. The core reads these fields by name."""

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


class Keys(list[Any]):
    """Several keys, each with a label for every value."""


def _labels_of(key: Any, length: int) -> NDArray[Any]:
    whole = getattr(getattr(key, "dtype", None), "numpy_dtype", None)
    if whole is not None and whole.kind in "iu":  # as floats, large numbers would merge
        if np.any(key.isna()):
            raise ValueError("groups must not have missing labels")
        key = key.to_numpy(whole)
    labels = np.asanyarray(key)
    if labels.shape != (length,):
        raise ValueError(
            f"groups must have one label for each of the {length} values on the sample axis; "
            f"got shape {labels.shape}"
        )
    mixed = isinstance(key, list | tuple) and labels.dtype.kind == "U"
    return np.array(key, object) if mixed and not all(isinstance(k, str) for k in key) else labels


def _group_by_keys(keys: list[NDArray[Any]]) -> Grouping:
    """Group by each combination that occurs. Its label is a tuple."""
    numbers = np.zeros(keys[0].size, np.int64)
    for key in keys:
        own = _group(key)
        numbers = np.unique(numbers * own.labels.size + own.numbers(), return_inverse=True)[1]
    found = _group(numbers)
    firsts = found.starts if found.order is None else found.order[found.starts]
    labels = zip(
        *(key[firsts] if key.dtype.kind == "M" else key[firsts].tolist() for key in keys),
        strict=True,
    )
    return found._replace(labels=np.fromiter(labels, object, firsts.size))


def find_groups(groups: Any, length: int) -> Grouping:
    """Locate each label's values, keeping their order in the table. A list of arrays is of keys."""
    if isinstance(groups, Grouping):
        return groups
    several = isinstance(groups, Keys) or (
        isinstance(groups, list | tuple) and 0 < len(groups) != length and np.ndim(groups[0]) == 1
    )
    try:
        if several and len(groups) > 1:
            return _group_by_keys([_labels_of(key, length) for key in groups])
        return _group(_labels_of(groups[0] if several else groups, length))
    except TypeError as error:
        raise TypeError("groups must be labels of one sortable kind, none missing") from error
