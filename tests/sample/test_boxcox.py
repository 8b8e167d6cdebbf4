import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import hydrocore as hc
from hydrocore.sample import boxcox, boxcox_lambda, inverse_boxcox
from support.twins import gev_sample

SAMPLES = {
    "floods": gev_sample(40),
    "long": gev_sample(300),
    "three": [1, 2, 10],
    "large offset": 1e12 + gev_sample(30),
    "one high": [1] * 99 + [2],
    "one low": [1] + [2] * 99,
    "vast range": [1e-300, 1e-20, 1, 5, 1e300],
}


@pytest.mark.parametrize("x", SAMPLES.values(), ids=SAMPLES)
def test_the_power_maximises_the_exact_likelihood(x):
    def loglik(lam):
        logs = [mpmath.log(float(value)) for value in x]
        y = [mpmath.exp(lam * u) / lam for u in logs]
        mean = mpmath.fsum(y) / len(y)
        return lam * mpmath.fsum(logs) - len(y) * mpmath.log(sum((v - mean) ** 2 for v in y)) / 2

    with mpmath.workdps(60):
        lam = mpmath.mpf(boxcox_lambda(x))
        assert loglik(lam) > max(loglik(lam * (1 + 1e-10)), loglik(lam * (1 - 1e-10)))


def test_agrees_with_scipy_in_any_units(discharges):
    lam = boxcox_lambda(discharges)
    assert_allclose(lam, stats.boxcox_normmax(discharges, method="mle"), atol=1e-6)
    assert_allclose(boxcox_lambda(np.outer(discharges, [1e-300, 1e-6, 1e300])), lam, 1e-12)


def test_symmetric_logarithms_give_the_logarithm():
    assert abs(boxcox_lambda([1, 2, 4, 8, 16])) < 1e-14


@pytest.mark.parametrize("n", [3, 5, 30])
def test_wild_samples_all_converge(n):
    x = np.exp(np.random.default_rng(0).standard_cauchy((n, 20_000)).clip(-600, 600))
    assert_allclose(boxcox_lambda(1 / x), -boxcox_lambda(x), 1e-8, 1e-9)


def test_a_known_power_is_recovered():
    y = np.random.default_rng(0).normal(10, 2, (50_000, 3))
    assert_allclose(boxcox_lambda(inverse_boxcox(y, [0, 0.3, 1])), [0, 0.3, 1], atol=0.05)


def test_bad_series_get_a_status():
    x = [[0, -1, 2, 1], [1, 1, 2, 2], [2, 2, 2, np.nan]]
    names = [hc.Status(s).name for s in boxcox_lambda(x, errors="ignore", full_output=True).status]
    assert names == ["OUT_OF_SUPPORT", "OUT_OF_SUPPORT", "CONSTANT", "TOO_FEW"]


def test_the_transformation_and_its_inverse():
    x, lam = np.array([[0.5], [3], [np.nan]]), [-1, 0, 1e-14, 2]
    y = boxcox(x, lam)
    assert_allclose(y, np.hstack([1 - 1 / x, np.log(x), np.log(x), (x**2 - 1) / 2]), 1e-13)
    assert_allclose(inverse_boxcox(y, lam), np.tile(x, 4), 1e-13)


@pytest.mark.parametrize("function", [boxcox, inverse_boxcox])
def test_values_out_of_range_are_reported(function):
    with pytest.warns(hc.FitWarning, match="1 of 2 values"):
        assert np.isnan(function([-5, 1], 0.5)[0])
    with pytest.raises(ValueError, match="lam of shape"):
        function([1, 2, 3], [1, 2])
