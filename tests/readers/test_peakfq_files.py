"""WATSTORE cards, and specifications by the rules of PeakFQ 8."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hydrocore as hc
from hydrocore._cli import main
from hydrocore.io import ReadError, ReadWarning

FLOWS = [410, 980, 620, 1500, 730, 560, 2100, 840, 690, 1200, 470, 910]
WHOLE = " PCPT_Thresh 1950 1961 0 1E+20\n"


def cards(site="01000000", codes=""):
    return "".join(
        f"3{site:15}{1950 + i}0301{flow:7}{codes * (i == 3)}\n" for i, flow in enumerate(FLOWS)
    )


@pytest.fixture
def arguments(read, tmp_path):
    def with_settings(settings, codes=""):
        (tmp_path / "peaks.txt").write_text(cards(codes=codes))
        table = read(f"I ASCI peaks.txt\nStation 01000000\n{settings}", "run.psf")
        return hc.io.bulletin17c_arguments(table)

    return with_settings


def moments(**given):
    return list(hc.frequency.bulletin17c(**given).params.values())


def test_cards_give_the_name_and_place_of_a_station_with_a_dot(read):
    head = f"H{'01000000.10':15}4830001041500{'':19}12.5\nN{'01000000.10':15}Made-up Creek\n"
    table = read(head + cards("01000000.10") + f"3{'01000000.10':15}19629999   5.002Bm\n")
    assert table.attrs["stations"] == {
        "01000000.10": {
            "latitude": 48.5,
            "longitude": -104.25,
            "area_mi2": 12.5,
            "name": "Made-up Creek",
        }
    }
    assert table.value.tolist() == [*FLOWS, 5]
    assert (table.year[12], table.codes[12], table.attrs["quantity"]) == (1962, "2,BM", "flow")


@pytest.mark.parametrize(
    "card", [f"3{'02000000':15}19700231    500\n", f" 3{'02000000':15}19700201    500\n"]
)
def test_a_bad_card_stops_one_station_but_not_a_network(read, card):
    with pytest.raises(ReadError, match="line 13"):
        read(cards("02000000") + card)
    with pytest.warns(ReadWarning, match="line 25.*left out"):
        assert read(cards() + cards("02000000") + card).value.tolist() == FLOWS * 2


@pytest.mark.parametrize("line", ["Interval 1953 0 1E+20", "PCPT_Thresh 1953 1953 1E+20 1E+20"])
@pytest.mark.parametrize("codes", ["", "7"])
def test_a_year_with_no_information_is_dropped(arguments, line, codes):
    with pytest.warns(ReadWarning, match=r"left out \(1953\)"):
        found = arguments(WHOLE + line, codes)
    assert_allclose(moments(**found), moments(peaks=np.delete(FLOWS, 3)))


def test_thresholds_set_the_period_unless_the_years_are_given(arguments):
    narrow = "PCPT_Thresh 1952 1960 0 1E+20\n"
    with pytest.warns(ReadWarning, match=r"left out \(1950-1951, 1961\)"):
        assert arguments(narrow)["peaks"].tolist() == FLOWS[2:-1]
    with pytest.warns(ReadWarning, match="no perception threshold covers 1950-1951, 1961"):
        assert arguments(narrow + "BegYear 1950\nEndYear 1961")["peaks"].tolist() == FLOWS


def test_an_interval_replaces_a_dropped_peak_and_keeps_its_threshold(arguments):
    found = arguments(WHOLE + "PCPT_Thresh 1953 1953 900 1E+20\nInterval 1953 1300 1300", "3")
    assert (found["peaks"][3], found["perception"][0][3]) == (1300, 900)


def test_a_setting_that_is_not_used_is_named(arguments):
    with pytest.warns(ReadWarning, match=r"'UseSkewMap' is not used \(line 4\)"):
        found = arguments(WHOLE + "UseSkewMap NO\nGenSkew -999\nSkewSE 0\nLOType NONE")
    assert (found["skew"], found["low_outlier_threshold"]) == ("station", 0)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("Peak 1953 -8888", "Interval 1953 0 1E"),
        ("Interval 1953 900 100", "1953 cannot run from 900 to 100"),
        ("PCPT_Thresh 1953 1953", "needs 4 numbers"),
        ("SkewOpt Weighted\nGenSkew -999\nSkewSE 0", "needs GenSkew"),
        ("LOType FIXED", "needs LoThresh"),
        ("Station 01000000", "comes twice"),
    ],
)
def test_settings_that_cannot_be_followed_are_refused(arguments, line, message):
    with pytest.raises(ReadError, match=message):
        arguments(WHOLE + line)


def test_one_stations_bad_setting_does_not_stop_the_others(tmp_path, capsys):
    (tmp_path / "peaks.txt").write_text(cards() + cards("02000000"))
    path, output = tmp_path / "run.psf", tmp_path / "levels.json"
    path.write_text("I ASCI peaks.txt\nStation 01000000\nPeak 1953 -8888\nStation 02000000\n")
    with pytest.warns(ReadWarning, match="site 01000000.*1953"):
        found = hc.io.bulletin17c_arguments(hc.io.read(path))
    assert (set(found["groups"]), found["peaks"].tolist()) == ({"02000000"}, FLOWS)
    assert main(["frequency", str(path), "--interval", "none", "-o", str(output)]) == 1
    assert {row["site"] for row in json.loads(output.read_text())["results"]} == {"02000000"}
    assert "error: site 01000000: line 3" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::hydrocore.io.ReadWarning")
@pytest.mark.parametrize(
    ("name", "flood"),
    [("exclude_year", 2781), ("inf_thresh", 2781), ("narrow", 2015), ("gui75", 3403)],
)
def test_edited_specifications_give_their_floods(shared_data, name, flood):
    found = hc.io.bulletin17c_arguments(hc.io.read(shared_data / f"records/made/{name}.psf"))
    assert round(hc.frequency.bulletin17c(**found).return_level(100)) == flood


def test_a_run_of_version_7_4_gives_its_moments(shared_data):
    table = hc.io.read(shared_data / "records/agencies/wymt_ffa_2022A.psf")
    assert (len(table), table.value.max(), table.site[0]) == (15, 2570, "06185200.00")
    found = hc.io.bulletin17c_arguments(table) | {
        "weighting": "bulletin"
    }  # that version's only one
    assert_allclose(moments(**found), [1.088, 1.13, -0.085], atol=1e-3)
