"""The options that settle an ambiguous file, and the error that asks for them."""

from collections.abc import Sequence
from dataclasses import dataclass


class ReadError(ValueError):
    """A file cannot be read safely. The message is one line: the cause, then the remedy."""


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line flag of the same name; None means detect it."""

    column: str | None = None
    site: str | None = None
    site_column: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    missing: Sequence[str] = ()
    keep_suspect: bool = False
