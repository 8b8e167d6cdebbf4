"""Each family's parameters as SciPy's shapes, loc and scale."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np


class Form(NamedTuple):
    """A name is SciPy's only if the parameters are exactly its own, since xclim reloads by name."""

    name: str
    shapes: tuple[str, ...]
    standard: Callable[..., tuple[Any, ...]]
    """From the shapes to our parameters, at loc 0 and scale 1."""
    convert: Callable[..., tuple[Any, ...]]
    """From our parameters to the shapes, loc and scale."""


def _plain(name: str) -> Form:
    return Form(name, (), lambda: (0.0, 1.0), lambda loc, scale: (loc, scale))


def _shaped(name: str, shape: str, sign: int) -> Form:
    return Form(
        name, (shape,), lambda c: (0.0, 1.0, sign * c), lambda loc, scale, c: (sign * c, loc, scale)
    )


def _from_zero(name: str, shape: str) -> Form:
    return Form(name, (shape,), lambda c: (1.0, c), lambda scale, c: (c, 0.0, scale))


FORMS = {
    "normal": _plain("norm"),
    "logistic": _plain("logistic"),
    "gumbel": _plain("gumbel_r"),
    "gumbel_min": _plain("gumbel_l"),
    "exponential": Form("expon", (), lambda: (1.0,), lambda scale: (0.0, scale)),
    "gamma": _from_zero("gamma", "a"),
    "weibull": _from_zero("weibull_min", "c"),
    "lognormal": Form("lognorm", ("s",), lambda s: (0.0, s), lambda mu, s: (s, 0.0, np.exp(mu))),
    "weibull3": _shaped("weibull_min", "c", 1),
    "gev": _shaped("genextreme", "c", -1),
    "gpd": _shaped("genpareto", "c", 1),
    "pearson3": _shaped("pearson3", "skew", 1),
    "glo": _shaped("hydrocore_glo", "k", -1),
    "gno": _shaped("hydrocore_gno", "k", -1),
    "kappa": Form(
        "hydrocore_kappa",
        ("k", "h"),
        lambda k, h: (0.0, 1.0, -k, h),
        lambda loc, scale, shape, h: (-shape, h, loc, scale),
    ),
    "logpearson3": Form(
        "hydrocore_logpearson3",
        ("skew", "std_log10"),
        lambda skew, std: (0.0, std, skew),
        lambda mean, std, skew: (skew, std, 0.0, 10**mean),
    ),
    "wakeby": Form(
        "hydrocore_wakeby",
        ("beta", "gamma", "delta", "alpha"),
        lambda beta, gamma, delta, alpha: (0.0, alpha, beta, gamma, delta),
        lambda loc, alpha, beta, gamma, delta: (beta, gamma, delta, alpha, loc, 1.0),
    ),
    "gld": Form(
        "hydrocore_gld",
        ("lower", "upper"),
        lambda *shapes: (0.0, 1.0, *shapes),
        lambda loc, scale, *shapes: (*shapes, loc, scale),
    ),
}
