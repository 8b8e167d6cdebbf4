import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats

import hydrocore as hc
from hydrocore.trend import mann_kendall

TIES, NOT_CALIBRATED = hc.Caution.TIES, hc.Caution.NOT_CALIBRATED


def persistent(n, rho, count):
    shocks = np.random.default_rng(n).standard_normal((n, count))
    shocks[1:] *= np.sqrt(1 - rho**2)
    return signal.lfilter([1], [1, -rho], shocks, axis=0)


def auto(x, *time, **options):
    return mann_kendall(x, *time, correction="auto", errors="ignore", **options)


@pytest.mark.parametrize("rho", [0, 0.4, 0.7])
@pytest.mark.parametrize("n", [30, 70])
def test_auto_holds_its_size_and_its_limits_cover(n, rho):
    x = np.exp(persistent(n, rho, 3000))
    assert 0.03 < np.mean(auto(x).pvalue < 0.05) < 0.07
    found = auto(x + 0.1 * np.arange(n)[:, None])
    assert 0.93 < np.mean((found.slope_lower < 0.1) & (found.slope_upper > 0.1)) < 0.97


def test_auto_has_more_power_than_prewhitening():
    x = persistent(50, 0.3, 1000) + 0.04 * np.arange(50)[:, None]
    whitened = mann_kendall(x, correction="prewhiten", errors="ignore")
    assert np.mean(auto(x).pvalue < 0.05) > np.mean(whitened.pvalue < 0.05) > 0.5


def test_auto_follows_its_definition_across_gaps_in_any_units():
    steps = np.delete(np.arange(47), [5, 6, 20, 33])
    x, n = persistent(47, 0.6, 1)[steps, 0], steps.size
    rest = (x - stats.theilslopes(x, steps).slope * steps).round(10)
    ranks, adjacent = stats.rankdata(rest) - (n + 1) / 2, np.diff(steps) == 1
    r = np.mean((ranks[1:] * ranks[:-1])[adjacent]) / np.mean(ranks**2)
    rho, weights = (n * r + 1.5) / (n - 7), np.arange(n) - (n - 1) / 2
    factor = weights @ rho ** np.abs(steps - steps[:, None]) @ weights / (weights @ weights)
    df = (adjacent.sum() + 1) * (1 - rho**2) / 2
    z = mann_kendall(x, steps).z / np.sqrt(factor)
    for found in (auto(x, 1950 + steps), auto(35.3 * x[::-1] + 1000, 1950 + steps[::-1])):
        assert_allclose([found.z, found.df, found.pvalue], [z, df, 2 * stats.t.sf(abs(z), df)])


@pytest.mark.parametrize(("rho", "year_effect"), [(0, 0), (0.7, 0), (0, 0.7)])
def test_auto_holds_its_size_with_seasons(rho, year_effect):
    years = np.repeat(persistent(16, 0, 2000), 12, axis=0)
    x = persistent(192, rho, 2000) + year_effect * years + np.arange(192)[:, None] % 12
    assert 0.03 < np.mean(auto(x, season=12).pvalue < 0.05) < 0.07


def test_auto_says_when_the_record_is_too_short():
    x = persistent(40, 0, 1)[:, 0]
    assert not mann_kendall(x, correction="auto").cautions
    with pytest.warns(hc.CautionWarning, match="too short"):
        assert mann_kendall(x[:12], correction="auto").cautions == NOT_CALIBRATED
    with pytest.raises(hc.FitError, match="adjacent steps"):
        mann_kendall(np.where(np.arange(40) % 2, x, np.nan), correction="auto")


@pytest.mark.parametrize(
    ("correction", "n", "rho", "options"),
    [
        ("yue_wang", 40, 0, {}),
        ("yue_wang", 100, 0.7, {"nlags": 1}),
        ("hamed_rao", 40, 0.6, {"nlags": 1}),
        ("trend_free", 40, 0.4, {}),
        ("prewhiten", 30, 0.9, {}),
        ("hirsch_slack", 120, 0.9, {"season": 12}),
    ],
)
def test_published_corrections_warn_where_they_reject_too_often(correction, n, rho, options):
    with pytest.warns(hc.CautionWarning, match='use correction="auto"'):
        found = mann_kendall(persistent(n, rho, 400), correction=correction, **options)
    rejected = found.pvalue < 0.05
    assert rejected.mean() > 0.09
    assert np.mean(rejected & (found.cautions != NOT_CALIBRATED)) < 0.05


@pytest.mark.parametrize(("correction", "nlags"), [("prewhiten", None), ("yue_wang", 2)])
def test_published_corrections_are_quiet_where_they_hold(correction, nlags):
    x = persistent(200, 0.1, 20)
    assert not mann_kendall(x, correction=correction, nlags=nlags).cautions.any()


def test_limits_that_ties_hold_at_zero_have_a_caution():
    counts = np.random.default_rng(0).poisson(np.linspace(0.6, 1.4, 60)[:, None], (60, 500))
    with pytest.warns(hc.CautionWarning, match="TIES"):
        found = mann_kendall(counts)
    void = found.slope_upper == 0
    assert void.mean() > 0.2
    assert_array_equal(found.cautions[void], TIES)
    assert "cautions for" in repr(found)
    assert_array_equal(hc.load(found.to_dataset()).cautions, found.cautions)


def test_a_few_ties_in_rounded_flows_have_no_caution():
    flows = np.random.default_rng(0).gumbel(400, 150, (50, 500)).round(-1)
    found = mann_kendall(flows)
    assert (found.slope == 0).any()
    assert not found.cautions.any()


def test_pettitt_says_when_its_pvalue_is_too_large():
    x = persistent(100, 0, 1)[:, 0]
    assert not hc.trend.pettitt(x.round(1)).cautions
    assert hc.trend.pettitt(x[:20]).cautions == NOT_CALIBRATED
    with pytest.warns(hc.CautionWarning, match="TIES"):
        assert hc.trend.pettitt(np.maximum(x - 0.7, 0)).cautions == TIES


@pytest.mark.parametrize("correction", ["hirsch_slack", "auto"])
def test_a_correction_with_season_labels_blames_the_labels(correction):
    with pytest.raises(ValueError, match="number of steps in a cycle, such as season=12; labels"):
        mann_kendall(np.arange(48.0), season=np.arange(48) % 12, correction=correction)
