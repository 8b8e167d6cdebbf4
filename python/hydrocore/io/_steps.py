"""How a record's times are spaced, and which of them repeat."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.typing import Floats
from hydrocore.io._cells.labels import Labels

_DAY = 86_400
_UNITS = {"day": _DAY, "hour": 3600, "minute": 60, "second": 1}
_SAMPLE = 50_000


def repeated_rows(owners: Labels, keys: NDArray[Any], values: Floats | None = None) -> NDArray[Any]:
    """Find the rows that share their owner and key with another. Empty rows do not count."""
    places = owners.places
    same_owner = places[1:] == places[:-1]
    in_blocks = np.count_nonzero(~same_owner) < len(owners.names)
    in_order = (way(keys[1:], keys[:-1]) | ~same_owner for way in (np.greater, np.less))
    if in_blocks and any(each.all() for each in in_order):
        return np.empty(0, np.intp)
    small = places.astype(np.min_scalar_type(len(owners.names)))
    order = np.argsort(small, kind="stable")
    if ((np.diff(keys[order]) < 0) & (np.diff(small[order]) == 0)).any():
        order = np.lexsort((keys, small))
    order = order if values is None else order[~np.isnan(values[order])]
    twice = (np.diff(keys[order]) == 0) & (np.diff(small[order]) == 0)
    return np.union1d(order[1:][twice], order[:-1][twice])


def step_of(moments: NDArray[np.datetime64]) -> str | None:
    """Name the usual time between values, such as "15 minutes"; None if there is no such time."""
    early = moments[:_SAMPLE]
    gaps = np.diff(np.unique(early[~np.isnat(early)])).astype(np.int64)
    months = np.round(gaps / (30.44 * _DAY))
    is_months = (months > 0) & (np.abs(gaps - months * 30.44 * _DAY) < 3 * _DAY)
    lengths, counts = np.unique(np.where(is_months, -months, gaps).astype(int), return_counts=True)
    if not gaps.size or 2 * counts.max() <= gaps.size:
        return None
    step = int(lengths[counts.argmax()])
    unit = "month" if step < 0 else next(name for name, size in _UNITS.items() if step % size == 0)
    count = step // _UNITS.get(unit, -1)
    return f"{count} {unit}{'s' * (count > 1)}"
