"""Read the file, run a command on it, and deliver the findings."""

import argparse
import dataclasses
import importlib
import sys
from pathlib import Path

from hydrocore._base.arguments import fraction
from hydrocore.io._options import ReadOptions
from hydrocore.io._read import read_file
from hydrocore.io._records import describe_lines

from .findings import Findings
from .output import data, text
from .output.files import check_targets, write_whole

_NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")


def _is_netcdf(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) in _NETCDF_MARKS


def _analyse_table(findings: Findings) -> None:
    arguments = findings.arguments
    options = ReadOptions(
        **{field.name: getattr(arguments, field.name) for field in dataclasses.fields(ReadOptions)}
    )
    command = importlib.import_module(f"{__package__}.commands.{arguments.command}")
    if arguments.command == "regional" and command.run_on_summaries(findings, options):
        return
    table, notes, sources = read_file(arguments.file, None, options)
    check_targets(arguments, sources)
    for note in notes:
        findings.tell("warning", "", note)
    if table.attrs["skipped_lines"]:
        findings.tell(
            "left out",
            "",
            f"text that is not data ({describe_lines(table.attrs['skipped_lines'])})",
        )
    command.run(findings, table)


def _deliver(findings: Findings) -> None:
    arguments = findings.arguments
    form = arguments.format or {".csv": "csv", ".json": "json"}.get(
        arguments.output.suffix.lower() if arguments.output else "", "table"
    )
    result = {"table": text.as_text, "csv": data.as_csv, "json": data.as_json}[form](findings)
    files = {arguments.output: result.encode()} if arguments.output else {}
    if arguments.plot or arguments.report:
        from .output import figures, page

        files |= (
            {arguments.plot: figures.as_file(findings, arguments.plot.suffix)}
            if arguments.plot
            else {}
        )
        files |= {arguments.report: page.as_html(findings).encode()} if arguments.report else {}
    for path, content in files.items():
        with write_whole(path) as partial:
            partial.write_bytes(content)
    if not arguments.output:
        sys.stdout.write(result)


def run(arguments: argparse.Namespace) -> bool:
    """Return whether every site had a result."""
    findings = Findings(arguments)
    fraction("--level", findings.level)
    check_targets(arguments, [arguments.file])
    with findings.noting():
        if _is_netcdf(arguments.file):
            from .commands import grid

            grid.run(findings)
        else:
            _analyse_table(findings)
    if findings.sections:
        _deliver(findings)
    sys.stdout.flush()  # keeps the notes after the tables when both streams go to one file
    for note in findings.notes:
        print(text.printable(str(note)), file=sys.stderr)
    return not any(note.kind == "error" for note in findings.notes)
