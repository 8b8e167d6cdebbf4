"""The table of families: what Python needs to know of each. The mathematics is in the core."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydrocore._base.arguments import check_choice
from hydrocore._base.typing import Floats

ZERO_MASS = "p_zero"


@dataclass(frozen=True)
class Family:
    """A family's names, methods and limits."""

    name: str
    parameters: tuple[str, ...]
    methods: tuple[str, ...]
    to_scipy: Callable[..., Any] | None = None
    """Takes `scipy.stats`, then the parameters; None if SciPy lacks the family."""
    positive: tuple[str, ...] = ("scale",)
    starts_at_loc: bool = False
    """Whether the lower bound is `loc`, or 0 if there is no such parameter."""
    logarithmic: bool = False
    discrete: bool = False


_PLAIN = ("loc", "scale")
_SHAPED = ("loc", "scale", "shape")
_USUAL = ("lmoments", "moments", "mle", "least_squares")
_ENTROPY = (*_USUAL, "entropy")
_COUNTS = ("moments", "mle")

FAMILIES = {
    family.name: family
    for family in (
        Family("normal", _PLAIN, _ENTROPY, lambda stats, *p: stats.norm(*p)),
        Family("logistic", _PLAIN, _USUAL, lambda stats, *p: stats.logistic(*p)),
        Family("gumbel", _PLAIN, _ENTROPY, lambda stats, *p: stats.gumbel_r(*p)),
        Family("gumbel_min", _PLAIN, _ENTROPY, lambda stats, *p: stats.gumbel_l(*p)),
        Family(
            "exponential",
            ("scale",),
            _ENTROPY,
            lambda stats, scale: stats.expon(0, scale),
            starts_at_loc=True,
        ),
        Family(
            "gamma",
            ("scale", "shape"),
            _ENTROPY,
            lambda stats, scale, shape: stats.gamma(shape, 0, scale),
            positive=("scale", "shape"),
            starts_at_loc=True,
        ),
        Family(
            "weibull",
            ("scale", "shape"),
            _ENTROPY,
            lambda stats, scale, shape: stats.weibull_min(shape, 0, scale),
            positive=("scale", "shape"),
            starts_at_loc=True,
        ),
        Family(
            "lognormal",
            ("mu", "sigma"),
            _ENTROPY,
            lambda stats, mu, sigma: stats.lognorm(sigma, 0, np.exp(mu)),
            positive=("sigma",),
            logarithmic=True,
        ),
        Family(
            "weibull3",
            _SHAPED,
            _USUAL,
            lambda stats, loc, scale, shape: stats.weibull_min(shape, loc, scale),
            positive=("scale", "shape"),
            starts_at_loc=True,
        ),
        Family(
            "gev",
            _SHAPED,
            _USUAL,
            lambda stats, loc, scale, shape: stats.genextreme(-shape, loc, scale),
        ),
        Family(
            "gpd",
            _SHAPED,
            _USUAL,
            lambda stats, loc, scale, shape: stats.genpareto(shape, loc, scale),
            starts_at_loc=True,
        ),
        Family("glo", _SHAPED, _USUAL),
        Family("gno", _SHAPED, _USUAL),
        Family(
            "pearson3",
            ("mean", "std", "skew"),
            _ENTROPY,
            lambda stats, mean, std, skew: stats.pearson3(skew, mean, std),
            positive=("std",),
        ),
        Family(
            "logpearson3",
            ("mean_log10", "std_log10", "skew"),
            (*_ENTROPY, "mixed_moments"),
            positive=("std_log10",),
            logarithmic=True,
        ),
        Family(
            "kappa",
            (*_SHAPED, "h"),
            ("lmoments", "mle"),
            lambda stats, loc, scale, shape, h: stats.kappa4(h, -shape, loc, scale),
        ),
        Family("wakeby", ("loc", "alpha", "beta", "gamma", "delta"), ("lmoments",), positive=()),
        Family("gld", (*_PLAIN, "lower_shape", "upper_shape"), ("lmoments",)),
        Family(
            "binomial",
            ("n", "p"),
            _COUNTS,
            lambda stats, n, p: stats.binom(n, p),
            positive=("n",),
            discrete=True,
        ),
        Family(
            "geometric",
            ("p",),
            _COUNTS,
            lambda stats, p: stats.geom(p),
            positive=("p",),
            discrete=True,
        ),
        Family(
            "poisson",
            ("rate",),
            _COUNTS,
            lambda stats, rate: stats.poisson(rate),
            positive=("rate",),
            discrete=True,
        ),
    )
}
_NAMES = FAMILIES | {"lognormal3": FAMILIES["gno"]}


def find_family(name: str) -> Family:
    """Look a family up by name."""
    check_choice("family", name, _NAMES)
    return _NAMES[name]


def check_parameters(family: Family, values: Mapping[str, Floats]) -> None:
    """Raise if any of the given parameters is out of range. NaN passes, as a missing value."""
    for name, value in values.items():
        if np.isinf(value).any():
            raise ValueError(f"{name} must be finite")
        if name in family.positive and (value <= 0).any():
            raise ValueError(f"{name} must be positive")
        if name in ("p", ZERO_MASS) and ((value < 0) | (value > 1)).any():
            raise ValueError(f"{name} must be a probability")
        if name == "n" and (value > np.floor(value)).any():
            raise ValueError("n must be a whole number")
    if family.name == "wakeby" and values.keys() >= set(family.parameters):
        _, alpha, beta, gamma, delta = (values[name] for name in family.parameters)
        crossed = (beta + delta <= 0) & (alpha != 0) & (gamma != 0)
        if ((gamma < 0) | (alpha + gamma < 0) | ((alpha == 0) & (gamma == 0)) | crossed).any():
            raise ValueError(
                "wakeby needs gamma >= 0, alpha + gamma >= 0, not both 0, and beta + delta > 0"
            )
