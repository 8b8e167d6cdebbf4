import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import hydrocore as hc
from hydrocore.sample import function_moments


def test_masses_about_any_point():
    assert function_moments([1, 2, 1], order=2, normalize=False).tolist() == [4, 4, 6]
    assert function_moments([1, 3], [2, 6], 2, about=4).tolist() == [1, 1, 4]
    table = hc.sample.FrequencyTable([0, 4, 8], [1, 3])
    assert function_moments(table, order=2, about="mean").tolist() == [1, 0, 3]
    poisson = function_moments(stats.poisson(3).pmf, range(50), about="mean", kind="discrete")
    assert_allclose(poisson, [1, 0, 3, 3, 30], atol=1e-12)


def test_lines_and_steps_are_integrated_exactly():
    r = np.arange(7)
    triangle = 2 * (1 / 4 - 2 ** (r + 2) / 3 + 5 ** (r + 2) / 12) / ((r + 1) * (r + 2))
    blocks = (5 * (2 ** (r + 1) - 1) + 5 ** (r + 1) - 2 ** (r + 1)) / (8 * (r + 1))
    assert_allclose(function_moments([0, 7, 0], [1, 2, 5], 6, kind="linear"), triangle, 1e-13)
    assert_allclose(function_moments([5, 1], [1, 2, 5], 6, kind="steps"), blocks, 1e-13)


def test_a_late_origin_costs_no_digits():
    ours = function_moments([2], [1e12, 1e12 + 6], 2, about="mean", kind="steps")
    assert_allclose(ours, [1, 0, 3], atol=1e-14)


def test_central_moments_add_under_convolution():
    rain, response = [1, 4, 2], [0.1, 0.5, 0.3, 0.1]
    a, b, c = (
        function_moments(f, order=3, about="mean")
        for f in (rain, response, np.convolve(rain, response))
    )
    assert_allclose(c[2:], (a + b)[2:])


@pytest.mark.parametrize("kind", ["discrete", "linear", "steps"])
def test_a_batch_has_the_bits_of_its_series(kind):
    f = np.random.default_rng(0).random((40, 4))
    f[:, 2], f[3, 3] = 0, np.nan
    with pytest.warns(hc.FitWarning, match=r"(?s)1 OUT_OF_SUPPORT.*1 NO_SOLUTION"):
        batch = function_moments(f, about=[0, 5, 0, 0], kind=kind)
    assert_array_equal(batch[:, 1], function_moments(f[:, 1], about=5, kind=kind))
    assert np.isnan(batch[:, 2:]).all()


@pytest.mark.parametrize("scale", [1e-7, 1, 1e9])
@pytest.mark.parametrize("shape", [0.5, 3.5])
def test_a_cascade_of_reservoirs_in_any_units(shape, scale):
    ours = function_moments(lambda t: t ** (shape - 1) * math.exp(-t / scale), [0, np.inf])
    assert_allclose(ours, special.poch(shape, range(5)) * scale ** np.arange(5), 1e-9)


def test_a_peak_far_from_the_origin_is_found():
    def gumbel(x):
        z = (x - 5000) / 30
        return np.exp(-z - np.exp(-z))

    ours = function_moments(gumbel, order=2, about="mean", normalize=False)
    assert_allclose(ours / 30, [1, 0, (30 * np.pi) ** 2 / 6], 1e-9, 1e-7)


def test_a_peak_that_quadrature_never_meets_is_not_given_as_zero():
    with pytest.raises(hc.FitError, match="area is 0"):
        function_moments(lambda x: math.exp(-100 * (x - 1e4) ** 2), order=0, normalize=False)


def test_a_jump_that_quadrature_misses_is_refused_until_it_is_named():
    def delayed(t):
        return math.exp(1000 - t) if t >= 1000 else 0

    with pytest.raises(hc.FitError, match="jumps"):
        function_moments(delayed, order=2, about="mean")
    ours = function_moments(delayed, [0, 1000, np.inf], 2, about="mean")
    assert_allclose(ours, [1, 0, 1], 1e-8, 1e-8)


def test_a_formula_may_overflow_where_it_has_died_out():
    ours = function_moments(lambda x: math.exp(-x - math.exp(-x)), order=1)
    assert_allclose(ours, [1, np.euler_gamma], 1e-9)


@pytest.mark.parametrize("tail", [1.1, 1.5, 2])
def test_a_moment_that_does_not_exist_is_refused(tail):
    def pareto(x):
        return x ** (-tail - 1)

    assert_allclose(function_moments(pareto, [1, np.inf], 1)[1], tail / (tail - 1), 1e-8)
    with pytest.raises(hc.FitError, match="order 2"):
        function_moments(pareto, [1, np.inf], 2)


def test_a_function_that_is_undefined_in_its_range_is_refused():
    for f in np.sqrt, lambda x: max(x, 0) if x < 0.5 else np.nan:
        with pytest.raises(hc.FitError, match="order 0"):
            function_moments(f, [-1, 1])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": [0, 1], "kind": "steps"}, "3 points"),
        ({"x": [1, 0], "kind": "linear"}, "rising"),
        ({"kind": "cubic"}, "kind must be"),
        ({"about": "median"}, "about must be"),
        ({"about": [1, 2]}, "about must be"),
        ({"f": math.exp, "x": [1, 0]}, "rising limits"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(ValueError, match=message):
        function_moments(**{"f": [1, 2], **options})
