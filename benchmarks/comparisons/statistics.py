"""Sample statistics, distribution functions, rank tests and regression against SciPy and NumPy."""

from functools import partial

import numpy as np
from scipy import special, stats

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed, timed_loop
from benchmarks.suite.inputs import gev_series

COUNT = 20_000
X = gev_series(COUNT)
ROWS = np.ascontiguousarray(X.T)  # the faster layout for the peers
RANKS = np.arange(50)


def versus(work, ours, peer_name, peer, rtol=1e-9):
    own_time, result = timed(ours, COUNT, 0.4)
    peer_time, answer = timed(peer, COUNT, 0.4)
    agree(result, answer, rtol)
    return Row(work, own_time, peer_name, peer_time, None, X)


def summaries():
    yield versus(
        "describe",
        lambda: hc.describe(X, workers=1).skew,
        "scipy.stats.describe and np.median",
        lambda: (np.median(ROWS, 1), stats.describe(ROWS, 1, bias=False).skewness)[1],
        1e-7,
    )
    pwm = special.comb(RANKS[:, None], np.arange(4)) / special.comb(49, np.arange(4)) / 50
    trimmed = RANKS * (49 - RANKS) / special.comb(50, 3)
    by_sorting = "np.sort and a matrix product"
    yield versus(
        "4 PWMs", lambda: hc.pwm(X, workers=1), by_sorting, lambda: (np.sort(ROWS) @ pwm).T
    )
    yield versus(
        "4 partial PWMs",
        lambda: hc.sample.partial_pwm(X, threshold=900, workers=1),
        by_sorting,
        lambda: (np.sort(ROWS * (ROWS > 900)) @ pwm).T,
    )
    yield versus(
        "Trimmed L-moment",
        lambda: hc.lmoments(X, 1, trim=1, workers=1)[0],
        by_sorting,
        lambda: np.sort(ROWS) @ trimmed,
    )
    yield versus(
        "Weighted moment M(2, 1, 1)",
        lambda: hc.sample.weighted_moment(X, 2, 1, 1, workers=1),
        by_sorting,
        lambda: np.sort(ROWS) ** 2 @ trimmed / 6,
    )


def tables_and_transforms():
    edges = np.array([0, 800, 1000, 1300, 2000, 1e9])
    yield versus(
        "Frequency table",
        lambda: hc.sample.frequency_table(X, edges, workers=1).counts,
        "NumPy",
        lambda: np.diff([np.count_nonzero(edge > X, axis=0) for edge in edges], axis=0),
    )
    ours, result = timed(lambda: hc.sample.boxcox_lambda(X, workers=1), COUNT)
    peer, answer = timed_loop(lambda row: stats.boxcox_normmax(row, method="mle"), X, 30)
    agree(result, answer, 0, 1e-5)
    yield Row("Box-Cox λ", ours, "scipy.stats.boxcox_normmax", peer, None, X)


def distribution_functions():
    chances = np.random.default_rng(0).random(X.shape)
    for name, params in (
        ("gev", {"loc": 1000, "scale": 300, "shape": 0.1}),
        ("pearson3", {"mean": 1200, "std": 500, "skew": 0.7}),
    ):
        ours = hc.distribution(name, **params)
        for function, points in (("cdf", X), ("ppf", chances)):
            yield versus(
                f"{name} {function}, 50 points",
                partial(getattr(ours, function), points),
                "scipy.stats",
                partial(getattr(ours.to_scipy(), function), points),
            )


def rank_tests():
    yield versus(
        "Kruskal-Wallis",
        lambda: hc.significance.kruskal_wallis(X, by=RANKS // 25, workers=1).pvalue,
        "scipy.stats.kruskal",
        lambda: stats.kruskal(ROWS[:, :25], ROWS[:, 25:], axis=1).pvalue,
        1e-6,
    )
    yield versus(
        "Pettitt",
        lambda: hc.trend.pettitt(X, workers=1).statistic,
        "scipy.stats.rankdata and NumPy",
        lambda: np.abs(np.cumsum(2 * stats.rankdata(ROWS, axis=1) - 51, axis=1)).max(axis=1),
    )

    def turns():
        rises = X[1:] > X[:-1]
        z = (np.count_nonzero(rises[1:] != rises[:-1], axis=0) - 32) / np.sqrt(771 / 90)
        return 2 * special.ndtr(-np.abs(z))

    yield versus(
        "Turning points", lambda: hc.trend.turning_points(X, workers=1).pvalue, "NumPy", turns
    )


def regression():
    columns = np.random.default_rng(0).normal(size=(50, 3))
    design = np.c_[np.ones(50), columns]
    yield versus(
        "Regression on 3 columns",
        lambda: hc.regression.linear(columns, X, workers=1).coef,
        "np.linalg.lstsq",
        lambda: np.linalg.lstsq(design, X)[0],
        1e-6,
    )._replace(target=1)


CASES = [summaries, tables_and_transforms, distribution_functions, rank_tests, regression]
