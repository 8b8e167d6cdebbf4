"""The gamma and Pearson III functions, with a different shape in every lane."""

import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import hydrocore as hc

RNG = np.random.default_rng(0)
SHAPES = np.r_[10 ** RNG.uniform(-2, 4, 300), 0.05, 1, 2, 9, np.nextafter(10, 0), 10]
TAILS = np.where(RNG.random(SHAPES.size) < 0.5, 0.5, 10 ** RNG.uniform(-12, 0, SHAPES.size))
TAILS *= RNG.uniform(0.01, 0.5, SHAPES.size)


def gamma(shape):
    return hc.distribution("gamma", scale=1, shape=shape)


@pytest.mark.parametrize("upper", [False, True])
def test_quantiles_and_both_tails_agree_with_mpmath(upper):
    x = gamma(SHAPES).isf(TAILS) if upper else gamma(SHAPES).ppf(TAILS)
    shapes, tails, x = (each[x > 1e-300] for each in (SHAPES, TAILS, x))
    with mp.workdps(40):
        pairs = [(mp.mpf(a), mp.mpf(at)) for a, at in zip(shapes, x, strict=True)]
        below = np.array([mp.gammainc(a, 0, at, regularized=True) for a, at in pairs])
        slope = np.array([mp.exp(a * mp.log(at) - at - mp.loggamma(a)) for a, at in pairs])
        below, above, slope = (each.astype(float) for each in (below, 1 - below, slope))
    assert_allclose(gamma(shapes).cdf(x), below, rtol=1e-12)
    assert_allclose(gamma(shapes).sf(x), above, rtol=1e-12)
    relative_error_of_x = np.abs((above if upper else below) - tails) / slope
    assert relative_error_of_x.max() < 1e-12


def test_tails_far_beyond_any_record():
    shapes, tails = np.array([0.3, 4, 40, 3000])[:, None], 10.0 ** -np.arange(20, 300, 37)
    x = special.gammainccinv(shapes, tails)
    assert_allclose(gamma(shapes).isf(tails), x, rtol=1e-12)
    assert_allclose(gamma(shapes).sf(x), special.gammaincc(shapes, x), rtol=1e-10)


@pytest.mark.parametrize("method", ["cdf", "ppf"])
def test_a_value_does_not_depend_on_its_neighbours(method):
    at = TAILS if method == "ppf" else SHAPES * np.exp(np.sin(np.arange(SHAPES.size)))
    alone = [getattr(gamma(a), method)(x) for a, x in zip(SHAPES, at, strict=True)]
    assert_array_equal(getattr(gamma(SHAPES), method)(at), alone)


@pytest.mark.parametrize("shape", [0.02, 0.3, 1, 2.5, 30, 2e4, SHAPES])
def test_draws_are_the_quantiles_of_the_seeded_uniforms(shape):
    size = (100, SHAPES.size)
    uniform = np.random.default_rng(5).random(size)
    expected = special.gammaincinv(shape, uniform)
    assert_allclose(gamma(shape).rvs(size, rng=5), expected, rtol=1e-9, atol=1e-300)


@pytest.mark.parametrize("skew", [-6, -1.5, -0.01, 0.3, 2, 9])
def test_draws_of_a_pearson3(skew):
    uniform, a = np.random.default_rng(5).random(30_000), 4 / skew**2
    inverse = special.gammaincinv if skew > 0 else special.gammainccinv
    drawn = hc.distribution("pearson3", mean=0, std=1, skew=skew).rvs(uniform.size, rng=5)
    assert_allclose(drawn, (inverse(a, uniform) - a) * skew / 2, rtol=1e-9, atol=1e-9)


def test_the_ends_of_the_range_of_a_double():
    shapes = np.array([100, 1e3, 1e4, 1e6])
    assert_allclose(gamma(shapes).ppf(5e-324), special.gammaincinv(shapes, 5e-324), rtol=0.03)
    assert_array_equal(gamma(0.001).ppf([0.1, 0.3]), 0)
    assert_array_equal(gamma(1e-8).rvs(5, rng=0), 0)
