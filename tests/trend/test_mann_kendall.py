import itertools
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal, stats

import hydrocore as hc
from hydrocore.trend import mann_kendall
from support import twins


def record(kind, n):
    rng = np.random.default_rng(n)
    time, noise = np.arange(n, dtype=float), rng.standard_normal(n)
    if kind == "uneven":
        return noise + time / n, rng.permutation(np.round(1900 + 100 * rng.random(n), 1))
    return {
        "plain": noise + time / n,
        "rounded": np.round(noise + 3 * time / n),
        "dry": np.maximum(noise - 1, 0),
        "line": 0.1 * time + (time % 5 == 0),
    }[kind], time


@pytest.mark.parametrize("kind", ["plain", "rounded", "dry", "line", "uneven"])
@pytest.mark.parametrize("n", [30, 51, 600, 1500])
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_score_slope_and_limits_agree_with_scipy(kind, n):
    x, time = record(kind, n)
    result, kendall = mann_kendall(x, time), stats.kendalltau(time, x, method="asymptotic")
    assert result.s == np.sum(np.sign(x - x[:, None]) * np.sign(time - time[:, None])) / 2
    assert result.tau == pytest.approx(kendall.statistic, rel=1e-12)
    assert 2 * stats.norm.sf(abs(result.s) / np.sqrt(result.variance)) == pytest.approx(
        kendall.pvalue, rel=1e-9
    )
    sen = stats.theilslopes(x, time, method="joint")
    assert_allclose(
        [result.slope, result.slope_lower, result.slope_upper],
        [sen.slope, sen.low_slope, sen.high_slope],
        1e-3 if kind == "uneven" else 1e-11,
    )
    assert_allclose([result.slope, result.intercept], sen[:2], 1e-10, 1e-12)


@pytest.mark.parametrize("x", [[1, 3, 2, 5, 4, 7, 6], [2, 2, 1, 3, 3, 3, 5], [5, 4, 4, 1, 2, 0]])
def test_exact_pvalues_count_the_permutations(x):
    orders = np.array(list(itertools.permutations(x)))
    scores = np.sum(np.triu(np.sign(orders[:, None] - orders[:, :, None])), axis=(1, 2))
    for alternative, extreme in (
        ("greater", scores >= scores[0]),
        ("less", scores <= scores[0]),
        ("two-sided", abs(scores) >= abs(scores[0])),
    ):
        result = mann_kendall(x, alternative=alternative)
        assert (result.pvalue, result.exact) == (pytest.approx(extreme.mean(), rel=1e-12), True)


def test_exact_pvalues_of_a_longer_record():
    x, time = record("plain", 55)
    assert mann_kendall(x, exact=True).pvalue == pytest.approx(
        stats.kendalltau(time, x, method="exact").pvalue, rel=1e-9
    )


@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_annual_series_agree_with_r(shared_data):
    for each in json.loads((shared_data / "reference/trend.json").read_text())["annual"].values():
        x, result = each["x"], mann_kendall(each["x"])
        assert_allclose(
            [result.s, result.variance, result.tau, result.z, result.pvalue],
            list(each["mann_kendall"].values()),
            1e-8,
        )
        assert_allclose(
            [result.slope, result.slope_lower, result.slope_upper],
            [each["sen"]["slope"], *each["sen"]["ci95"]],
            1e-12,
        )
        jump = hc.trend.pettitt(x)
        assert_allclose(
            [jump.statistic, jump.index + 1, jump.pvalue],
            [
                each["pettitt"]["U"],
                each["pettitt"]["last_index_before_change"][0],
                each["pettitt"]["p"],
            ],
        )
        for key, correction, lags in (
            ("hamed_rao_mmkh", "hamed_rao", None),
            ("hamed_rao_3_lags_mmkh3lag", "hamed_rao", 3),
            ("yue_wang_mmky", "yue_wang", None),
        ):
            result = mann_kendall(x, correction=correction, nlags=lags)
            assert_allclose(
                [result.variance, result.z],
                [each[key]["new.variance"], each[key]["Corrected Zc"]],
                2e-3 if correction == "hamed_rao" else 1e-9,
            )


def test_seasonal_series_agree_with_r(shared_data):
    for each in json.loads((shared_data / "reference/trend.json").read_text())["seasonal"].values():
        result = mann_kendall(each["x"], season=12)
        assert_allclose(
            [result.s, result.variance, result.z, result.slope],
            [each[key] for key in ("S", "varS", "z", "seasonal_sen_slope_per_year")],
            1e-12,
        )
        assert mann_kendall(
            each["x"], season=12, correction="hirsch_slack"
        ).variance == pytest.approx(each["correlated_csmk"]["varS"])


@pytest.mark.parametrize("years", [15, 400])
def test_the_seasonal_test_pools_its_seasons(years):
    x = record("plain", 4 * years)[0] + 9 * (np.arange(4 * years) % 4)
    x[[3, 20]] = np.nan
    by_season, table = mann_kendall(x.reshape(-1, 4)), x.reshape(-1, 4)
    i, j = np.triu_indices(years, 1)
    slope = np.nanmedian((table[j] - table[i]) / (j - i)[:, None])
    for result in (
        mann_kendall(x, season=4),
        mann_kendall(x, np.arange(x.size) // 4, season=np.tile(list("abcd"), years)),
    ):
        assert_allclose(
            [result.s, result.variance, result.slope],
            [by_season.s.sum(), by_season.variance.sum(), slope],
            1e-11,
        )


@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_prewhitening_follows_its_definition():
    x, t = record("plain", 60)
    r = twins.acf(x, 1)[1]
    plain, result = mann_kendall(x[1:] - r * x[:-1]), mann_kendall(x, correction="prewhiten")
    assert_allclose([result.z, result.slope], [plain.z, plain.slope / (1 - r)])
    rest = x - stats.theilslopes(x).slope * t
    assert mann_kendall(x, correction="trend_free").z == pytest.approx(
        mann_kendall(x[1:] - twins.acf(rest, 1)[1] * rest[:-1]).z
    )


def test_sizes_with_and_without_persistence():
    noise = np.random.default_rng(0).standard_normal((100, 3000))
    assert 0.04 < np.mean(mann_kendall(noise).pvalue < 0.05) < 0.06
    assert 0.04 < np.mean(hc.trend.turning_points(noise).pvalue < 0.05) < 0.07
    x = signal.lfilter([1], [1, -0.5], noise, axis=0)
    rates = [
        np.mean(mann_kendall(x, correction=name, errors="ignore").pvalue < 0.05)
        for name in (None, "hamed_rao", "prewhiten")
    ]
    assert rates[0] > 0.2 > rates[1] > 0.07 > rates[2] > 0.035


def test_a_negative_corrected_variance_is_a_status_and_not_no_trend():
    zigzags = (
        np.arange(12)[:, None]
        + 3 * (-1) ** np.arange(12)[:, None]
        + np.random.default_rng(0).random((12, 300))
    )
    result = mann_kendall(zigzags, correction="hamed_rao", nlags=1, errors="ignore")
    assert (result.status == hc.Status.NO_SOLUTION).any()
    assert np.isnan(result.pvalue[~result.ok]).all()


def test_dates_give_a_slope_per_year():
    dates = np.array(["2000-01-01", "2001-01-01", "2005-01-01", "2006-01-01"], "M8[D]")
    assert mann_kendall([0, 2, 10, 12], dates).slope == 2


def test_pettitt_and_turning_points_pass_over_gaps_and_repeats():
    jump = hc.trend.pettitt([1, np.nan, 2, 1, 9, np.nan, 8, 9])
    assert (jump.statistic, jump.index, jump.mean_after) == (9, 3, pytest.approx(26 / 3))
    turns = hc.trend.turning_points([1, 3, 3, np.nan, 2, 4, 5, 1])
    assert (turns.estimate, turns.statistic) == (3, pytest.approx((3 - 8 / 3) / np.sqrt(67 / 90)))


@pytest.mark.parametrize("n", [17, 24, 50, 130])
@pytest.mark.parametrize("rounding", [0, 1, 12])
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_selection_finds_the_exact_median_slope_in_every_series(n, rounding):
    rng = np.random.default_rng(n)
    x, time = rng.standard_cauchy((n, 200)).round(rounding), np.cumsum(rng.integers(1, 4, n))
    i, j = np.triu_indices(n, 1)
    slopes = (x[j] - x[i]) / (time[j] - time[i])[:, None]
    assert_allclose(hc.trend.mann_kendall(x, time).slope, np.median(slopes, axis=0), 1e-15, 1e-17)


def test_turning_points_warn_where_ties_would_spoil_the_size():
    with pytest.warns(hc.CautionWarning, match="TIES: the series repeats too many"):
        hc.trend.turning_points(np.random.default_rng(0).poisson(2, 300))


@pytest.mark.parametrize("n", [480, 2000, 4200])
@pytest.mark.parametrize("kind", ["outlier", "rounded", "dry", "repeated times"])
def test_a_long_awkward_record_has_the_exact_slope(kind, n):
    rng = np.random.default_rng(n)
    x, time = rng.gumbel(100, 30, n) + 0.01 * np.arange(n), np.arange(n) / 12
    if kind == "outlier":
        x[[0, 7]] = 1e20
    x = {"rounded": x.round(-1), "dry": np.maximum(x - 110, 0)}.get(kind, x)
    time = np.floor(time) if kind == "repeated times" else time
    later = time[:, None] > time
    slopes = (x[:, None] - x)[later] / (time[:, None] - time)[later]
    result = mann_kendall(x, time=time, errors="ignore")
    assert result.s == np.sign(slopes).sum()
    assert_allclose(result.slope, np.median(slopes), rtol=1e-14)
