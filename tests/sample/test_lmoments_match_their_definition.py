import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special

import hydrocore as hc
from support.twins import exact_lmoments, exact_pwm, gev_sample


def test_36_annual_discharges(discharges):
    b = [1514.194444, 986.015873, 752.237815, 615.502131]
    assert_allclose(hc.pwm(discharges), b, rtol=0, atol=5e-7)
    assert_allclose(hc.lmoments(discharges)[1:], [457.837302, 111.526097, 60.904189], 0, 5e-7)
    l1, l2, t3, t4 = hc.lmoment_ratios(discharges)
    assert_allclose([l2 / l1, t3, t4], [0.30236361, 0.24359330, 0.13302583], 0, 5e-9)


def test_records_agree_with_r(shared_data):
    for record in json.loads((shared_data / "reference/lmom.json").read_text())["records"].values():
        assert_allclose(hc.lmoment_ratios(record["x"], 6), list(record["samlmu"].values()), 1e-11)


@pytest.mark.parametrize("n", [20, 21, 24, 30, 40, 50, 300, 2000])
@pytest.mark.parametrize("offset", [0, 1e12])
def test_high_orders_under_a_large_offset(n, offset):
    x, count = gev_sample(n) + offset, min(n, 24)
    expected = exact_lmoments(x, count)
    # Near order n the weights, and so the L-moments, grow to many times the spread.
    size = np.maximum.accumulate(np.abs(expected[1:]))
    assert_allclose((hc.lmoments(x, count) - expected)[1:] / size, 0, atol=1e-12)
    assert_allclose(hc.lmoments(x, 1), expected[:1], 1e-15)


def test_every_length_is_sorted_rightly():
    rng = np.random.default_rng(0)
    for n in [*range(2, 300), 1000, 20_001]:
        x = rng.integers(0, rng.choice([3, 10**6]), (n, 3)).astype(float)
        weights = (2 * np.arange(n) - n + 1) / (n * (n - 1))
        assert_allclose(hc.lmoments(x, 2)[1], weights @ np.sort(x, axis=0), 1e-12, 1e-15)


@pytest.mark.parametrize("pattern", ["rising", "falling", "peak", "saw"])
def test_long_patterned_series_are_sorted_rightly(pattern):
    t = np.arange(50_000.0)
    x = {"rising": t, "falling": -t, "peak": np.minimum(t, t[::-1]), "saw": t % 100}[pattern]
    assert_allclose(hc.pwm(x, 2)[1], np.mean(np.sort(x) * t / t[-1]), 1e-12)


@pytest.mark.parametrize("kind", "ab")
@pytest.mark.parametrize("n", [20, 57, 400])
def test_unbiased_pwms(kind, n):
    x = gev_sample(n)
    expected = [float(exact_pwm(x, order, kind)) for order in range(20)]
    assert_allclose(hc.pwm(x, 20, kind=kind), expected, 1e-13)


@pytest.mark.parametrize(("position", "a", "b"), [("landwehr", 0.35, 0), ((0.4, 0.2), 0.4, 0.2)])
def test_plotting_position_estimators(position, a, b):
    x, orders = gev_sample(40), np.arange(8)[:, None]
    p = (np.arange(1, 41) - a) / (40 + b)
    for result, weights in (
        (hc.pwm(x, 8, plotting_position=position), p**orders),
        (hc.pwm(x, 8, kind="a", plotting_position=position), (1 - p) ** orders),
        (hc.lmoments(x, 8, plotting_position=position), special.eval_sh_legendre(orders, p)),
    ):
        assert_allclose(result, weights @ np.sort(x) / 40, 1e-11)


@given(power=st.integers(-200, 200), shift=st.floats(-1e3, 1e3), sign=st.sampled_from([1, -1]))
def test_units_do_not_matter(power, shift, sign):
    x, factor = gev_sample(40, loc=0, scale=1), 10.0**power
    l1, l2, t3, t4 = hc.lmoment_ratios(x)
    changed = hc.lmoment_ratios(factor * (sign * x + shift)) / [factor, factor, 1, 1]
    assert_allclose(changed, [sign * l1 + shift, l2, sign * t3, t4], 0, 1e-11)


def test_a_constant_series_has_lmoments_but_no_ratios():
    assert hc.lmoments([0.1] * 9).tolist() == [0.1, 0, 0, 0]
    with pytest.raises(hc.FitError, match="CONSTANT"):
        hc.lmoment_ratios([0.1] * 9)


def test_the_order_is_limited():
    with pytest.raises(hc.FitError, match="at least 4 values"):
        hc.lmoments([1, 2, 3])
    with pytest.raises(ValueError, match="nmom must be from 1 to 24"):
        hc.lmoments(np.arange(99), 25)
