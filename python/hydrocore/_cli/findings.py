"""What a command found, before it is put in any form."""

import argparse
import contextlib
import sys
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

_LONG_RUN = 200  # sites


class Note(NamedTuple):
    """Something that the user should know."""

    kind: str
    """One of "read", "left out", "warning" and "error"."""
    site: str
    text: str

    def __str__(self) -> str:
        return f"{self.kind}: {f'site {self.site}: ' if self.site else ''}{self.text}"


@dataclass
class Section:
    """One site's result, as people read it."""

    site: str
    lines: list[str]
    header: list[str]
    rows: list[list[str]]
    draw: Callable[[Any], object] | None = None
    """Plots on Matplotlib axes."""


@dataclass
class Findings:
    """A command's result."""

    arguments: argparse.Namespace
    title: str = ""
    method: str = ""
    sections: list[Section] = field(default_factory=list)
    records: list[dict[str, Any]] = field(default_factory=list)
    """The same result as rows of numbers, for CSV and JSON."""
    notes: list[Note] = field(default_factory=list)
    data: Any = None
    """The values that were analysed."""

    @property
    def level(self) -> float:
        """The level of the limits."""
        return 0.95 if self.arguments.level is None else float(self.arguments.level)

    def tell(self, kind: str, site: str, text: str) -> None:
        """Add a note."""
        self.notes.append(Note(kind, site, " ".join(text.split())))

    def wants_progress(self, count: int) -> bool:
        """Say whether so many series deserve a progress bar."""
        return bool(self.arguments.progress or (count >= _LONG_RUN and sys.stderr.isatty()))

    @contextlib.contextmanager
    def noting(self, site: str = "") -> Iterator[None]:
        """Turn the library's warnings into notes."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
        for text in dict.fromkeys(
            str(each.message)
            for each in caught
            if each.category.__module__.startswith("hydrocore") or each.category is UserWarning
        ):
            self.tell("warning", site, text)
