"""Compare the GEV likelihood fit with an independent multi-start simplex search.

python -m benchmarks.studies.gev_optimum [SAMPLES] [LENGTH]
"""

import sys

import numba
import numpy as np

import hydrocore as hc

START_SHAPES = (-0.95, -0.7, -0.4, -0.1, 0.15, 0.5, 1.0, 1.8)


@numba.njit
def loglik(x, point):
    loc, log_scale, shape = point
    if not -1 < shape < 5 or shape == 0:
        return -np.inf
    total, rate = -x.size * log_scale, np.exp(-log_scale)
    for value in x:
        u = shape * (value - loc) * rate
        if u <= -1:
            return -np.inf
        y = np.log1p(u) / shape
        total -= (1 + shape) * y + np.exp(-y)
    return total


@numba.njit
def simplex_search(x, start):
    points = np.vstack((np.zeros((1, 3)), 0.1 * np.eye(3))) + start
    values = np.array([loglik(x, point) for point in points])
    for _ in range(1500):
        order = np.argsort(-values)
        points, values = points[order], values[order]
        if values[0] - values[3] < 1e-10:
            break
        centre = (points[0] + points[1] + points[2]) / 3
        away = centre - points[3]
        reach, value = 1.0, loglik(x, centre + away)
        if value > values[0] or value <= values[2]:
            other = 2.0 if value > values[0] else 0.5 if value > values[3] else -0.5
            other_value = loglik(x, centre + other * away)
            if other_value > value:
                reach, value = other, other_value
        if value > values[3]:
            points[3], values[3] = centre + reach * away, value
        else:
            points = (points + points[0]) / 2
            values = np.array([loglik(x, point) for point in points])
    return points[0], values[0]


@numba.njit(parallel=True)
def best_optimum(rows):
    result = np.full((2, len(rows)), -np.inf)
    for i in numba.prange(len(rows)):
        spread = rows[i].std()
        x = (rows[i] - np.median(rows[i])) / spread
        for shape in START_SHAPES:
            scale = max(0.5, 1.3 * max(-shape * x.min(), -shape * x.max()))
            point, _ = simplex_search(x, np.array([0.0, np.log(scale), shape]))
            point, value = simplex_search(x, point)  # a restart undoes a collapsed simplex
            value -= x.size * np.log(spread)
            # The likelihood of every sample is unbounded as the shape grows: that is no optimum.
            if value > result[0, i] and point[2] < 4.9 and point[1] > -15:
                result[0, i], result[1, i] = value, point[2]
    return result


def main(samples=10_000, length=50):
    rng = np.random.default_rng(0)
    shape = rng.uniform(-0.3, 0.4, (samples, 1))
    z = (rng.standard_exponential((samples, length)) ** -shape - 1) / shape
    rows = 10 ** rng.uniform(-6, 9, (samples, 1)) * (1 + 0.3 * z)
    fit = hc.fit(rows, "gev", "mle", axis=1, errors="ignore")
    best, best_shape = best_optimum(rows)
    shortfall = (best - fit.loglik)[fit.ok]
    print(f"{samples} samples of {length}")
    for status in np.unique(fit.status):
        print(f"  {hc.Status(status).name}: {np.count_nonzero(fit.status == status)}")
    print(f"  fits more than 1e-6 below the search: {np.count_nonzero(shortfall > 1e-6)}")
    print(f"  largest shortfall: {shortfall.max():.1e}")
    missed = ~fit.ok & (best_shape > -0.995)
    print(f"  failures for which the search ends above shape -0.995: {np.count_nonzero(missed)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
