import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

import hydrocore as hc

POSITIVE = (0, None)
COUNTS = np.array([0, 2, 1, 7, 3, 0, 4, 1, 9, 2, 5, 1])
ANGLES = np.array([0.9, 1.2, 1.4, 1.7, 2.3])


def exponential(x, rate):
    return rate * np.exp(-rate * x)


def normal(x, mu, sigma):
    return np.exp(-0.5 * ((x - mu) / sigma) ** 2) / (sigma * np.sqrt(2 * np.pi))


def sine(x, theta):
    return theta * math.sin(x) ** 2


def values(fit):
    return list(fit.params.values())


def test_sine_squared_by_moments_is_said_not_to_be_a_density():
    with pytest.warns(hc.FitWarning, match=r"not a density \(it is one at theta=0.63662\)"):
        fit = hc.fit_custom(ANGLES, sine, "moments", start={"theta": 1}, support=(0, np.pi))
    assert fit.params["theta"] == pytest.approx(4 * ANGLES.mean() / np.pi**2, rel=1e-10)
    assert fit.integral == pytest.approx(fit.params["theta"] * np.pi / 2)
    assert fit.dist.cdf(1) == pytest.approx((1 - np.sin(2) / 2) / np.pi)
    assert fit.loglik == pytest.approx(np.log(2 / np.pi * np.sin(ANGLES) ** 2).sum())


def test_a_likelihood_needs_a_density():
    with pytest.raises(hc.FitError, match="integrates to"):
        hc.fit_custom(ANGLES, sine, start={"theta": 2 / np.pi}, support=(0, np.pi))
    with pytest.raises(hc.FitError, match="support="):
        hc.fit_custom(ANGLES, exponential, start={"rate": 1})


@pytest.mark.parametrize(("factor", "shift"), [(1, 0), (1e-9, 0), (1e9, 0), (1, 1e8)])
def test_own_density_in_any_units_from_one_start(discharges, factor, shift):
    x, start = discharges * factor + shift, {"mu": 0, "sigma": 1}
    fit = hc.fit_custom(x, normal, start=start)
    assert_allclose(values(fit), [x.mean(), x.std()], rtol=1e-8)
    assert_allclose(list(fit.stderr.values()), x.std() / np.sqrt([36, 72]), rtol=1e-5)
    assert_allclose(fit.return_level(1e9), stats.norm.isf(1e-9, x.mean(), x.std()), rtol=1e-8)
    fit = hc.fit_custom(x, normal, "moments", start=start)
    assert_allclose(values(fit), [x.mean(), x.std(ddof=1)], rtol=1e-8)
    assert fit.cov is fit.stderr is None


@pytest.mark.parametrize("factor", [1e-6, 1, 1e9])
def test_scipy_gev_reaches_the_compiled_fit(discharges, factor):
    x = discharges * factor
    fit, ours = hc.fit_custom(x, stats.genextreme), hc.fit(x, "gev", "mle")
    loc, scale, shape = values(ours)
    assert_allclose(values(fit), [-shape, loc, scale], rtol=1e-6)
    assert_allclose(np.roll(list(fit.stderr.values()), -1), list(ours.stderr.values()), rtol=1e-4)
    assert_allclose([fit.loglik, fit.aic, fit.bic], [ours.loglik, ours.aic, ours.bic], rtol=1e-10)
    for tail in ("upper", "lower"):
        assert_allclose(fit.return_level([5, 99], tail), ours.return_level([5, 99], tail), 1e-6)
        assert_allclose(fit.return_period(x, tail), ours.return_period(x, tail), 1e-6)


def test_gamma_solves_its_equations(discharges):
    x = discharges
    gap = np.log(x.mean()) - np.log(x).mean()
    a = optimize.brentq(lambda a: np.log(a) - special.digamma(a) - gap, 0.1, 100)
    fit = hc.fit_custom(x, stats.gamma, fixed={"loc": 0})
    assert_allclose(values(fit), [a, 0, x.mean() / a], rtol=1e-7)
    assert fit.stderr["loc"] == 0
    assert fit.aic == pytest.approx(4 - 2 * fit.loglik)
    a = 4 / stats.skew(x, bias=False) ** 2
    scale = x.std(ddof=1) / np.sqrt(a)
    fit = hc.fit_custom(x, stats.gamma, "moments")
    assert_allclose(values(fit), [a, x.mean() - a * scale, scale], rtol=1e-8)


def test_moments_that_say_nothing_are_skipped(discharges):
    fit = hc.fit_custom(discharges, stats.norm, "moments", fixed={"loc": 1500}, ddof=0)
    assert fit.params["scale"] == pytest.approx(discharges.std(), rel=1e-9)


def test_a_bound_may_be_a_parameter_of_a_moment_fit():
    def flat(x, top):
        return (x < top) / top

    fit = hc.fit_custom([1, 1, 2, 9], flat, "moments", start={"top": 10}, support=POSITIVE)
    assert fit.params["top"] == pytest.approx(6.5, rel=1e-9)
    assert fit.excludes_data


@pytest.mark.parametrize("method", ["mle", "moments"])
def test_discrete_families(method):
    mean = COUNTS.mean()
    assert hc.fit_custom(COUNTS, stats.poisson, method).params["mu"] == pytest.approx(mean)
    assert hc.fit_custom(COUNTS + 1, stats.geom, method).params["p"] == pytest.approx(
        1 / (mean + 1)
    )
    fit = hc.fit_custom(COUNTS, stats.binom, method, fixed={"n": 10})
    assert fit.params["p"] == pytest.approx(mean / 10)
    assert hc.fit_custom(COUNTS, stats.nbinom, method).dist.mean() == pytest.approx(mean)


NO_SOLUTION, OUTSIDE = hc.Status.NO_SOLUTION, hc.Status.OUT_OF_SUPPORT
PRODUCT = {"start": {"a": 1, "b": 2}, "support": POSITIVE}


@pytest.mark.parametrize(
    ("x", "model", "options", "status"),
    [
        (range(1, 11), stats.genpareto, {"fixed": {"loc": 0}}, NO_SOLUTION),
        ([1, 1.1, 1.3, 1.6, 2, 3, 5, 9, 20, 60], stats.gamma, {}, NO_SOLUTION),
        (range(10), stats.t, {"fixed": {"loc": 4.5}}, NO_SOLUTION),
        (ANGLES, stats.expon, {}, NO_SOLUTION),
        (ANGLES, stats.norm, {"bounds": {"loc": (1.6, 2)}}, NO_SOLUTION),
        (ANGLES, lambda x, a, b: exponential(x, a * b), PRODUCT, NO_SOLUTION),
        (
            ANGLES,
            lambda x, a, b: exponential(x, a * b),
            {"method": "moments", **PRODUCT},
            NO_SOLUTION,
        ),
        (ANGLES, stats.cauchy, {"method": "moments"}, NO_SOLUTION),
        ([1, 8, 9, 10], stats.gamma, {"method": "moments"}, NO_SOLUTION),
        ([3, 4, 3, 4], stats.nbinom, {"method": "moments"}, NO_SOLUTION),
        (ANGLES, stats.poisson, {}, OUTSIDE),
        ([-1, 2, 3], stats.gamma, {"fixed": {"loc": 0}}, OUTSIDE),
        ([-1, 2, 3], exponential, {"start": {"rate": 1}, "support": POSITIVE}, OUTSIDE),
        ([1, 2, np.inf], stats.norm, {}, OUTSIDE),
        ([1, np.nan], stats.norm, {}, hc.Status.TOO_FEW),
        ([2, 2, 2], stats.norm, {}, hc.Status.CONSTANT),
    ],
)
def test_failures_get_a_status_and_no_numbers(x, model, options, status):
    fit = hc.fit_custom(x, model, errors="ignore", **options)
    assert fit.status == status
    assert np.isnan([*values(fit), fit.loglik, fit.return_level(10)]).all()


def test_batches_groups_and_missing_values():
    x = np.ma.masked_equal([[1, 5, 2], [2, 5, -9], [6, 5, 8]], -9)
    options = {"start": {"rate": 1}, "support": POSITIVE}
    with pytest.warns(hc.FitWarning, match="1 CONSTANT"):
        fit = pickle.loads(pickle.dumps(hc.fit_custom(x.T, exponential, axis=1, **options)))
    assert fit.n.tolist() == [3, 3, 2]
    assert "equal" in fit.explain(1)
    assert_allclose(fit.return_level([10, 100]), np.outer(np.log([10, 100]), [3, np.nan, 5]), 1e-7)
    fit = hc.fit_custom([1, 10, 3, 30], exponential, groups=list("baba"), **options)
    assert_allclose(fit.params["rate"], [1 / 20, 1 / 2], rtol=1e-7)
    gappy = x[:, 2]
    assert hc.fit_custom(gappy, stats.norm, nan_policy="propagate").status == hc.Status.MISSING
    with pytest.raises(ValueError, match="missing"):
        hc.fit_custom(gappy, stats.norm, nan_policy="raise")


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (stats.norm(0, 1), {}, "without its parameters"),
        (stats.norm, {"method": "lmoments"}, "'mle', 'moments'"),
        (stats.norm, {"fixed": {"mu": 0}}, "loc, scale"),
        (stats.norm, {"fixed": {"loc": 0, "scale": 1}}, "leave a parameter"),
        (stats.norm, {"support": POSITIVE}, "its own"),
        (stats.binom, {}, "whole number"),
        (normal, {}, "start="),
        (normal, {"start": {"mu": 0}}, "sigma"),
        (exponential, {"start": [1]}, "dict"),
        (exponential, {"start": {"rate": 0}, "bounds": {"rate": POSITIVE}}, "between"),
    ],
)
def test_bad_arguments_are_named(model, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        hc.fit_custom(COUNTS, model, **options)
