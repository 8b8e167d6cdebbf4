"""USGS, NRFA and Canadian files read to the facts of their records."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hydrocore as hc
from hydrocore.io import ReadError, ReadWarning
from support.bulletin17c import reference_cases

RDB = """\
# U.S. Geological Survey
agency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\tyear_last_pk
5s\t15s\t10d\t6s\t8s\t33s\t8s\t4s
USGS\t00000001\t1881-00-00\t\t\t7\t22.90
USGS\t00000001\t1939\t\t3820
USGS\t00000001\t1939-10-10\t\t7520\t2,5,Bd\t14.79\t1900
"""


@pytest.mark.parametrize("text", [RDB, RDB.replace("5s\t15s", "#5s\t15s")])
def test_partial_dates_short_rows_and_codes_are_read(read, text):
    table = read(text)
    assert table.drop(columns=["date", "value"]).to_numpy().tolist() == [
        ["00000001", 1881, "7", 4],
        ["00000001", 1939, "", 5],
        ["00000001", 1940, "2,5,BD", 6],
    ]
    assert_allclose(table.value, [np.nan, 3820, 7520])
    assert table.date.isna().tolist() == [True, True, False]


def test_each_site_of_a_daily_file_has_its_own_header(read):
    def block(site, series, values):
        head = (
            f"# "
            f"site\nagency_cd\tsite_no\tdatetime\t{series}_00065_00003\t{series}_00060_00003\t{series}_00060_00003_cd\n5s\t15s\t20d\t14n\t14n\t10s\n"
        )
        return head + "".join(
            f"USGS\t{site}\t2001-01-0{day}\t3.1\t{value}\tP\n"
            for day, value in enumerate(values, 1)
        )

    with pytest.warns(ReadWarning, match=r"Ice .*\(line 5\)"):
        table = read(block("01", 11, [5, "Ice", 7]) + block("02", 12, [8, "ZFl", 9]))
    assert_allclose(table.value, [5, np.nan, 7, 8, 0, 9])
    assert (table.site.tolist(), table.codes[1], table.attrs["units"]) == (
        ["01"] * 3 + ["02"] * 3,
        "P,Ice",
        "cfs",
    )


def test_rejected_years_of_an_am_file_are_missing(read):
    text = (
        "[STATION NUMBER]\n0201\n[END]\n[AM Rejected]\n1972,1972\n[End]\n[AM Values]\n20 Nov "
        "1971,  71.852, 2.4\n11 Feb 1973,  50.403, 1.9\n[END]\n"
    )
    with pytest.warns(ReadWarning, match=r"rejected.*line 9"):
        table = read(text)
    assert_allclose(table.value, [71.852, np.nan])
    assert (table.year.tolist(), table.site[0]) == ([1972, 1973], "0201")


def test_codes_and_a_specification_become_the_years_of_the_analysis(read):
    peaks = [
        (1900, 9000, "7"),
        (1950, 300, "4"),
        (1951, 800, "6"),
        (1952, 700, "8"),
        (1954, 500, ""),
    ]
    cards = "".join(f"301000000       {year}0301{flow:7}{codes}\n" for year, flow, codes in peaks)
    with pytest.warns(ReadWarning) as notes:
        found = hc.io.bulletin17c_arguments(read(cards, "plain.txt"))
    assert [
        "smallest historic peak" in str(notes[0].message),
        "code 6" in str(notes[1].message),
    ] == [True, True]
    assert found["perception"][0].tolist() == [9000] * 50 + [0] * 5
    assert_allclose(
        np.array(found["intervals"])[:, 50:53], [[np.nan, np.nan, 700], [300, np.nan, np.nan]]
    )
    read(cards, "gauge.txt")
    psf = (
        "I ASCI GAUGE.TXT\nStation 01000000\n PCPT_Thresh 1890 1949 5000 1E+20 old\n Urb/Reg "
        "Yes\n SkewOpt Weighted\n GenSkew -0.2\n SkewSE 0.5\n Peak 1953 450\n"
    )
    found = hc.io.bulletin17c_arguments(read(psf, "run.psf"))
    assert_allclose(found["peaks"][-5:], [300, 800, 700, 450, 500])
    assert (found["peaks"].size, found["regional_skew_mse"], found["weighting"]) == (
        65,
        0.25,
        "peakfq",
    )
    with pytest.raises(ReadError, match=r"run\.psf: line 9"):
        read(psf + " Analyze B17B\n", "run.psf")


@pytest.mark.filterwarnings("ignore::hydrocore.io.ReadWarning")
@pytest.mark.parametrize(
    ("name", "site", "count", "largest", "last", "total"),
    [
        ("peaks/03335500_wabash.rdb", "03335500", 116, 190000, "2019-05-02", 6103200),
        ("peaks/08167000_guadalupe.rdb", "08167000", 69, 240000, "2007-08-17", 1903459),
        ("peaks/01594440_patuxent.rdb", "01594440", 20, 16800, "2018-12-16", 144320),
        ("peaks/01013500_02146470_two_sites.rdb", "01013500", 95, 18300, "2019-04-28", None),
        ("peaks/01013500_02146470_two_sites.rdb", "02146470", 40, 2590, "2020-11-12", None),
        ("peaks/01542500_susquehanna_excerpt.rdb", "01542500", 18, 135000, "2018-09-10", None),
        ("peaks/06813500_missouri_excerpt.rdb", "06813500", 4, 358000, "1953-06-28", None),
        ("peaks/nrfa_201002.AM", "201002", 41, 120.826, "2011-10-25", None),
        ("watstore/PK04157000.TXT", "04157000", 92, 68000, "2012-03-04", None),
        ("watstore/PK04031500.TXT", "04031500", 38, 3520, "1982-04-18", None),
        ("watstore/PK04066800.TXT", "04066800", 82, 33000, "2013-05-04", None),
        ("watstore/08144800_brady_creek.txt", "08144800", 24, 5110, "1984-12-31", None),
        ("daily/03335000_wildcat_creek.rdb", "03335000", 23967, 22100, "2020-03-15", 19693207.7),
        ("daily/03331500_tippecanoe.rdb", "03331500", 27926, 9410, "2020-03-15", 25076627),
        (
            "daily/07297910_prairie_dog_town_fork.rdb",
            "07297910",
            20578,
            22700,
            "2024-02-01",
            549787.71,
        ),
        ("daily/04JD005_Daily_Flow_ts.csv", "04JD005", 17898, 382, "2016-12-31", None),
        ("catchment/hymod_input.csv", "", 1461, 113.67114, "2016-12-31", None),
        ("textbook/airline.csv", "", 144, 622, "1960-12-01", None),
    ],
)
def test_real_files_read_in_full(shared_data, name, site, count, largest, last, total):
    table = hc.io.read(shared_data / "records" / name)
    rows = table[table.site == site]
    assert (rows.value.count(), rows.value.max(), str(rows.date.max().date())) == (
        count,
        largest,
        last,
    )
    assert total is None or rows.value.sum() == pytest.approx(total, abs=1e-4)
    assert (table.attrs["kind"] == "annual") == name.startswith(("peaks", "watstore"))


@pytest.mark.parametrize(
    ("name", "column", "count", "largest"),
    [
        ("portpirie", None, 65, 4.69),
        ("fremantle", "SeaLevel", 86, 1.92),
        ("maxwind", "speed", 330, 128),
        ("sw_england_rain", None, 17531, 86.6),
    ],
)
def test_textbook_tables_read_in_full(shared_data, name, column, count, largest):
    values = hc.io.read(shared_data / f"records/textbook/{name}.csv", column=column).value
    assert (values.count(), values.max()) == (count, largest)


@pytest.mark.filterwarnings("ignore::hydrocore.io.ReadWarning")
@pytest.mark.parametrize(
    ("case", "name"),
    [("saginaw", "PK04157000"), ("presque_isle", "PK04031500"), ("menominee", "PK04066800")],
)
def test_peakfqs_own_files_give_its_moments(shared_data, case, name):
    fit = hc.frequency.bulletin17c(
        **hc.io.bulletin17c_arguments(hc.io.read(shared_data / f"records/watstore/{name}.TXT"))
    )
    assert_allclose(
        list(fit.params.values()),
        list(reference_cases(shared_data)[case]["peakfq"]["station_skew"]["moments"].values()),
        0,
        1e-6,
    )


def test_several_sites_become_groups(read, discharges):
    table = read(
        "site,year,flow\n"
        + "".join(
            f"{site},{1950 + i},{flow * factor}\n"
            for site, factor in (("b", 10), ("a", 1))
            for i, flow in enumerate(discharges)
        )
    )
    assert_allclose(
        hc.frequency.bulletin17c(**hc.io.bulletin17c_arguments(table)).return_level(100),
        [4525.8247, 45258.247],
    )


def test_a_site_without_dates_among_dated_ones_is_refused(tmp_path):
    path = tmp_path / "daily.rdb"
    dated = "agency_cd\tsite_no\tdatetime\tflow\nUSGS\t1\t2000-01-01\t5\nUSGS\t1\t2000-01-02\t6\n"
    path.write_text(dated + "agency_cd\tsite_no\tflow\nUSGS\t2\t7\nUSGS\t2\t8\n")
    with pytest.raises(hc.io.ReadError, match=r"no date \(lines 5-6\)"):
        hc.io.read(path)
