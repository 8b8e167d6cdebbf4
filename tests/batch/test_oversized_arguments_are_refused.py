"""Each call would need terabytes, so that a missing check cannot pass."""

import numpy as np
import pytest

import hydrocore as hc
from hydrocore import timeseries as ts

X = np.random.default_rng(0).gumbel(60, 15, 200)
GRID = np.broadcast_to(X[:, None], (200, 10**8))
FIT, MODEL, CHAIN = hc.fit(X, "gev"), ts.arima(X, (1, 0, 0)), ts.markov_chain(X, 3)
TOO_LARGE = {
    "nmom": lambda size: hc.lmoments(X, size),
    "trim": lambda size: hc.lmoments(X, trim=size),
    "nlags": lambda size: hc.acf(X, size),
    "order": lambda size: ts.arima(X, (size, 0, 0)),
    "seasonal_order": lambda size: ts.arima(X, (1, 0, 0), (0, 0, 0, size)),
    "steps": MODEL.forecast,
    "length": MODEL.simulate,
    "size": lambda size: CHAIN.simulate(5, size),
    "states": lambda size: ts.markov_chain(X, size),
    "harmonics": lambda size: ts.harmonic(X, 12, size),
    "season": lambda size: hc.trend.mann_kendall(X, season=size),
    "resamples": lambda size: FIT.interval(100, resamples=size),
    "classes": lambda size: hc.sample.frequency_table(X, size),
    "simulations": lambda size: hc.regional.heterogeneity(X.reshape(40, 5), size),
    "sizes": lambda size: hc.montecarlo.study(FIT.dist, "mle", size),
    "trials": lambda size: hc.montecarlo.study(FIT.dist, "mle", trials=size),
    "n": lambda size: hc.fit_moments("gumbel", mean=1, std=1, n=size),
    "x": hc.frequency.plotting_positions,
    "time": lambda _: hc.frequency.annual_maxima([1, 2], np.array([0, 10**13], "M8[D]")),
}
TOO_LARGE_TOGETHER = {
    "states": lambda: ts.markov_chain(GRID, 200),
    "classes": lambda: hc.sample.frequency_table(GRID, 10**6),
    "length": lambda: MODEL.simulate(10**7, 10**7),
    "length or size": lambda: CHAIN.simulate(10**7, 10**7),
    "size": lambda: FIT.dist.rvs((10**7, 10**7)),
    "resamples": lambda: FIT.interval(np.arange(2, 10**6), resamples=10**6),
}


@pytest.mark.parametrize("name", TOO_LARGE)
@pytest.mark.parametrize("size", [10**13, 10**30])
def test_an_argument_past_its_limit_is_named(name, size):
    with pytest.raises(ValueError, match=f"{name} must"):
        TOO_LARGE[name](size)


@pytest.mark.parametrize("name", TOO_LARGE_TOGETHER)
def test_work_that_the_machine_cannot_hold_is_refused_before_it_starts(name):
    with pytest.raises(MemoryError, match=f"lower {name},"):
        TOO_LARGE_TOGETHER[name]()
