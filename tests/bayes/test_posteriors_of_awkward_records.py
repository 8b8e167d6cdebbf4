import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc
from hydrocore.bayes import posterior

pytestmark = pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
GEV = hc.distribution("gev", loc=1000, scale=300, shape=0.1)


def test_each_series_gets_its_effective_draws_whatever_its_neighbours():
    x = GEV.rvs((40, 30), rng=0)
    x[12:, 3], x[5, 4] = np.nan, 1e9
    batch = posterior(x, "gev")
    assert batch.effective_draws.min() >= 1000
    assert np.median(batch.effective_draws / batch.draws) > 0.65
    alone = posterior(x[11::-1, 3], "gev")
    assert_array_equal(tuple(alone.interval(100)), np.array(tuple(batch.interval(100)))[:, 3])
    assert posterior(x[:, 0], "gev", draws=10_000).effective_draws >= 5000


@pytest.mark.parametrize("factor", [1e-9, 1e9])
def test_units_do_not_matter(discharges, factor):
    usual = posterior(discharges, "gev").predictive_level(100)
    assert_allclose(
        posterior(factor * discharges, "gev").predictive_level(100), factor * usual, 1e-4
    )


def test_bad_series_get_a_status():
    x = GEV.rvs((20, 6), rng=0)
    x[2:, 1], x[:, 2], x[:11, 3], x[0, 4] = np.nan, 7, 0, np.inf
    with pytest.warns(hc.FitWarning, match="5 of 6"):
        found = posterior(x, "gev", shape_prior=("normal", [0, 0, 0, 0, 0, np.nan], 0.2))
    assert found.status.tolist() == [0, 1, 2, 4, 3, 4]
    assert "half the values are equal" in found.explain(3)
    for values in (
        found.predictive_level(100),
        found.interval(10).upper,
        found.sample(3)["loc"][0],
    ):
        assert np.isnan(values).tolist() == [False] + [True] * 5


def test_open_intervals_alone_give_no_posterior():
    low, high = [-np.inf] * 3 + [9, 9, 9], [5] * 3 + [np.inf] * 3
    found = posterior([np.nan] * 6, "gumbel", censored=(low, high), errors="ignore")
    assert found.status == hc.Status.TOO_FEW


def test_a_prior_that_the_record_strains_is_a_caution():
    x = hc.distribution("gev", loc=10, scale=3, shape=0.9).rvs(300, rng=0)
    assert hc.Caution.AT_PRIOR_END in posterior(x, "gev", shape_prior=(1, 1)).cautions
    dry = np.r_[np.zeros(10), GEV.rvs(20, rng=0)]
    with pytest.warns(hc.CautionWarning, match="TIES"):
        posterior(dry, "gev").predictive_level(100)


def test_a_far_peak_of_the_posterior_is_found():
    """With a third of the years dry, most of it lies where the lower bound is at those years."""
    rng = np.random.default_rng(0)
    x = np.vstack([rng.uniform(0.1, 3, (21, 12)), GEV.rvs((39, 12), rng=0)])
    usual, heavy = (
        posterior(x, "glo", shape_prior=("beta", 1, 1, low, 1), rng=seed)
        for low, seed in ((-1, 0), (0.6, 1))
    )
    found = usual.params["shape"] > 0.6
    assert found.sum() >= 3
    assert_allclose(usual.params["shape"][found], heavy.params["shape"][found], atol=0.05)


def test_a_prior_for_each_series_goes_by_label():
    table = pd.DataFrame(GEV.rvs((30, 2), rng=0), columns=["a", "b"])
    skews = pd.Series({"b": -0.9, "a": 0.9})
    found = posterior(table, "logpearson3", shape_prior=("normal", skews, 0.01))
    assert_allclose(found.params["skew"], [0.9, -0.9], atol=0.01)


@pytest.mark.parametrize(
    ("family", "options", "message"),
    [
        ("kappa", {}, "up to 3"),
        ("gpd", {}, "threshold"),
        ("binomial", {}, "'n'"),
        ("gev", {"fixed": {"scale": 1}}, "can hold only"),
        ("gumbel", {"shape_prior": "geophysical"}, "has none"),
        ("logpearson3", {"shape_prior": (9, 6)}, "normal"),
        ("gev", {"shape_prior": "jeffreys"}, "must be"),
        ("gev", {"shape_prior": ("normal", 1.5, 0.1)}, "between -1 and 1"),
        ("gev", {"shape_prior": ("beta", 2, 2, -3, 1)}, "must lie from"),
        ("gev", {"shape_prior": ("normal", [0, 0.1], 0.1)}, "batch shape"),
        ("gev", {"draws": 10}, "draws"),
    ],
)
def test_bad_arguments_are_refused(discharges, family, options, message):
    with pytest.raises(ValueError, match=message):
        posterior(discharges, family, **options)


def test_it_owns_its_data_and_saves_them(discharges):
    x = discharges.copy()
    found = posterior(x, "gev")
    level = found.predictive_level(100)
    x[:] = 0
    for again in (found, hc.load(found.to_dataset()), pickle.loads(pickle.dumps(found))):
        assert again.predictive_level(100) == level


def test_memory_does_not_grow_with_the_draws():
    x = GEV.rvs((30, 20), rng=0)
    tracemalloc.start()
    posterior(x, "gev", draws=20_000).interval(100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 20_000  # less than the draws of one series


def test_the_predictive_level_is_passed_as_often_as_it_claims():
    x = GEV.rvs((30, 1500), rng=0)
    fitted = hc.fit(x, "gev", "mle", errors="ignore").return_level(100)
    assert np.nanmean(GEV.sf(fitted)) > 0.017
    assert 0.007 < GEV.sf(posterior(x, "gev").predictive_level(100)).mean() < 0.012
