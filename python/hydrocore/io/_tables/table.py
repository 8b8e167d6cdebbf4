"""A table of text, a column at a time."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from hydrocore.io._cells.dates import SPREADSHEET_EPOCH
from hydrocore.io._cells.faults import Fault, listed
from hydrocore.io._cells.labels import Cells, Labels, Rows, plain
from hydrocore.io._options import ReadError
from hydrocore.io._tables.names import normalise

_SAMPLE_CELLS, _SAMPLE_ROWS = 40_000, (12, 600)


@dataclass(frozen=True)
class Table:
    """Columns of equal length. A name is empty where the file gives none."""

    names: list[str]
    columns: list[Cells]
    lines: NDArray[Any]
    preamble: list[str] = field(default_factory=list)
    """The lines of text that come before it."""
    skipped_lines: list[int] = field(default_factory=list)
    overlong: dict[int, str] = field(default_factory=dict)
    """By line: what is wrong with a row that has more fields than the table."""
    comma_separated: bool = True
    epoch: np.datetime64 = SPREADSHEET_EPOCH
    """From which a number in the place of a date counts days."""

    def __len__(self) -> int:
        return self.lines.size

    @cached_property
    def _samples(self) -> dict[int, list[str]]:
        return {}

    @cached_property
    def _labels(self) -> dict[int, Labels]:
        return {}

    def sample(self, column: int) -> list[str]:
        """Return a bounded number of cells, in order: the first ones, and others from all over."""
        if column not in self._samples:
            half = int(np.clip(_SAMPLE_CELLS // len(self.names), *_SAMPLE_ROWS)) // 2
            # An odd spacing keeps clear of the cycles of dates.
            rest = np.arange(half, len(self), max((len(self) - half) // half, 1) | 1)
            self._samples[column] = self.cells(column, np.r_[np.arange(min(half, len(self))), rest])
        return self._samples[column]

    def cells(self, column: int, rows: NDArray[Any]) -> list[str]:
        """Return a few cells, whose rows ascend."""
        cells, found, start = self.columns[column], list[str](), 0
        for chunk in getattr(cells, "chunks", [cells]):  # to take from them all would join them
            own = rows[(rows >= start) & (rows < start + len(chunk))] - start
            found += plain(chunk.take(own)).to_pylist() if own.size else []
            start += len(chunk)
        return found

    def labels(self, column: int) -> Labels:
        """Return a whole column of labels."""
        if column not in self._labels:
            self._labels[column] = Labels.of(self.columns[column])
        return self._labels[column]

    def taken(self, rows: Rows) -> "Table":
        """Keep some rows."""
        if rows.dtype == bool:
            if rows.all():
                return self
            mask = pa.array(rows)
            columns = [cells.filter(mask) for cells in self.columns]
        else:
            columns = [cells.take(rows) for cells in self.columns]
        return replace(self, columns=columns, lines=self.lines[rows])

    def sliced(self, start: int, stop: int) -> "Table":
        """Keep a run of rows, and count the others as skipped."""
        if (start, stop) == (0, len(self)):
            return self
        return replace(
            self,
            columns=[cells[start:stop] for cells in self.columns],
            lines=self.lines[start:stop],
            skipped_lines=[*self.skipped_lines, *self.lines[:start], *self.lines[stop:]],
        )

    def overlong_fault(self) -> Fault | None:
        """Return the rows that have too many fields."""
        rows = np.flatnonzero(np.isin(self.lines, list(self.overlong)) if self.overlong else [])
        if not rows.size:
            return None
        remedy = "name every column and quote numbers that contain commas, or check --delimiter"
        return Fault(rows, self.overlong[int(self.lines[rows[0]])], remedy)

    def label(self, column: int) -> str:
        """Name a column for a message."""
        return self.names[column] or f"column {column + 1}"

    def key(self, column: int) -> str:
        """Name a column as an option would."""
        name = self.names[column]
        return name if name and self.names.count(name) == 1 else str(column + 1)

    def listing(self, columns: Any = None) -> str:
        """List columns by number and name; by default all."""
        columns = range(len(self.names)) if columns is None else columns
        return listed((f"{i + 1} ({self.names[i] or 'no name'})" for i in columns), 12)

    def named(self, matches: Callable[[str], Any]) -> list[int]:
        """Find the columns whose names, without case or punctuation, pass a test."""
        return [i for i, name in enumerate(self.names) if matches(normalise(name))]

    def look_up(self, wanted: str | None, flag: str) -> int | None:
        """Find the column that an option names."""
        if wanted is None:
            return None
        exact = [i for i, name in enumerate(self.names) if name == wanted]
        matches = exact or self.named(normalise(wanted).__eq__)
        if len(matches) == 1:
            return matches[0]
        if wanted.isascii() and wanted.isdigit() and 1 <= int(wanted[:9]) <= len(self.names):
            return int(wanted) - 1
        raise ReadError(
            f"{wanted!r} matches {len(matches) or 'no'} columns; give {flag} a name or number from "
            f"{self.listing()}"
        )
