import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

import hydrocore as hc
from hydrocore.montecarlo import study

NORMAL = hc.distribution("normal", loc=10, scale=2)


def median(x):
    return {"loc": np.median(x, axis=0)}


def test_measures_match_normal_theory_within_their_errors():
    result, n = study(NORMAL, ["mle", median], [11, 201], trials=20_000, rng=0), np.array([11, 201])
    assert result.quantities == ("loc", "scale", "T=100")
    bias = np.sqrt(2 / n) * np.exp(special.gammaln(n / 2) - special.gammaln((n - 1) / 2)) - 1
    assert (np.abs(result.bias[1, 0, 0] - bias) < 3 * result.bias_error[1, 0, 0]).all()
    assert (np.abs(result.se[0, 0, 0] - 0.2 / np.sqrt(n)) < 3 * result.se_error[0, 0, 0]).all()
    assert abs(result.efficiency[0, 1, 0, 1] - 2 / np.pi) < 3 * result.efficiency_error[0, 1, 0, 1]
    assert_allclose(result.rmse**2, (1 - 1 / 20_000) * result.se**2 + result.bias**2)
    assert np.isnan(result.rmse[1:, 1]).all()


@pytest.mark.slow
def test_monte_carlo_errors_are_the_spread_between_studies():
    results = [study(NORMAL, ["mle", "lmoments"], 10, trials=400, rng=seed) for seed in range(300)]
    for name in ("bias", "se", "rmse", "efficiency"):
        values, errors = (
            np.array([getattr(each, field)[2, 1] for each in results])
            for field in (name, f"{name}_error")
        )
        assert errors.mean() == pytest.approx(values.std(), rel=0.12)


def test_robustness_and_failures_across_parents():
    parents = {
        str(shape): hc.distribution("gev", loc=10, scale=3, shape=shape) for shape in (0.0, 0.3)
    }
    estimators = {"gumbel": ("gumbel", "lmoments"), "gev": {"method": "lmoments"}, "mle": "mle"}
    result = study(parents, estimators, [10, 500], trials=600, rng=0)
    assert result.most_robust()[-1, 0] == "gumbel"
    assert result.most_robust("average")[-1, 1] != "gumbel"
    assert_array_equal(result.worst_rmse[-1], result.rmse[-1].max(axis=1))
    assert result.failures[2, :, 0].min() > 10 > result.failures[:2].max()
    assert np.isnan(result.bias[2, 1, 0]).all()  # no relative error of a shape of 0
    assert "failures" in repr(result)
