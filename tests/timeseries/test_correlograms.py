import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

import hydrocore as hc
from support import twins


def ar1(n, seed=0):
    return signal.lfilter([1], [1, -0.7], np.random.default_rng(seed).standard_normal(n))


def test_36_annual_discharges(discharges):
    assert_allclose(hc.acf(discharges, 3), [1, 0.22182138, -0.18648598, -0.22569981], 0, 5e-9)
    assert_allclose(hc.pacf(discharges, 3), [1, 0.22182138, -0.24788796, -0.13345592], 0, 5e-9)


@pytest.mark.parametrize(("n", "nlags"), [(2, 1), (9, 0), (13, 12), (1000, 40), (4097, 47)])
def test_agreement_with_the_definitions(n, nlags):
    x = ar1(n)
    assert_allclose(hc.acf(x, nlags), twins.acf(x, nlags), 0, 1e-14)
    assert_allclose(hc.pacf(x, nlags), twins.pacf(x, nlags), 0, 1e-13)


def test_the_last_lag_of_a_long_series():
    x = ar1(4100)
    assert_allclose(hc.acf(x, 4099), twins.acf(x, 4099), 0, 1e-14)


@pytest.mark.parametrize("n", [200, 5000])
def test_gaps_keep_their_place(n):
    x = ar1(n)
    x[::7] = x[40:60] = np.nan
    assert_allclose(hc.acf(x, 10), twins.acf(x, 10), 0, 1e-14)
    assert_allclose(hc.pacf(x, 10), twins.pacf(x, 10), 0, 1e-13)


@pytest.mark.parametrize("n", [40, 6000])
def test_a_lag_without_pairs_is_not_reported_as_uncorrelated(n):
    x = np.tile([1.0, 0.0, -1.0, 0.0], n // 4)
    assert hc.acf(x, 1)[1] == 0
    x[1::2] = np.nan
    with pytest.raises(hc.FitError, match="pairs at every lag"):
        hc.acf(x, 1)


@given(power=st.integers(-200, 200), shift=st.floats(-1e4, 1e4))
def test_units_do_not_matter(power, shift):
    x = ar1(100)
    assert_allclose(hc.pacf(10.0**power * (x + shift), 5), twins.pacf(x, 5), 0, 1e-10)


def test_partial_autocorrelations_of_a_cosine_stay_within_one():
    x = np.cos(2 * np.pi * 20 * np.arange(512) / 512)
    result = hc.pacf(x, 25)
    assert np.abs(result).max() <= 1
    assert_allclose(result, twins.pacf(x, 25), 0, 1e-10)


def test_lags_are_limited_by_the_length():
    assert hc.acf(ar1(100)).shape == (21,)
    with pytest.raises(ValueError, match="nlags must be from 0 to 9"):
        hc.acf(ar1(10), 10)


def test_many_lags_by_fft_keep_gaps_and_the_check_of_pairs():
    x = ar1(3000)
    x[::7] = np.nan
    assert_allclose(hc.acf(np.c_[x, x], 900)[:, 1], twins.acf(x, 900), 0, 1e-14)
    x[1::2] = np.nan
    with pytest.raises(hc.FitError, match="TOO_FEW"):
        hc.acf(x, 600)


@pytest.mark.parametrize("n", [60, 5000])
def test_autocovariance_and_serial_correlation(n, discharges):
    x = 5 * ar1(n)
    x[[3, 17, 18]] = np.nan
    assert_allclose(hc.timeseries.autocovariance(x, 8), twins.acf(x, 8) * np.nanvar(x), 1e-11)
    expected = [pd.Series(x).autocorr(lag) for lag in range(9)]
    assert_allclose(hc.timeseries.serial_correlation(x, 8), expected, 0, 1e-13)
    assert hc.timeseries.serial_correlation(discharges, 1)[1] == pytest.approx(0.22784269, abs=5e-9)


def test_partial_autocorrelation_by_least_squares():
    x, expected = ar1(150) + 50, [1]
    x[[20, 90]] = np.nan
    for order in range(1, 8):
        rows = np.lib.stride_tricks.sliding_window_view(x, order + 1)
        rows = rows[~np.isnan(rows).any(axis=1)]
        expected.append(
            np.linalg.lstsq(np.c_[rows[:, :-1], np.ones(len(rows))], rows[:, -1], rcond=None)[0][0]
        )
    assert_allclose(hc.pacf(x, 7, method="least_squares"), expected, 0, 1e-12)


@pytest.mark.parametrize("n", [80, 5000])
def test_cross_correlation(n):
    x, y = ar1(n), np.c_[ar1(n, 1), np.roll(ar1(n), 3)]
    x[5], y[9, 0] = np.nan, np.nan
    a, b = np.nan_to_num(x - np.nanmean(x)), np.nan_to_num(y - np.nanmean(y, axis=0))
    expected = signal.correlate(b, a[:, None])[n - 7 : n + 6] / np.sqrt(
        a @ a * np.sum(b * b, axis=0)
    )
    assert_allclose(hc.timeseries.ccf(x, y, 6), expected, 0, 1e-13)
    assert_allclose(hc.timeseries.ccf(y, x, 6), expected[::-1], 0, 1e-13)
    with pytest.raises(hc.FitError, match="CONSTANT"):
        hc.timeseries.ccf(x, np.ones(n), 6)


def test_bands_hold_their_level():
    noise = np.random.default_rng(0).standard_normal((401, 4000))
    for x, method in ((noise, "white"), (noise[1:] + 0.9 * noise[:-1], "bartlett")):
        r = hc.acf(x, 4)
        assert (
            0.04 < np.mean((np.abs(r) > hc.timeseries.acf_band(r, 400, method=method))[2:]) < 0.06
        )
