"""Covariates on any parameter, design lives, attribution and the point process."""

import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import hydrocore as hc
from hydrocore.frequency import fit_covariates, point_process

pytestmark = pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
WARMING = np.linspace(0, 1.2, 90)
INDEX = np.random.default_rng(3).standard_normal(90)
CUT_OFF = stats.chi2.isf(0.05, 1)


def floods(shape=0.1, seed=0, count=None):
    dist = hc.distribution("gev", loc=100, scale=20, shape=shape)
    return (dist.rvs((count, 90) if count else 90, rng=seed) * np.exp(0.2 * WARMING)).T


def glo_log_density(z, shape):
    y = np.log1p(shape * z) / shape
    return stats.logistic.logpdf(y) - shape * y


STANDARD = {
    "gev": lambda z, shape: stats.genextreme.logpdf(z, -shape),
    "gumbel": lambda z, _: stats.gumbel_r.logpdf(z),
    "glo": glo_log_density,
    "lognormal": lambda z, _: stats.norm.logpdf(z),
    "logpearson3": stats.pearson3.logpdf,
}


def local(p, values):
    def linear(part):
        slopes = (p.get(f"{part}_{name}", 0) * each for name, each in values.items())
        return p.get(part, 0) + sum(slopes)

    factor = np.exp(linear("factor"))
    return linear("loc") * factor, np.exp(linear("log_scale")) * factor, linear("shape")


def log_likelihood(family, x, p):
    loc, scale, shape = local(p, {"g": WARMING, "i": INDEX})
    base = {"lognormal": 1, "logpearson3": np.log(10)}.get(family)
    y, slope = (np.log(x) / base, x * base) if base else (x, 1)
    return np.sum(STANDARD[family]((y - loc) / scale, shape) - np.log(scale * slope))


def whitened(fit):
    """Return a map from steps of one standard error to the coefficients."""
    root, centre = np.linalg.cholesky(fit.cov), np.array(list(fit.params.values()))
    return lambda step: dict(zip(fit.params, centre + root @ step, strict=True))


def assert_is_the_maximum(fit, loglik):
    at, steps = whitened(fit), 1e-3 * np.eye(len(fit.params))
    assert fit.loglik == pytest.approx(loglik(at(0 * steps[0])), rel=1e-10)
    assert_allclose([loglik(at(a)) - loglik(at(-a)) for a in steps], 0, atol=2e-8)
    corners = ((1, 1), (1, -1), (-1, 1), (-1, -1))
    hessian = [
        [sum(i * j * loglik(at(i * a + j * b)) for i, j in corners) / 4e-6 for a in steps]
        for b in steps
    ]
    assert_allclose(hessian, -np.eye(len(steps)), atol=2e-3)


@pytest.mark.parametrize(
    ("family", "parts"),
    [
        ("gev", {"loc": "g", "shape": "i"}),
        ("gev", {"factor": "g"}),
        ("gev", {"factor": "g", "loc": "i", "log_scale": "i", "shape": "g"}),
        ("gumbel", {"factor": "gi"}),
        ("glo", {"loc": "g", "log_scale": "i"}),
        ("lognormal", {"loc": "g", "log_scale": "i"}),
        ("logpearson3", {"loc": "g", "shape": "i"}),
    ],
)
def test_the_fit_is_the_maximum_and_cov_its_curvature(family, parts):
    x, columns = floods(), {"g": WARMING, "i": INDEX}
    fit = fit_covariates(x, family, **{k: {c: columns[c] for c in v} for k, v in parts.items()})
    assert_is_the_maximum(fit, lambda p: log_likelihood(family, x, p))
    assert fit.aic == pytest.approx(2 * len(fit.params) - 2 * fit.loglik)
    assert fit.test().statistic == pytest.approx(2 * (fit.loglik - hc.fit(x, family, "mle").loglik))


@np.errstate(invalid="ignore")  # the search may step outside the support
def searched_limit(fit, loglik, quantity, side):
    """Find the extreme of a quantity over the likelihood's 95% region, with SciPy."""
    at = whitened(fit)
    inside = {
        "type": "ineq",
        "fun": lambda s: CUT_OFF - 2 * (fit.loglik - max(loglik(at(s)), -1e4)),
    }
    start = np.zeros(len(fit.params))
    size = np.linalg.norm(optimize.approx_fprime(start, lambda s: quantity(at(s)), 1e-6))
    found = optimize.minimize(
        lambda s: -side * quantity(at(s)) / size,
        start,
        method="SLSQP",
        constraints=inside,
        tol=1e-11,
    )
    return quantity(at(found.x))


def gev_at(p, **values):
    loc, scale, shape = local(p, values)
    return stats.genextreme(-shape, loc, scale)


@pytest.mark.parametrize("parts", [("factor",), ("loc", "shape")])
def test_limits_are_the_extremes_of_the_likelihood_region(parts):
    x, life = floods(0.25, seed=2), np.linspace(1, 1.5, 12)
    fit = fit_covariates(x, **{part: {"g": WARMING} for part in parts})
    found = fit.attribution(230, {"g": 1.2}, {"g": 0.4}, method="profile")

    def for_life(p):
        dist = gev_at(p, g=life)
        return optimize.brentq(lambda z: dist.logcdf(z).sum() - np.log(0.8), 150, 5000)

    changes = found.intensity_change_lower, found.intensity_change, found.intensity_change_upper
    cases = [
        (fit.interval(50, {"g": 1.2}, method="profile"), lambda p: gev_at(p, g=1.2).isf(0.02)),
        (fit.design_life_level(0.2, {"g": life}, method="profile"), for_life),
        (
            # The arctangent keeps the search finite where it steps past a bound.
            np.arctan(np.array(changes) / 100),
            lambda p: np.arctan(2.3 - gev_at(p, g=0.4).isf(gev_at(p, g=1.2).sf(230)) / 100),
        ),
        (
            np.log(
                [
                    found.probability_ratio_lower,
                    found.probability_ratio,
                    found.probability_ratio_upper,
                ]
            ),
            lambda p: gev_at(p, g=1.2).logsf(230) - gev_at(p, g=0.4).logsf(230),
        ),
    ]
    for (lower, estimate, upper), quantity in cases:
        assert estimate == pytest.approx(quantity(fit.params), rel=1e-9)
        for side, limit in ((-1, lower), (1, upper)):
            exact = searched_limit(fit, lambda p: log_likelihood("gev", x, p), quantity, side)
            assert limit == pytest.approx(exact, rel=2e-5)


def test_an_event_beyond_the_old_bound_has_an_infinite_ratio_and_a_finite_lower_limit():
    x = hc.distribution("gev", loc=30 + 3 * WARMING, scale=2, shape=-0.3).rvs(rng=0)
    fit = fit_covariates(x, loc={"g": WARMING})
    event = fit.at({"g": 0}).support()[1] + 0.3
    with pytest.warns(hc.CautionWarning, match="UNSET_LIMIT"):
        found = fit.attribution(event, {"g": 1.2}, {"g": 0}, method="profile")
    assert found.probability_ratio == found.probability_ratio_upper == np.inf
    # At the limit, the likeliest parameters just make the old climate reach that far.
    ratio = found.probability_ratio_lower
    reach = searched_limit(
        fit,
        lambda p: log_likelihood("gev", x, p),
        lambda p: gev_at(p, g=0).isf(gev_at(p, g=1.2).sf(event) / ratio),
        1,
    )
    assert reach == pytest.approx(event, rel=1e-6)
    turned = fit.attribution(event, {"g": 0}, {"g": 1.2}, method="profile")
    assert (turned.probability_ratio, turned.probability_ratio_lower) == (0, 0)
    with pytest.raises(hc.FitError, match="both climates"):
        fit.attribution(99, {"g": 1.2}, {"g": 0})


def test_the_lower_tail_mirrors_the_upper():
    x = np.log(floods())
    high, low = (fit_covariates(each, "glo", loc={"g": WARMING}) for each in (x, -x))
    climates, options = ({"g": 1.2}, {"g": 0}), {"method": "profile"}
    hot, cold = high.attribution(5.4, *climates), low.attribution(-5.4, *climates, tail="lower")
    assert cold.probability_ratio_lower == pytest.approx(hot.probability_ratio_lower, rel=1e-4)
    assert cold.intensity_change_lower == pytest.approx(-hot.intensity_change_upper, rel=1e-5)
    mirrored = low.design_life_level(0.1, {"g": WARMING[:9]}, tail="lower", **options)
    upright = high.design_life_level(0.1, {"g": WARMING[:9]}, **options)
    assert_allclose(tuple(mirrored)[::-1], -np.array(tuple(upright)), 1e-6)


def test_the_bootstrap_is_that_of_a_plain_loop():
    x = floods(count=3)
    x[:20, 1] = np.nan
    climates = {"g": 1.2}, {"g": 0}
    found = fit_covariates(x, factor={"g": WARMING}).attribution(200, *climates, method="bootstrap")
    rows = np.random.default_rng(5).integers(20, 90, (70, 2000))
    again = fit_covariates(x[rows, 1], factor={"g": WARMING[rows]}, errors="ignore")
    changes = 100 * np.expm1(1.2 * again.params["factor_g"])
    limits = found.percent_change_lower[1], found.percent_change_upper[1]
    assert_allclose(np.mean(changes[:, None] < limits, axis=0), [0.025, 0.975], atol=0.015)
    alone = fit_covariates(x[:19:-1, 1], factor={"g": WARMING[:19:-1]})
    assert (
        hc.Caution.NOT_CALIBRATED in alone.attribution(200, *climates, method="bootstrap").cautions
    )


def test_a_series_has_the_same_limits_in_any_batch():
    x, life = floods(count=11), {"g": [1.2, 1.3, 1.4]}
    batch, alone = (fit_covariates(each, factor={"g": WARMING}) for each in (x, x[:, 9]))
    assert batch.design_life_level(0.1, life).upper[9] == alone.design_life_level(0.1, life).upper
    ratios = (
        each.attribution(200, {"g": 1}, {"g": 0}).probability_ratio_upper for each in (batch, alone)
    )
    assert next(ratios)[9] == next(ratios)


def test_the_design_life_of_peaks_counts_them_by_their_rate():
    x = 50 + hc.distribution("gpd", loc=0, scale=10 + 5 * WARMING, shape=0.1).rvs(rng=0)
    fit = fit_covariates(x, "gpd", log_scale={"g": WARMING}, threshold=50, rate=3)
    lower, level, upper = fit.design_life_level(0.2, {"g": np.full(10, 1.0)})
    period = -10 / np.log(0.8)
    assert level == pytest.approx(fit.return_level(period, {"g": 1.0}), rel=1e-10)
    assert (lower, upper) == pytest.approx(tuple(fit.interval(period, {"g": 1.0}))[::2], rel=2e-3)
    assert fit.risk(level, {"g": np.full(10, 1.0)}) == pytest.approx(0.2)


DAYS = np.arange("1980-01-01", "2020-01-01", dtype="M8[D]")
TREND = np.linspace(0, 1, DAYS.size)
RAIN = hc.distribution("gpd", loc=0, scale=6 + 2 * TREND, shape=0.08).rvs(rng=0)


@pytest.mark.parametrize("parts", [(), ("loc", "log_scale"), ("factor", "shape")])
def test_a_point_process_is_the_maximum_of_its_likelihood(parts):
    x = np.where(TREND % 0.3 < 0.05, np.nan, RAIN)
    fit = point_process(x, DAYS, 35, **{part: {"t": TREND} for part in parts})

    def loglik(p):
        loc, scale, shape = local(p, {"t": TREND[~np.isnan(x)]})
        values = x[~np.isnan(x)]
        rates = (1 + shape * (35 - loc) / scale) ** (-1 / shape)
        terms = -np.log(scale) - (1 + 1 / shape) * np.log1p(
            shape * (np.maximum(values, 35) - loc) / scale
        )
        return terms[values > 35].sum() - rates.sum() / 365.25

    assert_is_the_maximum(fit, loglik)
    assert (fit.n, fit.family, fit.cautions) == (np.sum(x > 35), "gev", 0)
    assert fit.test().statistic == pytest.approx(
        2 * (fit.loglik - point_process(x, DAYS, 35).loglik), abs=1e-7
    )
    assert stats.kstest(fit.residuals()[x > 35], "expon").pvalue > 0.05


def test_a_point_process_of_clusters_is_flagged_or_declustered():
    flow = np.convolve(RAIN, 0.8 ** np.arange(30))[: DAYS.size]
    assert hc.Caution.CLUSTERED in point_process(flow, DAYS, 75).cautions
    shuffled = pd.Series(flow, DAYS).sample(frac=1, random_state=0)
    fit = point_process(shuffled, threshold=75, run=5)
    peaks = hc.fit(hc.frequency.peaks_over_threshold(flow, DAYS, 75, run=5), "gpd", "mle")
    assert (fit.n, fit.cautions) == (peaks.n, 0)
    period = hc.frequency.partial_duration_return_period(100)
    assert fit.return_level(100) == pytest.approx(peaks.return_level(period), rel=1e-7)
    with pytest.raises(TypeError, match="rate="):
        point_process(flow, threshold=75)


def test_residuals_are_standard_and_their_test_has_size_and_power():
    x = floods(count=400)
    fit = fit_covariates(x, factor={"g": WARMING})
    own = gev_at({name: each[0] for name, each in fit.params.items()}, g=WARMING)
    assert_allclose(fit.residuals()[:, 0], -np.log(-own.logcdf(x[:, 0])), 1e-9, 1e-12)
    rejected = hc.significance.goodness_of_fit(fit, resamples=199).pvalue <= 0.05
    assert 0.02 < rejected.mean() < 0.085
    wrong = fit_covariates(floods(0.5, count=40), "gumbel", factor={"g": WARMING})
    assert np.mean(hc.significance.goodness_of_fit(wrong, resamples=199).pvalue <= 0.05) > 0.9


@pytest.mark.parametrize(
    ("family", "part", "message"),
    [
        ("gumbel", "shape", "no shape"),
        ("lognormal", "factor", "already"),
        ("gpd", "factor", "threshold"),
    ],
)
def test_parts_that_a_family_lacks_are_refused(family, part, message):
    with pytest.raises(ValueError, match=message):
        fit_covariates(floods(), family, **{part: {"g": WARMING}})


def test_a_zero_under_a_logarithm_is_a_status():
    x = floods(count=2)
    x[3, 1] = 0
    fit = fit_covariates(x, "logpearson3", loc={"g": WARMING}, errors="ignore")
    assert_array_equal(fit.status, [0, hc.Status.OUT_OF_SUPPORT])
    assert np.isnan(fit.design_life_level(0.1, {"g": [1, 1.1]}).upper).tolist() == [False, True]


@pytest.fixture(scope="module")
def reference(shared_data):
    return json.loads((shared_data / "reference/nonstationary.json").read_text())


def assert_limits(found, expected):
    lower, upper = expected["profile95"]
    assert tuple(found) == pytest.approx((lower, expected["estimate"], upper), rel=1e-6)


@pytest.mark.parametrize("key", ["loc_t", "loc_t_soi", "loc_t_scale_t", "loc_t_shape_t"])
def test_fremantle(shared_data, reference, key):
    path, case = shared_data / reference["fremantle"]["data"], reference["fremantle"][key]
    year, x, soi = np.loadtxt(path, delimiter=",", skiprows=1).T
    columns = {"t": year - 1896, "soi": soi}
    parts = {
        part: {name: each for name, each in columns.items() if f"{part}_{name}" in case["estimate"]}
        for part in ("loc", "log_scale", "shape")
    }
    fit = fit_covariates(x, **parts)
    assert fit.params == pytest.approx(case["estimate"], rel=1e-6)
    assert fit.stderr == pytest.approx(case["se"], rel=1e-4)
    assert fit.loglik == pytest.approx(-case["nllh"], abs=1e-8)
    for each in case["level_100"]:
        at = {name: each[name] for name in columns if name in each}
        assert_limits(fit.interval(100, at, method="profile"), each)
    life = {"t": np.arange(94, 144)}
    for each in case.get("design_life", ()):
        assert_limits(fit.design_life_level(each["risk"], life, method="profile"), each)
        once = fit.design_life_level(1, life, expected=True).estimate
        assert once == pytest.approx(case["one_expected_exceedance_level"], rel=1e-6)
        assert fit.risk(2.0, life) == pytest.approx(case["risk_of_2.0"], rel=1e-6)
        assert fit.return_level(100, life).max() == pytest.approx(case["minimax_level_0.01"], 1e-6)


def test_the_point_process_of_daily_rain(shared_data, reference):
    cases = reference["point_process"]
    rain = pd.read_csv(shared_data / cases["data"]).iloc[:, -1].to_numpy()
    for key, loc in (("stationary", None), ("loc_t", {"t": np.arange(1, rain.size + 1) / 365})):
        fit = point_process(rain, threshold=30, rate=365, loc=loc)
        params = dict(fit.params)
        params["scale"] = np.exp(params.pop("log_scale"))
        assert params == pytest.approx(cases[key]["estimate"], rel=1e-6)
        assert fit.loglik == pytest.approx(-cases[key]["nllh"], abs=1e-8)
        if loc is None:
            assert fit.return_level(100) == pytest.approx(
                cases[key]["level_100_annual_maximum"], 1e-6
            )


@pytest.mark.parametrize(
    ("key", "part"), [("oxford_txx_shift", "loc"), ("houston_rx1day_scale", "factor")]
)
def test_attributions(reference, key, part):
    case = reference["attribution"][key]
    fit = fit_covariates(case["values"], **{part: {"g": case["gmst"]}})
    climates = {"g": case["gmst_factual"]}, {"g": case["gmst_counterfactual"]}
    found = fit.attribution(case["event"], *climates, method="profile")
    assert fit.loglik == pytest.approx(-case["nllh"], abs=1e-8)
    pairs = {
        "probability_ratio": found.probability_ratio,
        "intensity_change": found.intensity_change,
        "intensity_change_percent": found.percent_change,
        "return_period_factual": found.return_period,
        "return_period_counterfactual": found.return_period_against,
        "intensity_change_profile95": [found.intensity_change_lower, found.intensity_change_upper],
        "intensity_change_percent_profile95": [
            found.percent_change_lower,
            found.percent_change_upper,
        ],
    }
    for name in pairs.keys() & case.keys():
        assert pairs[name] == pytest.approx(case[name], rel=1e-6), name
