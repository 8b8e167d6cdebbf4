"""A progress bar on standard error, for ``progress=True``."""

import contextlib
import sys
from collections.abc import Callable, Iterator

Progress = Callable[[float], None] | None

_WIDTH = 30


@contextlib.contextmanager
def progress_bar(wanted: bool, label: str) -> Iterator[Progress]:
    """Yield a function that takes the share done, or None if no bar is wanted."""
    if not wanted:
        yield None
        return
    shown = -1

    def show(done: float) -> None:
        nonlocal shown
        if int(100 * done) != shown:
            shown = int(100 * done)
            sys.stderr.write(f"\r{label} [{'#' * int(_WIDTH * done):<{_WIDTH}}] {shown:3d}%")
            sys.stderr.flush()

    show(0)
    try:
        yield show
        show(1)
    finally:
        sys.stderr.write("\n")


def part(progress: Progress, index: int, count: int) -> Progress:
    """Return the progress of one of `count` equal steps."""
    if progress is None:
        return None
    progress(index / count)
    return lambda done: progress((index + done) / count)
