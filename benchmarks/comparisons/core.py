"""L-moments, Gumbel and GEV fits, and correlograms against their peers."""

import warnings

import numba
import numpy as np
from lmoments3 import distr
from scipy import special, stats
from statsmodels.tsa import stattools

import hydrocore as hc
from benchmarks.comparisons.timing import (
    Row,
    agree,
    timed,
    timed_in_turns,
    timed_layouts,
    timed_loop,
)
from benchmarks.suite.inputs import ar1_series, gev_series

COUNT = 100_000


def lmoment_weights(n):
    pwm = np.array([special.comb(np.arange(n), r) / special.comb(n - 1, r) for r in range(4)]) / n
    return np.array([[1, 0, 0, 0], [-1, 2, 0, 0], [1, -6, 6, 0], [-1, 12, -30, 20]]) @ pwm


def lmoments():
    x = gev_series(COUNT)
    ours, result = timed_layouts(lambda x, axis: hc.lmoments(x, axis=axis, workers=1), x)
    rows = np.ascontiguousarray(x.T)  # the faster layout for both peers
    peer, answer = timed(lambda: stats.lmoment(rows, axis=1, standardize=False), COUNT)
    agree(result, answer, 1e-9, 1e-8)
    yield Row("4 L-moments", ours, "scipy.stats.lmoment", peer, 10, x)
    weights = lmoment_weights(50).T
    peer, answer = timed(lambda: np.sort(rows) @ weights, COUNT)
    agree(result, answer.T, 1e-9, 1e-8)
    yield Row("4 L-moments", ours, "np.sort and a matrix product", peer, 2, x)


def long_lmoments():
    x = gev_series(1, 10_000_000)[:, 0]
    ours, peer = timed_in_turns([lambda: hc.lmoments(x), lambda: np.sort(x)])
    agree(hc.lmoments(x)[1:2], [np.sort(x) @ np.linspace(-1, 1, x.size) / x.size], 1e-9)
    yield Row("4 L-moments of 10 million values", ours, "np.sort alone", peer, 1 / 1.3, x)


def gev_by_lmoments():
    x = gev_series(COUNT)
    ours, result = timed_layouts(
        lambda x, axis: hc.fit(x, "gev", axis=axis, workers=1).return_level(100), x
    )
    peer, answer = timed_loop(lambda row: distr.gev.ppf(0.99, **distr.gev.lmom_fit(row)), x, 1000)
    agree(result, answer, 2e-5)  # the peer approximates the shape
    yield Row("GEV by L-moments, 100-year level", ours, "lmoments3", peer, 250, x)


@numba.njit(fastmath=True)
def gumbel_newton(rows):
    result = np.empty((2, len(rows)))
    for i, row in enumerate(rows):
        mean = row.mean()
        scale = row.std() * np.sqrt(6) / np.pi
        for _ in range(50):
            s0 = s1 = s2 = 0.0
            for value in row:
                y = (value - mean) / scale
                weight = np.exp(-y)
                s0, s1, s2 = s0 + weight, s1 + weight * y, s2 + weight * y * y
            step = -(1 + s1 / s0) / (1 + s2 / s0 - (s1 / s0) ** 2)
            scale *= 1 + step
            if abs(step) < 1e-7:
                break
        result[:, i] = mean - scale * np.log(s0 / row.size), scale
    return result


def gumbel_likelihood():
    x = gev_series(COUNT)
    ours, fit = timed_layouts(lambda x, axis: hc.fit(x, "gumbel", "mle", axis=axis, workers=1), x)
    result = list(fit.params.values())
    peer, answer = timed_loop(stats.gumbel_r.fit, x, 300)
    agree(result, answer, 1e-9)
    yield Row("Gumbel likelihood", ours, "scipy.stats.gumbel_r.fit", peer, 1200, x)
    rows = np.ascontiguousarray(x.T)
    gumbel_newton(rows[:1])
    peer, answer = timed(lambda: gumbel_newton(rows), COUNT)
    agree(result, answer, 1e-6)
    yield Row("Gumbel likelihood", ours, "a Numba Newton loop", peer, 5, x)


def gev_likelihood():
    x = gev_series(COUNT)
    ours, fit = timed_layouts(lambda x, axis: hc.fit(x, "gev", "mle", axis=axis, workers=1), x)

    def from_moments(row):
        scale = row.std() * np.sqrt(6) / np.pi
        return stats.genextreme.fit(row, -0.1, loc=row.mean() - 0.5772 * scale, scale=scale)

    for name, call, target in (
        ("scipy.stats.genextreme.fit", stats.genextreme.fit, 45_000),
        ("the same, from a good start", from_moments, None),
    ):
        with warnings.catch_warnings(action="ignore"):
            peer, answer = timed_loop(call, x, 30)
        shortfall = fit.loglik[:30] - stats.genextreme.logpdf(x[:, :30], *answer).sum(axis=0)
        assert shortfall.min() > -1e-6, "SciPy found a higher likelihood"
        missed = f"The peer misses the optimum on {np.count_nonzero(shortfall > 1e-3)} of 30"
        yield Row("GEV likelihood", ours, name, peer, target, x, missed)


def correlograms():
    x = ar1_series(20_000)
    ours, result = timed_layouts(lambda x, axis: hc.acf(x, 40, axis=axis, workers=1), x)
    peer, answer = timed_loop(lambda row: stattools.acf(row, nlags=40), x, 500)
    agree(result, answer, 0, 1e-12)
    yield Row("ACF, 40 lags of 1,000", ours, "statsmodels acf", peer, 15, x)
    ours, result = timed_layouts(lambda x, axis: hc.pacf(x, 40, axis=axis, workers=1), x)
    peer, answer = timed_loop(lambda row: stattools.pacf(row, 40, method="ldb"), x, 200)
    agree(result, answer, 0, 1e-12)
    yield Row("PACF, 40 lags of 1,000", ours, 'statsmodels pacf("ldb")', peer, 120, x)


CASES = [lmoments, long_lmoments, gev_by_lmoments, gumbel_likelihood, gev_likelihood, correlograms]
