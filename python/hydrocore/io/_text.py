"""A file as text: in pieces of whole lines, in UTF-8, with one kind of line end."""

import codecs
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hydrocore.io._limits import LARGEST_WHOLE_FILE, LONGEST_LINE
from hydrocore.io._options import ReadError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_GUESSED = "the text is not UTF-8, and was read as cp1252; if names look wrong, give --encoding"


class Piece(NamedTuple):
    """Whole lines, each with its end."""

    first_line: int
    content: bytes

    def count_lines(self) -> int:
        """Count its lines, ten times as fast as `bytes.count`."""
        return int(np.count_nonzero(np.frombuffer(self.content, np.uint8) == ord("\n")))

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield each line with its number, decoding no more than is asked for."""
        start, number = 0, self.first_line
        while (end := self.content.find(b"\n", start)) >= 0:
            yield number, self.content[start:end].decode()
            start, number = end + 1, number + 1

    def from_line(self, number: int) -> "Piece":
        """Drop the lines before this one."""
        if number <= self.first_line:
            return self
        return Piece(number, b"".join(self.content.split(b"\n", number - self.first_line)[-1:]))


def encoding_of(start: bytes, named: str | None) -> str | None:
    """Return the encoding that a file shows or is given. A byte-order mark outranks a name."""
    marked = (name for mark, name in _MARKED_ENCODINGS.items() if start.startswith(mark))
    if encoding := next(marked, named):
        return encoding
    even, odd = start[:4000:2].count(0), start[1:4000:2].count(0)
    if max(even, odd) > len(start[:4000]) / 4 > 10 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _recoded(blocks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    try:
        b"a".decode(encoding, "ignore")  # only a text encoding passes
        decoder, line = codecs.getincrementaldecoder(encoding)(), 1
    except (LookupError, ValueError):
        raise ReadError(f"the encoding {encoding!r} is unknown; try --encoding cp1252") from None
    block = b""
    try:
        for block in blocks:
            yield (recoded := decoder.decode(block).encode())
            line += recoded.count(b"\n")
        decoder.decode(b"", final=True)
    except UnicodeError as error:
        line += block[: getattr(error, "start", 0)].count(b"\n")
        raise ReadError(
            f"line {line} is not {encoding} text; name another, as in --encoding cp1252"
        ) from None


def _whole_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for block in blocks:
        # A carriage return at the very end may have its line feed in the next block.
        end = block.rfind(b"\n") + 1
        end = max(end, block.rfind(b"\r", end, -1) + 1)
        first = (block.find(b"\n") + 1 or len(block)) if end else len(block)
        first = block.find(b"\r", 0, first) + 1 or first
        if len(rest) + first > LONGEST_LINE:
            if b"\0" in rest or b"\0" in block:
                raise _binary(1)
            raise ReadError(
                f"a line is longer than the limit of {LONGEST_LINE // 10**6} MB; this is not a "
                "table with a row for each time"
            )
        if end:
            yield b"".join((rest, memoryview(block)[:end]))
        rest = block[end:] if end else rest + block
    if rest := rest.rstrip(b"\x1a\0"):
        yield rest + b"\n"


def _binary(line: int) -> ReadError:
    return ReadError(
        f"line {line} has a zero byte, so the file is damaged or binary; the binary formats that "
        "are read are gzip, zip, xlsx, Parquet and NetCDF"
    )


def pieces_of(blocks: Iterable[bytes], encoding: str | None, notes: list[str]) -> Iterator[Piece]:
    """Turn blocks of bytes into text. Without an encoding, it is UTF-8 wherever it can be."""
    number = 1
    for content in _whole_lines(blocks if encoding is None else _recoded(blocks, encoding)):
        if b"\0" in content:
            raise _binary(number + content.count(b"\n", 0, content.index(b"\0")))
        if not content.isascii():
            try:
                content.decode()
            except UnicodeDecodeError:
                # Digits, signs and separators are the same in every Windows code page.
                content = content.decode("cp1252", "backslashreplace").encode()
                notes.extend([_GUESSED] * (_GUESSED not in notes))
            content = content.replace(codecs.BOM_UTF8, b"")
        if b"\r" in content:
            content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield (piece := Piece(number, content))
        number += piece.count_lines()


def joined(pieces: Iterable[Piece]) -> Piece:
    """Make one piece of all, for a format that is read whole."""
    kept, size = [], 0
    for piece in pieces:
        kept.append(piece)
        if (size := size + len(piece.content)) > LARGEST_WHOLE_FILE:
            raise ReadError(
                f"a file of this format may have at most {LARGEST_WHOLE_FILE // 10**6} MB; split it"
            )
    return Piece(kept[0].first_line if kept else 1, b"".join(each.content for each in kept))
