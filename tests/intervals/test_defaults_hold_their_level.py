"""Short runs of the study's hardest rows. The margins are the targets plus the runs' own noise."""

import numpy as np
import pytest
from benchmarks.studies.levels import catalogue, fits, floods
from scipy import stats

import hydrocore as hc

pytestmark = [
    pytest.mark.slow,
    pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning"),
]
ROWS = {
    "covariates, 20": (floods.covariate_level, 20, "gev", "loc", 0.1),
    "covariates, 40": (floods.covariate_level, 40, "gev", "loc", 0.1),
    "peaks by likelihood": (fits.peaks, 15, 0.1, 2, "mle"),
    "peaks by L-moments": (fits.peaks, 15, 0.1, 2, "lmoments"),
    "weibull3": (fits.level, 15, "weibull3", "lmoments", 0.1, "lower"),
    "zeros": (fits.with_zeros, 30, 0.05, "lognormal", "moments", "lower"),
    "lognormal": (fits.level, 15, "lognormal", "lmoments"),
    "historic": (fits.historic, 25, 0.1),
    "held shapes": (fits.shape_by_series, 15),
}


@pytest.mark.parametrize("name", ROWS)
def test_coverage(name):
    simulate, *settings = ROWS[name]
    trials = simulate(np.random.default_rng(0), 2500, *settings)
    tails = trials.too_low.mean(), trials.too_high.mean()
    assert 0.03 <= sum(tails) <= 0.07
    assert max(tails) <= 0.045
    assert not trials.not_calibrated.any()


@pytest.mark.parametrize(("family", "model"), [("gev", "loc"), ("gumbel", "loc+log_scale")])
def test_the_likelihood_ratio_holds_its_size(family, model):
    trials = floods.likelihood_ratio(np.random.default_rng(0), 2500, 20, family, model, 0.1)
    assert 0.03 <= trials.too_low.mean() <= 0.07


@pytest.mark.parametrize("test", ["kolmogorov_smirnov", "chi_square"])
def test_tests_of_fit_hold_their_size_at_two_figures(test):
    trials = floods.fit_test(np.random.default_rng(0), 800, 50, "gev", "two figures", test)
    assert 0.03 <= trials.too_low.mean() <= 0.07


def test_compare_picks_a_true_pearson3():
    x = stats.pearson3.rvs(1.5, 1000, 300, size=(200, 300), random_state=0)
    found = hc.frequency.compare(x, resamples=0)
    assert np.mean(found.best == "pearson3") >= 0.9
    by_fit = hc.frequency.compare(x, ["pearson3"], likelihood="fitted", resamples=0)
    assert np.isinf(by_fit.criteria["aic"]).mean() > 0.2


@pytest.mark.parametrize(
    ("family", "method", "options", "name"),
    [
        ("gev", "mle", {"shape_prior": "geophysical"}, "profile_with_prior"),
        ("kappa", "lmoments", {}, "parametric_bca"),
    ],
)
def test_limits_that_cannot_hold_their_level_say_so(discharges, family, method, options, name):
    with pytest.warns(hc.CautionWarning, match="NOT_CALIBRATED"):
        limits = hc.fit(discharges, family, method, **options).interval(100, 0.8, resamples=200)
    assert (limits.method, hc.Caution.NOT_CALIBRATED in limits.cautions) == (name, True)


def test_the_study_lists_every_interval_and_test():
    assert catalogue.missing() == []
    lacking = catalogue.missing({"Fits": fits.CASES[1:]})
    assert {"hc.trend.mann_kendall", "hc.timeseries.Arima.forecast"} <= set(lacking)
