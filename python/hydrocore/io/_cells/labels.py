"""Columns of text, and those that repeat a few labels."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Cells = Any
"""An Arrow array of text, with no nulls. It may be chunked, or dictionary-encoded."""
Rows = NDArray[Any]
"""Positions, or a mask."""
_EARLY_ROWS = 10_000  # which have all the labels of most columns of flags


def cells_of(texts: Iterable[str]) -> Cells:
    """Make a column."""
    return pa.array(list(texts), pa.string())


def as_numpy(array: Any) -> NDArray[Any]:
    """Return an Arrow array's values."""
    return np.asarray(array.to_numpy(zero_copy_only=False))


def plain(cells: Cells) -> Cells:
    """Undo any dictionary encoding."""
    return cells.cast(pa.string()) if pa.types.is_dictionary(cells.type) else cells


def distinct(cells: Cells) -> tuple[Cells, NDArray[np.int32]]:
    """Return the distinct cells, and each row's place among them. Some may be in no row."""
    encoded = pc.dictionary_encode(cells)
    if isinstance(encoded, pa.ChunkedArray):
        encoded = encoded.unify_dictionaries().combine_chunks()
    return encoded.dictionary, as_numpy(encoded.indices)


class Labels(NamedTuple):
    """A label for each row."""

    names: list[str]
    places: NDArray[Any]

    @classmethod
    def of(cls, cells: Cells) -> "Labels":
        """Read a column."""
        names, places = distinct(cells)
        return cls(names.to_pylist(), places).tidy()

    @classmethod
    def constant(cls, name: str, rows: int) -> "Labels":
        """Give all rows one label."""
        return cls([name], np.broadcast_to(np.int32(0), rows))

    @classmethod
    def joined(cls, parts: Sequence["Labels"]) -> "Labels":
        """Put rows one after another."""
        starts = np.cumsum([0, *(len(part.names) for part in parts)], dtype=np.int32)
        places = [part.places + start for part, start in zip(parts, starts, strict=False)]
        return cls([name for part in parts for name in part.names], np.concatenate(places)).tidy()

    def starts(self) -> NDArray[Any]:
        """Return the first row of each run of one label."""
        changes = np.flatnonzero(self.places[1:] != self.places[:-1]) + 1
        return np.concatenate(([0], changes)) if self.places.size else changes

    def tidy(self) -> "Labels":
        """Keep each name that is used once, in the order of its first row."""
        import pandas as pd

        used = pd.unique(self.places[:_EARLY_ROWS]).tolist()
        if len(used) < len(self.names):
            used = pd.unique(self.places[self.starts()]).tolist()
        new = {name: i for i, name in enumerate(dict.fromkeys(self.names[i] for i in used))}
        if list(new) == self.names:
            return self
        table = np.array([new.get(name, 0) for name in self.names], np.int32)
        return Labels(list(new), table[self.places])

    def taken(self, rows: Rows) -> "Labels":
        """Keep some rows."""
        return Labels(self.names, self.places[rows]).tidy()

    def renamed(self, change: Callable[[str], str]) -> "Labels":
        """Change each name; some may merge."""
        return Labels(list(map(change, self.names)), self.places).tidy()

    def where(self, holds: Callable[[str], Any]) -> NDArray[np.bool_]:
        """Mark the rows whose label passes a test."""
        passing = np.array([bool(holds(name)) for name in self.names], bool)
        return np.asarray(passing[self.places])

    def beside(self, other: "Labels") -> "Labels":
        """Join each row's two labels by a comma, where it has both."""
        count = len(other.names)
        pairs, places = np.unique(self.places * np.int64(count) + other.places, return_inverse=True)
        both = ((self.names[pair // count], other.names[pair % count]) for pair in pairs.tolist())
        return Labels([",".join(filter(None, each)) for each in both], places).tidy()
