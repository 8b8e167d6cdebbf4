"""Findings as CSV and JSON, for other programs."""

import csv
import io
import json
import math
from typing import Any

import numpy as np

from hydrocore._config import __version__

from ..findings import Findings


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else f"{value:+}"
    return value


def _as_cell(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    if isinstance(value, str):
        return (
            f"'{value}"
            if value.lstrip()[:1] in tuple("=+-@") or value[:1] in tuple("\t\r")
            else value
        )
    return "" if value != value else value.item() if isinstance(value, np.generic) else value


def as_csv(findings: Findings) -> str:
    """Return a row for each record, with text in quotes."""
    names, file = (
        list({name: None for record in findings.records for name in record}),
        io.StringIO(),
    )
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerows(
        [
            names,
            *([_as_cell(record.get(name, "")) for name in names] for record in findings.records),
        ]
    )
    return file.getvalue()


def as_json(findings: Findings) -> str:
    """Return the records with the method and the notes. NaN is null, and infinity "+inf"."""
    results = [
        {name: _plain(value) for name, value in record.items()} for record in findings.records
    ]
    whole = {
        "hydrocore": __version__,
        "command": findings.arguments.command,
        "method": findings.method,
        "results": results,
    }
    return (
        json.dumps(whole | {"notes": [note._asdict() for note in findings.notes]}, indent=1) + "\n"
    )
