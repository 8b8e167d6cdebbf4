import dataclasses

import numpy as np
import pytest
from numpy.testing import assert_equal

import hydrocore as hc

X = np.random.default_rng(0).gumbel(100, 30, 80)
X[5] = np.nan


def state(value):
    if dataclasses.is_dataclass(value):
        return {name: state(each) for name, each in vars(value).items()}
    return value


@pytest.mark.parametrize("x", [X, X[::-2], X.astype("f4"), X.astype(">f8"), np.r_[X, 1e6]])
@pytest.mark.parametrize("family", ["gev", "gumbel", "logpearson3", "gamma"])
@pytest.mark.parametrize("method", ["lmoments", "moments", "mle"])
def test_it_gives_what_the_general_way_does(x, family, method):
    short, general = (hc.fit(x, family, method, axis=axis, errors="ignore") for axis in (0, -1))
    assert_equal(state(short), state(general))
    assert [type(each) for each in vars(short).values()] == [
        type(vars(general)[name]) for name in vars(short)
    ]


def test_the_record_is_copied():
    x = X.copy()
    fit = hc.fit(x, "gev")
    x[:] = 0
    assert fit.loglik == hc.fit(X, "gev").loglik


def test_a_failure_is_still_explained():
    with pytest.raises(hc.FitError, match="CONSTANT"):
        hc.fit(np.ones(20), "gev")


@pytest.mark.parametrize("zeros", [None, "mass"])
@pytest.mark.parametrize("method", ["pdf", "logpdf", "cdf", "sf", "ppf", "isf"])
@pytest.mark.parametrize("at", [0, 0.3, 120, np.nan, 10**30])
def test_a_number_gives_what_an_array_does(zeros, method, at):
    function = getattr(hc.fit(np.r_[X, 0, 0], "gev", zeros=zeros).dist, method)
    assert_equal(function(at), function([float(at)])[0])
