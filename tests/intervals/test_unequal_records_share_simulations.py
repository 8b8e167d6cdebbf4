import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore import _core

pytestmark = pytest.mark.python_only
LENGTHS = np.array([20, 24, 37, 41, 50, 62, 93, 110])
FULL = stats.genextreme.rvs(-0.1, 1000, 300, (110, LENGTHS.size), random_state=1)
X = np.where(np.arange(110)[:, None] < LENGTHS, FULL, np.nan)


@pytest.fixture
def simulated(monkeypatch):
    lengths, simulate = [], _core.simulate_fits

    def counted(plan, parents, n, *rest):
        lengths.append(n)
        return simulate(plan, parents, n, *rest)

    monkeypatch.setattr(_core, "simulate_fits", counted)
    return lengths


@pytest.mark.parametrize(("family", "method"), [("gev", "lmoments"), ("logpearson3", "moments")])
def test_interpolation_errs_less_than_a_change_of_seed(family, method):
    fit = hc.fit(X[:, 3], family, method)

    def reach(name, seed):
        limits = fit.interval(100, method=name, rng=seed, errors="ignore")
        return np.log([limits.estimate - limits.lower, limits.upper - limits.estimate])

    exact, interpolated = (
        np.array([reach(name, seed) for seed in range(12)])
        for name in ("pivot", "interpolated_pivot")
    )
    bias = interpolated.mean(axis=0) - exact.mean(axis=0)
    assert (np.abs(bias) < exact.std(axis=0, ddof=1)).all()


def test_a_simulated_length_has_the_exact_pivot():
    fit = hc.fit(X[:, [0, 4]], "gev")
    assert_array_equal(fit.interval(100).upper, fit.interval(100, method="pivot").upper)


def test_a_record_has_the_same_limits_in_any_network():
    together = hc.fit(X, "gev").interval(100)
    assert together.method == "interpolated_pivot"
    for i, n in enumerate(LENGTHS):
        alone = hc.fit(X[:n, i], "gev").interval(100)
        assert (alone.lower, alone.upper) == (together.lower[i], together.upper[i])


@pytest.mark.parametrize("rng", [20261, None])
def test_chunks_do_not_repeat_a_simulation(simulated, rng):
    grid = xr.DataArray(X, dims=("time", "site")).chunk(site=1)
    hc.fit(grid, "gev").interval(100, rng=rng, resamples=400, errors="ignore").compute()
    assert sorted(simulated) == [20, 30, 50, 75, 120]


def test_a_simulation_too_large_to_keep_is_made_once_for_all_shapes(simulated):
    hc.fit(FULL[:20], "gev").interval(100, resamples=4100, rng=None, errors="ignore")
    assert simulated == [20]
