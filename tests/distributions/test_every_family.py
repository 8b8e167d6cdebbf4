import mpmath as mp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special, stats

import hydrocore as hc
from support.families import CONTINUOUS, DISCRETE, FAMILIES, typical, variants

VARIANTS = [dist for name in CONTINUOUS for dist in variants(name)]
every_variant = pytest.mark.parametrize("dist", VARIANTS, ids=repr)


def expectation(dist, function):
    """The integral of function(x, F) over F, each half from its own accurate end."""

    def both_halves(t):
        p = np.exp(-t)
        return p * (function(dist.ppf(p), p) + function(dist.isf(p), 1 - p))

    nodes, weights = special.roots_legendre(60)
    edges = np.log(2) + np.array([0, 1, 3, 8, 20, 50, 120, 300])
    half = np.diff(edges)[:, None] / 2
    return np.sum(
        half * weights * both_halves(edges[:-1, None] + half * (nodes + 1)), axis=(-2, -1)
    )


@every_variant
@mp.workdps(60)
def test_functions_agree_with_mpmath_into_the_far_tails(dist):
    params = [mp.mpf(value) for value in dist.params.values()]
    for side, quantile, tail in ((0, dist.ppf, dist.cdf), (1, dist.isf, dist.sf)):

        def exact(x, side=side):
            return FAMILIES[dist.name].tails(x, *params)[side]

        for p in (1e-12, 1e-5, 0.3):
            x = quantile(p)
            probability, step = exact(mp.mpf(x)), mp.mpf(abs(x)) * 1e-26
            density = abs(exact(x + step) - probability) / step
            assert abs(probability - p) / density < 1e-12 * abs(x)
            # Beside a bound, rounding x - loc is itself worth more than 1e-12 of the probability.
            shifted = params[0] != 0 and len(params) > 1 and dist.name not in ("gamma", "weibull")
            rounding = (
                1e-15 * abs(x) * density / p
                if shifted or dist.name in ("kappa", "wakeby", "gld")
                else 0
            )
            assert abs(tail(x) / probability - 1) < 1e-12 + rounding
            assert abs(dist.pdf(x) / density - 1) < 1e-12 + rounding


@every_variant
def test_the_ends_of_the_support(dist):
    low, high = dist.support()
    assert_allclose(dist.ppf([0, 1]), [low, high], 1e-15)
    outside = np.array([-np.inf, low - 1, high + 1, np.inf])
    assert_array_equal(dist.cdf(outside), [0, 0, 1, 1])
    assert_array_equal(dist.sf(outside), [1, 1, 0, 0])
    assert_array_equal(dist.pdf(outside), 0)
    assert dist.return_period(high + 1) == dist.return_period(low - 1, "lower") == np.inf
    assert not np.isnan([dist.cdf([low, high]), dist.logpdf([low, high])]).any()
    assert np.all(np.diff(dist.ppf(np.linspace(0, 1, 201))) > 0)


@every_variant
def test_summaries_agree_with_quadrature(dist):
    mean, std = dist.mean(), dist.std()
    heavy = {"gev": 1.5, "gpd": 1.5}.get(dist.name) == dist.params.get("shape", 0)
    if heavy:
        assert mean == np.inf
        return
    orders = np.arange(6)[:, None, None]
    lmoments = expectation(dist, lambda x, p: x * special.eval_sh_legendre(orders, p))
    assert_allclose(dist.lmoments(6), lmoments, 1e-10, 1e-10 * lmoments[1])
    assert_allclose(mean, lmoments[0], 1e-10, 1e-10 * lmoments[1])
    for order, value in ((2, 1), (3, dist.skew()), (4, dist.kurtosis(excess=False))):
        tail_power = np.log(
            np.abs(
                [dist.isf(1e-100) / dist.isf(1e-99), dist.ppf(1e-100) / (dist.ppf(1e-99) or 1) or 1]
            ).max()
        ) / np.log(10)
        assert np.isfinite(value * std) == (order * tail_power < 1)
        if np.isfinite(value * std):
            expected = expectation(dist, lambda x, p, k=order: ((x - mean) / std) ** k)
            assert_allclose(value, expected, 1e-8, 1e-9)


@pytest.mark.parametrize("name", CONTINUOUS)
def test_entropy_agrees_with_quadrature(name):
    dist = typical(name)
    expected = integrate.quad(lambda p: -dist.logpdf(dist.ppf(p)), 0, 1, epsabs=1e-10)[0]
    assert dist.entropy() == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("name", CONTINUOUS)
def test_trimmed_lmoments_and_weighted_moments(name):
    dist = typical(name)

    def order_statistic(rank, count):
        return expectation(dist, lambda x, p: x * stats.beta.pdf(p, rank, count - rank + 1))

    expected = [
        order_statistic(3, 4),
        (order_statistic(4, 5) - order_statistic(3, 5)) / 2,
        (order_statistic(5, 6) - 2 * order_statistic(4, 6) + order_statistic(3, 6)) / 3,
    ]
    assert_allclose(dist.lmoments(3, trim=(2, 1)), expected, 1e-9)
    expected = expectation(dist, lambda x, p: x**2 * p**1.5 * (1 - p))
    assert_allclose(dist.weighted_moment(2, 1.5, 1), expected, 1e-11)


def test_trimming_gives_lmoments_where_there_is_no_mean():
    dist = hc.distribution("gpd", loc=0, scale=1, shape=1.2)
    assert np.isnan(dist.lmoments(1, trim=(1, 0))).all()
    assert dist.lmoments(1, trim=(0, 1)) == pytest.approx(1 / (2 - 1.2))


@pytest.mark.parametrize("name", FAMILIES)
def test_to_scipy_and_random_values(name):
    dist = typical(name)
    twin, p = dist.to_scipy(), np.array([0.01, 0.4, 0.97])
    assert_allclose(twin.ppf(p), dist.ppf(p), 1e-10)
    assert_allclose(twin.cdf(dist.ppf(p)), dist.cdf(dist.ppf(p)), 1e-10)
    assert dist.rvs(4000, rng=0).mean() == pytest.approx(dist.mean(), abs=4 * dist.std() / 63)


@pytest.mark.parametrize("name", DISCRETE)
def test_discrete_families_agree_with_scipy(name):
    dist, k = typical(name), np.arange(-1, 400)
    twin = dist.to_scipy()
    for function in ("pmf", "cdf", "sf"):
        for x in (k[:60], k[:60] + 0.5):
            assert_allclose(getattr(dist, function)(x), getattr(twin, function)(x), 1e-12)
    inner = np.arange(1, 11)
    assert_array_equal(dist.ppf(dist.cdf(inner)), inner)
    assert_array_equal(dist.isf(dist.sf(inner)), inner)
    assert_array_equal(dist.isf([1e-12, 0.3]), twin.isf([1e-12, 0.3]))
    assert_allclose(
        [dist.mean(), dist.var(), dist.skew(), dist.kurtosis()], twin.stats("mvsk"), 1e-13
    )
    assert_allclose(dist.entropy(), twin.entropy(), 1e-10)
    least_of_two, least_of_three = (np.sum(twin.sf(k[1:]) ** r) for r in (2, 3))
    l2 = twin.mean() - least_of_two
    assert_allclose(
        dist.lmoments(3), [twin.mean(), l2, 2 * least_of_three - 2 * twin.mean() + 3 * l2], 1e-10
    )


def test_textbook_probabilities():
    def binomial(n, p, k):
        return hc.distribution("binomial", n=n, p=p).pmf(k)

    assert_allclose(
        binomial([20, 15, 10], [0.02, 0.02, 0.2], [1, 2, 0]),
        [0.27249305, 0.03229894, 0.10737418],
        0,
        5e-9,
    )
    assert hc.distribution("gamma", scale=2, shape=5).cdf(10) == pytest.approx(0.55950671, abs=5e-9)


def test_pearson3_is_continuous_through_skew_zero():
    skew = np.array([-1, -1e-4, -1e-9, 0, 1e-9, 1e-4])
    dist, p = (
        hc.distribution("pearson3", mean=0, std=1, skew=skew),
        np.array([[1e-6], [0.5], [0.999]]),
    )
    z = stats.norm.ppf(p)
    assert_allclose(
        dist.ppf(p)[:, 1:],
        z + skew[1:] * (z**2 - 1) / 6 + skew[1:] ** 2 * (z**3 - 7 * z) / 144,
        0,
        1e-11,
    )
    assert_allclose(dist.support(), [[-np.inf] * 4 + [-2e9, -2e4], [2, 2e4, 2e9] + [np.inf] * 3])


@pytest.mark.parametrize(
    ("name", "params"),
    [
        ("binomial", {"n": 2.5, "p": 0.5}),
        ("binomial", {"n": 2, "p": 1.5}),
        ("gamma", {"scale": 1, "shape": 0}),
        ("wakeby", {"loc": 0, "alpha": -3, "beta": 1, "gamma": 2, "delta": 0}),
        ("gumbel", {"loc": 0, "scale": 1, "p_zero": -0.1}),
    ],
)
def test_impossible_parameters_are_refused(name, params):
    with pytest.raises(ValueError, match=r"must be|needs"):
        hc.distribution(name, **params)


def test_the_normal_quantile_is_good_to_rounding_in_all_its_ranges():
    tails = np.r_[np.geomspace(1e-300, 1e-3, 300), np.linspace(0.001, 0.4999, 300)]
    normal = hc.distribution("normal", loc=0, scale=1)
    assert_allclose(normal.ppf(tails), special.ndtri(tails), 2e-15)
    assert_allclose(normal.isf(tails), -special.ndtri(tails), 2e-15)
