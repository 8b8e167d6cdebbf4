"""The command's flags and help."""

import argparse
import math
from pathlib import Path
from typing import NoReturn

import hydrocore as hc

from . import frequency

_DEFAULT_RETURN_PERIODS = "2,5,10,25,50,100,200,500"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message} (see {self.prog} --help)\n")


def build_parser() -> argparse.ArgumentParser:
    # Abbreviated flags would stop working whenever a similar flag was added.
    parser = _Parser(prog="hydrocore", description="Statistical hydrology.", allow_abbrev=False)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    command = commands.add_parser(
        "frequency",
        help="print design floods from a record of annual peaks",
        description="Fit a distribution to each site's annual peaks and print its design floods.",
        allow_abbrev=False,
    )
    command.set_defaults(run=frequency.run)
    command.add_argument("file", type=Path, metavar="FILE", help="a CSV or USGS peak RDB file")
    _add_fit_flags(command)
    _add_file_flags(command)
    for each in (parser, command):
        each.add_argument("--version", action="version", version=f"hydrocore {hc.__version__}")
    return parser


def _add_fit_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the fit").add_argument
    add("--distribution", default="gev", metavar="NAME", help="a family (default: gev)")
    add("--method", default="lmoments", metavar="NAME", help="lmoments (default), moments or mle")
    add(
        "--return-periods",
        type=_return_periods,
        default=_DEFAULT_RETURN_PERIODS,
        metavar="T,T,...",
        help="in years (default: %(default)s)",
    )


def _add_file_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("reading the file").add_argument
    add("--column", metavar="NAME", help="the column of flows, by name or by number from 1")
    add("--site", metavar="ID", help="fit this site only (default: each site)")
    add("--site-column", metavar="NAME", help="the column of sites, by name or by number from 1")
    add("--encoding", metavar="NAME", help="such as cp1252 (default: UTF-8, or as marked)")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="the field separator, or 'tab'")
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add("--missing", action="append", default=[], metavar="CODE", help="means no value; repeatable")
    add("--keep-suspect", action="store_true", help="fit negative values and ones like 9999")


def _return_periods(text: str) -> list[float]:
    try:
        periods = [float(part) for part in text.split(",")]
    except ValueError:
        periods = []
    if not periods or not all(1 < period < math.inf for period in periods):
        raise argparse.ArgumentTypeError(f"expected years above 1, such as 10,100, not {text!r}")
    return periods


def _delimiter(text: str) -> str:
    delimiter = "\t" if text in ("tab", r"\t") else text
    if len(delimiter) != 1:
        raise argparse.ArgumentTypeError(f"expected one character or 'tab', not {text!r}")
    return delimiter
