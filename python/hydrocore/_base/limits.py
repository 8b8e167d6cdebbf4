"""Limits on arguments that could exhaust memory. The manual's conventions list them."""

import functools
import os

MOST_STEPS = 10_000_000
"""Of one series that is made from nothing: a forecast, a simulation or a sample."""
MOST_RESAMPLES = 1_000_000
MOST_SEASONS = 100_000
_UNKNOWN_MEMORY = 2**40


@functools.cache
def _memory() -> int:
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, OSError, ValueError):
        return _UNKNOWN_MEMORY


def check_room(arguments: str, values: float) -> None:
    """Refuse work that would hold more float64 values than the machine can.

    The system may grant such memory piece by piece, and kill the process when it is used.
    """
    if 8 * values > _memory():
        raise MemoryError(
            f"this needs about {8 * values / 1e9:,.0f} GB, and the machine has "
            f"{_memory() / 1e9:,.0f}; lower {arguments}, or take fewer series at a time"
        )
