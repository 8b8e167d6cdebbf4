"""The argument ``trim`` of trimmed L-moments."""

from typing import Any, TypeAlias

import numpy as np

from hydrocore import _core
from hydrocore._base.arguments import whole_number

Trim: TypeAlias = int | tuple[int, int]


def trim_counts(trim: Trim) -> tuple[int, int]:
    """Return how many of the smallest and of the largest values are trimmed."""
    given: Any = trim.tolist() if isinstance(trim, np.ndarray) else trim
    pair = given if isinstance(given, tuple | list) else (given, given)
    if len(pair) != 2:
        raise ValueError(f"trim must be an integer or a pair (smallest, largest); got {trim!r}")
    low, high = (whole_number("trim", count, 0, _core.most_trimmed) for count in pair)
    return low, high
