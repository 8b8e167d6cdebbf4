import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import hydrocore as hc
from support.families import DISCRETE, FAMILIES, typical
from support.pairs import PAIRS, required

FITTED = [family for family, method in PAIRS if method == "mle"]
SCIPY = {
    "normal": (stats.norm, {}),
    "logistic": (stats.logistic, {}),
    "gumbel": (stats.gumbel_r, {}),
    "gumbel_min": (stats.gumbel_l, {}),
    "exponential": (stats.expon, {"floc": 0}),
    "gamma": (stats.gamma, {"floc": 0}),
    "weibull": (stats.weibull_min, {"floc": 0}),
    "lognormal": (stats.lognorm, {"floc": 0}),
    "weibull3": (stats.weibull_min, {}),
    "gev": (stats.genextreme, {}),
    "gpd": (stats.genpareto, {"floc": 100}),
    "glo": (stats.fisk, {}),
    "gno": (stats.lognorm, {}),
    "pearson3": (stats.pearson3, {}),
    "logpearson3": (stats.pearson3, {}),
    "kappa": (stats.kappa4, {}),
}


def assert_is_maximum(fit, loglik):
    """Check the value, gradient and curvature against central differences of `loglik(dist)`."""
    names = [name for name in fit.params if name not in (*fit.fixed, "n")]
    places = [list(fit.params).index(name) for name in names]
    cov = fit.cov[np.ix_(places, places)]
    steps = 1e-3 * np.linalg.cholesky(cov).T  # along these, the curvature should be the identity

    def at(step):
        moved = {name: fit.params[name] + change for name, change in zip(names, step, strict=True)}
        return loglik(hc.distribution(fit.family, **fit.params | moved))

    gradient = [(at(a / 10) - at(-a / 10)) / 2e-4 for a in steps]
    hessian = [
        [(at(a + b) - at(a - b) - at(b - a) + at(-a - b)) / 4e-6 for a in steps] for b in steps
    ]
    assert_allclose(gradient, 0, atol=2e-6)
    assert_allclose(hessian, -np.eye(len(names)), atol=1e-3)
    return at(0 * steps[0])


def options_for(family):
    return {"fixed": {"n": 12}} if family == "binomial" else required(family, "mle")


@pytest.mark.parametrize("family", FITTED)
def test_derivatives_agree_with_differences(family):
    x, truth = typical(family).rvs(200, rng=0), FAMILIES[family].typical
    base = options_for(family).get("fixed", {})
    for name in (None, *truth) if len(truth) > len(base) + 1 else (None,):
        fit = hc.fit(x, family, "mle", fixed=base | ({name: truth[name]} if name else {}))
        assert fit.loglik == pytest.approx(
            assert_is_maximum(fit, lambda dist: dist.logpdf(x).sum()), rel=1e-12
        )
        assert all(fit.stderr[name] == 0 for name in fit.fixed)


@pytest.mark.parametrize("family", SCIPY)
def test_scipy_finds_no_higher_interior_optimum(family):
    x = typical(family).rvs((80, 3), rng=1)
    fit, (peer, fixed) = hc.fit(x, family, "mle", **options_for(family)), SCIPY[family]
    for column, ours in zip(x.T, fit.loglik, strict=True):
        values, jacobian = column, 0
        if family == "logpearson3":
            values, jacobian = np.log10(column), np.log(column * np.log(10)).sum()
        start = {"gev": (0,), "kappa": (0.1, 0.01), "weibull3": (3,)}.get(family)
        guess = {"loc": 100, "scale": 20} if start else {}
        with warnings.catch_warnings(action="ignore"):
            theirs = peer.logpdf(values, *peer.fit(values, *start or (), **guess, **fixed)).sum()
        assert ours > theirs - jacobian - 1e-6


@pytest.mark.parametrize("family", FITTED)
@pytest.mark.parametrize("length", [150, 400])
def test_censored_fits_maximise_their_likelihood(family, length):
    dist = typical(family)
    x = dist.rvs(length, rng=2)
    low, high = np.full((2, length), np.nan)
    a, b, c, d = dist.ppf([0.25, 0.5, 0.65, 0.9])
    for chosen, bounds in (
        (x <= a, (-np.inf, a)),
        ((x > b) & (x <= c), (b + (family in DISCRETE), c)),
        (x >= d, (d, np.inf)),
    ):
        low[chosen], high[chosen] = bounds
    x[~np.isnan(low)] = np.nan
    x[0] = low[0] = high[0] = np.nan

    def loglik(dist):
        probability = dist.cdf(high) - dist.cdf(low - (family in DISCRETE))
        return np.nansum(dist.logpdf(x)) + np.nansum(np.log(probability))

    options = {"fixed": {"h": 0.2}} if family == "kappa" and length == 150 else options_for(family)
    fit = hc.fit(x, family, "mle", censored=(low, high), **options)
    assert fit.n == length - 1
    assert fit.loglik == pytest.approx(assert_is_maximum(fit, loglik), rel=1e-12)
    batch = hc.fit(
        np.c_[x[::-1], x],
        family,
        "mle",
        censored=(np.c_[low[::-1], low], np.c_[high[::-1], high]),
        **options,
    )
    assert_array_equal(batch.loglik[1], fit.loglik)


def test_historical_floods_agree_with_scipy(discharges):
    # In the 100 years before the gauge, two floods passed 4,500.
    x = np.r_[discharges, 5200, 6900, np.full(98, np.nan)]
    fit = hc.fit(x, "gumbel", "mle", censored=(None, 4500))
    data = stats.CensoredData(uncensored=x[:38], left=np.full(98, 4500))
    assert_allclose(list(fit.params.values()), stats.gumbel_r.fit(data, loc=1100, scale=700), 1e-6)


def test_a_record_may_be_all_intervals():
    low = np.floor(typical("normal").rvs(100, rng=0) / 10) * 10
    fit = hc.fit(np.full(100, np.nan), "normal", "mle", censored=(low, low + 10))
    assert_is_maximum(fit, lambda dist: np.log(dist.cdf(low + 10) - dist.cdf(low)).sum())


@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_the_geophysical_prior_tames_a_short_record():
    x = typical("gev").rvs((15, 2000), rng=0)
    fit = hc.fit(x, "gev", "mle", shape_prior="geophysical")
    assert np.abs(fit.params["shape"]).max() < 0.5
    plain = hc.fit(x, "gev", "mle", errors="ignore")
    errors = [
        np.nanmedian(np.abs(each.return_level(100) - typical("gev").isf(0.01)))
        for each in (fit, plain)
    ]
    assert errors[0] < 0.7 * errors[1]

    one = hc.fit(x[:, 0], "gev", "mle", shape_prior=(9, 6))
    assert one.loglik == pytest.approx(one.dist.logpdf(x[:, 0]).sum())
    assert_is_maximum(
        one,
        lambda dist: (
            dist.logpdf(x[:, 0]).sum() + stats.beta.logpdf(0.5 - dist.params["shape"], 6, 9)
        ),
    )


def test_the_binomials_trials_are_the_likeliest():
    x = typical("binomial").rvs((30, 40), rng=0)
    trials = np.arange(1, 400)[:, None, None]
    with np.errstate(all="ignore"):
        profile = stats.binom.logpmf(x, trials, x.mean(axis=0) / trials).sum(axis=1)
    assert_array_equal(hc.fit(x, "binomial", "mle").params["n"], np.nanargmax(profile, axis=0) + 1)
    with pytest.raises(hc.FitError, match="variance below the mean"):
        hc.fit([0, 1, 9, 20], "binomial", "mle")


@pytest.mark.parametrize("family", ["gpd", "glo", "gno", "pearson3", "weibull3"])
def test_no_solution_is_said_only_when_the_profile_has_no_peak(family):
    x = typical(family).rvs((12, 150), rng=3)
    fit = hc.fit(x, family, "mle", errors="ignore", **options_for(family))
    assert set(fit.status) == {hc.Status.OK, hc.Status.NO_SOLUTION} or fit.ok.all()
    name = list(fit.params)[-1]
    low, high = {
        "gpd": (-0.98, 3),
        "glo": (-0.98, 0.98),
        "gno": (-3, 3),
        "pearson3": (-1.98, 1.98),
        "weibull3": (1.02, 30),
    }[family]
    grid = np.linspace(low, high, 120)[:, None]
    fixed = options_for(family).get("fixed", {}) | {name: grid}
    profile = hc.fit(np.broadcast_to(x[:, None], (12, 120, 150)), family, "mle", fixed=fixed).loglik
    peaks = (profile[1:-1] > profile[:-2]) & (profile[1:-1] > profile[2:])
    highest = np.where(peaks, profile[1:-1], -np.inf).max(axis=0)
    assert (fit.loglik[fit.ok] > highest[fit.ok] - 1e-9).all()
    assert peaks.any(axis=0)[~fit.ok].sum() <= 3  # a peak and a trough within one step of the scan


def test_a_start_outside_the_fixed_support_is_moved_inside():
    x = typical("gev").rvs(50, rng=0)
    fit = hc.fit(x, "gev", "mle", fixed={"loc": 120, "scale": 8})
    result = optimize.minimize_scalar(
        lambda s: -stats.genextreme.logpdf(x, -s, 120, 8).sum(),
        bounds=(-0.1, 0.1),
        method="bounded",
        options={"xatol": 1e-10},
    )
    assert fit.loglik >= -result.fun - 1e-9
