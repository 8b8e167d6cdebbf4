"""Files as agencies publish them, against facts from a separate parse of each."""

import json
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hydrocore as hc
from hydrocore.io import ReadError

FACTS = re.compile(
    r"(\d+) rows, (\S{10})[ \d:]* to (\S{10})[ \d:]*; (\d+) missing; max (\S+) (.+?) on (\S{10})"
)
REFUSED = {
    "hubeau_sample.json": "Hub'Eau",
    "ea_readings.json": "Environment Agency",
    "usgs_dv.json": "older USGS",
}


def quietly(path, **options):
    with warnings.catch_warnings(action="ignore", category=hc.io.ReadWarning):
        return hc.io.read(path, **options)


@pytest.fixture
def records(shared_data):
    return shared_data / "records"


def test_each_table_needs_no_option_and_has_its_published_facts(records):
    checked = 0
    for row in (records / "agencies" / "README.md").read_text("utf-8").splitlines():
        if not (facts := FACTS.search(row)):
            continue
        name, checked = row.split("`")[1], checked + 1
        rows, first, last, missing, largest, unit, when = facts.groups()
        table = quietly(records / "agencies" / name)
        days = table.date.dt.strftime("%Y-%m-%d")
        found = len(table), days.min(), days.max(), table.value.isna().sum()
        assert found == (int(rows), first, last, int(missing)), name
        assert table.value.max() == pytest.approx(float(largest), rel=1e-9), name
        assert days[table.value.idxmax()] == when, name
        assert table.attrs["units"] in (unit, None), name
        assert table.site.nunique() == 1, name
    assert checked == 23


@pytest.mark.parametrize(("name", "source"), REFUSED.items())
def test_other_json_is_refused_by_name(records, name, source):
    with pytest.raises(ReadError, match=source):
        hc.io.read(records / "agencies" / name)


@pytest.mark.parametrize(
    ("name", "site", "station", "quantity", "step"),
    [
        ("grdc_4203870.txt", "4203870", "OUTLET OF GLADYS LAKE", "flow", "1 day"),
        ("nrfa_39105_gdf.csv", "39105", "Thame at Wheatley", "flow", "1 day"),
        ("ehyd_210245_hourly.csv", "210245", "Altschlaining", "flow", "1 hour"),
        ("ecad_RR_33.txt", "33", "TOULOUSE-BLAGNAC, FRANCE", "precipitation", "1 day"),
        ("usgs_iv_03335500.rdb", "03335500", "WABASH RIVER AT LAFAYETTE, IN", "flow", "15 minutes"),
    ],
)
def test_the_table_says_what_it_holds(records, name, site, station, quantity, step):
    about = quietly(records / "agencies" / name).attrs
    assert (about["stations"][site]["name"], about["quantity"]) == (station, quantity)
    assert about["step"] == step


def test_a_flag_named_like_a_flow_is_not_what_is_tested_for_a_trend(records, run):
    path = records / "agencies" / "ecad_RR_33.txt"
    days = pd.read_csv(path, skiprows=20, skipinitialspace=True, encoding="latin-1")
    maxima = days.groupby(days.DATE // 10_000).RR.max()[:-1]
    result = run(path, "--format", "json", command="trend")
    assert "precipitation in 0.1 mm (RR)" in result.err
    tau = stats.kendalltau(maxima.index, maxima).statistic
    assert json.loads(result.out)["results"][0]["tau"] == pytest.approx(tau)


@pytest.mark.parametrize(("name", "flood"), [("jahr.csv", 10_901), ("api_peaks_both.csv", 119_826)])
def test_design_floods_come_from_the_annual_flows_alone(records, run, name, flood):
    assert run(records / "made" / name).floods(100) == [flood]


def test_a_site_whose_number_ends_like_a_parameter_code_is_one_of_three(records):
    assert hc.io.read(records / "made" / "wide60.csv").site.nunique() == 3


@pytest.mark.parametrize(
    ("name", "first"), [("x1904_serial.xlsx", "1950-03-27"), ("serial.csv", "1995-03-08")]
)
def test_a_spreadsheet_s_days_count_from_its_own_epoch(records, name, first):
    assert hc.io.read(records / "made" / name).date[0] == np.datetime64(first)
