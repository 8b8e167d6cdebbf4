"""The readers that users call."""

from os import PathLike
from pathlib import Path
from typing import Any

from hydrocore._base.arguments import check_choice
from hydrocore._base.status import warn
from hydrocore.io import _nrfa, _tabular, _watstore
from hydrocore.io._options import ReadError, ReadOptions, ReadWarning, as_keywords
from hydrocore.io._records import Records, to_frame
from hydrocore.io._text import decode_lines
from hydrocore.io._workbook import read_workbook

FilePath = str | PathLike[str]
_FORMATS = ("csv", "rdb", "watstore", "nrfa", "xlsx")


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise ReadError(f"cannot open {path.name}: {error.strerror}") from None
    except ValueError:
        raise ReadError(f"{path.name!r} is not the name of a file") from None


def _beside(path: Path, name: str) -> Path | None:
    """Find a file of the same folder in any letter case, as Windows would."""
    return next(
        (each for each in sorted(path.parent.iterdir()) if each.name.casefold() == name.casefold()),
        None,
    )


def _records(path: Path, kind: str | None, options: ReadOptions, sources: list[Path]) -> Records:
    content, notes = _content(path), list[str]()
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ReadError("this is an old or encrypted workbook; save it as xlsx or CSV")
    if kind == "xlsx" or content.startswith(b"PK\x03\x04"):
        return read_workbook(content, options)
    lines, psf = (
        decode_lines(content, options.encoding, notes),
        None if options.psf is None else Path(options.psf),
    )
    if name := _watstore.peak_file_of(dict(list(lines.items())[:50])):
        psf, path = path, _beside(path, name) or path.parent / name
        sources.append(path)
        lines = decode_lines(_content(path), options.encoding, notes)
    if kind == "watstore" or (kind is None and _watstore.is_watstore(lines)):
        records, psf = (
            _watstore.read_cards(lines, options),
            psf or _beside(path, f"{path.stem}.psf"),
        )
    elif kind == "nrfa" or (kind is None and _nrfa.is_nrfa(lines)):
        records = _nrfa.read_nrfa_lines(lines, options)
    else:
        records = _tabular.read_lines(lines, options)
    if psf is not None:
        sources.append(psf)
        try:
            _watstore.add_specification(records, decode_lines(_content(psf), options.encoding, []))
        except ReadError as error:
            raise ReadError(f"{psf.name}: {error}") from None
    records.notes[:0] = notes
    return records


def read_file(
    path: FilePath, kind: str | None, options: ReadOptions
) -> tuple[Any, list[str], list[Path]]:
    """Return the table, notes that name command-line flags, and the files that were read."""
    sources = [Path(path)]
    try:
        records = _records(Path(path), kind, options, sources)
        return to_frame(records, options.site), records.notes, sources
    except ReadError as error:
        raise ReadError(f"{Path(path).name}: {error}") from None


def read(path: FilePath, format: str | None = None, **options: Any) -> Any:
    """Read a record of flows, and detect its format. This needs the extra ``io``.

    Parameters
    ----------
    path : str or Path
        A USGS peak or daily RDB file, WATSTORE cards or their .psf, an NRFA .AM file, a CSV file or
        an xlsx workbook.
    format : {"csv", "rdb", "watstore", "nrfa", "xlsx"}, optional
    **options
        What settles an ambiguous file; the error names the one that is needed.

        - `column`, `date_column`, `site_column`: by name, or by number from 1
        - `site`: read only this one; `wide`: each column is a site; `sheet`: of a workbook
        - `psf`: a PeakFQ specification, if it is not the one beside the file
        - `encoding`, `delimiter`, `decimal` ("point" or "comma")
        - `date_order` ("dmy" or "mdy"); `last_year`, for years of two digits
        - `missing`: codes that mean no value; `keep_suspect`: keep values such as -9999

    Returns
    -------
    DataFrame
        A row for each value, with the columns `site` (text), `date` (NaT if partial), `year` (for
        annual peaks the water year), `value`, `codes` and `line`. Its `attrs` have the `kind`
        ("annual", "series" or "undated"), `units` and `skipped_lines`.

    Raises
    ------
    ReadError
        If a cell cannot be read, or the file can be read in two ways.

    Examples
    --------
    >>> table = hc.io.read("examples/annual_discharge.csv")
    >>> table.attrs["kind"], len(table), round(hc.fit(table.value, "gev").return_level(100))
    ('annual', 36, 4643)
    """
    if format is not None:
        check_choice("format", format, _FORMATS)
    try:
        import pandas  # noqa: F401
    except ImportError as error:
        raise ImportError(
            'reading files needs pandas: install hydrocore with the extra "io"'
        ) from error
    try:
        table, notes, _ = read_file(path, format, ReadOptions(**options))
    except ReadError as error:
        raise ReadError(as_keywords(str(error))) from None
    for note in notes:
        warn(as_keywords(note), ReadWarning)
    return table


def read_csv(path: FilePath, **options: Any) -> Any:
    """Read a wide or long text table, the Canadian export included, as `read` does.

    Examples
    --------
    >>> len(hc.io.read_csv("examples/annual_discharge.csv"))
    36
    """
    return read(path, "csv", **options)


def read_rdb(path: FilePath, **options: Any) -> Any:
    """Read USGS peaks or daily flows, as `read` does.

    Examples
    --------
    >>> hc.io.read_rdb("examples/formats/peaks.rdb").year.tolist()
    [1950, 1951, 1952]
    """
    return read(path, "rdb", **options)


def read_watstore(path: FilePath, **options: Any) -> Any:
    """Read USGS peak cards and their PeakFQ specification, as `read` does.

    Examples
    --------
    >>> hc.io.read_watstore("examples/formats/peaks.txt").value.tolist()
    [400.0, 1100.0, 900.0]
    """
    return read(path, "watstore", **options)


def read_nrfa(path: FilePath, **options: Any) -> Any:
    """Read annual maxima of the UK National River Flow Archive, as `read` does.

    Examples
    --------
    >>> hc.io.read_nrfa("examples/formats/peaks.am").value.tolist()
    [400.0, 1100.0, 900.0]
    """
    return read(path, "nrfa", **options)


def read_xlsx(path: FilePath, **options: Any) -> Any:
    """Read a sheet of a workbook, as `read` does.

    Examples
    --------
    >>> import pandas as pd, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = f"{folder}/peaks.xlsx"
    ...     pd.DataFrame({"year": [1950, 1951], "peak": [400, 1100]}).to_excel(path, index=False)
    ...     table = hc.io.read_xlsx(path)
    >>> table.value.tolist()
    [400.0, 1100.0]
    """
    return read(path, "xlsx", **options)
