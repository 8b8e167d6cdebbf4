"""The times that the labels of a sample axis stand for."""

import re
from typing import Any

import numpy as np

from hydrocore._base.status import warn


def times_of(index: Any) -> tuple[Any, str | None]:
    """Return the labels if they are times, and the unit of a slope on them."""
    if index is None or not len(index):
        return None, None
    if index.nlevels > 1:
        levels = (times_of(index.get_level_values(level)) for level in range(index.nlevels))
        return next((found for found in levels if found[1]), (None, None))
    index = index.to_timestamp() if hasattr(index, "to_timestamp") else index
    if hasattr(index[0], "year"):
        return (index if index.dtype.kind == "M" else np.asarray(index)), "year"
    if isinstance(index[0], str) and all(re.fullmatch(r"[12]\d{3}", str(each)) for each in index):
        index = index.astype(int)
    if index.dtype.kind not in "fiu":
        return None, None
    if "year" in str(index.name).lower() or (index.min() >= 1500 and index.max() <= 2500):
        return np.asarray(index), "year"
    # Numbers with no name are only the rows' own.
    return None if index.name is None else np.asarray(index), None


def warn_of_disorder(index: Any, task: str, even: bool) -> None:
    """Warn if the labels are times that a method which goes by position would misread."""
    times, unit = times_of(index)
    if not unit or len(times) < 3:
        return
    steps = np.diff(np.asarray(times))
    usual = np.sort(steps)[len(steps) // 2]
    if even and ((steps > usual * 1.5).any() or (steps <= usual * 0).any()):
        warn(
            f"{task} takes the values to be in order at equal steps, but their times are not; "
            "sort them, and put NaN in the gaps (as asfreq does)",
            UserWarning,
        )
    elif (steps < usual * 0).any():
        warn(f"{task} takes the values to be in order of time, but they are not", UserWarning)
