"""Parquet, and the GeoJSON of the USGS Water Data service: tables that need no splitting."""

import json
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from hydrocore.io._cells.faults import listed
from hydrocore.io._limits import check_columns, check_unpacked
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records
from hydrocore.io._source import Source
from hydrocore.io._tables.reading import read_table
from hydrocore.io._tables.table import Table

_OTHER_JSON = {
    '"timeSeries"': "JSON of the older USGS water services; ask for RDB, or use the newer service",
    "code_station": "JSON of Hub'Eau; ask for its CSV",
    "environment.data.gov.uk": "JSON of the Environment Agency; ask for its CSV",
}


def _as_text(cells: Any) -> Any:
    if pa.types.is_timestamp(cells.type):
        cells = pc.floor_temporal(cells, unit="second").cast(pa.timestamp("s", cells.type.tz))
    if pa.types.is_list(cells.type) or pa.types.is_large_list(cells.type):
        cells = pc.binary_join(cells.cast(pa.list_(pa.string())), ",")
    return pc.utf8_trim_whitespace(cells.cast(pa.string()).fill_null(""))


def _table(columns: dict[str, Any], rows: int) -> Table:
    """Write each column as text, so that it is judged as a CSV's is. A line is a row, from 1."""
    texts = {}
    for name, cells in columns.items():
        try:
            texts[name] = _as_text(cells)
        except pa.ArrowException:  # such as a geometry
            continue
    if not (texts and rows):
        raise ReadError("the file holds no data")
    return Table(list(texts), list(texts.values()), np.arange(1, rows + 1))


def _counted_index(found: Any) -> dict[str, Any]:
    """Return a named index that pandas stored as a range and not as a column, as it does years."""
    try:
        (index,) = found.schema.pandas_metadata["index_columns"]
        steps = index["start"] + index["step"] * np.arange(found.num_rows)
        return {str(index["name"]): pa.array(steps)} if index["name"] else {}
    except (TypeError, KeyError, ValueError, OverflowError):
        return {}


def read_parquet(source: Source, options: ReadOptions) -> Records:
    """Read a Parquet file, whose index may be among its columns."""
    import pyarrow.parquet

    content = source.path or pa.BufferReader(source.whole())
    size = source.path.stat().st_size if source.path else content.size()  # type: ignore[union-attr]
    try:
        with pyarrow.parquet.ParquetFile(content) as file:
            about = file.metadata
            check_columns(about.num_columns)
            groups = (about.row_group(i).total_byte_size for i in range(about.num_row_groups))
            check_unpacked(max(sum(groups), 4 * about.num_rows * about.num_columns), size)
            found = file.read()
    except (pa.ArrowException, OSError, UnicodeError):
        raise ReadError("this Parquet file is damaged or cut short; fetch it again") from None
    columns = dict(zip(found.column_names, found.columns, strict=True))
    columns = _counted_index(found) | columns
    return read_table(_table(columns, found.num_rows), "parquet", options)


def _features(whole: Any, wanted: str | None) -> list[Any] | None:
    """Find the features of a reply, or of the named one among several."""
    if not isinstance(whole, dict):
        return None
    replies = [
        name for name, each in whole.items() if isinstance(each, dict) and "features" in each
    ]
    if replies and wanted not in replies:
        raise ReadError(
            f"the file has several collections; choose with --sheet from {listed(replies, 20)}"
        )
    features = (whole[wanted] if replies else whole).get("features")
    return features if isinstance(features, list) else None


def read_json(text: bytes, options: ReadOptions) -> Records:
    """Read a collection of features, each with one value and its time."""
    try:
        whole = json.loads(text)
    except (ValueError, RecursionError):
        raise ReadError("this looks like JSON, but cannot be parsed; fetch it again") from None
    features = _features(whole, options.sheet)
    if features is None:
        known = (what for sign, what in _OTHER_JSON.items() if sign.encode() in text[:100_000])
        raise ReadError(
            "this is "
            + next(known, "JSON, but not GeoJSON of the USGS Water Data service; use CSV")
        )
    try:
        found = pa.array(features)
        properties = found.field("properties")
        columns = {each.name: properties.field(each.name) for each in properties.type}
        if pa.types.is_struct(found.type.field("geometry").type):
            place = found.field("geometry").field("coordinates")
            known = pc.greater_equal(pc.list_value_length(place), 2)
            place = pc.if_else(known, place, None)
            columns |= {name: pc.list_element(place, i) for i, name in enumerate("xy")}
    except (pa.ArrowException, AttributeError, KeyError, TypeError, OverflowError, UnicodeError):
        raise ReadError(
            "the features of this GeoJSON are not alike, or have no properties"
        ) from None
    check_columns(len(columns))
    records = read_table(_table(columns, len(features)), "geojson", options)
    if any(
        isinstance(link, dict) and link.get("rel") == "next" for link in whole.get("links") or ()
    ):
        records.notes.append("this is one page of a longer reply; raise the request's limit")
    return records
