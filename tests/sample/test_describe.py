import dataclasses
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from support.twins import gev_sample


@pytest.mark.parametrize("n", [4, 5, 50, 257, 3000])
@pytest.mark.parametrize("ddof", [0, 1])
def test_agrees_with_numpy_and_scipy(n, ddof):
    x = gev_sample((n, 11)).round(-1)
    x[1] = x[0]
    ours, std = hc.describe(x, ddof=ddof), x.std(0, ddof=ddof)
    fourth = (((x - x.mean(0)) / x.std(0, ddof=1)) ** 4).sum(0)
    expected = {
        "n": n,
        "min": x.min(0),
        "max": x.max(0),
        "mean": x.mean(0),
        "median": np.median(x, 0),
        "mode": stats.mode(x).mode,
        "variance": std**2,
        "std": std,
        "cv": std / x.mean(0),
        "skew": stats.skew(x, bias=False),
        "kurtosis": stats.kurtosis(x, bias=False),
        "kurtosis_coefficient": n**2 * fourth / ((n - 1) * (n - 2) * (n - 3)),
        "stderr_mean": stats.sem(x, ddof=ddof),
    }
    for name, value in expected.items():
        assert_allclose(getattr(ours, name), value, 1e-12, 1e-13, err_msg=name)


def test_36_annual_discharges(discharges):
    ours = pickle.loads(pickle.dumps(hc.describe(discharges)))
    assert_allclose([ours.mean, ours.std, ours.skew], [1514.194444, 830.289547, 0.96183706], 1e-8)
    assert (ours.mode, type(ours.mean), ours.ok) == (1340, float, True)


def test_standard_errors_of_98_annual_flows():
    ours = hc.describe(346.9 * stats.zscore(gev_sample(98), ddof=1))
    errors = [ours.stderr_mean, ours.stderr_std, ours.stderr_skew]
    assert_allclose(errors, [35.0422, 24.7786, 0.243759], 3e-6)


def test_normal_samples_scatter_as_claimed():
    ours = hc.describe(np.random.default_rng(0).normal(size=(12, 100_000)))
    assert_allclose(ours.skew.std(), ours.stderr_skew[0], 0.01)
    assert abs(ours.kurtosis.mean()) < 0.015


@pytest.mark.parametrize(("factor", "offset"), [(2.0**-900, 0), (2.0**900, 0), (1, 1e15)])
def test_units_do_not_matter(factor, offset):
    x = gev_sample(40).round()
    plain, moved = hc.describe(x), hc.describe(x * factor + offset)
    expected = [plain.std, plain.skew, plain.kurtosis]
    assert_allclose([moved.std / factor, moved.skew, moved.kurtosis], expected, 1e-13)


FLAT = {"kurtosis", "kurtosis_coefficient"}
SHAPE = FLAT | {"skew", "stderr_skew"}


@pytest.mark.parametrize(
    ("x", "absent"),
    [
        ([3], SHAPE | {"mode", "variance", "std", "cv", "lcv", "stderr_mean", "stderr_std"}),
        ([3, 4], SHAPE | {"mode"}),
        ([3, 4, 4], FLAT),
        ([0.1] * 9, SHAPE),
        ([-2, -1, 0, 3], {"mode", "cv", "lcv"}),
    ],
)
def test_a_short_or_constant_series_keeps_what_it_has(x, absent):
    fields = dataclasses.asdict(hc.describe(x))
    assert {name for name, value in fields.items() if value != value} == absent
    assert fields["status"] is hc.Status.OK


def test_a_constant_is_exact_and_gaps_are_not_a_mode():
    ours = hc.describe([[0.1, 1], [0.1, 2], [0.1, np.nan], [0.1, np.nan]])
    assert_array_equal([ours.mean, ours.mode], [[0.1, 1.5], [0.1, np.nan]])
    assert ours.std[0] == 0


def test_an_empty_series_fails():
    with pytest.raises(hc.FitError, match="TOO_FEW"):
        hc.describe([np.nan])


def test_the_lcv_is_half_the_mean_difference_over_the_mean(discharges):
    differences = np.abs(np.subtract.outer(discharges, discharges)).sum() / (36 * 35)
    assert hc.describe(discharges).lcv == pytest.approx(differences / 2 / discharges.mean(), 1e-13)
    assert np.isnan(hc.describe([3.0]).lcv)
