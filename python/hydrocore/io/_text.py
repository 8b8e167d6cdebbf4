"""Decode a file into lines."""

import codecs
import re

from hydrocore.io._options import ReadError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LINE_END = re.compile(r"\r\n|\r|\n")


def _unmarked_encoding(content: bytes) -> str:
    even, odd = content[:4000:2].count(0), content[1:4000:2].count(0)
    if max(even, odd) > len(content[:4000]) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        return "cp1252"  # digits, signs and separators are the same in every Windows code page
    return "utf-8"


def decode_lines(content: bytes, encoding: str | None, notes: list[str]) -> dict[int, str]:
    """Return the lines by number. A byte-order mark outranks `encoding`."""
    marked = next(
        (name for mark, name in _MARKED_ENCODINGS.items() if content.startswith(mark)), encoding
    )
    encoding = marked or _unmarked_encoding(content)
    guessed = marked is None and encoding == "cp1252"
    try:
        text = content.decode(encoding, "backslashreplace" if guessed else "strict")
    except LookupError:
        raise ReadError(f"the encoding {encoding!r} is unknown; try --encoding cp1252") from None
    except UnicodeError as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise ReadError(
            f"line {line} is not {encoding} text; name another, as in --encoding cp1252"
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise ReadError("the file is binary; if it is text, name its --encoding")
    if guessed:
        notes.append(
            "the text is not UTF-8, and was read as cp1252; if names look wrong, give --encoding"
        )
    return dict(enumerate(_LINE_END.split(text.replace("\ufeff", "")), 1))
