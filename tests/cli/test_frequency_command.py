"""`hydrocore frequency`, as a user runs it."""

import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hydrocore as hc
from support.bulletin17c import reference_cases

EXAMPLE = Path(__file__).parents[2] / "examples" / "annual_discharge.csv"
EXAMPLE_ROWS = [line.split(",") for line in EXAMPLE.read_text().splitlines()[1:]]


def rdb(rows):
    header = "agency_cd\tsite_no\tpeak_dt\tpeak_va\tpeak_cd\n5s\t15s\t10d\t8s\t33s\n"
    return header + "".join("USGS\t{}\t{}-03-01\t{}\t{}\n".format(*row) for row in rows)


def example_site(site="001", factor=1):
    return [(site, year, factor * int(flow), "") for year, flow in EXAMPLE_ROWS]


# The 100-year floods of the 36 annual discharges, computed with NumPy and SciPy.
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], 4643),
        (["--method", "mle"], 4748),
        (["--distribution", "gumbel", "--method", "moments"], 4119),
        (["--distribution", "gumbel", "--method", "mle"], 3908),
    ],
)
def test_the_example_gives_its_100_year_flood(run, flags, expected):
    result = run(EXAMPLE, *flags)
    assert (result.code, result.floods(100)) == (0, [expected])
    assert result.err == "read: 36 annual values of flow (discharge), 1950 to 1985\n"
    assert "36 annual peaks, 1950 to 1985" in result.out


def test_wabash_floods_agree_with_r_lmom(run, shared_data):
    reference = json.loads((shared_data / "reference" / "lmom.json").read_text())
    quantiles = reference["records"]["wabash"]["fits"]["gev"]["quantiles"]
    expected = dict(zip(reference["probabilities"], quantiles, strict=True))
    result = run(shared_data / "records" / "peaks" / "03335500_wabash.rdb")
    for period, probability in [(2, 0.5), (10, 0.9), (100, 0.99), (500, 0.998)]:
        assert result.floods(period) == pytest.approx([expected[probability]], abs=1)
    assert "52 peaks affected by regulation" in result.err


def test_only_the_return_periods_asked_for_are_printed(run):
    result = run(EXAMPLE, "--return-periods", "2.33,100")
    assert [line.split()[0] for line in result.out.splitlines()[4:]] == ["2.33", "100"]


def test_small_flows_keep_four_digits(run):
    text = "".join(f"{year},{flow}e-6\n" for year, flow in EXAMPLE_ROWS)
    assert run(text).floods(100) == [0.004643]


def test_each_site_has_its_own_fit(run):
    text = rdb(example_site("002") + example_site("001", factor=10))
    assert run(text).floods(100) == [4643, 46433]
    chosen = run(text, "--site", "001")
    assert chosen.floods(100) == [46433]
    assert chosen.out.startswith("Site 001:")


def test_a_site_that_cannot_be_fitted_fails_without_hiding_the_others(run):
    result = run(rdb([("000", 1950, "", ""), *example_site()]))
    assert (result.code, result.floods(100)) == (1, [4643])
    assert "error: site 000:" in result.err


def test_historic_and_empty_rows_are_left_out_and_listed(run):
    early = [("001", 1880, 90000, "7"), ("001", 1890, "", "7"), ("001", 1891, "", "")]
    result = run(rdb(early + example_site()))
    assert result.floods(100) == [4643]
    assert "1 historic peak with code 7 (line 3)" in result.err
    assert "2 rows without a flow (lines 4-5)" in result.err


def test_a_declared_missing_code_and_a_footer_are_left_out_and_listed(run):
    result = run(EXAMPLE.read_text() + "1986,-9999\nTotal,54511\n", "--missing", "-9999")
    assert result.floods(100) == [4643]
    assert "without a flow (line 38)" in result.err
    assert "not data (line 39)" in result.err


@pytest.mark.parametrize(
    ("year", "flow", "code", "warning"),
    [
        (1986, 900, "2,6", "regulation or diversion (code 5 or 6) (line 39)"),
        (1986, 900, "8", "censored"),
        (1986, 900, "C", "urbanisation"),
        (1986, 0, "", "zero"),
        (1985, 900, "", "more than one peak in 1985 (lines 38-39)"),
    ],
)
def test_a_doubtful_peak_is_fitted_with_a_warning(run, year, flow, code, warning):
    result = run(rdb([*example_site(), ("001", year, flow, code)]))
    assert result.code == 0
    assert "37 annual peaks" in result.out
    assert warning in result.err


def test_a_short_record_is_warned_of(run):
    assert "short record of 9 peaks" in run(rdb(example_site()[:9])).err


def test_a_bound_that_excludes_a_peak_is_warned_of(run):
    # The L-moment GEV of these values is bounded above below the largest, 120.
    assert "beyond the bound" in run("10\n90\n95\n98\n99\n100\n101\n102\n103\n120\n").err


@pytest.mark.parametrize(
    ("source", "flags", "cause"),
    [
        (EXAMPLE, ["--distribution", "gauss"], "gumbel"),
        (EXAMPLE, ["--method", "guess"], "lmoments"),
        (EXAMPLE, ["--return-periods", "1"], "above 1"),
        (EXAMPLE, ["--return-periods", "ten"], "above 1"),
        (EXAMPLE, ["--column", "stage"], "2 (discharge)"),
        (EXAMPLE, ["--site", "1"], "--site-column"),
        (EXAMPLE, ["--encoding", "nonesuch"], "unknown"),
        (EXAMPLE, ["--delimiter", "ab"], "one character"),
        (EXAMPLE.with_name("absent.csv"), [], "cannot open absent.csv"),
        (EXAMPLE, ["--days", "7"], "daily record"),
        (EXAMPLE, ["--regional-skew", "0.1"], "--method 17c"),
        (EXAMPLE, ["--output", str(EXAMPLE)], "not written over"),
        ("flow\n" + "4\n5\n" * 200, [], "daily record"),
        (rdb(example_site()[:3]), ["--site", "1"], "which has 001"),
        ("flow\n5\n5\n5\n5\n5\n", [], "error"),
    ],
)
def test_an_error_is_one_line_and_a_failing_exit(run, source, flags, cause):
    result = run(source, *flags)
    assert result.code != 0
    assert result.out == ""
    (message,) = (line for line in result.err.splitlines() if not line.startswith("read: "))
    assert cause in message


def test_the_package_runs_as_a_module():
    command = [sys.executable, "-m", "hydrocore", "--version"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert output == f"hydrocore {hc.__version__}\n"


def test_a_watstore_file_with_its_specification_gives_peakfqs_result(run, shared_data):
    table = np.array(
        reference_cases(shared_data)["saginaw"]["peakfq"]["station_skew"]["quantiles"]
    )[5:]
    periods = ",".join(map(str, 1 / table[:, 0]))
    for name in ("PK04157000.TXT", "PK04157000.psf"):
        found = json.loads(
            run(
                shared_data / "records/watstore" / name,
                "--return-periods",
                periods,
                "--format",
                "json",
            ).out
        )["results"]
        assert [row["estimate"] for row in found] == pytest.approx(table[:, 1], rel=1e-5)
        assert [row["upper"] for row in found] == pytest.approx(table[:, 4], rel=1e-3)


def test_a_daily_record_gives_its_annual_maxima_and_low_flows(run):
    days = pd.date_range("1980-01-01", "2005-02-01")
    flow = pd.Series(
        np.random.default_rng(0).lognormal(3, 1, days.size).round(2),
        days.rename("date"),
        name="flow",
    )
    whole = flow[:"2004"]
    result = run(flow.to_csv(), "--format", "csv", "--return-periods", "10")
    assert pd.read_csv(io.StringIO(result.out)).estimate[0] == pytest.approx(
        hc.fit(whole.resample("YS").max().to_numpy(), "gev").return_level(10)
    )
    assert "1 incomplete year (2005)" in result.err
    logs = np.log10(whole.rolling(7).mean().resample("YS").min())
    low = run(flow.to_csv(), "--low", "--days", "7", "--return-periods", "10", "--interval", "none")
    assert low.floods(10) == pytest.approx(
        [10 ** stats.pearson3.ppf(0.1, logs.skew(), logs.mean(), logs.std())], abs=1e-3
    )


def test_a_trend_is_warned_of(run):
    assert (
        "rising trend"
        in run(
            "".join(
                f"{year},{int(flow) + 100 * i}\n" for i, (year, flow) in enumerate(EXAMPLE_ROWS)
            )
        ).err
    )
