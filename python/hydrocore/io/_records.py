"""What every reader yields: a row for each value, as whole columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.typing import Floats
from hydrocore.io._cells.dates import Dates
from hydrocore.io._cells.faults import describe_lines
from hydrocore.io._cells.labels import Labels, Rows
from hydrocore.io._options import ReadError


@dataclass
class Records:
    """A file's rows, and what it says of them."""

    format: str
    sites: Labels
    dates: Dates | None
    values: Floats
    """NaN where the file has none."""
    codes: Labels
    lines: NDArray[Any]
    years: NDArray[Any] | None = None
    """The year of record of each row, where the file says."""
    column: str = "flow"
    quantity: str | None = None
    """Such as "flow", "stage", "precipitation" or "temperature"."""
    unit: str | None = None
    start_month: int | None = None
    kind: Literal["annual", "series", "peaks"] | None = None
    """If the format tells. The last is for peaks over a threshold."""
    stations: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By site: any of "name", "river", "latitude", "longitude", and what else the format has."""
    skipped_lines: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Like the messages of errors, these name command-line flags."""
    specification: dict[str, Any] = field(default_factory=dict)

    def taken(self, rows: Rows) -> "Records":
        """Keep some rows."""
        return replace(
            self,
            sites=self.sites.taken(rows),
            dates=self.dates and self.dates.taken(rows),
            values=self.values[rows],
            codes=self.codes.taken(rows),
            lines=self.lines[rows],
            years=None if self.years is None else self.years[rows],
        )


def joined_records(parts: Sequence[Records]) -> Records:
    """Put the rows of several tables together. The first speaks for what they hold."""
    if len(parts) == 1:
        return parts[0]
    dates = [part.dates for part in parts if part.dates]
    years = [part.years for part in parts if part.years is not None]
    if 0 < len(dates) < len(parts):
        undated = next(part for part in parts if not part.dates)
        raise ReadError(
            f"some rows have no date ({describe_lines(undated.lines)}); give every table a column "
            "of them"
        )
    return replace(
        parts[0],
        sites=Labels.joined([part.sites for part in parts]),
        dates=Dates.joined(dates) if dates else None,
        values=np.concatenate([part.values for part in parts]),
        codes=Labels.joined([part.codes for part in parts]),
        lines=np.concatenate([part.lines for part in parts]),
        years=np.concatenate(years) if len(years) == len(parts) else None,
        stations={site: each for part in parts[::-1] for site, each in part.stations.items()},
        skipped_lines=[line for part in parts for line in part.skipped_lines],
        notes=[note for part in parts for note in part.notes],
    )
