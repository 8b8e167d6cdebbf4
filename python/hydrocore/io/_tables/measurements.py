"""The cells of the values: numbers, words in their place, and codes for no value."""

from typing import Any

import numpy as np

from hydrocore.io._cells.faults import describe_lines, settle
from hydrocore.io._cells.numbers import Numbers, parse_numbers
from hydrocore.io._cells.suspects import suspects
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._quantities import FLOW, STAGE, TEMPERATURE, measured_by
from hydrocore.io._records import Records
from hydrocore.io._tables.preamble import Preamble
from hydrocore.io._tables.table import Table

# What the USGS writes in place of a flow: ice, equipment, backwater, discontinued, and so on.
_NO_VALUE_WORDS = {"ice", "eqp", "bkw", "dis", "fld", "mnt", "pr", "rat", "ssn", "tst", "***"}
_NO_FLOW_WORDS = {"zfl", "dry"}


def read_values(
    records: Records, cells: Any, table: Table, about: Preamble, options: ReadOptions
) -> None:
    """Fill in the values. A word in place of one is kept in the codes."""
    explained = {word for word in about.words if not measured_by(word).quantity}
    found: Numbers = parse_numbers(
        cells,
        records.lines,
        options.decimal or about.decimal(),
        comma_separated=table.comma_separated,
        missing=(*options.missing, *about.missing),
        words=_NO_VALUE_WORDS | _NO_FLOW_WORDS | explained,
    )
    records.values, notes = found.values, records.notes
    settle(found.fault, records.lines, records.sites, notes, "is read as missing")
    if found.doubt:
        notes.append(found.doubt)
    if found.words is not None:
        zeros = _NO_FLOW_WORDS if records.quantity in (FLOW, None) else set()
        for words, reading in (
            (zeros, "no flow"),
            ((_NO_VALUE_WORDS | _NO_FLOW_WORDS | explained) - zeros, "missing"),
        ):
            if seen := sorted(name for name in found.words.names if name.lower() in words):
                rows = found.words.where(seen.__contains__)
                records.values[rows] = 0.0 if reading == "no flow" else np.nan
                if [name.lower() for name in seen] != ["zfl"]:
                    where = describe_lines(records.lines[rows])
                    notes.append(
                        f"{', '.join(seen)} in place of a flow is read as {reading} ({where})"
                    )
        records.codes = records.codes.beside(
            found.words.renamed(lambda word: word * (word.lower() != "zfl"))
        )
    if np.isnan(records.values).all():
        raise ReadError(f"{records.column} has no values; choose another with --column")
    if not options.keep_suspect:
        signed = records.quantity in (STAGE, TEMPERATURE)
        fault = suspects(records.values, records.sites, about.numbers(), signed)
        settle(fault, records.lines, records.sites, notes, "is read as missing", however_many=True)
