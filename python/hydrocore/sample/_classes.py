"""Arrays that have classes, or the points of a function, on their first axis."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.typing import Floats


def share_batch(names: str, *arrays: NDArray[Any]) -> list[NDArray[Any]]:
    """Broadcast the axes after the first, so that one column can serve a whole batch."""
    if not all(array.ndim and len(array) for array in arrays):
        raise ValueError(f"{names} must be arrays with at least one item on the first axis")
    try:
        shape = np.broadcast_shapes(*(array.shape[1:] for array in arrays))
    except ValueError:
        shapes = " and ".join(str(array.shape) for array in arrays)
        raise ValueError(f"{names} must agree in their batch axes; got {shapes}") from None
    lifted = (np.expand_dims(a, tuple(range(1, len(shape) + 2 - a.ndim))) for a in arrays)
    return [np.broadcast_to(array, (len(array), *shape)) for array in lifted]


def total(terms: Floats) -> Floats:
    """Add along the first axis, in order: `numpy.sum` rounds a lone series differently."""
    return np.array(np.cumsum(terms, axis=0)[-1])
