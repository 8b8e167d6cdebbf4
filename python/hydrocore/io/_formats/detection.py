"""Tell a file's format from its first bytes or lines, and call its reader."""

import itertools
import re
from collections.abc import Iterator
from pathlib import Path

from hydrocore.io._formats.columnar import read_json, read_parquet
from hydrocore.io._formats.delimited import read_delimited
from hydrocore.io._formats.ghcn import is_ghcn, read_dly
from hydrocore.io._formats.nrfa import is_nrfa, read_nrfa
from hydrocore.io._formats.psf import add_specification, peak_file_of
from hydrocore.io._formats.watstore import is_watstore, read_cards
from hydrocore.io._formats.workbook import read_workbook
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records
from hydrocore.io._source import Source, binary_kind, opened
from hydrocore.io._text import Piece, encoding_of, joined, pieces_of

_HEAD_LINES = 300
_WHOLE_TEXT = {
    "watstore": (is_watstore, read_cards),
    "nrfa": (is_nrfa, read_nrfa),
    "ghcn": (is_ghcn, read_dly),
}
_JSON = re.compile(rb'(\xef\xbb\xbf)?\s*(\{\s*["}]|\[\s*[\[{])')
_MARKUP = re.compile(rb"(\xef\xbb\xbf)?\s*<[?!a-zA-Z]")


def text_of(source: Source, options: ReadOptions, notes: list[str]) -> Iterator[Piece]:
    """Yield a file's text, less the lines that are to be skipped."""
    for piece in pieces_of(source.blocks(), encoding_of(source.start, options.encoding), notes):
        if options.skip_lines < piece.first_line:
            yield piece
        elif options.skip_lines + 1 < piece.first_line + piece.count_lines():
            yield piece.from_line(options.skip_lines + 1)


def _beside(path: Path, name: str) -> Path | None:
    """Find a file of the same folder in any letter case, as Windows would."""
    same = (
        each for each in sorted(path.parent.iterdir()) if each.name.casefold() == name.casefold()
    )
    return next(same, None)


def _read_binary(source: Source, kind: str, options: ReadOptions) -> Records:
    if kind == "parquet":
        return read_parquet(source, options)
    if kind == "netcdf":
        from hydrocore.io._formats.netcdf import read_netcdf

        return read_netcdf(source, options)
    if kind == "geojson":
        return read_json(source.whole(), options)
    if kind == "gzip" or (
        kind == "zip" and not source.name.lower().endswith(("xlsx", "xlsm")) and not source.path
    ):
        raise ReadError("this is an archive inside an archive; unpack it first")
    return read_workbook(source.whole(), options)


def _add_psf(records: Records, psf: Path, options: ReadOptions) -> None:
    try:
        with opened(psf) as source:
            text = joined(
                pieces_of(source.blocks(), encoding_of(source.start, options.encoding), [])
            )
        add_specification(records, text)
    except ReadError as error:
        raise ReadError(f"{psf.name}: {error}") from None


def read_records(
    path: Path,
    format: str | None,
    options: ReadOptions,
    sources: list[Path],
    psf: Path | None = None,
) -> Records:
    """Read a file of any format. Other files that it leads to are added to `sources`."""
    notes, from_psf = list[str](), psf is not None
    psf = psf or (None if options.psf is None else Path(options.psf))
    with opened(path, options.member) as source:
        kind = binary_kind(source.start) or (
            format if format in ("xlsx", "parquet", "netcdf", "geojson") else None
        )
        if kind is None and not options.skip_lines and _JSON.match(source.start):
            kind = "geojson"
        if kind is not None:
            records = _read_binary(source, kind, options)
        else:
            if format is None and not options.skip_lines and _MARKUP.match(source.start):
                raise ReadError(
                    "this is XML or a web page, perhaps a server's error; get the data as CSV"
                )
            pieces = text_of(source, options, notes)
            first = next(pieces, Piece(1, b""))
            head = {n: text[:2000] for n, text in itertools.islice(first.lines(), _HEAD_LINES)}
            if not from_psf and (name := peak_file_of(head)):
                sources.append(peaks := _beside(path, name) or path.parent / name)
                return read_records(peaks, format, options, sources, path)
            kind = format or next(
                (name for name, (fits, _) in _WHOLE_TEXT.items() if fits(head)), "csv"
            )
            if kind in _WHOLE_TEXT:
                records = _WHOLE_TEXT[kind][1](joined(itertools.chain([first], pieces)), options)
            else:
                records = read_delimited(first, pieces, options)
    if kind == "watstore":
        psf = psf or _beside(path, f"{path.stem}.psf")
    if psf is not None:
        sources.append(psf)
        _add_psf(records, psf, options)
    records.notes[:0] = notes
    return records
