"""The user's functions, and the interval on which they are defined."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.typing import Floats

Interval = tuple[float, float]
Function = Callable[[Floats], Floats]


def interval(name: str, value: Any) -> Interval:
    """Check a pair of limits, where None is no limit."""
    try:
        low, high = value
        low, high = float(-np.inf if low is None else low), float(np.inf if high is None else high)
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a pair (low, high); got {value!r}") from None
    if not low < high:
        raise ValueError(f"{name} must have low < high; got {value!r}")
    return low, high


def evaluate(function: Callable[..., ArrayLike], x: Floats, /, **params: Any) -> Floats:
    """Call a function at each x, whether it was written for arrays or for single numbers."""
    flat = x.flatten()
    with np.errstate(all="ignore"):
        try:
            values = function(flat, **params)
        except (TypeError, ValueError, ArithmeticError):
            values = [_at_point(function, point, params) for point in x.ravel().tolist()]
    result = float_array("the result of a function", values)
    if result.shape not in ((), flat.shape):
        raise ValueError(f"a function must give one number for each x; got shape {result.shape}")
    return np.broadcast_to(result, flat.shape).reshape(x.shape)


def _at_point(function: Callable[..., Any], x: float, params: dict[str, Any]) -> Any:
    try:
        return function(x, **params)
    except (ValueError, ArithmeticError):  # `math` raises where NumPy gives NaN or infinity
        return np.nan
