"""The UK archive's annual maxima and peaks over a threshold."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hydrocore as hc
from hydrocore.io import ReadError, ReadWarning

POT = """\
[STATION NUMBER]
1001
[END]
[POT Details]
Record Period,01 Jan 2001,31 Dec 2004
Threshold,   20.5
[End]
[POT Gaps]
01 Jan 2002,10 Jan 2002
20 Dec 2000,05 Jan 2001
[End]
[POT Rejected]
06 Jan 2002,31 Jan 2002
[End]
[POT Values]
12 Feb 2001,   34.5,    1.0
31 Jan 2002,   99.0,    2.0
01 Feb 2002,   21.0,     .9
[End]
"""


def maxima(*rows, site="1001", rejected=""):
    values = "\n".join(rows)
    head = f"[STATION NUMBER]\n{site}\n[END]\n[AM Rejected]\n{rejected}\n[END]\n"
    return f"{head}[AM Values]\n{values}\n[END]\n"


@pytest.mark.parametrize(
    ("dates", "years"),
    [
        (["2019-10-01 08:45:00Z", "2020-10-01 09:00:00Z"], [2019, 2021]),
        (["03 Mar 2019", "01 Oct 2019"], [2019, 2020]),
        (["01 Oct 2019", "03 Mar 2020"], [2019, 2020]),
    ],
)
def test_the_water_year_starts_at_nine(read, dates, years):
    assert read(maxima(*(f"{date},5.0,1" for date in dates))).year.tolist() == years


def test_an_early_peak_is_rejected_with_the_old_year(read):
    text = maxima("2019-10-01 06:00:00Z,4,1", "2020-02-19 10:00:00Z,9,1", rejected="2018,2018")
    with pytest.warns(ReadWarning, match="rejected"):
        assert_allclose(read(text).value, [np.nan, 9])
    assert_allclose(read(text, keep_suspect=True).value, [4, 9])


def test_years_of_record_are_net_of_gaps_and_rejected_periods(read):
    with pytest.warns(ReadWarning, match=r"rejected.*line 17"):
        table = read(POT)
    assert_allclose(table.value, [34.5, np.nan, 21])
    assert table.attrs["kind"] == "peaks"
    assert table.attrs["stations"]["1001"] == pytest.approx(
        {"threshold": 20.5, "years": (1461 - 5 - 31) / 365.25}
    )
    kept = read(POT, keep_suspect=True)
    assert kept.attrs["stations"]["1001"]["years"] == pytest.approx((1461 - 5 - 10) / 365.25)


def test_files_put_end_to_end_stay_separate_stations(read):
    bad = maxima("30 Feb 2001,7,1", site="3")
    with pytest.raises(ReadError, match="line 8"):
        read(bad)
    with pytest.warns(ReadWarning, match="site 3: left out"):
        table = read(maxima("03 Mar 2001,5,1") + maxima("03 Mar 2002,6,1", site="2") + bad)
    assert (table.site.tolist(), table.value.tolist()) == (["1001", "2"], [5, 6])


@pytest.mark.filterwarnings("ignore::hydrocore.io.ReadWarning")
@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("nrfa_072007_iso.am", (46, 1, 63.619, "1987-08-22", "annual")),
        ("nrfa_054906_multi_reject.am", (42, 2, 52.2, "1955-03-27", "annual")),
        ("nrfa_17002.PT", (146, 0, 126.977, "1977-02-10", "peaks")),
    ],
)
def test_the_archives_own_files(shared_data, name, facts):
    table = hc.io.read(shared_data / "records/agencies" / name)
    top, missing = table.loc[table.value.idxmax()], table.value.isna().sum()
    assert (len(table), missing, top.value, str(top.date.date()), table.attrs["kind"]) == facts
