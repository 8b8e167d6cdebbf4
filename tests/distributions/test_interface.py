import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc

GRID = {"loc": np.arange(3.0)[:, None], "scale": [1.0, 2.0], "shape": 0.2}


@pytest.mark.parametrize("function", ["pdf", "logpdf", "cdf", "sf", "ppf", "isf"])
def test_functions_broadcast_as_scipys_do(function):
    dist, x = hc.distribution("gev", **GRID), np.linspace(0.01, 0.99, 70)[:, None, None]
    expected = getattr(stats.genextreme(-0.2, GRID["loc"], GRID["scale"]), function)(x)
    assert_allclose(getattr(dist, function)(x), expected, 1e-12, strict=True)
    assert_allclose(getattr(dist.to_scipy(), function)(x), expected, 1e-15)


def test_entropy():
    expected = stats.genextreme(-0.2, GRID["loc"], GRID["scale"]).entropy()
    assert_allclose(hc.distribution("gev", **GRID).entropy(), expected, 1e-14)


def test_return_periods_come_first_and_invert_levels():
    dist = hc.distribution("gev", **GRID)
    assert dist.return_level([2, 10, 100, 1e4]).shape == (4, 3, 2)
    assert_array_equal(dist.return_level(10, tail="lower"), dist.ppf(0.1))
    one = hc.distribution("gumbel", loc=5, scale=2)
    for tail in ("upper", "lower"):
        assert_allclose(one.return_period(one.return_level(1e12, tail), tail), 1e12, 1e-12)
    with pytest.raises(ValueError, match="return_period must be greater than 1"):
        one.return_level(0.01)


def test_random_values_are_seeded_and_follow_the_distribution():
    dist = hc.distribution("gev", loc=10, scale=2, shape=0.2)
    assert_array_equal(dist.rvs(9, rng=1), dist.rvs(9, rng=np.random.default_rng(1)))
    assert stats.kstest(dist.rvs(20_000, rng=1), stats.genextreme(-0.2, 10, 2).cdf).pvalue > 0.01
    assert isinstance(dist.rvs(rng=1), float)
    with pytest.raises(ValueError, match="size"):
        hc.distribution("gev", **GRID).rvs(2)


def test_a_distribution_pickles_and_owns_its_parameters():
    loc = np.zeros(2)
    dist = hc.distribution("gumbel", loc=loc, scale=1)
    loc += 1
    assert_array_equal(pickle.loads(pickle.dumps(dist)).cdf(0), np.exp(-1))


@pytest.mark.parametrize(
    ("params", "error", "message"),
    [
        ({"loc": 0}, TypeError, "loc, scale"),
        ({"loc": 0, "scale": 1, "c": 0}, TypeError, "loc, scale"),
        ({"loc": 0, "scale": [1, 0]}, ValueError, "scale must be positive"),
        ({"loc": np.inf, "scale": 1}, ValueError, "loc must be finite"),
        ({"loc": [0, 1], "scale": [1, 2, 3]}, ValueError, "broadcast"),
    ],
)
def test_bad_parameters_are_named(params, error, message):
    with pytest.raises(error, match=message):
        hc.distribution("gumbel", **params)


def test_a_pearson3_by_shape_scale_and_bound():
    textbook = hc.fit_moments("pearson3", mean=665.37, std=346.9, skew=0.76).dist.gamma_form()
    assert textbook == pytest.approx({"shape": 6.925208, "scale": 131.822, "bound": -247.5247})
    dist = hc.distribution("pearson3", shape=3, scale=[2, -2], bound=10)
    assert dist.cdf([14, 6]) == pytest.approx([1 - 5 * np.exp(-2), 5 * np.exp(-2)])
    assert dist.gamma_form()["scale"] == pytest.approx([2, -2])
    with pytest.raises(ValueError, match="pearson3"):
        hc.distribution("gamma", shape=3, scale=2).gamma_form()
