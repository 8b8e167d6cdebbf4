import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore import frequency

FIRST_OF_TEN = {
    "hazen": 0.05,
    "california": 0.1,
    "weibull": 0.0909,
    "beard": 0.0665,
    "chegodayev": 0.0673,
    "blom": 0.0610,
    "gringorten": 0.0553,
    "cunnane": 0.0588,
    "adamowski": 0.0714,
    (0.2, 0.6): 0.0755,
}


@pytest.mark.parametrize(("formula", "expected"), FIRST_OF_TEN.items())
def test_the_largest_of_ten(formula, expected):
    assert frequency.plotting_positions(10, formula)[0] == pytest.approx(expected, abs=5e-5)


def test_positions_of_records_keep_their_places():
    x = np.random.default_rng(0).random((3, 12))
    x[1, 4] = np.nan
    ranks, n = stats.rankdata(x, axis=1, nan_policy="omit"), np.array([[12], [11], [12]])
    assert_allclose(frequency.plotting_positions(x, axis=1, tail="lower"), ranks / (n + 1))
    table = frequency.plotting_positions(x.T.ravel(), "hazen", groups=np.tile([5, 1, 3], 12))
    assert_allclose(table.reshape(12, 3).T, (n + 0.5 - ranks) / n)


def test_frequency_factors():
    periods = np.array([2, 10, 100, 1e4])
    z = stats.norm.isf(1 / periods)
    assert_allclose(frequency.frequency_factor(periods, "normal"), z, 0, 1e-14)
    gumbel = -np.sqrt(6) / np.pi * (np.euler_gamma + np.log(-np.log1p(-1 / periods)))
    assert_allclose(frequency.frequency_factor(periods), gumbel, 1e-13)
    sigma = np.sqrt(np.log1p(0.5**2))
    assert_allclose(
        frequency.frequency_factor(periods, "lognormal", cv=0.5),
        np.expm1(sigma * z - sigma**2 / 2) / 0.5,
        1e-13,
    )
    g, z = np.array([-0.8, 0.3, 1.9]), z[:, None]
    assert_allclose(
        frequency.frequency_factor(periods, "logpearson3", skew=g),
        stats.pearson3.isf(1 / periods[:, None], g),
        1e-10,
    )
    approximate = frequency.frequency_factor(periods, "pearson3", skew=g, method="wilson_hilferty")
    assert_allclose(approximate, 2 / g * (((z - g / 6) * g / 6 + 1) ** 3 - 1), 1e-12)
    assert frequency.frequency_factor(
        10, "pearson3", skew=0, method="wilson_hilferty", tail="lower"
    ) == pytest.approx(-z[1, 0])
    with pytest.raises(TypeError, match="needs cv="):
        frequency.frequency_factor(10, "lognormal")


def test_the_risk_of_a_flood_in_five_years():
    period = hc.fit_moments("gumbel", mean=32100, std=6000).return_period(40000)
    assert 1 / period == pytest.approx(0.09853673, abs=5e-9)
    assert frequency.risk(period, 5) == pytest.approx(0.40469410, abs=5e-9)


def test_conversions_invert_each_other_far_into_the_tail():
    periods = np.array([1.5, 100, 1e12])
    assert_allclose(frequency.design_return_period(frequency.risk(periods, 7), 7), periods, 1e-13)
    assert_allclose(
        frequency.annual_return_period(frequency.partial_duration_return_period(periods)),
        periods,
        1e-13,
    )
    assert_array_equal(
        frequency.partial_duration_return_period([2, 10, 100]).round(2), [1.44, 9.49, 99.5]
    )
    with pytest.raises(ValueError, match="risk must be less than 1"):
        frequency.design_return_period(10, 50)
