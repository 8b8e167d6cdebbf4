import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore import Caution, CautionWarning

TWO_POPULATIONS = [
    *(89, 394, 84, 72, 128, 422, 102, 432, 80, 419, 107, 283, 68, 92, 397),
    *(77, 397, 80, 173, 396, 379, 507, 486, 392, 88, 419, 119, 105, 410, 392),
]


def told(call):
    """Return the result of a call that gives exactly one warning, and its text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = call()
    assert [each.category for each in caught] == [CautionWarning]
    return found, str(caught[0].message)


@pytest.fixture
def low_outlier(discharges):
    return np.where(discharges == discharges.min(), 30, discharges)


@pytest.fixture
def mostly_tiny(discharges):
    return np.r_[np.linspace(0.1, 3, 14), discharges[14:]]


def test_a_bound_under_observed_floods(low_outlier):
    fit = hc.fit(low_outlier, "logpearson3", "moments")
    assert fit.cautions is Caution.EXCLUDES_DATA
    assert "beyond the bound" in fit.explain()
    assert "EXCLUDES_DATA" in repr(fit)
    limits, text = told(lambda: fit.interval(1000, resamples=400))
    assert Caution.EXCLUDES_DATA in limits.cautions
    assert "EXCLUDES_DATA" in text
    told(lambda: fit.return_level(100))
    told(lambda: fit.return_period(2000))


def test_a_bound_at_the_other_end_does_not_bear(low_outlier):
    fit = hc.fit(low_outlier, "logpearson3", "moments")
    assert fit.return_level(10, "lower") > 0
    mirrored = hc.fit(-np.log(low_outlier), "pearson3", "moments")
    assert mirrored.cautions is Caution.EXCLUDES_DATA
    assert mirrored.return_level(100) < 0
    told(lambda: mirrored.return_level(100, "lower"))


def test_a_users_model_that_leaves_out_a_value(low_outlier):
    fit = hc.fit_custom(low_outlier, stats.uniform, "moments")
    assert fit.cautions is Caution.EXCLUDES_DATA
    assert "beyond the bound" in fit.explain()
    told(lambda: fit.return_level(100))


def test_an_absurd_level(mostly_tiny):
    fit = hc.fit(mostly_tiny, "gev", "mle")
    assert fit.status is hc.Status.OK
    assert Caution.NO_MEAN | Caution.FAR_BEYOND_DATA in fit.cautions
    level, text = told(lambda: fit.return_level(100))
    assert level > 1000 * mostly_tiny.max()
    assert "no mean" in text


@pytest.mark.parametrize(
    ("family", "method", "options"),
    [
        ("gev", "mle", {}),
        ("gev", "lmoments", {"trim": (0, 2)}),
        ("gpd", "mle", {"fixed": {"loc": 0}}),
        ("glo", "least_squares", {}),
        ("gno", "mle", {}),
        ("lognormal", "mle", {"fixed": {"sigma": 4}}),
        ("logpearson3", "moments", {}),
        ("gamma", "mle", {"fixed": {"scale": 1e6}}),
        ("kappa", "mle", {}),
    ],
)
def test_heavy_tails_are_flagged_as_they_are_defined(family, method, options):
    rng = np.random.default_rng(0)
    x = np.exp(rng.gumbel(size=(14, 120)) * rng.uniform(0.3, 2.5, 120))
    x = np.minimum(x, np.quantile(x, 0.8, axis=0) * rng.uniform(1, 30, x.shape))
    fit = hc.fit(x, family, method, errors="ignore", **options)
    far = fit.dist.isf(0.01) > x.max(axis=0) + 10 * np.ptp(x, axis=0)
    no_mean = fit.ok & ~np.isfinite(fit.dist.mean())
    assert (far | no_mean).any()
    assert_array_equal(fit.cautions & Caution.FAR_BEYOND_DATA > 0, far)
    assert_array_equal(fit.cautions & Caution.NO_MEAN > 0, no_mean)


def test_a_level_far_beyond_the_data_depends_on_the_period(discharges):
    fit = hc.fit(discharges, "gev", "mle")
    assert fit.cautions == 0
    assert fit.return_level(1000) < 11 * discharges.max()
    assert "FAR_BEYOND_DATA" in told(lambda: fit.return_level([10, 1e9]))[1]


def test_the_higher_of_two_maxima_is_taken_and_flagged():
    fit = hc.fit(TWO_POPULATIONS, "gev", "mle")
    assert (fit.loglik, fit.params["shape"]) == pytest.approx((-191.63, 1.18), abs=0.005)
    assert Caution.SECOND_MAXIMUM in fit.cautions


def test_ties_at_the_bound_make_a_rival():
    x = np.r_[[500.0] * 9, np.round(stats.gumbel_r.rvs(1200, 300, 36, random_state=0), -2)]
    fit = hc.fit(x, "gev", "mle")
    spike = stats.genextreme.logpdf(x, -5, 500, 1e-12).sum()
    assert spike > fit.loglik
    assert Caution.SECOND_MAXIMUM in fit.cautions


def test_a_likelihood_that_is_higher_at_the_end_of_the_range():
    x = stats.pearson3.rvs(1.3, size=(25, 300), random_state=0)
    fit = hc.fit(x, "pearson3", "mle", errors="ignore")
    at_end = stats.expon.logpdf(x, x.min(axis=0), x.mean(axis=0) - x.min(axis=0)).sum(axis=0)
    beaten = at_end > fit.loglik
    assert beaten.sum() > 5
    assert (fit.cautions[beaten] & Caution.SECOND_MAXIMUM).all()


@pytest.mark.parametrize("method", ["lmoments", "mle", "moments"])
def test_ordinary_samples_seldom_have_any(method):
    x = stats.genextreme.rvs(-0.1, 1000, 300, size=(45, 3000), random_state=1)
    fit = hc.fit(x, "gev", method)
    limits = fit.interval(100, errors="ignore")
    assert np.mean(fit.cautions | limits.cautions != 0) < 0.02


def test_limits_that_the_record_does_not_set():
    x = 10 ** stats.norm.rvs(3, 0.3, size=(15, 400), random_state=0)
    limits = hc.fit(x, "logpearson3", "moments").interval(100, errors="ignore")
    remote = limits.upper > x.max(axis=0) + 100 * np.ptp(x, axis=0)
    assert (limits.upper > 1000 * x.max(axis=0)).sum() > 20
    assert_array_equal(limits.cautions & Caution.UNSET_LIMIT > 0, remote)


def test_a_limit_at_the_end_of_a_shapes_range():
    fit = hc.fit(stats.pearson3.rvs(1.2, size=30, random_state=3), "pearson3", "mle")
    limits = fit.interval(parameter="skew", errors="ignore")
    assert limits.upper == 2
    assert Caution.UNSET_LIMIT in limits.cautions


def test_a_river_that_is_mostly_dry():
    fit = hc.frequency.bulletin17c(np.r_[np.zeros(36), 674, 510, 868, 1128])
    levels, text = told(lambda: fit.return_level([2, 10, 100]))
    assert levels[:2].tolist() == [0, 0]
    assert "CENSORED_LEVEL" in text
    assert fit.return_level(100) == levels[2] > 1128


def test_levels_among_low_outliers(discharges):
    fit = hc.frequency.bulletin17c(np.r_[0, 5, 9, 15, discharges])
    assert fit.return_level(2) > fit.low_outlier_threshold
    assert told(lambda: fit.return_level(1.05))[0] < fit.low_outlier_threshold
    assert Caution.CENSORED_LEVEL in told(lambda: fit.interval([1.05, 10]))[0].cautions


@pytest.mark.parametrize("low", [None, 0])
@pytest.mark.parametrize("n", [40, 400])
def test_levels_under_a_detection_limit(low, n):
    x = stats.lognorm.rvs(1, size=n, random_state=0)
    fit = hc.fit(np.where(x < 0.6, np.nan, x), "lognormal", "mle", censored=(low, 0.6))
    assert fit.return_level(2, "lower") > 0.6
    assert "CENSORED_LEVEL" in told(lambda: fit.return_level(10, "lower"))[1]
    told(lambda: fit.return_period(0.3, "lower"))


def test_years_under_a_historic_threshold_do_not_censor_the_gauged_range(discharges):
    fit = hc.fit(np.r_[discharges, 5200, [np.nan] * 99], "gev", "mle", censored=(None, 4500))
    assert fit.interval([2, 100]).cautions == 0


def test_a_low_flow_in_the_zero_part(discharges):
    fit = hc.fit(np.r_[discharges, np.zeros(9)], "gamma", zeros="mass")
    assert fit.return_level(4, "lower") > 0
    assert told(lambda: fit.return_level(10, "lower"))[0] == 0


def test_a_negative_level_of_a_positive_record(discharges):
    level, text = told(lambda: hc.fit(discharges, "normal").return_level(100, "lower"))
    assert level < 0
    assert "BELOW_ZERO" in text
    assert hc.fit(discharges - 1000, "normal").return_level(100, "lower") < 0


def test_covariates_far_outside_their_range(discharges):
    fit = hc.frequency.fit_covariates(discharges, loc={"year": 1950 + np.arange(36)})
    assert fit.interval(100, {"year": [1940, 2000]}).cautions == 0
    for call in (fit.return_level, fit.interval, lambda _, at: fit.at(at)):
        assert "EXTRAPOLATION" in told(lambda call=call: call(100, {"year": [1960, 2100]}))[1]


def test_a_covariate_fit_with_no_mean(mostly_tiny):
    fit = hc.frequency.fit_covariates(mostly_tiny, log_scale={"u": np.arange(36) % 2})
    assert fit.params["shape"] > 1
    assert "no mean" in fit.explain()
    assert "NO_MEAN" in repr(fit)


@pytest.fixture
def network(discharges, mostly_tiny):
    columns = {"sound": discharges, "odd": mostly_tiny, "flat": np.ones(36), "also": mostly_tiny}
    return xr.DataArray(pd.DataFrame(columns), dims=("time", "site"))


def test_a_batch_gives_one_warning_with_counts(network):
    fit = hc.fit(network, "gev", "mle", errors="ignore")
    assert (fit.cautions != 0).values.tolist() == [False, True, False, True]
    assert "cautions for 2" in repr(fit)
    assert "for 2 of 4 series" in told(lambda: fit.return_level([10, 100]))[1]
    assert fit.select("odd").cautions == fit.cautions.sel(site="odd")
    assert fit.explain("sound") == "nothing is wrong"
    assert "no mean" in fit.explain("odd")


def test_a_lazy_batch_gives_one_warning(network):
    levels = hc.fit(network.chunk(site=1), "gev", "mle", errors="ignore").return_level(100)
    told(levels.compute)


def test_cautions_are_saved_as_a_flag_mask(network, tmp_path):
    fit = hc.fit(network, "gev", "mle", errors="ignore")
    fit.to_dataset().to_netcdf(tmp_path / "fit.nc")
    saved = xr.load_dataset(tmp_path / "fit.nc").cautions
    masks = dict(zip(saved.flag_meanings.split(), saved.flag_masks, strict=True))
    assert (saved & masks["no_mean"] > 0).values.tolist() == [False, True, False, True]
    again = hc.load(tmp_path / "fit.nc")
    assert_array_equal(again.cautions, fit.to_frame()["cautions"])
    assert_allclose(told(lambda: again.return_level(100))[0], fit.dist.return_level(100))


def test_a_result_with_nothing_to_question_has_none(network):
    assert hc.describe(network, errors="ignore").cautions.values.tolist() == [0] * 4


def test_a_formula_keeps_its_negative_limit_and_flags_it(discharges):
    fit = hc.fit(discharges, "normal", "moments")
    limits = told(lambda: fit.interval(20, tail="lower", method="frequency_factor"))[0]
    assert limits.lower < 0
    assert Caution.BELOW_ZERO in limits.cautions


def test_a_negative_growth_factor(discharges):
    curve = hc.regional.growth_curve(discharges.reshape(18, 2), "normal")
    assert (told(lambda: curve.site_levels(1.01))[0] < 0).all()


def test_a_period_under_the_threshold(discharges):
    fit = hc.fit(discharges, "gpd", fixed={"loc": 300}, rate=2)
    assert np.isnan(told(lambda: fit.return_period(200))[0])


def test_no_flow_of_a_mostly_dry_river_comes_more_often_than_any_flow(discharges):
    fit = hc.frequency.bulletin17c(np.r_[np.zeros(21), discharges[:20]])
    assert told(lambda: fit.return_period(1))[0] == pytest.approx(41 / 20)


def test_a_field_of_tests_that_miss_their_size():
    x = np.random.default_rng(0).normal(size=(30, 9))
    tests = hc.trend.mann_kendall(x, correction="trend_free", errors="ignore")
    assert "9 NOT_CALIBRATED" in told(lambda: hc.trend.field_significance(tests))[1]


def test_prewhitening_across_many_gaps():
    x = hc.timeseries.arma(ar=[0.5]).simulate(300, rng=0)
    assert hc.trend.mann_kendall(x, correction="prewhiten").cautions == 0
    x[::5] = np.nan
    told(lambda: hc.trend.mann_kendall(x, correction="prewhiten"))


def test_a_comparison_says_which_likelihood_has_no_maximum(mostly_tiny):
    table = repr(hc.frequency.compare(mostly_tiny, ["gumbel", "pearson3"], resamples=0))
    assert "no maximum for pearson3;" in table
