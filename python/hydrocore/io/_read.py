"""The readers that users call."""

from os import PathLike
from pathlib import Path
from typing import Any

from hydrocore._base.arguments import check_choice
from hydrocore._base.status import warn
from hydrocore.io._options import FORMATS, ReadError, ReadOptions, ReadWarning, as_keywords

FilePath = str | PathLike[str]


def read(path: FilePath, format: str | None = None, **options: Any) -> Any:
    """Read a record of flows, and detect its format. This needs the extra ``io``.

    Parameters
    ----------
    path : str or Path
        A text table in any layout, an xlsx workbook, Parquet or station NetCDF; or a file of the
        USGS, the NRFA or GHCN. It may be packed by gzip or zip.
    format : str, optional
        One of "csv", "rdb", "watstore", "nrfa", "ghcn", "geojson", "xlsx", "parquet" and "netcdf".
    **options
        What settles an ambiguous file; the error names the one that is needed.

        - `column`, `date_column`, `site_column`: by name, or by number from 1
        - `site`: read only this one; `wide`: each column is a site; `sheet`: of a workbook
        - `where`: keep the rows with these labels, as in ``{"parameter_code": "00065"}``
        - `skip_lines`: at the top of the file; `member`: the file of a zip archive
        - `psf`: a PeakFQ specification, if it is not the one beside the file
        - `encoding`, `delimiter`, `decimal` ("point" or "comma")
        - `date_order` ("dmy" or "mdy"); `last_year`, for years of two digits
        - `missing`: codes that mean no value; `keep_suspect`: keep values such as -9999

    Returns
    -------
    DataFrame
        A row for each value, with the columns `site` (text), `date` (NaT if partial), `year` (for
        annual peaks the water year), `value`, `codes` and `line`. Its `attrs` have the `kind`
        ("annual", "series", "peaks" or "undated"), `quantity`, `units`, `step`, `stations` and
        `skipped_lines`.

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
        check_choice("format", format, FORMATS)
    try:
        from hydrocore.io._files import read_files
    except ImportError as error:
        raise ImportError(
            'reading files needs pandas and pyarrow: install hydrocore with the extra "io"'
        ) from error
    try:
        table, notes, _, _ = read_files([Path(path)], format, ReadOptions(**options))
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
    """Read the peaks of the UK National River Flow Archive, `.AM` or `.PT`, as `read` does.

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
