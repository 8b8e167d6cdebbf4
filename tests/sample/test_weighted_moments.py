import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import hydrocore as hc
from support.twins import exact_pwm, gev_sample


@pytest.mark.parametrize("eta", [0, 1, 4])
def test_lh_moments_follow_wangs_direct_estimators(eta):
    x, below, c = np.sort(gev_sample(30)), np.arange(30), special.comb
    above = 29 - below
    third = c(below, eta + 2) - 2 * c(below, eta + 1) * above + c(below, eta) * c(above, 2)
    weights = [c(below, eta), c(below, eta + 1) - c(below, eta) * above, third]
    l1, l2, l3 = (w @ x / (r * c(30, eta + r)) for r, w in enumerate(weights, 1))
    assert_allclose(hc.sample.lh_moments(x, 3, eta=eta), [l1, l2, l3], 1e-12)
    assert_allclose(hc.sample.lh_moments(x, 3, eta=eta, ratios=True)[2], l3 / l2, 1e-12)


@pytest.mark.parametrize("n", [25, 300])
def test_partial_pwms_censor_each_series_at_its_own_threshold(n):
    x = gev_sample((n, 11))
    threshold = np.sort(x, axis=0)[np.arange(11), np.arange(11)]
    censored = np.where(x > threshold, x, 0).T
    expected = [[float(exact_pwm(series, r)) for series in censored] for r in range(3)]
    assert_allclose(hc.sample.partial_pwm(x, 3, threshold=threshold), expected, 1e-13)
    table = {"x": x.T.ravel(), "groups": np.repeat(np.arange(11), n)}
    assert_allclose(hc.sample.partial_pwm(**table, nmom=3, threshold=threshold), expected, 1e-13)


def test_partial_pwms_are_unbiased_below_zero_too():
    x = np.random.default_rng(0).uniform(-1, 1, (20, 50_000))
    r = np.arange(3)
    expected = 2 * (1 - 0.25 ** (r + 2)) / (r + 2) - (1 - 0.25 ** (r + 1)) / (r + 1)
    assert_allclose(hc.sample.partial_pwm(x, 3, threshold=-0.5).mean(1), expected, atol=1.5e-3)


def test_a_threshold_that_leaves_nothing_or_is_missing():
    x, options = gev_sample((9, 3)), {"errors": "ignore", "full_output": True}
    status = hc.sample.partial_pwm(x, threshold=[0, 1e9, np.nan], **options).status
    assert status.tolist() == [hc.Status.OK, hc.Status.TOO_FEW, hc.Status.OUT_OF_SUPPORT]
    with pytest.raises(ValueError, match="threshold must be"):
        hc.sample.partial_pwm(x, threshold=[1, 2])


@pytest.mark.parametrize("n", [9, 400])
@pytest.mark.parametrize(
    ("i", "j", "k"),
    [(1, 0, 0), (3, 2, 1), (-2, 0, 8), (0.5, 0.3, 0), (-1.5, 2.9, 4.9), (0, 1, 1.5)],
)
def test_general_moments_match_their_formula(n, i, j, k):
    x, below = np.sort(gev_sample(n)), np.arange(n)

    def falling(a, order):
        return np.where(a + 1 > order, special.poch(a + 1 - order, order), 0)

    expected = np.mean(x**i * falling(below, j) * falling(below[::-1], k)) / falling(n - 1, j + k)
    assert_allclose(hc.sample.weighted_moment(x, i, j, k), expected, 1e-11)


@pytest.mark.parametrize(("n", "i", "j", "k"), [(5, 2, 1, 2), (4, 0.5, 3, 0), (50, 1.5, 0.5, 1.25)])
def test_general_moments_of_the_uniform_are_beta_functions(n, i, j, k):
    x = np.random.default_rng(0).random((n, 40_000))
    mean = hc.sample.weighted_moment(x, i, j, k).mean()
    assert_allclose(mean, special.beta(i + j + 1, k + 1), 0.01)


def test_powers_of_zero_and_of_negative_values():
    assert hc.sample.weighted_moment([-2, 0, 1, 1], 3, 0, 0) == -1.5
    assert_allclose(hc.sample.weighted_moment([0, 4], 0.5, 0, 0), 1)
    for x, i in ([-1, 2], 0.5), ([-1, 0, 2], -1):
        with pytest.raises(hc.FitError, match="OUT_OF_SUPPORT"):
            hc.sample.weighted_moment(x, i, 0, 0)
    with pytest.raises(hc.FitError, match="TOO_FEW"):
        hc.sample.weighted_moment([1, 2, 3], 1, 1, 1.5)


@pytest.mark.parametrize("j", [-1, 101, np.nan, [1, 2]])
def test_a_bad_order_is_named(j):
    with pytest.raises(ValueError, match="j must be"):
        hc.sample.weighted_moment([1, 2, 3], 1, j, 0)
