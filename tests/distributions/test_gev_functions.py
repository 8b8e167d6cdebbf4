import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc

SHAPES = [-3, -0.9, -0.3, -0.1, -0.01, -1e-7, 1e-12, 1e-4, 0.0999, 0.1, 0.24]


def gev(shape, loc=0, scale=1):
    return hc.distribution("gev", loc=loc, scale=scale, shape=shape)


@pytest.mark.parametrize("shape", SHAPES)
@mp.workdps(120)
def test_moments_and_lmoments_are_accurate_through_shape_zero(shape):
    s, dist = mp.mpf(shape), gev(shape)
    g1, g2, g3, g4 = (mp.gamma(1 - k * s) for k in (1, 2, 3, 4))
    variance = g2 - g1**2
    expected = [
        (g1 - 1) / s,
        variance / s**2,
        mp.sign(s) * (g3 - 3 * g1 * g2 + 2 * g1**3) / variance**1.5,
        (g4 - 4 * g1 * g3 + 6 * g1**2 * g2 - 3 * g1**4) / variance**2,
    ]
    result = [dist.mean(), dist.var(), dist.skew(), dist.kurtosis(excess=False)]
    assert_allclose(result, np.array(expected, float), 2e-11)


@pytest.mark.parametrize("shape", [*SHAPES, 0.7, 0.99])
@mp.workdps(120)
def test_lmoments_of_any_order(shape):
    s = mp.mpf(shape)
    b = [((r + 1) ** s * mp.gamma(1 - s) - 1) / (s * (r + 1)) for r in range(24)]
    expected = [
        mp.fdot(mp.taylor(lambda p, r=r: mp.legendre(r, 2 * p - 1), 0, r), b)
        for r in (0, 1, 2, 3, 9, 23)
    ]
    result = gev(shape).lmoments(24)
    assert_allclose(result[[0, 1, 2, 3, 9, 23]], np.array(expected, float), 0, 1e-13 * result[1])


def test_moments_that_do_not_exist():
    dist = gev([0.25, 0.4, 0.5, 1.0])
    assert_array_equal(np.isinf(dist.mean()), [0, 0, 0, 1])
    assert_array_equal(np.isinf(dist.var()), [0, 0, 1, 1])
    assert_array_equal(np.isnan(dist.skew()), [0, 1, 1, 1])
    assert np.isnan(dist.kurtosis()).all()


def test_bounds_and_beyond():
    x = [-np.inf, -3, -2, 2, 3, np.inf]
    heavy, light = gev(0.5), gev(-0.5)
    assert heavy.support() == (-2, np.inf) == tuple(heavy.ppf([0, 1]))
    assert light.support() == (-np.inf, 2) == tuple(light.isf([1, 0]))
    assert_array_equal(heavy.cdf(x)[[0, 1, 2, 5]], [0, 0, 0, 1])
    assert_array_equal(light.sf(x)[[0, 3, 4, 5]], [1, 0, 0, 0])
    assert_array_equal(heavy.pdf(x)[[0, 1, 2, 5]], 0)
    assert_array_equal(light.pdf(x)[[0, 3, 4, 5]], 0)
    assert_array_equal(gev([-1, -2]).pdf([1, 0.5]), [1, np.inf])
    assert np.isnan(heavy.ppf([-0.1, 1.1, np.nan])).all()


def test_shape_zero_is_the_gumbel():
    gumbel, x = hc.distribution("gumbel", loc=0, scale=1), np.linspace(-3, 700, 50)
    for function in ("logpdf", "cdf", "sf"):
        assert_array_equal(getattr(gev(0), function)(x), getattr(gumbel, function)(x))
    assert_allclose(gev(0).skew(), stats.gumbel_r.stats(moments="s"), 1e-14)
    assert_allclose(gumbel.skew(), stats.gumbel_r.stats(moments="s"), 1e-14)


@pytest.mark.parametrize("shape", [-0.3, 1e-9, 0.2, 1.5])
@mp.workdps(60)
def test_far_tails(shape):
    dist, s = gev(shape), mp.mpf(shape)
    for q in (1e-12, 1e-6, 0.01, 0.3):
        assert_allclose(dist.isf(q), float(((-mp.log1p(-q)) ** -s - 1) / s), 1e-14)
        assert_allclose(dist.ppf(q), float(((-mp.log(q)) ** -s - 1) / s), 1e-14)
        x = dist.isf(q)
        t = (1 + s * x) ** (-1 / s)
        assert_allclose(dist.sf(x), float(-mp.expm1(-t)), 1e-12)
        assert_allclose(dist.pdf(x), float(t ** (s + 1) * mp.exp(-t)), 1e-12)


def test_the_exponential_and_logarithm_hold_to_the_ends_of_float64():
    dist = hc.distribution("gumbel", loc=0, scale=1)
    x = np.linspace(40, 744, 2001)
    assert_allclose(dist.sf(x), np.exp(-x), 5e-16, 1e-323)
    assert_allclose(dist.isf(np.exp(-x)), -np.log(np.exp(-x)), 5e-16)
    assert_allclose(dist.logpdf(-709.7), -np.exp(709.7), 5e-16)
    assert_allclose(dist.return_level(1e12), -np.log(-np.log1p(-1e-12)), 5e-16)
