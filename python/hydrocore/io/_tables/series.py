"""Which columns divide a table's rows: into sites, or into quantities that must not be pooled."""

from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hydrocore.io._cells.faults import describe_lines, listed
from hydrocore.io._cells.labels import Labels
from hydrocore.io._cells.numbers import is_missing, is_number
from hydrocore.io._cells.spellings import is_clock, is_date
from hydrocore.io._options import ReadError
from hydrocore.io._quantities import FLOW, STAGE, Measured, measured_by, of_unit
from hydrocore.io._steps import repeated_rows
from hydrocore.io._tables import contents
from hydrocore.io._tables.names import (
    date_part,
    names_flag,
    names_key,
    names_kind,
    names_record_keeping,
    names_site,
    normalise,
)
from hydrocore.io._tables.table import Table

_CANADIAN_PARAMETERS = {"1": Measured(FLOW, "m3/s"), "2": Measured(STAGE, "m")}
_DAILY_MEAN = "00003"
_MOST_KINDS, _MOST_UNNAMED_KINDS = 200, 12


def named_site(table: Table, taken: Collection[int | None]) -> int | None:
    """Find a column that its name, and then its contents, show to hold the sites."""
    named = [i for i in table.named(names_site) if i not in taken and _could_label(table, i, True)]
    if named:
        # The finest division, so that two gauges on one river are not pooled.
        return max(named, key=lambda i: len(table.labels(i).names))
    keys = [i for i in table.named(names_key) if i not in taken and not names_kind(table.names[i])]
    is_bare = len(table.names) > 2 and not any(table.names) and 0 not in taken
    for column in [0] if is_bare else keys:
        cells = contents.present(table, column)
        # The last cells may be those of a footer.
        has_one_label = len(cells) > 2 and len(set(cells[: max(len(cells) - 2, 3)])) == 1
        is_lone = has_one_label and (column == 0 or len(keys) == 1) and cells[0] != "0"
        if (is_lone or normalise(table.names[column]) == "id") and _could_label(table, column):
            return column  # an id that does not repeat numbers the rows
    return None


def _is_time(cell: str) -> bool:
    return is_clock(cell) or (is_date(cell) and not is_number(cell))


def _could_label(table: Table, column: int, is_named: bool = False) -> bool:
    """Tell whether a column repeats labels, and does not hold measurements or times."""
    cells = contents.present(table, column)
    if contents.share(table, column, _is_time) > 0.5:
        return False
    if is_named:  # "Pegel" is a gauge, but also the water level at one
        has_fractions = any(is_number(cell) and ("." in cell or "," in cell) for cell in cells)
        return not has_fractions or 2 * len(set(cells)) <= len(cells) or len(cells) < 20
    if any(is_number(cell) and not cell.isdigit() for cell in cells):
        return False
    return bool(cells) and len(table.labels(column).names) < contents.MOST * len(table)


def kept_where(table: Table, conditions: Collection[str]) -> Table:
    """Keep the rows that the option `where` asks for."""
    for condition in conditions:
        name, _, label = condition.partition("=")
        column = table.look_up(name.strip(), "--where")
        assert column is not None
        labels = table.labels(column)
        if label.strip() not in labels.names:
            raise ReadError(
                f"no row has {label!r} for {name}; --where can take {listed(labels.names)}"
            )
        table = table.taken(labels.where(label.strip().__eq__))
    return table


def _fills(table: Table, column: int) -> bool:
    return len(contents.present(table, column)) == len(table.sample(column))


def _meanings(table: Table, column: int) -> dict[str, Measured] | None:
    """Say what each label of a column measures; None unless the column is of that kind."""
    name, cells = table.names[column], set(contents.present(table, column))
    is_unit = "unit" in normalise(name)
    if not names_kind(name):
        if names_flag(name) or names_key(name) or any(map(is_number, cells)):
            return None
        if not 0 < len(cells) <= _MOST_UNNAMED_KINDS:
            return None
        is_unit = all(of_unit(cell).quantity and len(cell) < 12 for cell in cells)
        # A station can be called "Rain Creek", but few are called "Water level (m)".
        telling = [
            each for cell in cells if (each := measured_by(cell)).unit or len(cell.split()) < 3
        ]
        is_quantity = 2 * sum(bool(each.quantity) for each in telling) > len(cells)
        is_letter = max(map(len, cells)) < 2 and not (cells == {"m"} and _fills(table, column))
        if is_letter or not (is_unit or is_quantity):
            return None
    labels = [label for label in table.labels(column).names if not is_missing(label)]
    if normalise(name) == "param" and set(labels) <= _CANADIAN_PARAMETERS.keys():
        return {label: _CANADIAN_PARAMETERS[label] for label in labels}
    if len(labels) > _MOST_KINDS:
        return None
    return {label: (of_unit if is_unit else measured_by)(label) for label in labels}


def _choose(table: Table, column: int, labels: Collection[str], what: str) -> ReadError:
    return ReadError(
        f"{table.label(column)} {what} ({listed(labels)}); choose one, as in "
        f"--where {f'{table.key(column)}={next(iter(labels))}'!r}"
    )


def one_quantity(
    table: Table, taken: Collection[int | None], notes: list[str]
) -> tuple[Table, Measured, set[int]]:
    """Keep the flows, if a column tells quantities apart. Also say what is kept, and by what."""
    free = [i for i in range(len(table.names)) if i not in taken]
    columns = (
        [i for i in free if _meanings(table, i) is not None] if len(free) <= _MOST_KINDS else []
    )
    measured, mixed = Measured(), []
    for column in (*columns, *columns):  # one may tell which are flows where another does not
        meanings = _meanings(table, column) or {}
        flows = [label for label, each in meanings.items() if each.quantity == FLOW]
        chosen = flows or [label for label in meanings if label == _DAILY_MEAN] or list(meanings)
        if len(chosen) < len(meanings):
            labels = table.labels(column)
            others = [label for label in meanings if label not in chosen]
            dropped = labels.where(others.__contains__)
            what = (
                "water levels"
                if all(meanings[each].quantity == STAGE for each in others)
                else "other values"
            )
            notes.append(
                f"{what} ({table.label(column)} {listed(others)}) are left out "
                f"({describe_lines(table.lines[dropped])}); --where chooses them"
            )
            table = table.taken(~dropped)
        if len(chosen) == 1:
            measured = meanings[chosen[0]].filled_from(measured)
        mixed.append(chosen if len({meanings[each].unit or each for each in chosen}) > 1 else [])
    for column, chosen in zip(columns, mixed[len(columns) :], strict=True):
        if chosen:
            raise _choose(table, column, chosen, "has more than one quantity or unit")
    return table, measured, set(columns)


class Division(NamedTuple):
    """The rows of a table, by site and time."""

    table: Table
    sites: Labels
    times: NDArray[Any] | None
    """Of each row, as whole numbers."""

    def repeats(self, labels: Labels) -> int:
        """Count the rows that share their time with another of the same label."""
        return 0 if self.times is None else repeated_rows(labels, self.times).size

    def within_sites(self, column: int) -> Labels:
        """Label the rows by their site and this column."""
        labels = self.table.labels(column)
        return labels if len(self.sites.names) < 2 else self.sites.beside(labels)

    def splits_into_blocks(self, column: int) -> bool:
        """Tell whether a column cuts some site's rows into runs, each with a label of its own."""
        labels = self.table.labels(column)
        starts = labels.starts()
        if (
            starts.size < 2
            or 2 * starts.size > len(self.table)
            or any(map(is_missing, labels.names))
        ):
            return False
        sizes = np.diff(np.union1d(starts, self.sites.starts()), append=len(self.table))
        return (
            self.sites.starts().size < sizes.size == len(self.within_sites(column).names)
            and sizes.min() > 1
        )


def dividing_site(
    rows: Division, free: list[int], has_sites: bool, first_time: int | None, notes: list[str]
) -> int | None:
    """Find an unnamed column of sites. Refuse, or tell of, any other that divides the rows."""
    table = rows.table
    columns = [
        i
        for i in free[:_MOST_KINDS]
        if not date_part(table.names[i])
        and not names_record_keeping(table.names[i])
        and _could_label(table, i)
    ]
    repeats = rows.repeats(rows.sites) if columns else 0
    if repeats > max(len(table) / 20, 2):
        plausible = (i for i in columns if len(table.labels(i).names) <= len(table) / 2)
        separating = [i for i in plausible if 10 * rows.repeats(rows.within_sites(i)) < repeats]
        if separating:
            column = min(
                separating, key=lambda i: (names_flag(table.names[i]), len(table.labels(i).names))
            )
            labels = table.labels(column).names
            counts_steps = (
                all(map(str.isdigit, labels))
                and not rows.splits_into_blocks(column)
                and max(map(len, labels)) < 4
            )
            if counts_steps and not has_sites:
                raise ReadError(
                    f"the times repeat, with a row for each number of {table.label(column)}; "
                    f"if those are sites give --site-column {table.key(column)!r}, and if they "
                    "are steps of time give the table whole dates"
                )
            if has_sites or names_flag(table.names[column]):
                raise _choose(table, column, labels, "gives each time several values")
            notes.append(
                f"{table.label(column)} is read as the site, since each has its own times "
                f"({listed(labels, 5)})"
            )
            return column
    for column in columns:
        labels = table.labels(column).names
        is_flag = names_flag(table.names[column]) or (
            max(map(len, labels)) < 2 and column > (first_time or 0)
        )
        if is_flag or not rows.splits_into_blocks(column):
            continue
        blocks = f"{table.label(column)} splits the rows into blocks ({listed(labels, 5)})"
        if not has_sites and column < (first_time or 1):
            notes.append(f"{blocks}, which are read as sites")
            return column
        notes.append(
            f"{blocks}, which are read as one record; if they are sites, give --site-column "
            f"{table.key(column)!r}"
        )
    return None
