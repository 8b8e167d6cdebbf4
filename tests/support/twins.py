from fractions import Fraction
from math import comb

import numpy as np
from scipy import linalg


def exact_pwm(x, order, kind="b"):
    values = sorted(map(Fraction, np.asarray(x, float)), reverse=kind == "a")
    n = len(values)
    return sum(comb(i, order) * value for i, value in enumerate(values)) / (n * comb(n - 1, order))


def exact_lmoments(x, count):
    """From the definition, in rational arithmetic."""
    b = [exact_pwm(x, order) for order in range(count)]
    return np.array(
        [
            float(sum((-1) ** (r - k) * comb(r, k) * comb(r + k, k) * b[k] for k in range(r + 1)))
            for r in range(count)
        ]
    )


def acf(x, nlags):
    deviations = np.nan_to_num(x - np.nanmean(x))
    sums = np.array([deviations[: x.size - k] @ deviations[k:] for k in range(nlags + 1)])
    return sums / sums[0]


def pacf(x, nlags):
    rho = acf(x, nlags)
    orders = range(1, nlags + 1)
    return np.array(
        [1] + [linalg.solve(linalg.toeplitz(rho[:k]), rho[1 : k + 1])[-1] for k in orders]
    )


def gev_sample(size, shape=0.1, loc=1000.0, scale=300.0, seed=0):
    return (
        loc + scale * (np.random.default_rng(seed).standard_exponential(size) ** -shape - 1) / shape
    )
