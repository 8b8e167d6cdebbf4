import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import hydrocore as hc
from hydrocore.frequency import fit_covariates

YEAR = np.arange(1900.0, 2020.0)
INDEX = np.random.default_rng(9).standard_normal(120)


def changing(family, count=None, seed=0):
    params = {"loc": 100 + 0.2 * (YEAR - 1900), "scale": 20 * np.exp(0.2 * INDEX)}
    dist = hc.distribution(family, **params, **({} if family == "gumbel" else {"shape": 0.1}))
    return dist.rvs(None if count is None else (count, 120), rng=seed).T


@pytest.mark.parametrize("family", ["gev", "gumbel", "gpd"])
def test_the_fit_is_the_maximum_and_cov_its_curvature(family):
    x = changing(family)
    threshold = {"loc": 100 - 0.2 * 1900, "loc_year": 0.2} if family == "gpd" else None
    fit = fit_covariates(
        x, family, loc={"year": YEAR}, log_scale={"index": INDEX}, threshold=threshold
    )
    free = np.flatnonzero(np.diag(fit.cov))
    root = np.linalg.cholesky(fit.cov[np.ix_(free, free)])

    def loss(step):
        p = np.array(list(fit.params.values()))
        p[free] += root @ step
        peer = {
            "gev": lambda: stats.genextreme(-p[4]),
            "gpd": lambda: stats.genpareto(p[4]),
            "gumbel": stats.gumbel_r,
        }[family]()
        log_scale = p[2] + p[3] * INDEX
        return np.sum(log_scale - peer.logpdf((x - p[0] - p[1] * YEAR) / np.exp(log_scale)))

    assert fit.loglik == pytest.approx(-loss(np.zeros(free.size)), rel=1e-11)
    assert optimize.minimize(loss, np.full(free.size, 0.3)).fun > -fit.loglik - 1e-9
    steps = 1e-3 * np.eye(free.size)
    hessian = [
        [(loss(a + b) - loss(a - b) - loss(b - a) + loss(-a - b)) / 4e-6 for a in steps]
        for b in steps
    ]
    assert_allclose(hessian, np.eye(free.size), atol=1e-3)
    assert fit.likelihood_ratio.df == (1 if family == "gpd" else 2)
    assert fit.aic == pytest.approx(2 * free.size - 2 * fit.loglik)


@pytest.mark.parametrize(
    ("key", "names"), [("gev_trend", ["t"]), ("gev_soi", ["soi"]), ("gev_trend_soi", ["t", "soi"])]
)
def test_fremantle_agrees_with_r(shared_data, key, names):
    reference = json.loads((shared_data / "reference/mle.json").read_text())["fremantle"]
    year, x, soi = np.loadtxt(shared_data / reference["data"], delimiter=",", skiprows=1).T
    fit = fit_covariates(x, loc={name: {"t": year - 1896, "soi": soi}[name] for name in names})
    expected, params, stderr = reference[key]["converged"], dict(fit.params), fit.stderr
    params["scale"] = np.exp(params.pop("log_scale"))
    stderr["scale"] = params["scale"] * stderr.pop("log_scale")
    assert params == pytest.approx(expected["estimate"], rel=1e-5)
    assert stderr == pytest.approx(expected["se"], rel=1e-3)
    ratio = 2 * (reference["gev"]["converged"]["nllh"] - expected["nllh"])
    assert tuple(fit.test("chi_square")) == pytest.approx(
        (ratio, stats.chi2.sf(ratio, len(names))), rel=1e-6
    )


def test_the_likelihood_ratio_test_has_its_size():
    x = hc.distribution("gev", loc=100, scale=20, shape=0.1).rvs((120, 3000), rng=0)
    assert (
        0.04 < np.mean(fit_covariates(x, loc={"year": YEAR}).likelihood_ratio.pvalue < 0.05) < 0.07
    )


def test_levels_at_given_covariates():
    fit = pickle.loads(
        pickle.dumps(fit_covariates(changing("gumbel", 3), "gumbel", loc={"year": YEAR}))
    )
    p, years, y = fit.params, np.array([[1950], [2050]]), stats.gumbel_r.isf(0.01)
    levels = fit.return_level([10, 100], at={"year": [1950, 2050]})
    assert_allclose(levels[1], p["loc"] + p["loc_year"] * years + np.exp(p["log_scale"]) * y, 1e-12)
    gradient = np.array([1, 2050, np.exp(p["log_scale"][0]) * y])
    limits = fit.interval(100, at={"year": 2050}, method="delta")
    assert limits.upper[0] - limits.estimate[0] == pytest.approx(
        1.959964 * np.sqrt(gradient @ fit.cov[..., 0] @ gradient), rel=1e-5
    )
    with pytest.raises(ValueError, match="keys"):
        fit.at({"time": 2050})


def test_batches_gaps_and_units():
    x, year = changing("gev", 10), YEAR.copy()
    x[5:30, 4], year[50] = np.nan, np.nan
    batch, keep = fit_covariates(x, loc={"year": year}), ~np.isnan(x[:, 4] + year)
    alone = fit_covariates(x[keep, 4], loc={"year": YEAR[keep]})
    assert_array_equal([value[4] for value in batch.params.values()], list(alone.params.values()))
    assert batch.stationary.n[4] == alone.n == 94
    scaled = fit_covariates(1e-9 * x, loc={"year": 3e7 * year})
    assert_allclose(
        scaled.return_level(100, {"year": 6e10}),
        1e-9 * batch.return_level(100, {"year": 2000}),
        1e-9,
    )


def test_a_steep_trend_is_found():
    x = changing("gev") + 40 * (YEAR - 1900)
    assert fit_covariates(x, loc={"year": YEAR}).params["loc_year"] == pytest.approx(40.2, abs=0.15)


@pytest.mark.parametrize("loc", [{"a": np.ones(120)}, {"a": YEAR, "b": 2 * YEAR + 1}])
def test_a_covariate_that_says_nothing_new_is_refused(loc):
    with pytest.raises(hc.FitError, match="constant or repeats"):
        fit_covariates(changing("gev"), loc=loc)


def test_limits_whose_variances_are_beyond_float64_get_a_status():
    x = changing("gumbel", 2) * [1, 1e200]
    fit = fit_covariates(x, "gumbel", loc={"year": YEAR})
    with pytest.warns(hc.FitWarning, match="1 NO_SOLUTION"):
        limits = fit.interval(100, at={"year": 2050}, method="delta")
    assert limits.status.tolist() == [hc.Status.OK, hc.Status.NO_SOLUTION]
    assert np.isnan(limits.upper).tolist() == [False, True]


@pytest.mark.parametrize("padding", [0, 226])
def test_a_heap_of_dry_years_is_never_fitted_without_a_caution(padding):
    wet = [99.521, 85.113, 151.885, 81.14, 80.306, 97.747, 139.913, 120.583, 166.204, 101.617]
    wet += [72.986, 118.868, 79.715, 104.326, 149.598, 198.81, 86.537, 85.914, 111.353, 93.337]
    x = np.r_[np.zeros(31), np.full(padding, np.nan)]
    dry = [3, 6, 11, 13, 15, 16, 23, 24, 26, 28]
    x[dry] = [0.851, 0.032, 0.111, 0.428, 0.441, 0.32, 0.143, 0.115, 0.45, 0.51]
    x[x == 0] = [*wet, 111.853]
    assert fit_covariates(x, loc={"year": 1960.0 + np.arange(x.size)}).cautions
