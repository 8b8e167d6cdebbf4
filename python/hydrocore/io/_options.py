"""The options that settle an ambiguous file, and the error that asks for them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike

from hydrocore._base.arguments import check_choice, whole_number

FORMATS = ("csv", "rdb", "watstore", "nrfa", "xlsx", "ghcn", "geojson", "parquet", "netcdf")


class ReadError(ValueError):
    """A file cannot be read safely. The message is one line: the cause, then the remedy."""


class ReadWarning(UserWarning):
    """A file was read, but something in it needs a look, such as a date that repeats."""


def as_keywords(message: str) -> str:
    """Reword a message that names command-line flags, for a caller in Python."""
    message = re.sub(
        r"(?<!\S)--(decimal|date-order|encoding) (point|comma|dmy|mdy|cp\d+)\b",
        r"--\1='\2'",
        message,
    )
    message = re.sub(r"(?<!\S)(--[a-z][a-z-]+) (?=['\"])", r"\1=", message)
    message = re.sub(r"(?<!\S)--(wide|keep-suspect)\b", r"--\1=True", message)
    return re.sub(
        r"(?<!\S)--([a-z][a-z-]+)=?", lambda flag: f"{flag[1].replace('-', '_')}=", message
    )


@dataclass(frozen=True)
class ReadOptions:
    """Each field is the command-line flag of the same name; None means detect it."""

    column: str | None = None
    date_column: str | None = None
    site_column: str | None = None
    site: str | None = None
    wide: bool = False
    sheet: str | None = None
    psf: str | PathLike[str] | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    last_year: int | None = None
    missing: Sequence[str] = ()
    keep_suspect: bool = False
    skip_lines: int = 0
    where: Sequence[str] | Mapping[str, object] = ()
    member: str | None = None

    def __post_init__(self) -> None:
        for name, choices in (("decimal", ("point", "comma")), ("date_order", ("dmy", "mdy"))):
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), choices)
        if self.delimiter is not None and len(self.delimiter) != 1:
            raise ValueError(f"delimiter must be one character; got {self.delimiter!r}")
        for name in ("column", "date_column", "site_column", "site", "sheet"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, str(getattr(self, name)))
        codes = [self.missing] if isinstance(self.missing, str | int | float) else self.missing
        object.__setattr__(self, "missing", tuple(map(str, codes)))
        whole_number("skip_lines", self.skip_lines, 0)
        if self.last_year is not None:
            object.__setattr__(
                self, "last_year", whole_number("last_year", self.last_year, 100, 9999)
            )
        pairs = [self.where] if isinstance(self.where, str) else self.where
        if isinstance(pairs, Mapping):
            pairs = [f"{name}={label}" for name, label in pairs.items()]
        if not all("=" in pair for pair in pairs):
            raise ValueError(f"where must be of the form COLUMN=LABEL; got {self.where!r}")
        object.__setattr__(self, "where", tuple(pairs))
