"""Timing, and the rows of the comparison table."""

import time
from typing import NamedTuple

import numpy as np


class Row(NamedTuple):
    work: str
    ours: float
    peer_name: str
    peer: float
    target: float | None = None
    data: np.ndarray | None = None
    """The time-first input, if the times are for each of its series."""
    note: str = ""
    usual: bool = False
    """Whether this peer is what most people would use. Such a job leads the page."""
    own: bool = False
    """Whether the peer is hydrocore itself."""


def timed(call, count=1, seconds=0.7, most=50):
    """Return the best time in microseconds for each of `count` series, and the result."""
    best, deadline = np.inf, time.perf_counter() + seconds
    for _ in range(most):
        start = time.perf_counter()
        result = call()
        end = time.perf_counter()
        best = min(best, end - start)
        if end > deadline:
            break
    return 1e6 * best / count, result


def timed_in_turns(calls, count=1, turns=5):
    """Time calls whose ratio is near 1, so that a slow spell of the machine falls on all."""
    return np.min([[timed(call, count, 0.1)[0] for call in calls] for _ in range(turns)], axis=0)


def reading_time(x):
    """What reading each series costs: one pass of NumPy's `max`."""
    return timed(x.max, x[0].size, 0.1)[0]


def timed_layouts(call, x):
    """Time `call(x, axis)` time-first and time-last; return the slower time, and the result."""
    last = np.ascontiguousarray(x.T)
    first_time, result = timed(lambda: call(x, 0), x.shape[1])
    return max(first_time, timed(lambda: call(last, 1), x.shape[1])[0]), result


def timed_loop(call, x, count, seconds=0.7):
    """Time a peer that takes one series at a time, on the first `count` columns."""
    rows = np.ascontiguousarray(x[:, :count].T)
    call(rows[0])
    return timed(lambda: np.array([call(row) for row in rows]).T, count, seconds)


def agree(ours, peer, rtol, atol=0.0):
    """Stop the run unless the peer's answers are ours, on the series that it was given."""
    peer = np.asarray(peer)
    np.testing.assert_allclose(np.asarray(ours)[..., : peer.shape[-1]], peer, rtol=rtol, atol=atol)
