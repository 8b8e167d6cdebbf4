import json
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc
from support.twins import gev_sample


def exact_trimmed(x, count, s, t):
    """From the expected order statistics, in rational arithmetic."""
    n, unit = len(x), 2**80
    whole = [int(Fraction(value) * unit) for value in sorted(x)]

    def expected(j, m):
        total = sum(comb(i, j - 1) * comb(n - 1 - i, m - j) * v for i, v in enumerate(whole))
        return Fraction(total, comb(n, m) * unit)

    def lmoment(r):
        terms = ((-1) ** k * comb(r - 1, k) * expected(r + s - k, r + s + t) for k in range(r))
        return float(sum(terms) / r)

    return np.array([lmoment(r) for r in range(1, count + 1)])


@pytest.mark.parametrize("trim", [(1, 1), (0, 1), (4, 0), (2, 7), (0, 100), (100, 100)])
@pytest.mark.parametrize(("count", "kept"), [(1, 1), (4, 4), (6, 50), (24, 24), (24, 40), (9, 300)])
@pytest.mark.parametrize("offset", [0, 1e12])
def test_exact_rationals(trim, count, kept, offset):
    x = gev_sample(kept + sum(trim)) + offset
    expected, result = exact_trimmed(x, count, *trim), hc.lmoments(x, count, trim=trim)
    size = np.maximum.accumulate(np.abs(expected[1:]))
    assert_allclose((result - expected)[1:] / size, 0, atol=1e-12)
    assert_allclose(result[0], expected[0], 1e-14)


def test_records_agree_with_r(shared_data):
    for record in json.loads((shared_data / "reference/lmom.json").read_text())["records"].values():
        for case in record["samlmu_trimmed"]:
            result = hc.lmoment_ratios(record["x"], trim=case["trim"])
            assert_allclose(result, case["l1_l2_t3_t4"], 1e-11)


@pytest.mark.parametrize("n", [30, 400])
def test_trimmed_values_have_no_influence(n):
    x = np.sort(gev_sample(n)) + 1e12
    expected = hc.lmoments(x, trim=(1, 2))
    x[0], x[-2:] = -1e308, 1e308
    assert_array_equal(hc.lmoments(x, trim=(1, 2)), expected)


def test_the_cauchy_distribution_has_trimmed_lmoments():
    x = np.random.default_rng(0).standard_cauchy((40, 20_000))
    assert_allclose(hc.lmoments(x, 2, trim=1).mean(axis=1), [0, 0.698], atol=0.01)


def test_too_few_or_equal_values_are_left():
    with pytest.raises(hc.FitError, match="at least 7 values"):
        hc.lmoments(np.arange(6), trim=(1, 2))
    x = [0, 3, 3, 3, 3, 3, 9]
    assert hc.lmoments(x, trim=1).tolist() == [3, 0, 0, 0]
    with pytest.raises(hc.FitError, match=r"CONSTANT.*after trimming"):
        hc.lmoment_ratios(x, trim=1)


@pytest.mark.parametrize("trim", [-1, 101, 0.1, (1, 2, 3), (1, 0.5), "1", None, True])
def test_a_bad_trim_is_named(trim):
    with pytest.raises((TypeError, ValueError), match="trim must be"):
        hc.lmoments(np.arange(300), trim=trim)


def test_trimming_has_no_plotting_position_form():
    with pytest.raises(ValueError, match="plotting_position"):
        hc.lmoments(np.arange(30), trim=1, plotting_position="hazen")
