import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, special, stats

import hydrocore as hc
from support.families import FAMILIES, typical
from support.pairs import PAIRS


@pytest.mark.parametrize(
    "family", [family for family, method in PAIRS if method == "least_squares"]
)
@pytest.mark.parametrize("weighted", [False, True])
def test_least_squares_agrees_with_a_general_solver(family, weighted):
    x, truth = typical(family).rvs(45, rng=0), FAMILIES[family].typical
    weights = np.random.default_rng(1).uniform(0.2, 2, 45) if weighted else None
    fit = hc.fit(
        np.r_[x, np.nan],
        family,
        "least_squares",
        plotting_position="gringorten",
        weights=np.r_[weights, np.nan] if weighted else None,
    )
    p, order = (np.arange(1, 46) - 0.44) / 45.12, np.argsort(x)
    scale = np.log if family.startswith("logn") or family.startswith("logp") else np.asarray

    def residuals(values):
        quantiles = hc.distribution(family, **dict(zip(truth, values, strict=True))).ppf(p)
        return (scale(x[order]) - scale(quantiles)) * (np.sqrt(weights[order]) if weighted else 1)

    expected = optimize.least_squares(
        residuals, list(truth.values()), "3-point", xtol=1e-15, ftol=1e-15, gtol=1e-15
    )
    assert_allclose(list(fit.params.values()), expected.x, 1e-6, 1e-7)


def test_weights_follow_their_values_in_any_layout():
    x = typical("gumbel").rvs((300, 3), rng=0)
    weights = 1 / x
    whole = hc.fit(x, "gumbel", "least_squares", weights=weights).params["scale"]
    table = hc.fit(
        x.ravel(), "gumbel", "least_squares", weights=weights.ravel(), groups=np.arange(900) % 3
    )
    assert_array_equal(table.params["scale"], whole)
    q = -np.log(-np.log((np.arange(1, 301) - 0.4) / 300.2))
    assert whole[0] == pytest.approx(
        np.polyfit(q, np.sort(x[:, 0]), 1, w=np.sort(x[:, 0]) ** -0.5)[0]
    )


@pytest.mark.parametrize("variant", [1, 2])
@pytest.mark.parametrize("skew", [-1.5, -0.3, 0.8])
def test_mixed_moments_match_the_three_moments(variant, skew):
    x = hc.distribution("logpearson3", mean_log10=3, std_log10=0.3, skew=skew).rvs(60, rng=0)
    mean, std, g = hc.fit(x, "logpearson3", "mixed_moments", variant=variant).params.values()
    a, b = 4 / g**2, np.log(10) * std * g / 2
    first, second = (np.exp(k * (np.log(10) * mean - a * b)) * (1 - k * b) ** -a for k in (1, 2))
    assert_allclose([mean, first], [np.log10(x).mean(), x.mean()], 1e-11)
    if variant == 1:
        assert_allclose(second - first**2, x.var(ddof=1), 1e-10)
    else:
        assert_allclose(std, np.log10(x).std(ddof=1), 1e-11)


@pytest.mark.parametrize("family", ["normal", "lognormal", "exponential", "gamma"])
def test_entropy_equals_likelihood_in_an_exponential_family(family):
    x = typical(family).rvs(50, rng=0)
    assert hc.fit(x, family, "entropy").params == hc.fit(x, family, "mle").params


def test_entropy_constraints_hold(discharges):
    x = discharges
    loc, scale = hc.fit(x, "gumbel", "entropy").params.values()
    assert_allclose(
        [np.mean(x - loc) / scale, np.exp(-(x - loc) / scale).mean()], [np.euler_gamma, 1], 1e-13
    )
    scale, shape = hc.fit(x, "weibull", "entropy").params.values()
    assert_allclose(
        [shape * np.log(x / scale).mean(), np.mean((x / scale) ** shape)],
        [-np.euler_gamma, 1],
        1e-13,
    )
    for family, y in (("pearson3", x), ("logpearson3", np.log10(x))):
        mean, std, skew = hc.fit(x, family, "entropy").params.values()
        a = 4 / skew**2
        reduced = a * (1 + skew / 2 * (y - mean) / std)
        assert_allclose(
            [reduced.mean(), reduced.var(), np.log(reduced).mean()],
            [a, a, special.digamma(a)],
            1e-12,
        )


def test_chows_relations(discharges):
    sigma = np.sqrt(np.log1p(stats.variation(discharges, ddof=1) ** 2))
    expected = {"mu": np.log(discharges.mean()) - sigma**2 / 2, "sigma": sigma}
    assert hc.fit(discharges, "lognormal", "moments", space="real").params == pytest.approx(
        expected, rel=1e-13
    )


def test_a_frequency_table_is_fitted_by_its_moments():
    counts = [6, 9, 11, 9, 9, 9, 19, 6, 6, 1, 5, 2, 3, 0, 2, 0, 1]
    table = hc.sample.FrequencyTable(np.arange(100, 1801, 100), counts)
    fit = hc.fit(table, "normal", "moments")
    assert fit.params == pytest.approx({"loc": 664.285714, "scale": 346.410162}, abs=5e-7)
    assert fit.n == 98
    assert 1 / hc.fit(table, "exponential", "moments").params["scale"] == pytest.approx(
        0.00150538, abs=5e-9
    )
    values = np.repeat(table.midpoints, counts)
    for family in ("gev", "logpearson3"):
        expected = hc.fit(values, family, "moments").params
        assert hc.fit(table, family, "moments", ddof=1).params == pytest.approx(expected, rel=1e-10)


def test_given_statistics_that_nothing_matches_get_a_status():
    fit = hc.fit_moments("gamma", mean=[5, 5, -5, np.nan, 5], std=[1, -1, 1, 1, 0], errors="ignore")
    assert [hc.Status(code).name for code in fit.status] == [
        "OK",
        "NO_SOLUTION",
        "NO_SOLUTION",
        "MISSING",
        "CONSTANT",
    ]
    assert np.isnan(fit.params["shape"][1:]).all()
    with pytest.raises(hc.FitError, match="must rise"):
        hc.match_points([3, 2, 5], [0.1, 0.5, 0.9], "gev")
    with pytest.raises(TypeError, match="needs skew="):
        hc.fit_moments("gev", mean=1, std=1)


@pytest.mark.parametrize(
    ("family", "method", "options", "message"),
    [
        ("gpd", "mle", {}, "needs its threshold"),
        ("gev", "moments", {"censored": (0, 1)}, "censored does not apply"),
        ("gev", "mle", {"censored": (None, 1)}, "x has none"),
        ("gev", "mle", {"censored": (2, 1)}, "above its upper"),
        ("gev", "mle", {"fixed": {"c": 0}}, "fixed.*'shape'"),
        ("gev", "mle", {"fixed": {"scale": 0}}, "scale must be positive"),
        ("gev", "mle", {"fixed": {"loc": [1, 2]}}, "dimensions"),
        ("glo", "mle", {"shape_prior": (9, 6)}, "applies to the gev"),
        ("gev", "moments", {"space": "log"}, "applies to lognormal"),
        ("logpearson3", "lmoments", {"space": "real"}, "must be one of 'log'"),
        ("kappa", "lmoments", {"trim": 1}, "up to 3 parameters"),
        ("gev", "least_squares", {"weights": -1}, "not negative"),
        ("gev", "least_squares", {"plotting_position": "california"}, "strictly between"),
        ("poisson", "mle", {"zeros": "mass"}, "continuous family"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(family, method, options, message):
    with pytest.raises(ValueError, match=message):
        hc.fit([1, 2, 3, 5, 8, 13], family, method, **options)


def test_a_scipy_distribution_is_passed_on(discharges):
    fit = hc.fit(discharges, stats.gumbel_r, "mle")
    assert fit.params == pytest.approx({"loc": 1146.936548, "scale": 600.152283}, rel=1e-7)
