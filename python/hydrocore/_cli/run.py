"""Read the file, run a command on it, and deliver the findings."""

import argparse
import dataclasses
import glob
import importlib
import sys
from pathlib import Path

from hydrocore._base.arguments import fraction
from hydrocore.io._cells.faults import describe_lines
from hydrocore.io._files import read_files
from hydrocore.io._options import ReadOptions
from hydrocore.io._source import NETCDF_MARKS

from .contents import summary_of
from .findings import Findings
from .output import data, text
from .output.files import check_targets, write_whole


def _expanded(given: list[Path]) -> list[Path]:
    """Expand the patterns that the shell has left alone, as those of Windows do."""
    paths: list[Path] = []
    for path in given:
        is_pattern = not path.exists() and any(mark in str(path) for mark in "*?[")
        found = (
            sorted(filter(Path.is_file, map(Path, glob.glob(str(path))))) if is_pattern else [path]
        )
        if not found:
            raise ValueError(f"no file matches {path}")
        paths += found
    return list(dict.fromkeys(paths))


def _is_grid(arguments: argparse.Namespace) -> bool:
    """Say whether NetCDF goes to NetCDF. Otherwise its stations are read as a table."""
    if len(arguments.files) > 1 or not arguments.file.is_file():
        return False
    with arguments.file.open("rb") as file:
        is_netcdf = file.read(4) in NETCDF_MARKS
    as_table = arguments.format or arguments.plot or arguments.report or arguments.site
    to_file = arguments.output and arguments.output.suffix.lower() not in (".csv", ".json", ".txt")
    return bool(
        is_netcdf and to_file and not as_table and arguments.command in ("frequency", "trend")
    )


def _analyse_table(findings: Findings) -> None:
    arguments = findings.arguments
    options = ReadOptions(
        **{field.name: getattr(arguments, field.name) for field in dataclasses.fields(ReadOptions)}
    )
    command = importlib.import_module(f"{__package__}.commands.{arguments.command}")
    if arguments.command == "regional" and command.run_on_summaries(findings, options):
        return
    table, notes, errors, sources = read_files(arguments.files, arguments.input_format, options)
    check_targets(arguments, sources)
    findings.tell("read", "", summary_of(table))
    for error in errors:
        findings.tell("error", "", error)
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
    arguments.files = _expanded(arguments.files)
    arguments.file = arguments.files[0]
    check_targets(arguments, arguments.files)
    with findings.noting():
        if _is_grid(arguments):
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
