import json
import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import hydrocore as hc
from hydrocore.frequency import fit_covariates

YEAR = np.arange(45.0)
TRENDING = stats.genextreme.rvs(-0.1, 100 + YEAR, 20, random_state=1)
CUT_OFF = stats.chi2.isf(0.05, 1)


@pytest.fixture(scope="module")
def reference(shared_data):
    return json.loads((shared_data / "reference" / "nonstationary.json").read_text())


@pytest.mark.parametrize(
    ("key", "of_loc", "of_scale"),
    [("loc_t", ["t"], []), ("loc_t_soi", ["t", "soi"], []), ("loc_t_scale_t", ["t"], ["t"])],
)
def test_fremantles_profile_limits(shared_data, reference, key, of_loc, of_scale):
    path = shared_data / reference["fremantle"]["data"]
    year, x, soi = np.loadtxt(path, delimiter=",", skiprows=1).T
    columns, levels = {"t": year - 1896, "soi": soi}, reference["fremantle"][key]["level_100"]
    fit = fit_covariates(
        x, loc={k: columns[k] for k in of_loc}, log_scale={k: columns[k] for k in of_scale}
    )
    limits = fit.interval(100, {k: [each[k] for each in levels] for k in of_loc}, method="profile")
    assert_allclose(np.c_[limits.lower, limits.upper], [e["profile95"] for e in levels], 1e-6)


def test_the_rain_of_south_west_england_with_its_rate(shared_data, reference):
    case = reference["gpd_with_rate"]
    rain = np.loadtxt(shared_data / case["data"], delimiter=",", skiprows=1, ndmin=2)[:, -1]
    fit = hc.fit(rain[rain > 30], "gpd", "mle", fixed={"loc": 30}, rate=365 * np.mean(rain > 30))
    # The reference counts days, a binomial, and we count peaks, a Poisson.
    for method, key, rtol in (
        ("profile", "rate_known", 1e-6),
        ("profile_with_rate", "with_rate", 2e-4),
    ):
        limits = fit.interval([1, 10, 100], method=method)
        expected = [each[f"profile95_{key}"] for each in case["levels"]]
        assert_allclose(np.c_[limits.lower, limits.upper], expected, rtol)


def highest(loglik, start):
    options = {"xatol": 1e-7, "fatol": 1e-9, "maxfev": 4000}
    return -optimize.minimize(
        lambda p: -loglik(*p), start, method="Nelder-Mead", options=options
    ).fun


@pytest.mark.slow
def test_the_deviance_at_a_covariate_limit():
    fit = fit_covariates(TRENDING, loc={"year": YEAR})
    limits, p = fit.interval(50, {"year": 50}, method="profile"), fit.params

    def loglik(level, slope, log_scale, shape):
        scale = np.exp(log_scale)
        loc = level - scale * ((-np.log(0.98)) ** -shape - 1) / shape + slope * (YEAR - 50)
        return stats.genextreme.logpdf(TRENDING, -shape, loc, scale).sum()

    for level in (limits.lower, limits.upper):
        best = highest(lambda *rest, z=level: loglik(z, *rest), [p["loc_year"], 3.5, 0.1])
        assert 2 * (fit.loglik - best) == pytest.approx(CUT_OFF, abs=1e-4)


@pytest.mark.slow
def test_the_deviance_at_a_limit_with_the_rate():
    x = stats.genpareto.rvs(0.2, 10, 5, size=30, random_state=0)
    fit = hc.fit(x, "gpd", "mle", fixed={"loc": 10}, rate=1.5)
    limits = fit.interval(2, method="profile_with_rate")

    def loglik(level, rate, shape):
        scale = (level - 10) * shape / ((2 * rate) ** shape - 1)
        return stats.genpareto.logpdf(x, shape, 10, scale).sum() + stats.poisson.logpmf(
            30, 20 * rate
        )

    top = fit.loglik + stats.poisson.logpmf(30, 30)
    for level in (limits.lower, limits.upper):
        best = highest(lambda *rest, z=level: loglik(z, *rest), [1.5, 0.2])
        assert 2 * (top - best) == pytest.approx(CUT_OFF, abs=1e-4)


@pytest.mark.parametrize("method", ["lmoments", "mle"])
def test_too_few_peaks_leave_the_lower_limit_at_the_threshold(method):
    x = stats.genpareto.rvs(0.2, 10, 5, size=20, random_state=0)
    with pytest.warns(hc.CautionWarning, match="UNSET_LIMIT"):
        limits = hc.fit(x, "gpd", method, fixed={"loc": 10}, rate=0.6).interval(2)
    assert limits.lower == pytest.approx(10)
    assert limits.method.endswith("_with_rate")


def test_a_threshold_that_moves_carries_the_limits():
    excess = stats.genpareto.rvs(0.1, 0, 5, size=45, random_state=0)
    moving = fit_covariates(
        30 + 0.1 * YEAR + excess,
        "gpd",
        loc={"year": YEAR},
        threshold={"loc": 30, "loc_year": 0.1},
        rate=3,
    ).interval([10, 50], {"year": [0, 40]})
    still = hc.fit(excess, "gpd", "mle", fixed={"loc": 0}, rate=3).interval([10, 50])
    for found, expected in zip(moving, still, strict=True):
        assert_allclose(found, expected[:, None] + [30, 34], 1e-5)


@pytest.mark.parametrize("n", [45, 300])
def test_covariate_limits_do_not_depend_on_the_batch(n):
    year = np.arange(n)
    x = stats.genextreme.rvs(-0.1, 100 + year[:, None] / 9, 20, size=(n, 5), random_state=0)
    x[:7, 1] = np.nan
    at, options = {"year": [5, n]}, {"loc": {"year": year}, "log_scale": {"year": year}}
    together = fit_covariates(x, **options).interval([10, 100], at)
    alone = fit_covariates(x[:, 1], **options).interval(100, {"year": n})
    assert (together.lower[1, 1, 1], together.upper[1, 1, 1]) == (alone.lower, alone.upper)


def test_covariate_limits_need_their_data():
    fit, at = fit_covariates(TRENDING, loc={"year": YEAR}), {"year": 50}
    assert hc.load(fit.to_dataset(data=True)).interval(50, at).upper == fit.interval(50, at).upper
    with pytest.raises(ValueError, match=r'data=True.*method="delta"'):
        hc.load(fit.to_dataset()).interval(50, at)


def test_a_changed_covariate_is_noticed():
    x = np.tile(TRENDING[:, None], 3000)
    fit = fit_covariates(x, "gumbel", loc={"year": (year := YEAR.copy())})
    year[:9] = 30
    with pytest.raises(RuntimeError, match="changed"):
        fit.interval(50, {"year": 40})


@pytest.mark.parametrize("method", ["lmoments", "moments"])
def test_a_weibull3_has_the_limits_of_the_mirrored_gev(method):
    x = stats.weibull_min.rvs(2.5, 100, 50, size=30, random_state=0)
    fit, mirrored = hc.fit(x, "weibull3", method), hc.fit(-x, "gev", method)
    assert_allclose(
        tuple(fit.interval(10, tail="lower")), -np.array([*mirrored.interval(10)])[::-1]
    )
    shape = mirrored.interval(parameter="shape")
    assert fit.interval(parameter="shape", errors="ignore").lower == pytest.approx(
        -1 / shape.lower, 1e-3
    )


def test_the_share_of_zeros_has_jeffreys_limits():
    x = np.r_[stats.gamma.rvs(3, size=33, random_state=0), np.zeros(7)]
    limits = hc.fit(x, "gamma", zeros="mass").interval(parameter="p_zero")
    assert_allclose((limits.lower, limits.upper), stats.beta.ppf([0.025, 0.975], 7.5, 33.5))


def test_limits_of_a_positive_quantity_are_not_negative():
    x = stats.weibull_min.rvs(2, 0, 50, size=(15, 200), random_state=0)
    fit = hc.fit(x, "weibull3", errors="ignore")
    uncut = fit.interval(10, tail="lower", nonnegative=False, errors="ignore")
    cut = fit.interval(10, tail="lower", errors="ignore")
    assert np.mean(uncut.lower < 0) > 0.1
    assert_array_equal(cut.lower, np.maximum(uncut.lower, 0))
    assert_array_equal(cut.cautions & hc.Caution.BELOW_ZERO > 0, uncut.lower < 0)
    assert not (uncut.cautions & hc.Caution.BELOW_ZERO).any()
    signed = hc.fit(x - 60, "weibull3", errors="ignore").interval(10, tail="lower", errors="ignore")
    assert_allclose(signed.lower, uncut.lower - 60, 1e-6)


def test_a_level_near_1_gets_enough_samples_or_is_named(discharges):
    fit = hc.fit(discharges, "gumbel")
    assert fit.interval(100, 0.9999).upper > fit.interval(100, 0.999).upper
    with pytest.raises(ValueError, match=r"level of 0\.999999 is too near 1"):
        fit.interval(100, 0.999999)


def test_no_periods_are_named_as_the_fault(discharges):
    for fit in (hc.fit(discharges, "gev"), hc.frequency.bulletin17c(discharges)):
        with pytest.raises(ValueError, match="return_period is empty"):
            fit.interval([])


@pytest.mark.python_only
def test_a_large_pivot_is_counted_and_not_kept(discharges, monkeypatch):
    fit, samples = hc.fit(discharges[:12], "glo"), 12_000
    tracemalloc.start()
    fit.interval(10, resamples=samples, errors="ignore")
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept < 1e6 < peak
    monkeypatch.setattr("hydrocore._base.limits._memory", lambda: peak)
    with pytest.raises(MemoryError, match="resamples"):
        fit.interval(10, resamples=samples)
