"""Packed and binary tables, and files past the stated limits."""

import gzip
import io
import json
import zipfile

import openpyxl
import pandas as pd
import pytest

from hydrocore.io import ReadError, ReadWarning

TEXT = "year,flow\n1950,400\n1951,1100\n1952,900\n"
FLOWS = [400, 1100, 900]


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def test_a_format_is_known_by_its_content(read):
    parquet = pd.read_csv(io.StringIO(TEXT)).set_index("year").to_parquet()
    for content in (gzip.compress(TEXT.encode()), zipped(readme="Flows", peaks=TEXT), parquet):
        table = read(content)
        assert (table.year.tolist(), table.value.tolist()) == ([1950, 1951, 1952], FLOWS)


def test_an_archive_of_several_records_needs_a_member(read):
    content = zipped(north=TEXT, south=TEXT.replace("400", "7"))
    with pytest.raises(ReadError, match="member= from north, south"):
        read(content)
    assert read(content, member="south").value[0] == 7


def test_lines_can_be_skipped(read):
    table = read("1,2\n3,4\n5,6\n7,8\n" + TEXT, skip_lines=4)
    assert (table.value.tolist(), table.line[0]) == (FLOWS, 6)


def test_usgs_geojson_says_when_it_is_one_page(read):
    common = {"monitoring_location_id": "USGS-01", "parameter_code": "00060"}
    features = [
        {
            "properties": common | {"time": f"2020-01-0{day}", "value": str(flow)},
            "geometry": {"type": "Point", "coordinates": [-86.9, 40.4]},
        }
        for day, flow in enumerate(FLOWS, 1)
    ]
    with pytest.warns(ReadWarning, match="one page"):
        table = read(json.dumps({"features": features, "links": [{"rel": "next"}]}))
    assert (table.value.tolist(), table.attrs["units"]) == (FLOWS, "cfs")
    assert table.attrs["stations"] == {"USGS-01": {"latitude": 40.4, "longitude": -86.9}}


REFUSED = {
    "cut short": lambda: gzip.compress(TEXT.encode())[:-9],
    "a PDF": lambda: b"%PDF-1.4\n",
    "web page": lambda: b"<html>503</html>",
    "not GeoJSON": lambda: b'{"flows": [1, 2]}',
    "limit of 10 MB": lambda: b"1" * 13_000_000,
    "the limit is 20000": lambda: b"1," * 20_001 + b"1\n",
    "over 200 times": lambda: zipped(peaks=b"1\n" * 40_000_000),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_read_is_named(read, cause):
    with pytest.raises(ReadError, match=cause):
        read(REFUSED[cause]())


def test_styled_empty_cells_far_to_the_right_are_no_columns(read):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [("year", "flow"), *enumerate(FLOWS, 1950)]:
        book.active.append(row)
    for row in range(1, 100):
        book.active[f"XFD{row}"].number_format = "0.0"
    book.save(content)
    assert read(content.getvalue()).value.tolist() == FLOWS


def test_rows_keep_their_lines_across_the_pieces_of_a_long_file(read):
    row = "A" * 500 + ",{},{}\r\n"
    text = "note,year,flow\r\n" + "".join(row.format(i, i + 0.5) for i in range(1, 10_000))
    table = read(text, date_column="year", column="flow")
    assert (table.line == table.value + 0.5).all()
    assert len(table) == 9_999
