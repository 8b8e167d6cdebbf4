import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import hydrocore as hc
from hydrocore import significance
from support.textbook import RAIN, RUNOFF

sides = pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])


def samples(*lengths):
    rng = np.random.default_rng(0)
    found = [rng.normal(i / 3, 1 + i, (n, 5)).round(1) for i, n in enumerate(lengths)]
    found[0][3, 1] = found[-1][4, 2] = np.nan
    return found


def test_textbook_examples():
    assert_allclose(
        list(significance.t_test_from_stats(15, 5, 21, expected=17)),
        [-1.83303028, 0.08172753],
        0,
        1e-8,
    )
    step = np.sqrt(10.44 * 10 / 2)
    test = significance.chi_square([10 + step, 10 - step, *[10] * 8], fitted=2)
    assert_allclose([*test, test.critical_value(0.1)], [10.44, 0.16497964, 12.017037], 1e-7)
    assert significance.kendall_tau(RAIN, RUNOFF).statistic == pytest.approx(3.293298, abs=1e-6)


@sides
def test_t_tests_match_scipy(alternative):
    x, y, z = samples(20, 13, 20)
    shared = {"alternative": alternative, "nan_policy": "omit"}
    for ours, theirs in [
        (significance.t_test(x, expected=0.2, **shared), stats.ttest_1samp(x, 0.2, **shared)),
        (significance.t_test(x, y, **shared), stats.ttest_ind(x, y, **shared)),
        (
            significance.t_test(x, y, equal_variance=False, **shared),
            stats.ttest_ind(x, y, equal_var=False, **shared),
        ),
        (significance.t_test(x, z, paired=True, **shared), stats.ttest_rel(x, z, **shared)),
        (
            significance.t_test_from_stats(3, 2, 9, (1, 4, 7), alternative=alternative),
            stats.ttest_ind_from_stats(3, 2, 9, 1, 4, 7, alternative=alternative),
        ),
    ]:
        assert_allclose(list(ours), list(theirs), 1e-11)


@sides
def test_correlations_match_scipy(alternative):
    x, y = samples(25, 25)
    pearson, kendall = (
        test(x, y, alternative=alternative)
        for test in (significance.correlation_test, significance.kendall_tau)
    )
    for j in range(5):
        pair = [each[np.isfinite(x[:, j] + y[:, j]), j] for each in (x, y)]
        assert_allclose(
            [pearson.estimate[j], pearson.pvalue[j]],
            list(stats.pearsonr(*pair, alternative=alternative)),
            1e-11,
        )
        assert kendall.estimate[j] == pytest.approx(stats.kendalltau(*pair).statistic)
    a, b = np.random.default_rng(1).random((2, 9))
    assert significance.kendall_tau(a, b, alternative=alternative).pvalue == pytest.approx(
        stats.kendalltau(a, b, alternative=alternative).pvalue
    )


def test_fishers_z_rejects_at_the_ends_of_its_interval():
    low, high = stats.pearsonr(RAIN, RUNOFF).confidence_interval(0.9)
    assert_allclose(significance.correlation_test(RAIN, RUNOFF, expected=[low, high]).pvalue, 0.1)
    assert significance.correlation_test([1, 2, 3, 4], [2, 4, 6, 8]).estimate == 1


def test_kruskal_wallis_and_chi_square_match_scipy():
    found = samples(12, 9, 15)
    assert_allclose(
        list(significance.kruskal_wallis(*found)),
        list(stats.kruskal(*found, nan_policy="omit")),
        1e-12,
    )
    by = significance.kruskal_wallis(found[2][:, 0], by=list("abc") * 5)
    assert_allclose(list(by), list(stats.kruskal(*found[2][:, 0].reshape(5, 3).T)))
    counts = np.array([[18, 22, 30, 10], [20, 20, 24, 16]])
    assert_allclose(
        list(significance.chi_square(counts, [20, 20, 25, 15], axis=1)),
        list(stats.chisquare(counts, [20, 20, 25, 15], axis=1)),
    )
    with pytest.raises(ValueError, match="add up"):
        significance.chi_square([18, 22], [10, 10])


@pytest.mark.parametrize("test", ["t_test", "correlation_test", "kendall_tau", "kruskal_wallis"])
def test_size_under_the_null_hypothesis(test):
    x, y = np.random.default_rng(2).normal(size=(2, 30, 20_000))
    assert np.mean(getattr(significance, test)(x, y).pvalue < 0.05) == pytest.approx(
        0.05, abs=0.006
    )


@pytest.mark.parametrize("test", ["t_test", "correlation_test", "kendall_tau", "kruskal_wallis"])
def test_bad_series_get_a_status(test):
    x = np.c_[RAIN, np.ones(16), np.r_[np.inf, RAIN[1:]], RAIN * np.nan]
    with pytest.warns(hc.FitWarning, match="3 of 4"):
        result = getattr(significance, test)(x, x[::-1])
    assert result.status.tolist() == [0, 2, 3, 1]
    assert np.isnan(result.pvalue[1:]).all()
