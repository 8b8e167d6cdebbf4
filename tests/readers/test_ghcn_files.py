"""GHCN-Daily station files."""

import pytest

import hydrocore as hc
from hydrocore._cli import main
from hydrocore.io import ReadError, ReadWarning


def month(when, element="PRCP", site="USC00000001", **days):
    """Each day's value is its number, unless it is given as in d3="    0T 7"."""
    fields = (days.get(f"d{day}", f"{day:5}  7") for day in range(1, 32))
    return f"{site}{when}{element}{''.join(fields)}".rstrip() + "\n"


NONE = "-9999   "
FEBRUARY = month("200002", d1=NONE, d3="    0T 7", d4=NONE, d30=NONE, d31=NONE)


def test_rain_is_read_for_the_days_that_exist(read):
    table = read(month("200002", "TMAX") + FEBRUARY + month("200003", d31=NONE))
    assert table.value.fillna(-1).tolist() == [2, 0, -1, *range(5, 30), *range(1, 31)]
    assert [str(date.date()) for date in table.date[[0, 27, 28]]] == [
        "2000-02-02",
        "2000-02-29",
        "2000-03-01",
    ]
    assert (table.codes[:3].tolist(), table.line[28]) == ([",,7", "T,,7", ""], 3)
    assert [table.attrs[name] for name in ("kind", "quantity", "units")] == [
        "series",
        "precipitation",
        "0.1 mm",
    ]


def test_column_names_the_element(read):
    text = FEBRUARY + month("200001", "TMIN", d1=" -215  7")
    table = read(text, column="tmin")
    assert (table.value[0], table.attrs["units"]) == (-215, "0.1 degC")
    with pytest.raises(ReadError, match="from PRCP, TMIN"):
        read(text, column="SNOW")


def test_a_value_that_failed_a_check_is_missing(read):
    text = month("200001", d2=" 8000 X7")
    with pytest.warns(ReadWarning, match="quality"):
        assert read(text).value.max() == 31
    assert read(text, keep_suspect=True).value.max() == 8000


def test_a_line_cut_short_stops_one_station_but_not_a_network(read):
    cut = month("200003")[:100] + "\n"
    with pytest.raises(ReadError, match="line 2"):
        read(FEBRUARY + cut)
    with pytest.warns(ReadWarning, match="line 2.*left out"):
        table = read(FEBRUARY + cut + month("200001", site="USC00000002"))
    assert table.groupby("site").size().tolist() == [28, 31]


def test_a_real_station(shared_data, capsys):
    path = shared_data / "records/rain/USW00003870.dly"
    table = hc.io.read(path, keep_suspect=True)
    assert (len(table), table.value.count(), table.value.sum()) == (18319, 18318, 622360)
    assert str(table.date[table.value.idxmax()].date()) == "1995-08-26"
    assert table.codes.str.startswith("T").sum() == 1651
    assert main(["frequency", str(path), "--interval", "none"]) == 0
    assert "0.1 mm" in capsys.readouterr().out
