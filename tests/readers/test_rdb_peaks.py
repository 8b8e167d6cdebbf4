"""USGS peak files read to the facts of their records."""

import math

import pytest

from hydrocore._readers import ReadError, ReadOptions, read_peaks

RDB = """\
# U.S. Geological Survey
agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\tyear_last_pk
5s\t15s\t10d\t6s\t8s\t33s\t8s\t4s
USGS\t00000001\t1881-00-00\t\t\t7\t22.90
USGS\t00000001\t1939\t\t3820
USGS\t00000001\t1939-10-10\t\t7520\t2,5,Bd\t14.79\t1900
"""


@pytest.mark.parametrize("text", [RDB, RDB.replace("5s\t15s", "#5s\t15s")])
def test_partial_dates_short_rows_and_codes_are_read(tmp_path, text):
    path = tmp_path / "peaks.rdb"
    path.write_text(text)
    peaks = read_peaks(path, ReadOptions())
    historic, undated, autumn = peaks.sites["00000001"]
    assert math.isnan(historic.flow)
    assert (historic.line, historic.year, historic.codes) == (4, 1881, {"7"})
    assert (undated.year, undated.flow) == (1939, 3820)
    assert (autumn.year, autumn.flow, autumn.codes) == (1940, 7520, {"2", "5", "BD"})
    assert peaks.skipped_lines == []


@pytest.mark.parametrize(
    ("name", "site", "count", "largest", "last_water_year"),
    [
        ("03335500_wabash", "03335500", 116, 190000, 2019),
        ("08167000_guadalupe", "08167000", 69, 240000, 2007),
        ("01594440_patuxent", "01594440", 20, 16800, 2019),
        ("01013500_02146470_two_sites", "01013500", 95, 18300, 2019),
        ("01013500_02146470_two_sites", "02146470", 40, 2590, 2021),
        ("01542500_susquehanna_excerpt", "01542500", 18, 135000, 2018),
        ("06813500_missouri_excerpt", "06813500", 4, 358000, 1953),
    ],
)
def test_real_peak_files_read_in_full(shared_data, name, site, count, largest, last_water_year):
    peaks = read_peaks(shared_data / "records" / "peaks" / f"{name}.rdb", ReadOptions())
    record = peaks.sites[site]
    flows = [peak.flow for peak in record if not math.isnan(peak.flow)]
    assert (len(flows), max(flows), record[-1].year) == (count, largest, last_water_year)
    assert peaks.skipped_lines == []


@pytest.mark.parametrize("name", ["03335000_wildcat_creek.rdb", "04JD005_Daily_Flow_ts.csv"])
def test_real_daily_files_are_refused(shared_data, name):
    with pytest.raises(ReadError, match="daily"):
        read_peaks(shared_data / "records" / "daily" / name, ReadOptions())
