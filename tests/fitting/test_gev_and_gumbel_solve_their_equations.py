import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

import hydrocore as hc
from support.twins import exact_lmoments, gev_sample

SHAPES = [-3, -0.8, -0.3, 0.001, 0.2, 0.9, 2.5]


def gev_loglik(x, loc, scale, shape):
    with np.errstate(all="ignore"):
        y = np.log1p(shape * (x - loc) / scale) / shape
        return np.nan_to_num(-np.sum(np.log(scale) + (1 + shape) * y + np.exp(-y)), nan=-1e300)


def multi_start_maximum(x):
    z = (x - np.median(x)) / x.std()
    best = -np.inf
    for shape in (-0.7, -0.2, 0.2, 1.0):
        start = [0, max(0.5, 1.3 * np.max(-shape * z)), shape]
        result = optimize.minimize(
            lambda point: -gev_loglik(z, *point) if -1 < point[2] < 4 else 1e300,
            start,
            method="Nelder-Mead",
            options={"xatol": 1e-6, "fatol": 1e-9, "maxfev": 2000},
        )
        if result.x[2] < 3.9:
            best = max(best, -result.fun)
    return best - x.size * np.log(x.std())


@pytest.mark.parametrize("shape", SHAPES)
def test_lmoments_are_matched_to_rounding(shape):
    x = gev_sample(60, shape)
    loc, scale, s = map(mp.mpf, hc.fit(x, "gev").params.values())
    with mp.workdps(40):
        l2 = scale * mp.gamma(1 - s) * (2**s - 1) / s
        fitted = [
            loc + scale * (mp.gamma(1 - s) - 1) / s,
            l2,
            l2 * (2 * (3**s - 1) / (2**s - 1) - 3),
        ]
    assert_allclose(np.array(fitted, float), exact_lmoments(x, 3), 1e-12)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("n", "ddof"), [(60, 1), (5000, 0)])
def test_moments_are_matched_to_rounding(shape, n, ddof):
    x = gev_sample(n, shape)
    dist = hc.fit(x, "gev", "moments", ddof=ddof).dist
    expected = [x.mean(), x.std(ddof=ddof), stats.skew(x, bias=False)]
    assert_allclose([dist.mean(), dist.std(), dist.skew()], expected, 1e-11)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [2, 5, 50, 3000])
def test_gumbel_likelihood_agrees_with_a_root_finder(shape, n):
    x = gev_sample(n, shape)
    y = x - x.min()
    scale = optimize.brentq(
        lambda b: b - y.mean() + np.average(y, weights=np.exp(-y / b)), 1e-6 * y.mean(), y.max()
    )
    loc = x.min() - scale * np.log(np.exp(-y / scale).mean())
    fit = hc.fit(x, "gumbel", "mle")
    assert_allclose(list(fit.params.values()), [loc, scale], 1e-12, 1e-12 * scale)
    assert_allclose(fit.loglik, stats.gumbel_r.logpdf(x, loc, scale).sum(), 1e-13)


@pytest.mark.parametrize("shape", [-0.6, -0.2, 0.001, 0.3, 1.5])
@pytest.mark.parametrize("n", [40, 400])
@pytest.mark.slow
def test_gev_gradient_vanishes_and_covariance_inverts_the_hessian(shape, n):
    x = gev_sample(n, shape, loc=0, scale=1, seed=2)
    fit = hc.fit(x, "gev", "mle")

    def loglik(loc, scale, s):
        ys = [mp.log1p(s * (value - loc) / scale) / s for value in x]
        return -mp.fsum(mp.log(scale) + (1 + s) * y + mp.exp(-y) for y in ys)

    point, unit = list(fit.params.values()), np.eye(3, dtype=int)
    gradient = np.array([mp.diff(loglik, point, tuple(row)) for row in unit], float)
    hessian = np.array([[mp.diff(loglik, point, tuple(a + b)) for a in unit] for b in unit], float)
    assert_allclose(np.linalg.solve(hessian, gradient), 0, atol=1e-10)
    assert_allclose(np.linalg.inv(fit.cov), -hessian, 1e-4)
    assert_allclose(fit.loglik, float(loglik(*point)), 1e-12)


@pytest.mark.parametrize("n", [12, 50])
@pytest.mark.slow
def test_no_multi_start_search_does_better(n):
    x = gev_sample((n, 20), np.linspace(-0.3, 0.4, 20)) * np.logspace(-9, 6, 20)
    fit = hc.fit(x, "gev", "mle", errors="ignore")
    assert fit.ok.sum() >= 15
    for column in np.flatnonzero(fit.ok):
        assert fit.loglik[column] > multi_start_maximum(x[:, column]) - 1e-6


def test_nearly_every_sample_of_50_is_fitted():
    x = gev_sample((50, 10_000), np.linspace(-0.3, 0.4, 10_000)) * np.logspace(-9, 6, 10_000)
    assert hc.fit(x, "gev", "mle", errors="ignore").ok.mean() >= 0.999


def test_a_likelihood_that_peaks_at_the_bound_has_no_solution():
    with pytest.raises(hc.FitError, match=r"NO_SOLUTION.*L-moments"):
        hc.fit([-60, -20, -9, -5, -3, -2, -1.6, -1.3, -1.1, -1], "gev", "mle")


@pytest.mark.parametrize("family", ["gumbel", "gev"])
@pytest.mark.parametrize("method", ["lmoments", "moments", "mle"])
@given(power=st.integers(-250, 250), shift=st.floats(-1e4, 1e4), seed=st.integers(0, 99))
def test_units_do_not_matter(family, method, power, shift, seed):
    x, factor = gev_sample(50, loc=0, scale=1, seed=seed), 10.0**power
    plain, changed = (hc.fit(values, family, method) for values in (x, factor * (x + shift)))
    levels = changed.return_level([2, 100]) / factor - shift
    assert_allclose(levels, plain.return_level([2, 100]), 0, 1e-8)
    assert_allclose(changed.loglik + 50 * np.log(factor), plain.loglik, 1e-8)
