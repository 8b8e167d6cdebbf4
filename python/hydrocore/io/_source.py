"""A file's bytes, unpacked if need be, and the kind of file that they begin."""

import contextlib
import gzip
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any, NamedTuple

from hydrocore.io._cells.faults import listed
from hydrocore.io._limits import LARGEST_WHOLE_FILE, check_unpacked
from hydrocore.io._options import ReadError

_BLOCK = 1 << 22
NETCDF_MARKS = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_BINARY_MARKS = {
    b"PK\x03\x04": "zip",
    b"\x1f\x8b": "gzip",
    b"PAR1": "parquet",
    **dict.fromkeys(NETCDF_MARKS, "netcdf"),
}
_REFUSED_MARKS = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted workbook; save it as xlsx or CSV",
    b"%PDF": "a PDF; get the data as a table",
    b"\xfd7zXZ": "packed by xz; unpack it first",
    b"BZh91AY": "packed by bzip2; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"Rar!": "a RAR archive; unpack it first",
    b"(\xb5/\xfd": "packed by Zstandard; unpack it first",
    b"SQLite format": "an SQLite database; export a table of it as CSV",
    b"GRIB": "GRIB; convert it to NetCDF",
    b"ARROW1": "an Arrow file; save it as Parquet",
}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def binary_kind(start: bytes) -> str | None:
    """Name the binary format of a file that begins so; None for text."""
    for mark, what in _REFUSED_MARKS.items():
        if start.startswith(mark):
            raise ReadError(f"this is {what}")
    if start[257:262] == b"ustar":
        raise ReadError("this is a tar archive; unpack it first")
    return next((kind for mark, kind in _BINARY_MARKS.items() if start.startswith(mark)), None)


class Source(NamedTuple):
    """An open file, or a member of an archive."""

    name: str
    start: bytes
    """Its first block."""
    rest: Iterator[bytes]
    path: Path | None = None
    """Unless it had to be unpacked."""

    def blocks(self) -> Iterator[bytes]:
        """Yield all its bytes, once."""
        yield self.start
        yield from self.rest

    def whole(self) -> bytes:
        """Return all its bytes, once."""
        content = bytearray()
        for block in self.blocks():
            content += block
            if len(content) > LARGEST_WHOLE_FILE:
                raise ReadError(
                    f"a file of this format may have at most {LARGEST_WHOLE_FILE // 10**6} MB, "
                    "unpacked; use CSV or Parquet"
                )
        return bytes(content)


def _unpacked(stream: Any, packed: IO[bytes] | None = None) -> Iterator[bytes]:
    size = 0
    while True:
        try:
            block = stream.read(_BLOCK)
        except _DAMAGE:
            raise ReadError("the archive is damaged or cut short; fetch it again") from None
        if not block:
            return
        if packed:
            check_unpacked(size := size + len(block), packed.tell())
        yield block


def _source(name: str, blocks: Iterator[bytes], path: Path | None = None) -> Source:
    return Source(name, next(blocks, b""), blocks, path)


def open_archive(file: Any, size: int) -> zipfile.ZipFile:
    """Open a zip file, which a workbook is too, unless it unpacks to far too much."""
    try:
        archive = zipfile.ZipFile(file)
    except (*_DAMAGE, NotImplementedError):
        raise ReadError("this is not a workbook or a zip file that can be opened") from None
    check_unpacked(sum(member.file_size for member in archive.infolist()), size)
    return archive


def _member(archive: zipfile.ZipFile, wanted: str | None) -> Source:
    """Open the member that is named, or the only one that could hold data."""
    paths = {each.filename: PurePosixPath(each.filename) for each in archive.infolist()}
    files = [name for name, path in paths.items() if path.name[:1] != "." and name[-1:] != "/"]
    if wanted is not None:
        chosen = [name for name in files if wanted in (name, paths[name].name)]
    else:
        about = ("readme", "licen", "metadata")
        chosen = [name for name in files if not paths[name].name.lower().startswith(about)] or files
    if len(chosen) != 1:
        raise ReadError(
            f"{len(chosen) or 'no'} files of the archive could hold the record; choose with "
            f"--member from {listed(files)}"
        )
    try:
        return _source(paths[chosen[0]].name, _unpacked(archive.open(chosen[0])))
    except ReadError:
        raise
    except (*_DAMAGE, NotImplementedError):
        raise ReadError("the archive is encrypted or damaged; unpack it first") from None


@contextlib.contextmanager
def opened(path: Path, member: str | None = None) -> Iterator[Source]:
    """Open a file; for gzip or zip, what is inside."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise ReadError(f"cannot open {path.name}: {error.strerror}") from None
    except ValueError:
        raise ReadError(f"{path.name!r} is not the name of a file") from None
    with file:
        source = _source(path.name, iter(lambda: file.read(_BLOCK), b""), path)
        kind = binary_kind(source.start)
        if kind in ("gzip", "zip"):
            file.seek(0)
        if kind == "gzip":
            source = _source(path.stem, _unpacked(gzip.GzipFile(fileobj=file), file))
        elif kind == "zip":
            archive = open_archive(file, path.stat().st_size)
            if "[Content_Types].xml" in archive.namelist():
                file.seek(len(source.start))
            else:
                source = _member(archive, member)
        yield source
