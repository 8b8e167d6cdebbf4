"""The populations of the study, as SciPy draws them. A `shape` is a GEV's of like L-skewness."""

import numpy as np
from scipy import stats

SHAPES = (-0.4, 0.1, 0.45)


class Transformed:
    """A rising function of a SciPy distribution."""

    def __init__(self, function, base):
        self.function, self.base = function, base

    def rvs(self, size, random_state):
        return self.function(self.base.rvs(size=size, random_state=random_state))

    def ppf(self, q):
        return self.function(self.base.ppf(q))


def _bent(base, shape):
    return Transformed(lambda y: 5000 + 300 * np.expm1(shape * y) / shape, base)


def _pick(shape, *values):
    return values[SHAPES.index(shape)]


def _gld(shape):
    def quantile(p):
        return 5000 + 300 * (((1 - p) ** -shape - 1) / shape - (p**0.3 - 1) / -0.3)

    return Transformed(quantile, stats.uniform())


def _wakeby(shape):
    def quantile(p):
        return 1000 + 900 * (1 - (1 - p) ** 4) / 4 + 200 * ((1 - p) ** -shape - 1) / shape

    return Transformed(quantile, stats.uniform())


SHAPED = {
    "gev": lambda shape: stats.genextreme(-shape, 5000, 300),
    "glo": lambda shape: _bent(stats.logistic(), _pick(shape, -0.1, 0.2, 0.45)),
    "gno": lambda shape: _bent(stats.norm(), _pick(shape, -0.15, 0.5, 1.0)),
    "gpd": lambda shape: stats.genpareto(shape, 1000, 300),
    "pearson3": lambda shape: stats.pearson3(_pick(shape, -0.4, 0.7, 1.4), 5000, 300),
    "logpearson3": lambda shape: Transformed(
        lambda y: 10**y, stats.pearson3(_pick(shape, -1.0, 0.0, 0.7), 3, 0.25)
    ),
    "weibull3": lambda shape: stats.weibull_min(_pick(shape, 4.0, 2.5, 1.6), 100, 300),
    "gamma": lambda shape: stats.gamma(_pick(shape, 20.0, 3.0, 0.8), scale=300),
    "weibull": lambda shape: stats.weibull_min(_pick(shape, 4.0, 1.5, 0.8), scale=300),
    "lognormal": lambda shape: stats.lognorm(_pick(shape, 0.15, 0.5, 1.0), scale=1000),
    "kappa": lambda shape: stats.kappa4(0.2, -shape, 5000, 300),
    "wakeby": _wakeby,
    "gld": _gld,
}
PLAIN = {
    "normal": stats.norm(5000, 300),
    "logistic": stats.logistic(5000, 300),
    "gumbel": stats.gumbel_r(5000, 300),
    "gumbel_min": stats.gumbel_l(5000, 300),
    "exponential": stats.expon(0, 300),
}
COUNTS = {
    "poisson": (stats.poisson(3), "rate", 3),
    "geometric": (stats.geom(0.3), "p", 0.3),
    "binomial": (stats.binom(12, 0.3), "p", 0.3),
}


def parent_of(family, shape):
    return PLAIN[family] if family in PLAIN else SHAPED[family](shape)
