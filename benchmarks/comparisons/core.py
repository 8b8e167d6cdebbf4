"""L-moments, Gumbel and GEV fits, and correlograms against their peers."""

from functools import partial

import numba
import numpy as np
from lmoments3 import distr
from scipy import special, stats
from statsmodels.tsa import stattools

import hydrocore as hc
from benchmarks.comparisons.records import copies, real_record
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
    yield Row("4 L-moments", ours, "scipy.stats.lmoment", peer, 10, x, usual=True)
    weights = lmoment_weights(50).T
    peer, answer = timed(lambda: np.sort(rows) @ weights, COUNT)
    agree(result, answer.T, 1e-9, 1e-8)
    yield Row("4 L-moments", ours, "np.sort and a matrix product", peer, 3.5, x)


def long_lmoments():
    for length in (257, 1000, 100_000, 10_000_000):
        x = gev_series(max(2_000_000 // length, 1), length)
        rows = np.ascontiguousarray(x.T)
        ours, peer = timed_in_turns(
            [partial(hc.lmoments, rows, axis=1, workers=1), partial(np.sort, rows)], len(rows), 3
        )
        agree(hc.lmoments(x)[1], np.sort(rows) @ np.linspace(-1, 1, length) / length, 1e-9)
        yield Row(f"4 L-moments of {length:,} values", ours, "np.sort alone", peer, 0.9, x)


def gev_records():
    """Simulated records, and the annual peaks of a real river."""
    yield "", gev_series(COUNT)
    if (table := real_record("peaks/03335500_wabash.rdb")) is not None:
        peaks = table.value.dropna()
        yield f", {peaks.size} peaks of the Wabash", copies(peaks, COUNT // 2)


def numpy_gev(rows, weights):
    """The L-moment fit, with the shape by the approximation of Hosking, Wallis and Wood."""
    l1, l2, l3 = (np.sort(rows) @ weights).T
    c = 2 / (3 + l3 / l2) - np.log(2) / np.log(3)
    k = c * (7.859 + 2.9554 * c)
    gamma = special.gamma(1 + k)
    scale = l2 * k / (gamma * (1 - 2**-k))
    return np.array([l1 - scale * (1 - gamma) / k, scale, -k])


def gev_by_lmoments():
    for label, x in gev_records():
        work, count = f"GEV by L-moments{label}", x.shape[1]
        ours, fit = timed_layouts(lambda x, axis: hc.fit(x, "gev", axis=axis, workers=1), x)
        peer, answer = timed_loop(lambda row: distr.gev.lmom_fit(row)["loc"], x, 1000)
        agree(fit.params["loc"], answer, 2e-5)  # both peers approximate the shape
        yield Row(work, ours, "lmoments3", peer, 250, x, usual=not label)
        rows, weights = np.ascontiguousarray(x.T), lmoment_weights(len(x))[:3].T
        peer, answer = timed(partial(numpy_gev, rows, weights), count)
        agree(fit.params["loc"][:1000], answer[0, :1000], 5e-3)
        yield Row(work, ours, "NumPy", peer, 1, x)


def one_record():
    x = gev_series(1)[:, 0]
    dist, parameters = hc.fit(x, "gev").dist, distr.gev.lmom_fit(x)
    for work, name, own, theirs in (
        ("One GEV fit", "lmoments3", partial(hc.fit, x, "gev"), partial(distr.gev.lmom_fit, x)),
        (
            "One GEV quantile",
            "scipy.stats",
            partial(dist.ppf, 0.99),
            partial(stats.genextreme.ppf, 0.99, **parameters),
        ),
    ):
        ours, peer = (timed(lambda f=f: [f() for _ in range(100)], 100)[0] for f in (own, theirs))
        yield Row(work, ours, name, peer)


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
    yield Row("Gumbel likelihood", ours, "scipy.stats.gumbel_r.fit", peer, 1200, x, usual=True)
    rows = np.ascontiguousarray(x.T)
    gumbel_newton(rows[:1])
    peer, answer = timed(lambda: gumbel_newton(rows), COUNT)
    agree(result, answer, 1e-6)
    yield Row("Gumbel likelihood", ours, "a Numba Newton loop", peer, 5, x)


@numba.njit(fastmath=True)
def gev_expansion(row, loc, scale, shape):
    """The log-likelihood's gradient and Hessian in (loc / scale, ln scale, shape)."""
    g0 = g1 = g2 = h00 = h10 = h11 = h20 = h21 = h22 = 0.0
    for value in row:
        z = (value - loc) / scale
        stretch = max(1 + shape * z, 1e-3)
        r, y = 1 / stretch, np.log(stretch) / shape
        e, first = np.exp(-y), (z * r - y) / shape
        pull, curved = e - 1 - shape, -e * first - 1
        by_z, by_zz, by_z_shape = pull * r, -(e + shape * pull) * r * r, (curved - pull * z * r) * r
        g0, g1, g2 = g0 - by_z, g1 - z * by_z - 1, g2 + pull * first - y
        h00, h10, h11 = h00 + by_zz, h10 + z * by_zz + by_z, h11 + z * (z * by_zz + by_z)
        h20, h21 = h20 - by_z_shape, h21 - z * by_z_shape
        h22 += (curved - 1) * first - pull * (2 * first + (z * r) ** 2) / shape
    return np.array([g0, g1, g2]), np.array([[h00, h10, h20], [h10, h11, h21], [h20, h21, h22]])


@numba.njit(fastmath=True)
def gev_newton(rows, starts):
    """Newton's method with no safeguard, as one might write it for the purpose."""
    result = starts.copy()
    for i, row in enumerate(rows):
        loc, scale, shape = starts[:, i]
        for _ in range(20):
            gradient, hessian = gev_expansion(row, loc, scale, shape)
            step = np.linalg.solve(hessian, -gradient)
            step /= max(1.0, 5 * np.abs(step).max())
            loc, scale, shape = loc + scale * step[0], scale * np.exp(step[1]), shape + step[2]
            if np.abs(step).max() < 1e-5:
                break
        result[:, i] = loc, scale, shape
    return result


def _misses(fit, x, loc, scale, shape):
    count = len(loc)
    shortfall = fit.loglik[:count] - stats.genextreme.logpdf(x[:, :count], -shape, loc, scale).sum(
        0
    )
    assert not shortfall.min() < -1e-6, "the peer found a higher likelihood"
    missed = np.count_nonzero(~(shortfall < 1e-3))
    return f"The peer misses the optimum on {missed} of {count:,}" if missed else ""


def gev_likelihood():
    def from_moments(row):
        scale = row.std() * np.sqrt(6) / np.pi
        return stats.genextreme.fit(row, -0.1, loc=row.mean() - 0.5772 * scale, scale=scale)

    for label, x in gev_records():
        work = f"GEV likelihood{label}"
        ours, fit = timed_layouts(lambda x, axis: hc.fit(x, "gev", "mle", axis=axis, workers=1), x)
        peer, (c, loc, scale) = timed_loop(from_moments, x, 20)
        note = _misses(fit, x, loc, scale, -c)
        yield Row(work, ours, "SciPy, from a good start", peer, 10_000, x, note, usual=True)
        rows, weights = np.ascontiguousarray(x[:, :5000].T), lmoment_weights(len(x))[:3].T

        def newton(rows=rows, weights=weights):
            return gev_newton(rows, numpy_gev(rows, weights))

        newton()
        peer, answer = timed(newton, len(rows))
        yield Row(work, ours, "a Numba Newton loop", peer, 2, x, _misses(fit, x, *answer))


def short_gev_records():
    def fit(x):
        return hc.fit(x, "gev", "mle", workers=1, errors="ignore")

    lengths = (10, 15, 19, 50)
    *short, usual = timed_in_turns([partial(fit, gev_series(4000, n)) for n in lengths], 4000)
    for n, ours in zip(lengths, short, strict=False):
        yield Row(f"GEV likelihood, {n} values", ours, "50 values", usual, 1 / 5, own=True)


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


CASES = [
    lmoments,
    long_lmoments,
    gev_by_lmoments,
    gumbel_likelihood,
    gev_likelihood,
    short_gev_records,
    correlograms,
    one_record,
]
