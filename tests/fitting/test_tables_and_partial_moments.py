import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special, stats

import hydrocore as hc

pytestmark = pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
TABLE = hc.sample.FrequencyTable([0, 200, 400, 700, 1000, 2000], [4, 11, 20, 9, 6])


def test_a_table_by_likelihood_of_its_midpoints():
    mean = np.average(TABLE.midpoints, weights=TABLE.counts)
    assert hc.fit(TABLE, "exponential", "mle").params["scale"] == pytest.approx(mean)
    both = hc.sample.FrequencyTable(TABLE.edges, np.c_[TABLE.counts, [1, 0, 0, 0, 2]])
    assert_allclose(hc.fit(both, "exponential", "mle").params["scale"], [mean, 3100 / 3])
    with pytest.raises(ValueError, match="whole numbers"):
        hc.fit(hc.sample.FrequencyTable(TABLE.edges, TABLE.relative), "gamma", "mle")


def test_a_table_by_likelihood_of_its_classes():
    def loss(p):
        return -TABLE.counts @ np.log(np.diff(stats.gamma.cdf(TABLE.edges, p[1], scale=100 * p[0])))

    exact = optimize.minimize(loss, [2, 3], method="Nelder-Mead", tol=1e-10)
    fit = hc.fit(TABLE, "gamma", "mle", censored="classes")
    assert_allclose(list(fit.params.values()), exact.x * [100, 1], 1e-6)
    assert (fit.n, fit.loglik) == (50, pytest.approx(-exact.fun))


@pytest.mark.parametrize("family", ["gev", "gumbel", "glo", "pearson3", "gamma", "logpearson3"])
def test_partial_moments_of_the_fit_are_those_of_the_sample(discharges, family):
    fit = hc.fit(discharges, family, "partial_pwm", threshold=900)
    to = np.log10 if family == "logpearson3" else np.asarray
    ranks = np.flatnonzero(np.sort(discharges) > 900)
    share = ranks[0] / discharges.size
    for r in range(len(fit.params)):
        of_sample = np.average(
            to(np.sort(discharges))[ranks], weights=special.comb(ranks - ranks[0], r)
        )
        integral = integrate.quad(
            lambda g, r=r: to(fit.dist.ppf(share + (1 - share) * g)) * g**r, 0, 1, epsrel=1e-10
        )
        assert integral[0] * (r + 1) == pytest.approx(of_sample, rel=1e-8)


def test_partial_moments_ignore_the_low_values_and_the_origin(discharges):
    fit = hc.fit(discharges, "gev", "partial_pwm", threshold=900)
    dry = hc.fit(
        np.where(discharges <= 900, 0, discharges) + 1e6, "gev", "partial_pwm", threshold=1e6 + 900
    )
    assert dry.return_level(100) - 1e6 == pytest.approx(fit.return_level(100), rel=1e-8)
    whole = hc.fit(discharges, "gev", "partial_pwm", threshold=0)
    assert whole.params == pytest.approx(hc.fit(discharges, "gev").params, rel=1e-8)
    with pytest.warns(hc.CautionWarning, match="CENSORED_LEVEL"):
        fit.return_level(1.05)
    assert fit.interval(100, resamples=200).lower < fit.return_level(100)
    with pytest.raises(hc.FitError, match="above the threshold"):
        hc.fit(discharges, "gev", "partial_pwm", threshold=3100)


def test_partial_moments_are_nearly_unbiased():
    parent = hc.distribution("gev", loc=100, scale=30, shape=0.1)
    fit = hc.fit(parent.rvs((60, 1500), rng=0), "gev", "partial_pwm", threshold=parent.ppf(0.3))
    assert np.mean(fit.return_level(100)) == pytest.approx(parent.isf(0.01), rel=0.02)
