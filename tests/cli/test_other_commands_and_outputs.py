import csv
import html.parser
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

import hydrocore as hc
from hydrocore._cli import main

pytestmark = pytest.mark.filterwarnings("ignore:numpy.ndarray size")
EXAMPLE = str(Path(__file__).parents[2] / "examples" / "annual_discharge.csv")


@pytest.fixture
def results(capsys):
    def run(*arguments):
        assert main([*map(str, arguments), "--format", "json"]) == 0
        return pd.DataFrame(json.loads(capsys.readouterr().out)["results"])

    return run


def test_describe_and_trend(results, discharges):
    assert_allclose(
        results("describe", EXAMPLE)[["std", "skew", "t3"]],
        [[830.289547, 0.96183706, 0.2435933]],
        1e-7,
    )
    assert results("trend", EXAMPLE).slope[0] == pytest.approx(stats.theilslopes(discharges).slope)


def test_arima_keeps_the_place_of_an_absent_year(results, discharges, tmp_path):
    pd.read_csv(EXAMPLE).drop(index=7).to_csv(tmp_path / "gap.csv", index=False)
    found = (
        results(
            "arima",
            tmp_path / "gap.csv",
            "--order",
            "1,0,0",
            "--forecast",
            1,
            "--plot",
            tmp_path / "a.png",
        )
        .set_index("term")
        .estimate
    )
    model = hc.timeseries.arima(np.where(np.arange(36) == 7, np.nan, discharges), (1, 0, 0))
    assert_allclose(found[["ar1", "forecast"]], [model.ar[0], model.forecast(1).mean[0]])
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_regional_takes_records_or_their_lmoments(results, tmp_path):
    x = pd.DataFrame(
        hc.distribution("gev", loc=9, scale=3, shape=0.1).rvs((30, 6), rng=0),
        pd.RangeIndex(1980, 2010, name="year"),
        list("abcdef"),
    )
    x.to_csv(tmp_path / "wide.csv")
    hc.regional.sites(x).to_frame().to_csv(tmp_path / "sites.csv")
    flags = [
        "--distribution",
        "glo",
        "--return-periods",
        50,
        "--simulations",
        100,
        "--report",
        tmp_path / "r.html",
    ]
    for source in ([tmp_path / "wide.csv", "--wide"], [tmp_path / "sites.csv"]):
        assert_allclose(
            results("regional", *source, *flags).estimate,
            hc.regional.growth_curve(x, "glo").site_levels(50),
        )


def test_netcdf_in_gives_netcdf_out(tmp_path, capsys):
    time = xr.date_range("1990-01-01", periods=360 * 12, calendar="360_day", use_cftime=True)
    rain = xr.DataArray(
        np.random.default_rng(0).gamma(0.4, 9, (2, time.size)),
        {"x": [5, 6], "time": time},
        ("x", "time"),
        "pr",
        {"units": "mm"},
    )
    rain.to_netcdf(tmp_path / "in.nc")
    annual = rain.groupby("time.year").max().values.T
    for command, name, expected in (
        (
            "frequency",
            "return_level",
            hc.fit(annual, "gev").return_level([2, 5, 10, 25, 50, 100, 200, 500]),
        ),
        ("trend", "slope", hc.trend.mann_kendall(annual).slope),
    ):
        assert (
            main([command, str(tmp_path / "in.nc"), "-o", str(tmp_path / "out.nc"), "--progress"])
            == 0
        )
        with xr.open_dataset(tmp_path / "out.nc") as saved:
            assert_allclose(saved[name], expected)
            assert (saved[name].units.split()[0], saved.x.values.tolist()) == ("mm", [5, 6])
    assert "2 of 2 series have a short record" in capsys.readouterr().err
    rain.where(rain > 1e-6, -9999)[0].to_netcdf(tmp_path / "coded.nc")
    assert main(["frequency", str(tmp_path / "coded.nc"), "-o", str(tmp_path / "never.nc")]) == 1
    assert not (tmp_path / "never.nc").exists()


def test_text_from_a_file_stays_text(tmp_path, capsys):
    names = ["=SUM(A1)", "<script>alert(1)</script> $x^$", "007\x1b[2J"]
    pd.concat([pd.read_csv(EXAMPLE).assign(site=name) for name in names]).to_csv(
        tmp_path / "in.csv", index=False
    )
    command = [
        "frequency",
        str(tmp_path / "in.csv"),
        "--interval",
        "none",
        "--return-periods",
        "10",
    ]
    assert (
        main(
            [
                *command,
                "-o",
                str(tmp_path / "o.csv"),
                "--report",
                str(tmp_path / "r.html"),
                "--plot",
                str(tmp_path / "p.svg"),
            ]
        )
        == 0
    )
    assert [row[0] for row in csv.reader((tmp_path / "o.csv").read_text().splitlines())][1:] == [
        "'=SUM(A1)",
        *names[1:],
    ]
    tags, parser = [], html.parser.HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed((tmp_path / "r.html").read_text("utf-8"))
    assert not {"script", "link"} & {tag for tag, _ in tags}
    assert [attributes["src"][:5] for _, attributes in tags if "src" in attributes] == ["data:"] * 3
    main(command)
    assert "\x1b" not in capsys.readouterr().out


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch, capsys):
    def full_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    (tmp_path / "out.txt").write_text("old")
    monkeypatch.setattr(Path, "write_bytes", full_disk)
    assert main(["describe", EXAMPLE, "-o", str(tmp_path / "out.txt")]) == 1
    assert (os.listdir(tmp_path), (tmp_path / "out.txt").read_text()) == (["out.txt"], "old")
    assert capsys.readouterr().err == "error: cannot write out.txt: No space left on device\n"


def test_without_the_extra_one_line_says_what_to_install():
    code = (
        f"import sys; sys.modules['pandas'] = None; from hydrocore._cli import main; "
        f"sys.exit(main(['describe', {EXAMPLE!r}]))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n"), '"cli"' in done.stderr) == (1, 1, True)


def test_regional_estimates_the_correlation_from_the_years(results, tmp_path):
    rng = np.random.default_rng(0)
    logs = rng.normal(size=(30, 1)) + rng.normal(size=(30, 6))
    x = pd.DataFrame(np.exp(logs / 4), pd.RangeIndex(1980, 2010, name="year"), list("abcdef"))
    x.to_csv(tmp_path / "wide.csv")
    flags = ["--wide", "--distribution", "gev", "--return-periods", 50, "--simulations", 100]
    expected = hc.regional.growth_curve(x).interval(50, at_sites=True, simulations=100)
    assert expected.correlation > 0.2
    assert_allclose(results("regional", tmp_path / "wide.csv", *flags).upper, expected.upper)


def test_trend_takes_auto_and_prints_cautions(results, discharges, capsys):
    expected = hc.trend.mann_kendall(discharges, correction="auto").pvalue
    assert results("trend", EXAMPLE, "--correction", "auto").pvalue[0] == pytest.approx(expected)
    main(["trend", EXAMPLE, "--correction", "trend_free"])
    assert "use --correction auto" in capsys.readouterr().err
