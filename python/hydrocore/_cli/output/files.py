"""Output files, written whole or not at all."""

import argparse
import contextlib
import os
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path


def check_targets(arguments: argparse.Namespace, sources: Sequence[Path]) -> None:
    """Refuse, before any work, to write over an input or where there is no folder."""
    targets = [path for path in (arguments.output, arguments.plot, arguments.report) if path]
    if len({path.resolve() for path in targets}) < len(targets):
        raise ValueError("--output, --plot and --report must name different files")
    if arguments.plot and arguments.plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError("--plot must end in .png, .svg or .pdf")
    for path in targets:
        if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
            raise ValueError(f"{path} is an input, and is not written over; name another file")
        if not path.resolve().parent.is_dir() or (path.exists() and not path.is_file()):
            raise ValueError(f"{path} must be an ordinary file, in a folder that exists")


@contextlib.contextmanager
def write_whole(path: Path) -> Iterator[Path]:
    """Yield a file to write, which takes the place of `path` only if nothing fails."""
    path = path.resolve()
    partial = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
    try:
        yield partial
        os.replace(partial, path)
    except OSError as error:
        raise OSError(f"cannot write {path.name}: {error.strerror or error}") from None
    finally:
        partial.unlink(missing_ok=True)
