"""How many threads a call may use."""

import contextlib
import functools
import math
import os
from pathlib import Path

from hydrocore._base.arguments import whole_number
from hydrocore._base.tasks import current_task

_MOST_WORKERS = 1024


@functools.cache
def _container_quota() -> int:
    with contextlib.suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return math.ceil(int(quota) / int(period))
    return _MOST_WORKERS


def default_workers() -> int:
    """Count the cores that this process may use, or fewer if OMP_NUM_THREADS says so."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    count = min(cores or 1, _container_quota())
    limit = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return min(count, int(limit) or count) if limit.isdecimal() else count


def thread_count(workers: int | None, single: bool = False) -> int:
    """Resolve the argument ``workers``; -1 means the default, as it does in SciPy.

    A `single` piece of work cannot be shared, which saves asking the system. A scheduler runs
    its tasks side by side, so each gets one thread.
    """
    if workers is None or workers == -1:
        return 1 if single or current_task() else default_workers()
    return min(whole_number("workers", workers, 1), _MOST_WORKERS)
