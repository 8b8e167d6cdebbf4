import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import hydrocore as hc

X, SQUARE, LOG = np.positive, np.square, np.log
POSITIVE, LINE = (0, None), (None, None)


def gamma(a, s):
    multipliers = [special.gammaln(a) + a * np.log(s), 1 / s, 1 - a]
    values = [a * s, special.digamma(a) + np.log(s)]
    return [X, LOG], values, POSITIVE, multipliers, stats.gamma(a, scale=s)


def normal(m, s):
    multipliers = [np.log(s * np.sqrt(2 * np.pi)) + m * m / (2 * s * s), -m / s**2, 0.5 / s**2]
    return [X, SQUARE], [m, m * m + s * s], LINE, multipliers, stats.norm(m, s)


def beta(a, b):
    values = special.digamma([a, b]) - special.digamma(a + b)
    multipliers = [special.betaln(a, b), 1 - a, 1 - b]
    return [LOG, lambda x: np.log1p(-x)], values, (0, 1), multipliers, stats.beta(a, b)


def exponential(s):
    return [X], [s], POSITIVE, [np.log(s), 1 / s], stats.expon(scale=s)


CLOSED_FORMS = {
    "uniform": ([], None, (2, 7), [np.log(5)], stats.uniform(2, 5)),
    "uniform with its mean": ([X], [4.5], (2, 7), [np.log(5), 0], stats.uniform(2, 5)),
    "exponential, tiny": exponential(1e-9),
    "exponential, huge": exponential(1e12),
    "exponential with its variance": ([X, SQUARE], [1, 2], POSITIVE, [0, 1, 0], stats.expon()),
    "normal": normal(0, 1),
    "normal, tiny": normal(-3e-8, 1e-8),
    "normal, narrow": normal(1e9, 1e7),
    "gamma": gamma(3.5, 400),
    "gamma with a pole": gamma(0.2, 1e-6),
    "gamma, narrow": gamma(900, 1e6),
    "beta": beta(2, 5),
    "beta with a pole": beta(0.4, 3),
    "laplace": ([lambda x: abs(x - 3)], [2], LINE, [np.log(4), 0.5], stats.laplace(3, 2)),
    "pareto": ([math.log], [2 / 3], (1, None), [-np.log(1.5), 2.5], stats.pareto(1.5)),
    "gumbel": (
        [X, lambda x: np.exp(-x)],
        [np.euler_gamma, 1],
        LINE,
        [0, 1, 1],
        stats.gumbel_r(),
    ),
}


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms_are_recovered(name):
    constraints, values, support, multipliers, exact = CLOSED_FORMS[name]
    dist = hc.maximum_entropy(constraints, values, support)
    multipliers = np.array(multipliers)
    assert_allclose(dist.multipliers[multipliers != 0], multipliers[multipliers != 0], rtol=1e-8)
    assert_allclose(dist.multipliers[multipliers == 0], 0, atol=1e-9)
    assert dist.entropy() == pytest.approx(exact.entropy(), abs=1e-8)
    q = np.array([1e-6, 0.01, 0.3, 0.6, 0.99])
    x = exact.ppf(q)
    assert_allclose(dist.pdf(x), exact.pdf(x), rtol=1e-7)
    assert_allclose(dist.cdf(x), q, rtol=1e-7)
    assert_allclose(dist.ppf(q), x, rtol=1e-7)
    assert_allclose(dist.isf(1e-12), exact.isf(1e-12), rtol=1e-7)


def test_four_moments_of_a_record_are_met(discharges):
    powers = [lambda x, k=k: x**k for k in (1, 2, 3, 4)]
    dist = hc.maximum_entropy(powers, data=[*discharges, np.nan], support=(0, 6000))
    for k in range(5):
        moment = integrate.quad(lambda x, k=k: x**k * dist.pdf(x), 0, 6000)[0]
        assert moment == pytest.approx(np.mean(discharges**k), rel=1e-8)


def test_a_pole_away_from_zero_costs_digits():
    constraints, values, support, multipliers, _ = beta(0.5, 0.5)
    dist = hc.maximum_entropy(constraints, values, support)
    assert_allclose(dist.multipliers, multipliers, rtol=1e-6)
    with pytest.raises(hc.FitError, match="pole"):
        hc.maximum_entropy(*beta(2, 0.1)[:3])


def test_a_probability_is_a_constraint():
    dist = hc.maximum_entropy([lambda x: x > 7.3], [0.1], (0, 10))
    assert_allclose(dist.pdf([1, 9]), [0.9 / 7.3, 0.1 / 2.7], rtol=1e-8)


def test_ends_and_missing_arguments():
    dist = pickle.loads(pickle.dumps(hc.maximum_entropy([X], [2.0], POSITIVE)))
    assert_allclose(dist.cdf([-1, 0, np.inf, np.nan]), [0, 0, 1, np.nan])
    assert_allclose(dist.pdf([-1, 0, np.inf, np.nan]), [0, 0.5, 0, np.nan])
    assert_allclose(dist.ppf([[0, 1], [1.5, np.nan]]), [[0, np.inf], [np.nan, np.nan]])
    assert_allclose([dist.mean(), dist.std(), dist.sf(60)], [2, 2, np.exp(-30)], rtol=1e-8)
    assert stats.kstest(dist.rvs(500, rng=0), stats.expon(scale=2).cdf).pvalue > 0.01


@pytest.mark.parametrize(
    ("constraints", "values", "support", "cause"),
    [
        ([X], [-1], POSITIVE, "has these averages"),
        ([X], [1], (0, 1), "has these averages"),
        ([X, SQUARE], [2, 3], LINE, "has these averages"),
        ([X, SQUARE], [0.5, 0.6], (0, 1), "has these averages"),
        ([X, LOG], [1, 0.1], POSITIVE, "has these averages"),
        ([X, SQUARE], [2, 4], LINE, "no density"),
        ([], [], POSITIVE, "greatest entropy"),
        ([X], [1], LINE, "greatest entropy"),
        ([X, SQUARE], [1, 2.5], POSITIVE, "greatest entropy"),
        ([X, SQUARE, lambda x: x**3], [0, 1, 0.5], LINE, "greatest entropy"),
    ],
)
def test_constraints_without_a_solution_are_refused(constraints, values, support, cause):
    with pytest.raises(hc.FitError, match=cause):
        hc.maximum_entropy(constraints, values, support)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"constraints": X, "values": [1]}, "list of functions"),
        ({"constraints": [X]}, "either values"),
        ({"constraints": [X], "values": [1, 2]}, "data="),
        ({"constraints": [X], "values": [1], "support": (1, 0)}, "low < high"),
        ({"constraints": [X, np.negative], "values": [1, -1]}, "independent"),
        ({"constraints": [X, LOG], "values": [2, 0.5]}, "whole support"),
        ({"constraints": [LOG], "data": [0, 1], "support": POSITIVE}, "value 0"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hc.maximum_entropy(**arguments)
