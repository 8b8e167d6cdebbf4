"""Plotting positions: the i-th smallest of n values has probability (i - a) / (n + b)."""

from typing import TypeAlias

import numpy as np

from hydrocore._base.arguments import check_choice, float_array

PlottingPosition: TypeAlias = str | tuple[float, float]

_NAMED = {
    "adamowski": (0.25, 0.5),
    "beard": (0.31, 0.38),
    "blom": (0.375, 0.25),
    "california": (0.0, 0.0),
    "chegodayev": (0.3, 0.4),
    "cunnane": (0.4, 0.2),
    "gringorten": (0.44, 0.12),
    "hazen": (0.5, 0.0),
    "landwehr": (0.35, 0.0),
    "weibull": (0.0, 1.0),
}


def position_constants(position: PlottingPosition) -> tuple[float, float]:
    """Return (a, b) for a name or a pair."""
    if isinstance(position, str):
        check_choice("plotting_position", position, _NAMED)
        return _NAMED[position]
    pair = float_array("plotting_position", position)
    if not (pair.shape == (2,) and np.isfinite(pair).all() and pair[0] <= 1 and pair.sum() >= 0):
        raise ValueError(
            "plotting_position must be a name, or a pair (a, b) with a <= 1 and a + b >= 0 so "
            f"that (i - a) / (n + b) is a probability; got {position!r}"
        )
    return float(pair[0]), float(pair[1])
