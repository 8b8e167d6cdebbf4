import itertools
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore.frequency import extremal_index, peaks_over_threshold

pytestmark = pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
DAYS = np.arange("1980-01-01", "2020-01-01", dtype="M8[D]")
NOISE = np.random.default_rng(0).standard_exponential((DAYS.size + 3, 3))
# The largest of four in a row: its exceedances come in fours, so its extremal index is 1/4.
FLOW = 10 + np.max([NOISE[i : i + DAYS.size] for i in range(4)], axis=0)


def test_the_index_of_a_moving_maximum():
    assert_allclose(extremal_index(FLOW, 15).theta, 0.25, atol=0.05)
    assert_allclose(extremal_index(FLOW, 15, run=1).theta, 0.25, atol=0.01)
    assert extremal_index(NOISE, 4).theta.min() > 0.85
    assert_array_equal(
        extremal_index(-FLOW, -15, tail="lower").theta, extremal_index(FLOW, 15).theta
    )


def test_intervals_and_their_clusters_are_those_of_the_formula():
    x = FLOW[:, 0]
    places = np.flatnonzero(x > 14)
    waits = np.diff(places)
    theta = 2 * np.sum(waits - 1) ** 2 / (waits.size * np.sum((waits - 1) * (waits - 2)))
    run = np.sort(waits)[::-1][int(theta * places.size)]
    clusters = np.split(places, np.flatnonzero(waits > run) + 1)
    shuffled = pd.Series(x, DAYS).sample(frac=1, random_state=0)
    found = extremal_index(shuffled, 14)
    assert (found.theta, found.run, found.clusters) == (pytest.approx(theta), run, len(clusters))
    peaks = peaks_over_threshold(shuffled, threshold=14, run="intervals")
    assert_array_equal(peaks.values, [x[each].max() for each in clusters])


def test_too_few_exceedances_are_a_status():
    with pytest.warns(hc.FitWarning, match="fewer than two"):
        found = extremal_index(FLOW, [15, 99, np.nan])
    assert found.status.tolist() == [0, 1, 1]


def test_a_threshold_as_a_quantile_or_a_rate():
    x = FLOW.copy()
    x[:4000, 1] = np.nan
    by_quantile = peaks_over_threshold(x, DAYS, quantile=0.99)
    assert_allclose(by_quantile.threshold, np.nanquantile(x, 0.99, axis=0), 1e-13)
    by_rate = peaks_over_threshold(x, DAYS, per_year=[2, 3, 0.5], separation=10)
    assert_array_equal(by_rate.n, np.rint([2, 3, 0.5] * by_rate.years))
    again = peaks_over_threshold(x, DAYS, by_rate.threshold, separation=10)
    assert_array_equal(again.values, by_rate.values)
    with pytest.raises(hc.FitError, match="ask for fewer"):
        peaks_over_threshold(x[:, 0], DAYS, per_year=50, separation=10)
    with pytest.raises(TypeError, match="only one"):
        peaks_over_threshold(x, DAYS, 15, per_year=2)


def test_peaks_below_a_threshold_and_their_fit():
    flow = 30 - FLOW[:, 0]
    lows = peaks_over_threshold(flow, DAYS, 15, tail="lower")
    spells = (list(run) for low, run in itertools.groupby(flow, lambda v: v < 15) if low)
    assert_array_equal(lows.values, list(map(min, spells)))
    fit, mirror = (
        hc.fit(lows, "gpd", "mle"),
        hc.fit(peaks_over_threshold(-flow, DAYS, -15), "gpd", "mle"),
    )
    shape, _, scale = stats.genpareto.fit(15 - lows.values, floc=0)
    exact = 15 - stats.genpareto.isf(1 / (10 * lows.rate), shape, 0, scale)
    assert fit.return_level(10) == pytest.approx(exact, rel=1e-4)
    assert fit.return_period(fit.return_level(10)) == pytest.approx(10)
    assert_allclose(tuple(fit.interval(10)), -np.array(tuple(mirror.interval(10)))[::-1], 1e-6)
    assert hc.load(fit.to_dataset()).return_level(10) == fit.return_level(10)
    with pytest.warns(UserWarning, match="below a threshold"):
        hc.fit(lows, "gumbel_min").return_level(10)
    with pytest.raises(ValueError, match="excesses"):
        hc.bayes.posterior(lows, "gpd")
    with pytest.raises(ValueError, match="excesses"):
        hc.frequency.compare(lows, ["gpd", "gev"])


def test_the_reference_indices(shared_data):
    cases = json.loads((shared_data / "reference/nonstationary.json").read_text())["extremal_index"]
    rain = pd.read_csv(shared_data / "records/textbook/sw_england_rain.csv").iloc[:, -1].to_numpy()
    river = (
        hc.io.read(shared_data / "records/daily/03331500_tippecanoe.rdb").set_index("date").value
    )
    records = {
        "sw_england_rain": pd.Series(rain, pd.date_range("1914", periods=rain.size)),
        "tippecanoe": river,
    }
    for case in cases:
        x, threshold = records[case["record"]], case["threshold"]
        found, expected = extremal_index(x, threshold), case["intervals_declustering"]
        assert found.theta == pytest.approx(case["theta_intervals"], rel=1e-12)
        assert (found.run, found.clusters) == (expected["run"], expected["clusters"])
        for run, each in (("intervals", expected), *((e["run"], e) for e in case["runs"])):
            peaks = peaks_over_threshold(x, threshold=threshold, run=run)
            assert peaks.values.sum() == pytest.approx(each["sum_of_cluster_maxima"])
            assert extremal_index(x, threshold, run=each["run"]).theta == pytest.approx(
                each["theta"]
            )
