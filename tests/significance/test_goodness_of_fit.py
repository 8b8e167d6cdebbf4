import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore.significance import goodness_of_fit
from support.families import typical

TESTS = ["kolmogorov_smirnov", "anderson_darling", "chi_square", "ppcc"]


@pytest.mark.parametrize("n", [40, 400])
def test_statistics_follow_their_definitions(n):
    x = np.sort(typical("gev").rvs(n, rng=0))
    result = hc.frequency.compare(x, ["gev"], resamples=0)
    fit = result.fits["gev"]
    p, i = fit.dist.to_scipy().cdf(x), np.arange(1, n + 1)
    q = fit.dist.to_scipy().ppf((i - 0.4) / (n + 0.2))
    expected = {
        "kolmogorov_smirnov": stats.kstest(p, "uniform").statistic,
        "anderson_darling": -n - np.mean((2 * i - 1) * np.log(p * (1 - p[::-1]))),
        "chi_square": stats.chisquare(np.histogram(p, round(2 * n**0.4), (0, 1))[0]).statistic,
        "ppcc": np.corrcoef(x, q)[0, 1],
        "rme": np.sqrt(np.sum(((x - q) / x) ** 2)) / n,
        "rae": np.mean(np.abs((x - q) / q)),
        "aic": hc.fit(x, "gev", "mle").aic,
        "bic": hc.fit(x, "gev", "mle").bic,
    }
    assert {name: values[0] for name, values in result.criteria.items()} == pytest.approx(
        expected, rel=1e-9
    )
    five = goodness_of_fit(fit, "chi_square", classes=5, resamples=19).statistic
    assert five == pytest.approx(stats.chisquare(np.histogram(p, 5, (0, 1))[0]).statistic)


@pytest.mark.parametrize(
    ("test", "theirs"), [("anderson_darling", "ad"), ("kolmogorov_smirnov", "ks")]
)
def test_pvalues_agree_with_scipys_simulation(discharges, test, theirs):
    expected = stats.goodness_of_fit(
        stats.norm, np.log(discharges), statistic=theirs, n_mc_samples=20_000, rng=0
    )
    result = goodness_of_fit(hc.fit(discharges, "lognormal", "moments"), test, resamples=20_000)
    assert_allclose(tuple(result), [expected.statistic, expected.pvalue], 0.04)


@pytest.mark.slow
def test_true_models_are_rejected_at_the_stated_rate():
    pvalues = []
    for seed in range(40):
        result = hc.frequency.compare(
            typical("gev").rvs((40, 80), rng=seed), ["gev"], resamples=99, rng=seed
        )
        pvalues.append([result.pvalues[test][0] for test in TESTS])
    assert_allclose(np.mean(np.array(pvalues) <= 0.05, axis=(0, 2)), 0.05, 0, 0.012)


@pytest.mark.parametrize("test", TESTS)
def test_a_wrong_family_is_rejected_and_the_batch_does_not_matter(test):
    x = typical("exponential").rvs((200, 10), rng=0)
    x[100:, 3], x[:, 4] = np.nan, 0
    result = goodness_of_fit(hc.fit(x, "normal", errors="ignore"), test, resamples=199)
    assert (np.delete(result.pvalue, 4) <= 0.02).all()
    assert result.status[4] == hc.Status.CONSTANT
    assert_array_equal(
        tuple(goodness_of_fit(hc.fit(x[:100, 3], "normal"), test, resamples=199)),
        (result.statistic[3], result.pvalue[3]),
    )


def test_compare_ranks_the_true_family_first_and_failures_last():
    x = np.c_[
        typical("gumbel").rvs(400, rng=0), typical("normal").rvs(400, rng=0) - 100, np.zeros(400)
    ]
    with pytest.warns(hc.FitWarning, match="1 of 3"):
        result = hc.frequency.compare(x, ["lognormal", "gumbel", "normal"], "mle", resamples=0)
    assert result.best.tolist() == ["gumbel", "normal", ""]
    assert result.ranks("ppcc")[:, 1].tolist() == [3, 2, 1]
    lines = repr(hc.frequency.compare(x[:, 1], ["lognormal", "normal"], resamples=19)).splitlines()
    assert lines[1].startswith("normal")
    assert lines[2].endswith("OUT_OF_SUPPORT")


@pytest.mark.parametrize("test", ["kolmogorov_smirnov", "chi_square"])
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_rounded_data_are_not_rejected_for_their_ties(test):
    x = np.round(hc.distribution("gumbel", loc=30, scale=3).rvs((50, 600), rng=0))
    assert (
        0.02
        < np.mean(goodness_of_fit(hc.fit(x, "gumbel"), test, resamples=199).pvalue <= 0.05)
        < 0.08
    )
