"""The state of a task that a scheduler runs, one for each chunk of a lazy call."""

import contextlib
import contextvars
import functools
from collections.abc import Hashable, Iterator
from typing import NamedTuple


class Task(NamedTuple):
    """A chunk of a call, or the trial on an empty series that shows the shape of its result."""

    call: str
    trial: bool


_CURRENT: contextvars.ContextVar[Task | None] = contextvars.ContextVar("task", default=None)
current_task = _CURRENT.get


@contextlib.contextmanager
def running(task: Task) -> Iterator[None]:
    """Mark the work inside as this task's."""
    token = _CURRENT.set(task)
    try:
        yield
    finally:
        _CURRENT.reset(token)


@functools.lru_cache(maxsize=1024)
def _told(call: str) -> dict[Hashable, object]:
    return {}


def first_to_tell(task: Task, news: Hashable) -> bool:
    """Say whether no other chunk of the call, in this process, has told this."""
    mark = object()
    return _told(task.call).setdefault(news, mark) is mark
