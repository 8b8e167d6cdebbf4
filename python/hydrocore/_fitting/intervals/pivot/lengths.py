"""The lengths that are simulated, when limits are interpolated between them."""

import numpy as np

from hydrocore._base.typing import Floats, Indices

# 256 is the longest that is fitted a tile at a time, and so the last that is quick.
_SIMULATED = np.array(
    [*range(11), 12, 15, 20, 30, 50, 75, 120, 180, *(256 << k for k in range(50))]
)


def _uncertainty(n: Indices) -> Floats:
    """Return a scale on which limits are nearly straight: simulation gives the second term."""
    return np.asarray(n**-0.5 + 20 / n)


def lengths_around(n: Indices, exact_up_to: int) -> tuple[Indices, Indices, Floats]:
    """Return the simulated lengths on either side of each n, and the weight of the longer."""
    place = np.searchsorted(_SIMULATED, n)
    shorter, longer = _SIMULATED[place - 1], _SIMULATED[place]
    is_own = (longer == n) | (n <= exact_up_to)
    with np.errstate(divide="ignore", invalid="ignore"):
        start = _uncertainty(shorter)
        weight = (_uncertainty(n) - start) / (_uncertainty(longer) - start)
    return np.where(is_own, n, shorter), np.where(is_own, n, longer), np.where(is_own, 0.0, weight)
