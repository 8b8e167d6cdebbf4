"""Decode a file into lines."""

import codecs
import re
from pathlib import Path

from .options import ReadError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_LINE_END = re.compile(r"\r\n|\r|\n")


def read_lines(path: Path, encoding: str | None) -> list[str]:
    """Return the file's lines. A byte-order mark outranks `encoding`."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise ReadError(f"cannot open the file: {error.strerror}") from None
    if content.startswith(_WORKBOOK_SIGNATURES):
        raise ReadError("this is a workbook or an archive; save the table as CSV")

    marked = (name for mark, name in _MARKED_ENCODINGS.items() if content.startswith(mark))
    encoding = next(marked, encoding or "utf-8")
    try:
        text = content.decode(encoding)
    except LookupError:
        raise ReadError(f"--encoding {encoding!r} is unknown; try cp1252 or utf-16-le") from None
    except UnicodeDecodeError as error:
        line = len(_LINE_END.split(content[: error.start].decode(encoding, "replace")))
        raise ReadError(
            f"line {line} is not {encoding} text; name the encoding, as in --encoding cp1252"
        ) from None
    if "\0" in text:
        raise ReadError("the file is binary, or UTF-16 that needs --encoding utf-16-le")
    return _LINE_END.split(text.lstrip("\ufeff"))
