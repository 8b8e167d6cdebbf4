import itertools
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, signal

import hydrocore as hc
from hydrocore.frequency import peaks_over_threshold


def days(count):
    return np.datetime64("1914-01-01") + np.arange(count)


def river(shape, seed=0):
    return signal.lfilter(
        [1], [1, -0.7], np.random.default_rng(seed).exponential(size=shape) ** 2, axis=0
    )


def test_by_default_each_run_gives_its_largest_value():
    x = river(3000)
    runs, count = ndimage.label(x > 15)
    peaks = peaks_over_threshold(x, days(3000), 15)
    assert_array_equal(peaks.values, ndimage.maximum(x, runs, np.arange(count) + 1))
    assert_array_equal(x[(peaks.dates - days(1)).astype(int)], peaks.values)
    assert peaks.rate == pytest.approx(count / (3000 / 365.25))


@pytest.mark.parametrize(("separation", "trough"), [(10, None), (0, 0.5), (7, 2 / 3)])
def test_neighbouring_peaks_are_independent(separation, trough):
    x = river(4000)
    peaks = peaks_over_threshold(x, days(4000), 12, separation=separation, trough=trough)
    places = (peaks.dates - days(1)).astype(int)
    assert x.argmax() in places
    assert peaks.n > 50
    for a, b in itertools.pairwise(places):
        assert b - a >= separation
        assert x[a + 1 : b].min() <= (trough * min(x[a], x[b]) if trough else 12)


@pytest.mark.parametrize(
    ("flow", "options", "expected"),
    [
        ([0, 20, 9, 18, 0], {}, [20]),
        ([0, 20, 9, 18, 0], {"trough": 0.5}, [20, 18]),
        ([0, 20, 9, 17, 0], {"trough": 0.5}, [20]),
        ([0, 20, np.nan, 18, 0], {}, [20]),
        ([8, 0, 0, 9, 0, 30, 0], {"separation": 3}, [8, 30]),
        ([10, 0, 11, 0, 12, 0, 13, 0, 14], {"separation": 3}, [10, 12, 14]),
        ([20] + [np.nan] * 8 + [18], {}, [20, 18]),
        ([5, 6, 6, 5], {"decluster": False}, [6, 6]),
    ],
)
def test_small_cases(flow, options, expected):
    assert peaks_over_threshold(flow, days(len(flow)), 5, **options).values.tolist() == expected


def test_a_batch_has_its_own_thresholds_and_rates():
    x, thresholds = river((2000, 11)), np.linspace(10, 25, 11)
    x[:1000, 2] = np.nan
    batch = peaks_over_threshold(x, days(2000), thresholds, separation=4)
    table = peaks_over_threshold(
        x.ravel(),
        np.repeat(days(2000), 11),
        thresholds,
        separation=4,
        groups=np.arange(22_000) % 11,
    )
    assert_array_equal(table.dates, batch.dates)
    alone = peaks_over_threshold(x[1000:, 2], days(2000)[1000:], thresholds[2], separation=4)
    assert_array_equal(batch.values[: batch.n[2], 2], alone.values)
    fits = hc.fit(batch, "gpd"), hc.fit(alone, "gpd")
    assert fits[0].return_level(10)[2] == fits[1].return_level(10)
    assert (
        fits[0].interval(10, errors="ignore").upper[2]
        == fits[1].interval(10, errors="ignore").upper
    )


def test_return_periods_come_out_in_years():
    peaks = peaks_over_threshold(river(5000), days(5000), 15)
    fit = hc.fit(peaks, "gpd", "mle")
    assert fit.params["loc"] == 15
    assert fit.return_level(0.5) == pytest.approx(fit.dist.to_scipy().isf(2 / peaks.rate))
    assert fit.return_period(fit.return_level(50)) == pytest.approx(50)
    with pytest.warns(hc.CautionWarning, match="CENSORED_LEVEL"):
        assert np.isnan(fit.return_period(14))
    with pytest.raises(ValueError, match="1 / rate"):
        fit.return_level(0.01)


def test_no_exceedances_give_an_empty_result_that_is_too_few_to_fit():
    peaks = peaks_over_threshold([1, 2, 3], days(3), 10)
    assert (peaks.n, peaks.rate, peaks.values.size) == (0, 0, 0)
    with pytest.raises(hc.FitError, match="TOO_FEW"):
        hc.fit(peaks, "gpd", "mle")


def test_south_west_england_rain(shared_data):
    reference = json.loads((shared_data / "reference/mle.json").read_text())["rain"]
    rain = np.loadtxt(shared_data / reference["data"], delimiter=",", skiprows=1, usecols=1)
    peaks = peaks_over_threshold(rain, days(rain.size), 30, decluster=False)
    assert peaks.n == reference["n_strictly_above"]
    fit, expected, period = (
        hc.fit(peaks, "gpd", "mle"),
        reference["gpd"]["converged"],
        36500 / 365.25,
    )
    lower, estimate, upper = fit.interval(period, method="profile")
    assert_allclose(
        [estimate, lower, upper], [expected["level_100"], *expected["level_100_profile95"]], 1e-6
    )
    assert_allclose(
        (fit.interval(period, method="delta").upper - estimate) / 1.959964,
        expected["level_100_se_delta"],
        1e-4,
    )


@pytest.mark.parametrize("hours", [100, 50_000])
def test_a_change_of_step_is_refused(hours):
    time = np.r_[days(2000).astype("M8[h]"), days(2001)[-1] + np.arange(hours).astype("m8[h]")]
    flow = river(time.size)
    with pytest.raises(ValueError, match=r"one step.*years="):
        peaks_over_threshold(flow, time, 20)
    with pytest.raises(ValueError, match=r"one step.*min_coverage=0"):
        hc.frequency.annual_maxima(flow, time)
    peaks = peaks_over_threshold(flow, time, 20, years=8)
    assert peaks.rate == peaks.n / 8


def test_a_rate_too_low_for_one_period_spares_the_others():
    peaks = peaks_over_threshold(
        np.tile(river(20_000), 2),
        np.tile(days(20_000), 2),
        [30, 55],
        groups=np.repeat(["a", "b"], 20_000),
    )
    fit = hc.fit(peaks, "gpd")
    assert fit.groups.tolist() == ["a", "b"]
    with pytest.warns(hc.FitWarning, match="mean time between peaks"):
        limits = fit.interval([0.5, 100], resamples=200, errors="ignore")
    assert np.isnan(limits.upper).tolist() == [[False, True], [False, False]]
