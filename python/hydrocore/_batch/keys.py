"""Arguments that name a coordinate, a column or a level of the data, such as ``groups="site"``."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from hydrocore._batch.times import read_times
from hydrocore._labels.cube import has_labels, library_of

_SEASONS = np.array(["DJF", "MAM", "JJA", "SON"])


def _labels_named(source: Any, name: str) -> Any:
    if library_of(source) == "xarray":
        return source[name] if name in source.coords else None
    if library_of(source) != "pandas":
        return None
    if name in source.index.names:
        return source.index.get_level_values(name)
    return source[name] if name in getattr(source, "columns", ()) else None


def _part_of_dates(dates: Any, part: str) -> Any:
    import pandas as pd

    calendar = read_times(dates).calendar
    if calendar is None:
        return None
    if part in ("year", "month", "season"):
        year, month = np.divmod(calendar.months, 12)
        values = {"year": year, "month": month + 1, "season": _SEASONS[(month + 1) % 12 // 3]}[part]
    else:
        dated: Any = dates.to_index() if calendar.model else pd.DatetimeIndex(calendar.dates)
        values = getattr(dated, part, None)
    if values is None or callable(values):
        return None
    if library_of(dates) == "xarray":
        return dates.copy(data=np.asarray(values)).rename(part)
    return pd.Index(values, name=part)


def find_key(source: Any, name: str) -> tuple[Any, Hashable]:
    """Return the labels of this name or None, and the column that held them, if one did."""
    labels, base = _labels_named(source, name), name
    if labels is None and "." in name:
        base, _, part = name.rpartition(".")
        dates = _labels_named(source, base)
        if dates is None and base == "time" and library_of(source) == "pandas":
            dates = source.index
        labels = None if dates is None else _part_of_dates(dates, part)
    return labels, base if base in getattr(source, "columns", ()) else None


def keys_in(groups: Any, source: Any) -> list[Any]:
    """List the keys of ``groups=``: one, or each of a list of names or arrays."""
    if isinstance(groups, list | tuple) and 0 < len(groups) < 32:
        named = (isinstance(key, str) and find_key(source, key)[0] is not None for key in groups)
        if any(named) or all(
            has_labels(key) or (isinstance(key, np.ndarray) and key.ndim) for key in groups
        ):
            return list(groups)
    return [groups]
