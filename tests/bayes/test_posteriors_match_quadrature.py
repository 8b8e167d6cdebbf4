"""Posteriors against closed forms, a plain grid, and the reference's quadrature."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import hydrocore as hc
from hydrocore.bayes import posterior

pytestmark = pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
MANY = 40_000


def bent(parent):
    def log_density(z, shape):
        y = np.log1p(shape * z) / shape
        return parent.logpdf(y) - shape * y

    return log_density


def axis(low, high, count=44):
    return low + (high - low) * (np.arange(count) + 0.5) / count


# The log-density of the standardised value, the true shape, and a grid that is even in the prior.
TWINS = {
    "gev": (bent(stats.gumbel_r), 0.1, axis(-1, 1)),
    "glo": (bent(stats.logistic), 0.2, axis(-1, 1)),
    "gno": (bent(stats.norm), 0.4, axis(-1, 1)),
    "pearson3": (stats.pearson3.logpdf, 0.5, axis(-2, 2)),
    "logistic": (lambda z, _: stats.logistic.logpdf(z), None, np.zeros(1)),
    "gumbel_min": (lambda z, _: stats.gumbel_l.logpdf(z), None, np.zeros(1)),
}


def weights_of(log_density):
    weights = np.exp(np.nan_to_num(log_density, nan=-np.inf) - np.nanmax(log_density))
    return weights / weights.sum()


@pytest.mark.parametrize("family", TWINS)
def test_moments_of_the_parameters_are_those_of_a_grid(family):
    log_density, shape, shapes = TWINS[family]
    names = hc.fit([1, 2, 4, 8], family).params
    x = hc.distribution(family, **dict(zip(names, (0, 1, shape), strict=False))).rvs(20, rng=1)
    grid = np.meshgrid(axis(-2, 2), axis(-1.3, 1.4), shapes, indexing="ij", sparse=True)
    with np.errstate(all="ignore"):
        terms = (log_density((v - grid[0]) / np.exp(grid[1]), grid[2]) - grid[1] for v in x)
        weights = weights_of(sum(terms))
    draws = list(posterior(x, family).sample(MANY).values())
    draws[1] = np.log(draws[1])
    for drawn, values in zip(draws, grid, strict=False):
        mean = np.sum(weights * values)
        spread = np.sqrt(np.sum(weights * (values - mean) ** 2))
        assert (drawn.mean(), drawn.std()) == pytest.approx((mean, spread), abs=0.025 * spread)


def test_a_weibull3_is_a_mirrored_gev_with_an_upper_bound(discharges):
    mirrored = posterior(-discharges, "gev", shape_prior=("beta", 1, 1, -1, 0), draws=MANY)
    found = posterior(discharges, "weibull3", draws=MANY)
    assert found.predictive_level(10, "lower") == pytest.approx(
        -mirrored.predictive_level(10), 2e-3
    )
    assert found.params["shape"] == pytest.approx(-1 / mirrored.params["shape"], 1e-2)


@pytest.mark.parametrize(
    ("family", "peer"), [("gamma", stats.gamma), ("weibull", stats.weibull_min)]
)
def test_families_from_zero(discharges, family, peer):
    x = discharges[:12] / 1000
    log_scale, log_shape = np.meshgrid(axis(-4, 3, 300), axis(-2, 3.5, 300))
    dist = peer(np.exp(log_shape), scale=np.exp(log_scale))
    weights = weights_of(sum(dist.logpdf(value) for value in x))
    level = posterior(x, family, draws=MANY).predictive_level(100)
    assert np.sum(weights * dist.sf(level)) == pytest.approx(0.01, rel=0.01)


def test_a_normal_has_student_for_its_predictive_distribution(discharges):
    n, logs = discharges.size, np.log(discharges)
    predictive = stats.t(n - 1, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / n))
    found = posterior(discharges, "lognormal", draws=MANY)
    periods = np.array([1.01, 2, 100, 1000])
    assert_allclose(found.predictive_level(periods), np.exp(predictive.isf(1 / periods)), 1e-3)
    assert_allclose(found.predictive_level(10, "lower"), np.exp(predictive.ppf(0.1)), 1e-3)
    assert_allclose(found.predictive_period(5000), 1 / predictive.sf(np.log(5000)), 3e-3)
    factors = stats.nct(n - 1, stats.norm.isf(0.01) * np.sqrt(n)).ppf([0.05, 0.5, 0.95])
    exact = np.exp(logs.mean() + factors * logs.std(ddof=1) / np.sqrt(n))
    assert_allclose(tuple(found.interval(100, 0.9)), exact, 3e-3)


COUNTS = np.array([2, 1, 4, 3, 1, 2, 6, 3])


@pytest.mark.parametrize(
    ("family", "fixed", "name", "exact"),
    [
        ("exponential", None, "scale", stats.invgamma(8, scale=22)),
        ("poisson", None, "rate", stats.gamma(22.5, scale=1 / 8)),
        ("geometric", None, "p", stats.beta(8, 14.5)),
        ("binomial", {"n": 9}, "p", stats.beta(22.5, 50.5)),
        ("gpd", {"loc": 0, "shape": 0}, "scale", stats.invgamma(8, scale=22)),
    ],
)
def test_conjugate_posteriors(family, fixed, name, exact):
    limits = posterior(COUNTS, family, fixed=fixed).interval(parameter=name)
    shares = np.array([0.025, 0.5, 0.975])
    noise = np.sqrt(shares * (1 - shares) / 1000)  # of independent draws
    assert np.all(np.abs(exact.cdf(tuple(limits)) - shares) < noise)


def test_the_predictive_level_of_counts_is_whole():
    exact = stats.nbinom(22.5, 8 / 9)
    found = posterior(COUNTS, "poisson")
    assert found.predictive_level([2, 10, 100]).tolist() == exact.isf([0.5, 0.1, 0.01]).tolist()
    assert found.predictive_level(5, "lower") == exact.ppf(0.2)


def test_peaks_have_a_rate_that_is_uncertain():
    time = np.arange("2000-01-01", "2010-01-01", dtype="M8[D]")
    x = hc.distribution("gpd", loc=0, scale=5, shape=0.1).rvs(time.size, rng=0)
    peaks = hc.frequency.peaks_over_threshold(x, time, 32)
    scale, shape = np.meshgrid(np.exp(axis(0, 4.5, 150)), axis(-1, 1, 150))
    dist = stats.genpareto(shape, 32, scale)
    weights = weights_of(sum(dist.logpdf(value) for value in peaks.values))
    found = posterior(peaks, "gpd", draws=MANY)
    chance = np.sum(weights * dist.sf(found.predictive_level(50)))
    assert chance * peaks.rate == pytest.approx(1 / 50, rel=0.01)
    rate = stats.gamma(peaks.n, scale=1 / peaks.years)
    for share, limit in zip((0.025, 0.5, 0.975), found.interval(1), strict=True):
        with np.errstate(divide="ignore"):
            assert np.sum(weights * rate.cdf(1 / dist.sf(limit))) == pytest.approx(share, abs=3e-3)
    assert found.sample(4000)["peaks_per_year"].std() == pytest.approx(rate.std(), rel=0.04)


def test_censored_values_and_a_normal_prior(discharges):
    x = np.where(discharges < 900, np.nan, discharges)[:20]
    low, high = np.full(20, -np.inf), np.full(20, 900.0)
    x[4], low[4], high[4] = np.nan, 2500, 3500
    loc, scale, shape = np.meshgrid(
        axis(100, 1900), np.exp(axis(5, 7.8)), axis(-0.4, 0.8), sparse=True
    )
    dist = stats.genextreme(-shape, loc, scale)
    with np.errstate(divide="ignore"):
        terms = (
            np.log(dist.cdf(b) - dist.cdf(a)) if np.isnan(v) else dist.logpdf(v)
            for v, a, b in zip(x, low, high, strict=True)
        )
        weights = weights_of(sum(terms) + stats.norm.logpdf(shape, 0.2, 0.1))
    found = posterior(x, "gev", censored=(low, high), shape_prior=("normal", 0.2, 0.1), draws=MANY)
    exact = optimize.brentq(lambda z: np.sum(weights * dist.sf(z)) - 0.01, 2000, 20_000, rtol=1e-5)
    assert (found.n, found.predictive_level(100)) == (20, pytest.approx(exact, rel=3e-3))


def test_a_record_whose_likelihood_has_no_maximum():
    x = np.arange(1.0, 11)
    assert not hc.fit(x, "gpd", "mle", fixed={"loc": 0}, errors="ignore").ok
    scale, shape = np.meshgrid(np.exp(axis(-0.5, 4.5, 500)), axis(-1, 1, 500))
    dist = stats.genpareto(shape, 0, scale)
    weights = weights_of(sum(dist.logpdf(value) for value in x))
    level = posterior(x, "gpd", fixed={"loc": 0}, draws=MANY).predictive_level(100)
    assert np.sum(weights * dist.sf(level)) == pytest.approx(0.01, rel=0.02)


@pytest.mark.parametrize("draws", [None, MANY])
def test_the_eight_reference_posteriors(shared_data, draws):
    reference = json.loads((shared_data / "reference/bayes.json").read_text())
    sandy, shares = reference["data"]["bigsandy"], np.array(reference["probabilities"])
    pirie = np.loadtxt(shared_data / reference["data"]["portpirie"], delimiter=",", skiprows=1)
    priors = {"flat": "flat", "beta": "geophysical", "skewnormal": ("normal", -0.5, 0.55)}
    assert len(reference["cases"]) == 8
    for name, case in reference["cases"].items():
        x, censored = pirie[:, 1] if "pirie" in name else sandy["systematic"], None
        if case["historic"]:
            x, censored = x + sandy["historic_peaks"] + [np.nan] * 37, (None, 18_000)
        family = {"gev": "gev", "lp3": "logpearson3"}[case["family"]]
        found = posterior(
            x, family, shape_prior=priors[case["prior"]], censored=censored, draws=draws
        )
        asked = [{"parameter": each} for each in found.params]
        asked += [{"return_period": period} for period in (10, 100, 1000)]
        for question, exact in zip(asked, case["quantiles"].values(), strict=True):
            # An error is measured as a share of the posterior, in its standard errors.
            slopes = np.gradient(exact, stats.norm.ppf(shares), edge_order=2)
            noise = np.sqrt(shares * (1 - shares) / found.effective_draws)
            allowed = 3 * noise / stats.norm.pdf(stats.norm.ppf(shares)) * slopes
            for place, level in enumerate((0.95, 0.9, 0.5)):
                places = [place, 3, 6 - place]
                limits = tuple(found.interval(level=level, **question))
                assert np.all(np.abs(limits - np.take(exact, places)) < allowed[places]), name
        exact = list(case["predictive_level"].values())
        # Over independent draws, these levels vary by about so much over the root of their number.
        noise = np.array([0.15, 0.35, 0.8]) / np.sqrt(found.effective_draws)
        assert np.all(np.abs(found.predictive_level([10, 100, 1000]) / exact - 1) < 2 * noise)
