"""Results that are dear to make, kept so that later calls and other chunks can use them."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class _Entry(Generic[Value]):
    def __init__(self, size: int) -> None:
        self.size, self.lock = size, threading.Lock()
        self.value: Value | None = None


class Memory(Generic[Value]):
    """The latest values, up to a total size. Threads that want the same one make it once."""

    def __init__(self, room: int) -> None:
        self._room, self._used = room, 0
        self._entries: OrderedDict[Hashable, _Entry[Value]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable, size: int, make: Callable[[], Value]) -> Value:
        """Return the value of this key, and make it if it is not kept."""
        with self._lock:
            if key not in self._entries:
                self._entries[key] = _Entry(size)
                self._used += size
            self._entries.move_to_end(key)
            entry = self._entries[key]
            while self._used > self._room:
                self._used -= self._entries.popitem(last=False)[1].size
        with entry.lock:
            if entry.value is None:
                entry.value = make()
            return entry.value
