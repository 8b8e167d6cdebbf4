import dataclasses
from typing import get_args

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc
from hydrocore._fitting.intervals.methods import METHODS, IntervalMethod
from hydrocore._fitting.intervals.pivot.limits import pivot_limits
from hydrocore._fitting.intervals.target import Request, Target

X = hc.distribution("gev", loc=100, scale=30, shape=0.1).rvs((30, 4), rng=0)
SHAPES = np.array([0.1, 0.1, 0.0, 0.2])


def test_the_literal_matches_the_table():
    assert set(get_args(IntervalMethod)) == set(METHODS)


@pytest.mark.parametrize("shapes", [SHAPES, np.full(4, 0.1)])
def test_the_default_does_not_depend_on_the_held_values(shapes):
    fit = hc.fit(X, "gev", fixed={"shape": shapes})
    assert fit.interval(100).method == "pivot"
    assert fit.select(0).interval(100).method == "pivot"


@pytest.mark.parametrize("shape", [0.1, xr.DataArray(SHAPES, dims="site")])
def test_chunks_choose_as_the_whole_does(shape):
    data = xr.DataArray(X, dims=("time", "site"))
    whole, chunked = (
        hc.fit(each, "gev", fixed={"shape": shape}).interval(100)
        for each in (data, data.chunk(site=1))
    )
    assert whole.method == chunked.method == "pivot"
    assert_array_equal(whole.upper, chunked.upper)


def test_the_pivot_simulates_each_held_shape():
    together = hc.fit(X, "gev", fixed={"shape": SHAPES}).interval(100, method="pivot")
    for i, shape in enumerate(SHAPES):
        assert_allclose(
            together.upper[i], hc.fit(X[:, i], "gev", fixed={"shape": shape}).interval(100).upper
        )


def test_the_pivot_tells_apart_probabilities_with_one_sum():
    fit = hc.fit(X[:, [0, 0]], "gumbel")
    target = Target(-1, np.array([[0.25, 0.125], [0.125, 0.25]]), True, 0.9)
    request = Request(target, (4000, 0), 1, None)
    upper = pivot_limits(fit._plan, fit.dist, fit.n, request, False, False).upper
    assert_array_equal(upper[:, 0], upper[::-1, 1])


@pytest.mark.parametrize("name", [name for name in METHODS if not METHODS[name].needs_data])
def test_some_methods_need_no_data(name):
    fit = hc.fit(X, "gumbel", "mle" if name == "delta" else "moments", rate=2)
    request = Request(Target(-1, np.array([[0.01]]), True, 0.9), (200, 0), 1, None)
    limits = METHODS[name].limits
    assert_array_equal(
        limits(dataclasses.replace(fit, _record=None), request)[:2], limits(fit, request)[:2]
    )
