"""Rows that cannot be read: an error in one record, and a note in a network."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydrocore.io._cells.labels import Labels
from hydrocore.io._options import ReadError

_RUNS_TO_LIST = 12
_SLIPS = 0.1  # of the rows; more than that, at most sites, is a misreading of the layout


def runs(numbers: Iterable[int]) -> str:
    """Write 3, 4, 5, 9 as "3-5, 9"."""
    values = np.unique(
        np.asarray(numbers if hasattr(numbers, "dtype") else list(numbers), np.int64)
    )
    starts = np.flatnonzero(np.diff(values, prepend=values[:1] - 2) != 1)
    ends = np.append(starts[1:], values.size)[: min(_RUNS_TO_LIST, starts.size)]
    text = ", ".join(
        f"{values[start]}-{values[end - 1]}" if end - start > 1 else str(values[start])
        for start, end in zip(starts, ends, strict=False)
    )
    return f"{text} and {values.size - ends[-1]} more" if starts.size > ends.size else text


def describe_lines(lines: Iterable[int]) -> str:
    """Write "line 3" or "lines 3-5, 9"."""
    text = runs(lines)
    return f"{'line' if text.isdecimal() else 'lines'} {text}"


def listed(names: Iterable[str], most: int = 10) -> str:
    """Write some names."""
    each = list(names)
    return ", ".join(each[:most]) + " and more" * (len(each) > most)


class Fault(NamedTuple):
    """Rows with one kind of fault."""

    rows: NDArray[Any]
    cause: str
    """Of the first: a clause of its own, or what its line "has"."""
    remedy: str

    def located(self, lines: NDArray[Any]) -> str:
        """Name the first line, and its fault."""
        return (
            f"line {lines[self.rows[0]]}{'' if self.cause.startswith('has ') else ':'} {self.cause}"
        )


def settle(
    fault: Fault | None,
    lines: NDArray[Any],
    sites: Labels,
    notes: list[str],
    outcome: str,
    however_many: bool = False,
) -> None:
    """Raise, unless other sites can be read without these rows; then note the `outcome`."""
    if fault is None:
        return
    odd = np.unique(sites.places[fault.rows])
    count = sum(map(bool, sites.names))
    few_sites = 2 * odd.size <= count and all(sites.names[i] for i in odd)
    few = few_sites or fault.rows.size < _SLIPS * lines.size
    message = fault.located(lines)
    if count < 2 or not (few or however_many):
        raise ReadError(f"{message}; {fault.remedy}")
    where = listed((sites.names[i] or "none" for i in odd[:6]), 5)
    more = f" ({describe_lines(lines[fault.rows])})" * (fault.rows.size > 1)
    notes.append(f"site {where}: {message}, and {outcome}{more}; {fault.remedy}")
