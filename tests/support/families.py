"""The tests' table of families: typical parameters, awkward ones, and a definition in mpmath."""

from collections.abc import Callable
from typing import NamedTuple

import mpmath as mp

import hydrocore as hc


def pair_from_log(log_below):
    return mp.exp(log_below), -mp.expm1(log_below)


def unbend(x, loc, scale, shape):
    z = (x - loc) / scale
    return mp.log1p(shape * z) / shape if shape else z


def normal(y):
    return mp.ncdf(y), mp.ncdf(-y)


def logistic(y):
    return 1 / (1 + mp.exp(-y)), 1 / (1 + mp.exp(y))


def gumbel(y):
    return pair_from_log(-mp.exp(-y))


def exponential(y):
    return pair_from_log(-y)[::-1]


def gamma(z, a):
    series = mp.hyp1f1(1, a + 1, z, maxterms=10**7)
    below = mp.exp(a * mp.log(z) - z - mp.loggamma(a + 1)) * series
    return below, 1 - below


def pearson3(z, skew):
    if abs(skew) < 1e-3:  # the series above would be too long: integrate the density
        if skew == 0:
            return normal(z)
        a, side = 4 / skew**2, 1 if z > 0 else -1
        constant = (a - 0.5) * mp.log(a) - mp.loggamma(a)

        def density(t):
            return mp.exp(constant + (a - 1) * mp.log1p(skew * t / 2) - a * (1 + skew * t / 2))

        edges = [z + side * step for step in (0, 1, 4, 13)]
        tail = side * mp.quad(density, edges, method="gauss-legendre", maxdegree=4)
        return (1 - tail, tail)[::side]
    a = 4 / skew**2
    return gamma(a * (1 + skew * z / 2), a)[:: 1 if skew > 0 else -1]


def kappa(y, h):
    return pair_from_log(mp.log1p(-h * mp.exp(-y)) / h) if h else gumbel(y)


def bend(y, shape):
    return mp.expm1(shape * y) / shape if shape else y


def invert(quantile, x):
    """Both tails at x, from a quantile function of the two tails."""
    logit = mp.findroot(
        lambda t: quantile(*logistic(t)) - x, (-40, 40), solver="bisect", maxsteps=70, verify=False
    )
    return logistic(
        mp.findroot(lambda t: quantile(*logistic(t)) - x, (logit, logit + 1e-18), verify=False)
    )


def wakeby(x, loc, alpha, beta, gamma, delta):
    return invert(
        lambda p, q: loc + alpha * bend(-mp.log(q), -beta) + gamma * bend(-mp.log(q), delta), x
    )


def gld(x, loc, scale, lower, upper):
    return invert(lambda p, q: loc + scale * (bend(-mp.log(q), upper) - bend(-mp.log(p), lower)), x)


class Row(NamedTuple):
    typical: dict
    tails: Callable | None = None  # of x and the parameters: P(X <= x) and P(X > x)
    awkward: tuple = ()  # further parameters, by position


def shaped(shape, parent, *shapes):
    return Row(
        {"loc": 100, "scale": 20, "shape": shape},
        lambda x, *params: parent(unbend(x, *params)),
        tuple((0, 1, value) for value in (0, 1e-9, -1e-9, *shapes)),
    )


PLAIN = {"loc": 100, "scale": 20}
FAMILIES = {
    "normal": Row(PLAIN, lambda x, loc, scale: normal((x - loc) / scale)),
    "logistic": Row(PLAIN, lambda x, loc, scale: logistic((x - loc) / scale)),
    "gumbel": Row(PLAIN, lambda x, loc, scale: gumbel((x - loc) / scale)),
    "gumbel_min": Row(PLAIN, lambda x, loc, scale: gumbel((loc - x) / scale)[::-1]),
    "exponential": Row({"scale": 20}, lambda x, scale: exponential(x / scale)),
    "gamma": Row(
        {"scale": 20, "shape": 3},
        lambda x, scale, a: gamma(x / scale, a),
        ((1, 0.1), (1, 1), (1, 900), (1, 5e4)),
    ),
    "weibull": Row(
        {"scale": 20, "shape": 1.7},
        lambda x, scale, k: exponential((x / scale) ** k),
        ((1, 0.3), (1, 40)),
    ),
    "lognormal": Row(
        {"mu": 4, "sigma": 0.4}, lambda x, mu, sigma: normal((mp.log(x) - mu) / sigma), ((0, 3),)
    ),
    "weibull3": Row(
        {"loc": 100, "scale": 20, "shape": 3},
        lambda x, loc, scale, k: exponential(((x - loc) / scale) ** k),
        ((0, 1, 0.8),),
    ),
    "gev": shaped(0.05, gumbel, -0.6, 1.5),
    "gpd": shaped(0.05, exponential, -0.4, 1.5),
    "glo": shaped(0.05, logistic, -0.4, 0.7),
    "gno": shaped(0.3, normal, -1.0, 2.0),
    "pearson3": Row(
        {"mean": 100, "std": 20, "skew": 0.7},
        lambda x, mean, std, skew: pearson3((x - mean) / std, skew),
        tuple((0, 1, skew) for skew in (-1, 0, 1e-9, -1e-4, 0.0099, -0.0101, 0.1, 2)),
    ),
    "logpearson3": Row(
        {"mean_log10": 2, "std_log10": 0.15, "skew": -0.3},
        lambda x, mean, std, skew: pearson3((mp.log10(x) - mean) / std, skew),
        ((3, 0.3, 0.5),),
    ),
    "kappa": Row(
        {"loc": 100, "scale": 20, "shape": 0.05, "h": 0.2},
        lambda x, loc, scale, shape, h: kappa(unbend(x, loc, scale, shape), h),
        ((0, 1, 0, 0), (0, 1, 1e-9, -1e-9), (0, 1, -0.2, -0.8), (0, 1, 0.15, -1), (0, 1, -0.3, 1)),
    ),
    "wakeby": Row(
        {"loc": 0, "alpha": 60, "beta": 5, "gamma": 10, "delta": 0.1},
        wakeby,
        ((0, -1, 1.5, 2, 0), (0, 1, 0.1, 0, 0)),
    ),
    "gld": Row(
        {"loc": 100, "scale": 20, "lower_shape": -0.1, "upper_shape": 0.1},
        gld,
        ((0, 1, 0, 0), (0, 1, 0.8, 0.22)),
    ),
    "binomial": Row({"n": 12, "p": 0.6}),
    "geometric": Row({"p": 0.2}),
    "poisson": Row({"rate": 6.5}),
}
CONTINUOUS = [name for name, row in FAMILIES.items() if row.tails]
DISCRETE = [name for name in FAMILIES if name not in CONTINUOUS]


def typical(name):
    return hc.distribution(name, **FAMILIES[name].typical)


def variants(name):
    row = FAMILIES[name]
    others = (dict(zip(row.typical, values, strict=True)) for values in row.awkward)
    return [hc.distribution(name, **params) for params in (row.typical, *others)]
