"""The command takes files, or a pattern, as one network."""

import numpy as np
import pytest

import hydrocore as hc

PEAKS = {
    name: np.random.default_rng(seed).gumbel(900, 200, 30).round() for seed, name in enumerate("ab")
}
EXPECTED = [round(hc.fit(peaks, "gev").return_level(100), 1) for peaks in PEAKS.values()]


@pytest.fixture
def folder(tmp_path):
    for name, peaks in PEAKS.items():
        rows = "".join(f"{year},{peak}\n" for year, peak in enumerate(peaks, 1950))
        (tmp_path / f"{name}.csv").write_text("year,flow (m3/s)\n" + rows)
    return tmp_path


def test_each_file_is_a_site(run, folder):
    for result in (run(folder / "*.csv"), run(folder / "a.csv", str(folder / "b.csv"))):
        assert (result.code, result.floods(100)) == (0, EXPECTED)
        assert "read: 60 annual values of flow in m3/s" in result.err


def test_a_file_that_cannot_be_read_does_not_stop_the_others(run, folder):
    (folder / "c.csv").write_text("no table here")
    result = run(folder / "*.csv")
    assert (result.code, result.floods(100)) == (1, EXPECTED)
    assert "c.csv" in result.err


def test_files_of_different_units_are_refused(run, folder):
    (folder / "b.csv").write_text((folder / "b.csv").read_text().replace("m3/s", "cfs"))
    result = run(folder / "*.csv")
    assert (result.code, result.out) == (1, "")
    assert "b.csv has flow in cfs" in result.err


def test_an_annual_site_among_daily_ones_does_not_stop_them(run, folder):
    days = np.arange("1950-01-01", "1980-01-01", dtype="M8[D]")
    flows = np.ones(days.size)
    flows[100 + 365 * np.arange(30)] = PEAKS["b"]
    rows = "".join(f"{day},{flow}\n" for day, flow in zip(days, flows, strict=True))
    (folder / "b.csv").write_text("date,flow (m3/s)\n" + rows)
    result = run(folder / "*.csv")
    assert (result.code, result.floods(100)) == (1, EXPECTED[1:])
    assert "site a: a finer record needs whole dates" in result.err
