import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from support.families import FAMILIES, typical
from support.pairs import PAIRS, required

BOOTSTRAPS = ["parametric_bca", "parametric_percentile", "resample_bca", "resample_percentile"]


@pytest.mark.parametrize(
    ("family", "method", "n"),
    [
        ("gumbel", "lmoments", 30),
        ("gumbel", "mle", 30),
        ("gev", "lmoments", 30),
        ("gev", "mle", 50),
        ("logpearson3", "moments", 30),
        ("weibull", "mle", 30),
    ],
)
@pytest.mark.slow
def test_the_default_interval_covers_the_100_year_level(family, method, n):
    dist = typical(family)
    lower, _, upper = hc.fit(dist.rvs((n, 3000), rng=0), family, method, errors="ignore").interval(
        100, errors="ignore"
    )
    assert 0.93 < np.mean((lower < dist.isf(0.01)) & (dist.isf(0.01) < upper)) < 0.97


@pytest.mark.parametrize("name", ["loc", "scale", "shape"])
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_the_pivot_covers_the_parameters(name):
    lower, _, upper = hc.fit(typical("gev").rvs((30, 3000), rng=1), "gev").interval(
        parameter=name, level=0.9
    )
    assert (
        0.88
        < np.mean((lower < FAMILIES["gev"].typical[name]) & (FAMILIES["gev"].typical[name] < upper))
        < 0.92
    )


def test_the_normal_pivot_is_the_noncentral_t():
    x = typical("normal").rvs(20, rng=0)
    lower, _, upper = hc.fit(x, "normal", "moments").interval(100, resamples=200_000)
    factors = stats.nct.ppf([0.025, 0.975], 19, stats.norm.isf(0.01) * np.sqrt(20)) / np.sqrt(20)
    assert_allclose((np.array([lower, upper]) - x.mean()) / x.std(ddof=1), factors, 4e-3)


@pytest.mark.parametrize(
    ("ours", "theirs"), [("resample_percentile", "percentile"), ("resample_bca", "BCa")]
)
@pytest.mark.parametrize("n", [36, 300])
def test_resampling_agrees_with_scipy(discharges, ours, theirs, n):
    x = discharges if n == 36 else typical("gev").rvs(n, rng=0)
    k = hc.frequency.frequency_factor(100)
    expected = stats.bootstrap(
        (x,),
        lambda v, axis: v.mean(axis) + k * v.std(axis, ddof=1),
        n_resamples=20_000,
        method=theirs,
        rng=0,
    )
    lower, _, upper = hc.fit(x, "gumbel", "moments").interval(100, method=ours, resamples=20_000)
    assert_allclose([lower, upper], expected.confidence_interval, 0, 0.1 * expected.standard_error)


@pytest.mark.parametrize("family", ["gev", "logpearson3", "gamma"])
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_the_parametric_bootstrap_agrees_with_a_plain_simulation(family):
    fit = hc.fit(typical(family).rvs(40, rng=0), family)
    levels = hc.fit(fit.dist.rvs((40, 15_000), rng=1), family).return_level(100)
    lower, _, upper = fit.interval(100, 0.9, method="parametric_percentile", resamples=30_000)
    assert_allclose([lower, upper], np.quantile(levels, [0.05, 0.95]), 0, 0.08 * levels.std())


@pytest.mark.parametrize("method", [*BOOTSTRAPS, "pivot"])
def test_a_seed_gives_the_same_limits_in_any_batch_on_any_threads(method):
    x = typical("gev").rvs((40, 19), rng=0)
    x[30:, 5], x[:, 6] = np.nan, 1
    fit, options = hc.fit(x, "gev", errors="ignore"), {"method": method, "resamples": 400, "rng": 3}
    batch = fit.interval([10, 100], workers=3, **options)
    assert_array_equal(
        hc.fit(x[:30, 5], "gev").interval([10, 100], workers=1, **options).upper, batch.upper[:, 5]
    )
    assert batch.status[6] == hc.Status.CONSTANT
    assert np.isnan(batch.lower[:, 6]).all()
    assert (fit.interval([10, 100], **options | {"rng": 4}).upper != batch.upper).all()


def test_failed_refits_are_counted_and_warned_of():
    fit = hc.fit([1, 2, 4, 5, 5.5, 7, 9, 12, 20], "gev", "mle")
    with pytest.warns(hc.FitWarning, match="simulated samples failed"):
        limits = fit.interval(100, method="parametric_percentile", resamples=2000)
    share = 1 - hc.fit(fit.dist.rvs((9, 2000), rng=0), "gev", "mle", errors="ignore").ok.mean()
    assert limits.failed / 2000 == pytest.approx(share, abs=0.03)
    assert f"failed={limits.failed} of 2000" in repr(pickle.loads(pickle.dumps(limits)))


@pytest.mark.parametrize(("family", "method"), PAIRS)
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_every_fit_has_a_default_interval(family, method):
    fit = hc.fit(typical(family).rvs(90, rng=6), family, method, **required(family, method))
    lower, estimate, upper = fit.interval(50, 0.8, resamples=40, errors="ignore")
    assert estimate == fit.return_level(50)
    assert lower <= estimate <= upper
    assert lower < upper < 3 * estimate


@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_zeros_weights_and_censoring_are_resampled_with_their_values():
    x = typical("gamma").rvs(60, rng=0)
    dry = hc.fit(np.r_[x, np.zeros(20)], "gamma", "mle", zeros="mass")
    limits = dry.interval(parameter="p_zero", method="resample_percentile", resamples=4000)
    assert_allclose(
        tuple(limits)[::2], stats.binom.ppf([0.025, 0.975], 80, 0.25) / 80, 0, 1.5 / 80
    )  # one count
    weighted = hc.fit(
        np.r_[x, 1e6], "normal", "least_squares", weights=np.r_[np.ones(60), 0]
    ).interval(10)
    assert (weighted.method, weighted.upper < 200) == ("resample_bca", True)
    censored = hc.fit(np.where(x < 40, np.nan, x), "gamma", "mle", censored=(None, 40))
    assert_allclose(
        tuple(censored.interval(10, method="resample_bca", resamples=200)),
        tuple(censored.interval(10)),
        0.08,
    )


def test_frequency_factor_standard_errors(discharges):
    fit, unit = hc.fit(discharges, "gumbel", "moments"), discharges.std(ddof=1) / 6 * 1.959964
    for method, factor in (("frequency_factor", 3.924), ("frequency_factor_textbook", 3.988)):
        lower, estimate, upper = fit.interval(100, method=method)
        assert_allclose([(upper - estimate) / unit, (estimate - lower) / unit], factor, 0, 5e-4)


@pytest.mark.parametrize("family", ["normal", "logistic", "gumbel_min", "logpearson3"])
def test_frequency_factor_errors_are_those_of_a_long_simulation(family):
    fit = hc.fit(typical(family).rvs((600, 1500), rng=0), family, "moments")
    lower, estimate, upper = np.log(tuple(fit.interval(100, method="frequency_factor")))
    assert np.mean(upper - lower) / 2 / 1.959964 == pytest.approx(estimate.std(), rel=0.06)


def test_a_method_that_does_not_apply_lists_those_that_do(discharges):
    with pytest.raises(ValueError, match=r"'parametric_bca'.*got 'profile'"):
        hc.fit(discharges, "gev").interval(100, method="profile")
    with pytest.raises(ValueError, match="no data"):
        hc.fit_moments("gumbel", mean=5, std=1).interval(100)
    with pytest.raises(ValueError, match="level must lie between"):
        hc.fit(discharges, "gev").interval(100, 95)
    given = hc.fit_moments("gumbel", mean=discharges.mean(), std=discharges.std(ddof=1), n=36)
    assert_allclose(
        tuple(given.interval(100)), tuple(hc.fit(discharges, "gumbel", "moments").interval(100))
    )


def test_progress_goes_to_standard_error_only_when_asked(capsys):
    fit = hc.fit(typical("gev").rvs((50, 400), rng=0), "gev")
    fit.interval(100)
    assert capsys.readouterr() == ("", "")
    fit.interval(100, method="resample_bca", progress=True)
    out, err = capsys.readouterr()
    assert (out, err[-5:]) == ("", "100%\n")
