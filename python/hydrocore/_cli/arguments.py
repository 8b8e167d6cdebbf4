"""The command's flags and help."""

import argparse
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from hydrocore._config import __version__
from hydrocore.io._options import FORMATS

Add = Callable[..., Any]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message} (see {self.prog} --help)\n")


def _numbers(
    kind: type, valid: Callable[[list[Any]], bool], expected: str
) -> Callable[[str], list[Any]]:
    def parse(text: str) -> list[Any]:
        try:
            numbers = [kind(part) for part in text.split(",")]
        except ValueError:
            numbers = []
        if not numbers or not valid(numbers):
            raise argparse.ArgumentTypeError(f"expected {expected}, not {text!r}")
        return numbers

    return parse


def _delimiter(text: str) -> str:
    delimiter = "\t" if text in ("tab", r"\t") else text
    if len(delimiter) != 1:
        raise argparse.ArgumentTypeError(f"expected one character or 'tab', not {text!r}")
    return delimiter


def _levels(add: Add) -> None:
    periods = _numbers(
        float,
        lambda each: all(1 < period < math.inf for period in each),
        "years above 1, such as 10,100",
    )
    add(
        "--return-periods",
        type=periods,
        default="2,5,10,25,50,100,200,500",
        metavar="T,T,...",
        help="in years (default: %(default)s)",
    )


def _years(add: Add) -> None:
    add("--low", action="store_true", help="analyse low flows: annual minima, and the lower tail")
    add("--days", type=int, metavar="N", help="take means over N days first, as in 7Q10")
    add(
        "--start-month",
        type=int,
        metavar="M",
        help="of the year (default: 1; for USGS files 10, or 4 with --low)",
    )
    add(
        "--min-coverage",
        type=float,
        default=0.9,
        metavar="SHARE",
        help="of a year that must have values (default: %(default)s)",
    )


def _frequency(add: Add) -> None:
    add("--distribution", metavar="NAME", help="a family (default: gev; with --low, logpearson3)")
    add(
        "--method",
        metavar="NAME",
        help="lmoments (default), moments, mle, ..., or 17c for Bulletin 17C (the default with a "
        ".psf)",
    )
    _levels(add)
    add("--interval", metavar="METHOD", help="of the limits, such as profile; or none")
    add(
        "--zeros",
        choices=["mass"],
        help="give zeros a probability of their own (the default with --low)",
    )
    _years(add)
    add("--regional-skew", type=float, metavar="G", help="for 17c")
    add("--regional-skew-mse", type=float, metavar="MSE", help="the square of its standard error")
    add("--weighting", choices=["bulletin", "peakfq", "hec_ssp"], help="of the regional skew")
    add("--low-outlier-threshold", type=float, metavar="FLOW", help="for 17c, in place of the test")
    add("--keep-regulated", action="store_true", help="for 17c, keep peaks with codes 6 and C")


def _trend(add: Add) -> None:
    add(
        "--series",
        choices=["maxima", "minima", "values"],
        help="what to test: the default is the annual maxima of a daily record, and otherwise "
        "the values",
    )
    add("--seasonal", action="store_true", help="test the values, in pairs of the same month")
    add(
        "--correction",
        choices=["auto", "hamed_rao", "yue_wang", "prewhiten", "trend_free"],
        help="for serial correlation; auto is the one that holds its size",
    )
    _years(add)


def _arima(add: Add) -> None:
    add(
        "--order",
        type=_numbers(int, lambda each: len(each) == 3, "p,d,q"),
        metavar="p,d,q",
        help="(default: the best by AIC up to 2,0,2)",
    )
    add(
        "--seasonal-order",
        type=_numbers(int, lambda each: len(each) == 4, "P,D,Q,period"),
        metavar="P,D,Q,PERIOD",
    )
    add("--log", action="store_true", help="model the logarithms")
    add("--forecast", type=int, default=0, metavar="STEPS", help="predict this far ahead")


def _regional(add: Add) -> None:
    add("--distribution", metavar="NAME", help="of the growth curve (default: the best by Z)")
    _levels(add)
    add("--simulations", type=int, default=2000, metavar="N", help="(default: %(default)s)")
    add(
        "--correlation",
        type=float,
        metavar="R",
        help="between sites, for the error bounds (default: estimated from the records)",
    )
    _years(add)


def _files(add: Add) -> None:
    add(
        "--column",
        metavar="NAME",
        help="of the flows, by name or by number from 1; or the NetCDF variable",
    )
    add("--date-column", metavar="NAME", help="of the dates; or the NetCDF time dimension")
    add("--site-column", metavar="NAME", help="of the sites")
    add(
        "--where",
        action="append",
        default=[],
        metavar="COLUMN=LABEL",
        help="keep the rows with this label; repeatable",
    )
    add("--input-format", choices=FORMATS, help="(default: detected)")
    add("--skip-lines", type=int, default=0, metavar="N", help="at the top of the file")
    add("--member", metavar="NAME", help="the file to read in a zip archive")
    add("--site", metavar="ID", help="read this site only")
    add("--wide", action="store_true", help="each column is a site")
    add("--sheet", metavar="NAME", help="of a workbook")
    add(
        "--psf",
        type=Path,
        metavar="FILE",
        help="a PeakFQ specification (default: the one beside a WATSTORE file)",
    )
    add("--encoding", metavar="NAME", help="such as cp1250 (default: detected)")
    add("--delimiter", type=_delimiter, metavar="CHAR", help="the field separator, or 'tab'")
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add("--date-order", choices=["dmy", "mdy"], help="day or month first")
    add("--last-year", type=int, metavar="YEAR", help="of the record, if years have two digits")
    add("--missing", action="append", default=[], metavar="CODE", help="means no value; repeatable")
    add("--keep-suspect", action="store_true", help="use values such as -9999 as they are")


def _outputs(add: Add) -> None:
    add("--level", type=float, metavar="P", help="of the limits (default: 0.95)")
    add(
        "--format",
        choices=["table", "csv", "json"],
        help="(default: table, or by the name of --output)",
    )
    add(
        "--output", "-o", type=Path, metavar="FILE", help="write the result here; needed for NetCDF"
    )
    add("--plot", type=Path, metavar="FILE", help="a .png, .svg or .pdf")
    add(
        "--report",
        type=Path,
        metavar="FILE.html",
        help="one page with the data, checks, result and plots",
    )
    add("--progress", action="store_true", help="show a progress bar even off a terminal")


_COMMANDS: dict[str, tuple[str, Callable[[Add], None]]] = {
    "frequency": ("design floods or low flows, from annual peaks or a daily record", _frequency),
    "describe": ("the summary statistics of each site", lambda add: None),
    "trend": ("the Mann-Kendall test with Sen's slope, and Pettitt's test", _trend),
    "arima": ("an ARIMA model of each site, and its forecast", _arima),
    "regional": ("Hosking and Wallis's analysis of the sites as one region", _regional),
}


def build_parser() -> argparse.ArgumentParser:
    """Make the parser of every command."""
    # Abbreviated flags would stop working whenever a similar flag was added.
    parser = _Parser(prog="hydrocore", description="Statistical hydrology.", allow_abbrev=False)
    commands = parser.add_subparsers(
        title="commands", dest="command", metavar="COMMAND", required=True
    )
    parser.add_argument("--version", action="version", version=f"hydrocore {__version__}")
    for name, (summary, add_flags) in _COMMANDS.items():
        command = commands.add_parser(
            name, help=summary, description=f"Print {summary}.", allow_abbrev=False
        )
        command.add_argument(
            "files",
            type=Path,
            nargs="+",
            metavar="FILE",
            help="a table, or a file of an agency; several, or a pattern, make a network",
        )
        for title, flags in (
            ("the analysis", add_flags),
            ("the result", _outputs),
            ("reading the file", _files),
        ):
            flags(command.add_argument_group(title).add_argument)
    return parser
