import dataclasses
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from support.twins import gev_sample


@pytest.mark.parametrize("method", ["lmoments", "moments", "mle"])
def test_loglik_and_criteria(discharges, method):
    fit = hc.fit(discharges, "gev", method)
    loc, scale, shape = fit.params.values()
    loglik = stats.genextreme.logpdf(discharges, -shape, loc, scale).sum()
    expected = [loglik, 6 - 2 * loglik, 3 * np.log(36) - 2 * loglik]
    assert_allclose([fit.loglik, fit.aic, fit.bic], expected, 1e-13)
    assert (fit.cov is None) == (fit.stderr is None) == (method != "mle")


def test_one_series_gives_scalars(discharges):
    fit = hc.fit(discharges, "gumbel", "mle")
    numbers = [*fit.params.values(), *fit.stderr.values(), fit.loglik, fit.return_level(10)]
    assert all(isinstance(number, float) for number in numbers)
    assert (fit.n, fit.ok, fit.excludes_data) == (36, True, False)
    assert repr(fit) == "Fit('gumbel', method='mle', loc=1146.94, scale=600.152, n=36, status=OK)"


def test_a_grid_keeps_its_axes():
    fit = hc.fit(gev_sample((60, 4, 5)), "gev", "mle")
    assert fit.n.shape == fit.aic.shape == fit.stderr["shape"].shape == (4, 5)
    assert fit.cov.shape == (3, 3, 4, 5)
    assert fit.return_period([2000, 3000]).shape == (2, 4, 5)
    assert repr(fit).endswith("ok=20 of 20)")


def test_a_bound_that_excludes_an_observation_is_flagged():
    x = [1, 7, 8, 8.5, 9, 9.2, 9.4, 9.5, 9.6, 11]
    fit = hc.fit(x, "gev")
    assert fit.dist.support()[1] < 11
    assert (fit.ok, fit.excludes_data, fit.loglik) == (True, True, -np.inf)


def test_a_fit_is_frozen_and_pickles():
    fit = hc.fit(gev_sample(60), "gev", groups=np.arange(60) % 2)
    copy = pickle.loads(pickle.dumps(fit))
    assert_array_equal(copy.loglik, fit.loglik)
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.n = 3
    with pytest.raises(ValueError, match="read-only"):
        fit.params["loc"] *= 2


def test_changing_the_data_afterwards_gives_no_wrong_loglik():
    small, large = gev_sample(40), gev_sample((40, 5000))
    expected = hc.fit(small, "gumbel").loglik
    fits = hc.fit(small, "gumbel"), hc.fit(large, "gumbel")
    small *= 2
    large[3, 7] += 1
    assert fits[0].loglik == expected
    with pytest.raises(RuntimeError, match="changed after it was fitted"):
        _ = fits[1].loglik
