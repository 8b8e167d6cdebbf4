"""One file or several, as one table."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from hydrocore.io._cells.faults import listed
from hydrocore.io._formats.detection import read_records
from hydrocore.io._frame import to_frame
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._quantities import FLOW, flow_unit
from hydrocore.io._records import Records, joined_records


def _records(path: Path, format: str | None, options: ReadOptions, sources: list[Path]) -> Records:
    try:
        return read_records(path, format, options, sources)
    except ReadError as error:
        raise ReadError(f"{path.name}: {str(error).removeprefix(f'{path.name}: ')}") from None
    except (MemoryError, pa.ArrowCapacityError):
        raise ReadError(f"{path.name}: the table is too large for the memory; split it") from None


def _described(records: Records) -> str:
    return f"{records.quantity or 'values'} in {records.unit or 'no stated unit'}"


def _as_network(parts: dict[Path, Records]) -> Records:
    """Join files that hold one quantity. A file with no site of its own is a site of its name."""
    stems = [path.stem for path in parts]
    for path, part in parts.items():
        part.notes[:] = [f"{path.name}: {note}" for note in part.notes]
        if part.sites.names == [""]:
            name = path.stem if stems.count(path.stem) == 1 else str(path)
            part.sites, part.stations = (
                part.sites._replace(names=[name]),
                {name: part.stations.get("", {})},
            )
    for what in ("quantity", "unit", "kind"):
        stated = {path: getattr(part, what) for path, part in parts.items() if getattr(part, what)}
        if len({flow_unit(each) or each for each in stated.values()}) > 1:
            examples = {
                _described(parts[path]) + f" ({each})" * (what == "kind"): path.name
                for path, each in stated.items()
            }
            differing = listed(f"{name} has {kind}" for kind, name in examples.items())
            raise ReadError(f"the files do not hold the same thing: {differing}; read them apart")
    every = list(parts.values())
    first = next((part for part in every if part.unit), every[0])
    records = joined_records(every)
    months, kinds = {part.start_month for part in every}, {part.kind for part in every}
    return replace(
        records,
        quantity=first.quantity or (FLOW if flow_unit(first.unit or "") else None),
        unit=first.unit,
        start_month=months.pop() if len(months) == 1 else None,
        kind=kinds.pop() if len(kinds) == 1 else None,
        skipped_lines=[],
        specification={site: each for part in every for site, each in part.specification.items()},
    )


def read_files(
    paths: Sequence[Path], format: str | None, options: ReadOptions
) -> tuple[Any, list[str], list[str], list[Path]]:
    """Return the table, notes and errors that name command-line flags, and the files read.

    Among several files, one that cannot be read is an error that does not stop the others.
    """
    sources, parts, errors = list(paths), {}, []
    for path in paths:
        try:
            parts[path] = _records(path, format, options, sources)
        except ReadError as error:
            errors.append(str(error))
    if not parts:
        raise ReadError(errors[0])
    try:
        records = parts[paths[0]] if len(paths) == 1 else _as_network(parts)
        notes, parts = records.notes, {}
        return to_frame(records, options.site), notes, errors, sources
    except ReadError as error:
        raise ReadError(f"{paths[0].name}: {error}" if len(paths) == 1 else str(error)) from None
