"""The table of families."""

import math
from typing import Literal

import numpy as np

from hydrocore._base.arguments import check_choice
from hydrocore._base.typing import Floats
from hydrocore._distributions.family import (
    ZERO_MASS,
    Family,
    Logarithms,
    Mirror,
    ShapeRange,
    check_parameters,
)
from hydrocore._distributions.forms import Form, FreeLoc, from_zero, plain, shaped

__all__ = [
    "FAMILIES",
    "ZERO_MASS",
    "Family",
    "FamilyName",
    "MethodName",
    "check_parameters",
    "find_family",
]

FamilyName = Literal[
    "normal",
    "logistic",
    "gumbel",
    "gumbel_min",
    "exponential",
    "gamma",
    "weibull",
    "lognormal",
    "weibull3",
    "gev",
    "gpd",
    "glo",
    "gno",
    "pearson3",
    "logpearson3",
    "kappa",
    "wakeby",
    "gld",
    "binomial",
    "geometric",
    "poisson",
    "lognormal3",
]
MethodName = Literal[
    "lmoments", "pwm", "moments", "mle", "least_squares", "mixed_moments", "entropy", "partial_pwm"
]

_PLAIN = ("loc", "scale")
_SHAPED = ("loc", "scale", "shape")
_USUAL = ("lmoments", "moments", "mle", "least_squares")
_ENTROPY = (*_USUAL, "entropy")
_COUNTS = ("moments", "mle")
_TAIL_WEIGHTS = ShapeRange((-1.0, 1.0))
_SKEWS = ShapeRange((-2.0, 2.0))  # beyond these the density is infinite at the bound
_POSITIVE = ShapeRange((0.0, math.inf), power=1.0)
_WEIBULL_SHAPES = (-3.0, 9.0, 4.0)


def _check_wakeby(loc: Floats, alpha: Floats, beta: Floats, gamma: Floats, delta: Floats) -> None:
    crossed = (beta + delta <= 0) & (alpha != 0) & (gamma != 0)
    if ((gamma < 0) | (alpha + gamma < 0) | ((alpha == 0) & (gamma == 0)) | crossed).any():
        raise ValueError(
            "wakeby needs gamma >= 0, alpha + gamma >= 0, not both 0, and beta + delta > 0"
        )


def _check_binomial_likelihood(fixed: tuple[str, ...], censored: bool) -> None:
    if "n" not in fixed and (fixed or censored):
        raise ValueError('with censoring or a fixed p, the binomial needs fixed={"n": trials}')


def _weibull_to_gev(loc: Floats, scale: Floats, shape: Floats) -> tuple[Floats, ...]:
    return -loc - scale, scale / shape, -1 / shape


def _gev_to_weibull(loc: Floats, scale: Floats, shape: Floats) -> tuple[Floats, ...]:
    own_shape = np.where(shape >= 0, np.inf, -1 / np.where(shape == 0, 1, shape))
    return -loc - scale * own_shape, scale * own_shape, own_shape


_TABLE = (
    Family(
        "normal", _PLAIN, _ENTROPY, in_data_units=_PLAIN, form=plain("norm"), has_factor_limits=True
    ),
    Family(
        "logistic",
        _PLAIN,
        _USUAL,
        in_data_units=_PLAIN,
        form=plain("logistic"),
        has_factor_limits=True,
    ),
    Family(
        "gumbel",
        _PLAIN,
        _ENTROPY,
        in_data_units=_PLAIN,
        form=plain("gumbel_r"),
        has_factor_limits=True,
        textbook_skew=1.3,
    ),
    Family(
        "gumbel_min",
        _PLAIN,
        _ENTROPY,
        in_data_units=_PLAIN,
        form=plain("gumbel_l"),
        has_factor_limits=True,
    ),
    Family(
        "exponential",
        ("scale",),
        _ENTROPY,
        in_data_units=("scale",),
        form=Form(
            "expon",
            (),
            lambda: (1.0,),
            lambda scale: (0.0, scale),
            free_loc=FreeLoc(
                "gpd", lambda loc, scale, _: (loc, scale), lambda: {"shape": 0.0}, same_scale=True
            ),
        ),
        starts_at_loc=True,
        peaks_refusal='an exponential above a threshold is "gpd" with fixed={"shape": 0}',
    ),
    Family(
        "gamma",
        ("scale", "shape"),
        _ENTROPY,
        in_data_units=("scale",),
        form=from_zero(
            "gamma",
            "a",
            FreeLoc(
                "pearson3",
                lambda mean, std, skew: (4 / skew**2, mean - 2 * std / skew, std * skew / 2),
                lambda a: {"skew": 2 / np.sqrt(a)},
                asymmetry="skew",
            ),
        ),
        positive=("scale", "shape"),
        starts_at_loc=True,
        pivot_range=(-4.0, 16.0, 4.0),
        shape_range=_POSITIVE,
    ),
    Family(
        "weibull",
        ("scale", "shape"),
        _ENTROPY,
        in_data_units=("scale",),
        form=from_zero(
            "weibull_min",
            "c",
            FreeLoc(
                "weibull3",
                lambda loc, scale, c: (c, loc, scale),
                lambda c: {"shape": c},
                same_scale=True,
            ),
        ),
        positive=("scale", "shape"),
        starts_at_loc=True,
        pivot_range=_WEIBULL_SHAPES,
        shape_range=_POSITIVE,
    ),
    Family(
        "lognormal",
        ("mu", "sigma"),
        _ENTROPY,
        in_data_units=(),
        form=Form(
            "lognorm",
            ("s",),
            lambda s: (0.0, s),
            lambda mu, s: (s, 0.0, np.exp(mu)),
            hold_scale=lambda scale: {"mu": np.log(scale)},
            free_loc=FreeLoc(
                "gno",
                lambda loc, scale, s: (s, loc - scale / s, scale / s),
                lambda s: {"shape": s},
                asymmetry="shape",
            ),
        ),
        positive=("sigma",),
        logarithms=Logarithms("normal", math.e, np.log, real_lmoments=True),
        pivot_range=(-9.0, 2.0, 2.0),
        has_factor_limits=True,
    ),
    Family(
        "weibull3",
        _SHAPED,
        _USUAL,
        in_data_units=_PLAIN,
        form=shaped("weibull_min", "c", 1),
        positive=("scale", "shape"),
        starts_at_loc=True,
        pivot_range=_WEIBULL_SHAPES,
        mirror=Mirror("gev", _weibull_to_gev, _gev_to_weibull),
        profile_terms={"upper": (3.5, 0.4), "lower": (5.0, 1.2)},
        profile_is_lopsided=True,
        shortest_for_profile=40,
        no_solution={
            "lmoments": "a weibull3 needs an L-skewness between -0.1699 and 1; try gev",
            "moments": "a weibull3 needs a skew above -1.1395, and three distinct values; try gev",
        },
        shape_range=ShapeRange((1.0, math.inf), power=2.0),
    ),
    Family(
        "gev",
        _SHAPED,
        _USUAL,
        in_data_units=_PLAIN,
        form=shaped("genextreme", "c", -1),
        takes_shape_prior=True,
        pivot_range=(-4.0, 3.0, 0.5),
        profile_terms={"upper": (1.5, 0.7), "lower": (5.5, 0.2)},
        shape_range=_TAIL_WEIGHTS,
    ),
    Family(
        "gpd",
        _SHAPED,
        _USUAL,
        in_data_units=_PLAIN,
        form=shaped("genpareto", "c", 1),
        starts_at_loc=True,
        loc_is_threshold=True,
        pivot_range=(-10.0, 3.0, 0.5),
        profile_terms={"upper": (2.5, 1.4), "lower": (2.5, -0.1)},
        profile_is_lopsided=True,
        shape_range=_TAIL_WEIGHTS,
    ),
    Family(
        "glo",
        _SHAPED,
        _USUAL,
        in_data_units=_PLAIN,
        form=shaped("hydrocore_glo", "k", -1),
        pivot_range=(-2.5, 2.5, 0.5),
        shape_range=_TAIL_WEIGHTS,
    ),
    Family(
        "gno",
        _SHAPED,
        _USUAL,
        in_data_units=_PLAIN,
        form=shaped("hydrocore_gno", "k", -1),
        pivot_range=(-5.0, 5.0, 1.0),
        profile_is_lopsided=True,
        shape_range=ShapeRange((-1.0, 1.0), widest=(-5.0, 5.0)),
    ),
    Family(
        "pearson3",
        ("mean", "std", "skew"),
        _ENTROPY,
        in_data_units=("mean", "std"),
        form=shaped("pearson3", "skew", 1)._replace(hold_scale=lambda scale: {"std": scale}),
        positive=("std",),
        pivot_range=(-20.0, 20.0, 1.0),
        has_factor_limits=True,
        shape_range=_SKEWS,
    ),
    Family(
        "logpearson3",
        ("mean_log10", "std_log10", "skew"),
        (*_ENTROPY, "mixed_moments"),
        in_data_units=(),
        form=Form(
            "hydrocore_logpearson3",
            ("skew", "std_log10"),
            lambda skew, std: (0.0, std, skew),
            lambda mean, std, skew: (skew, std, 0.0, 10**mean),
            hold_scale=lambda scale: {"mean_log10": np.log10(scale)},
        ),
        positive=("std_log10",),
        logarithms=Logarithms("pearson3", 10.0, np.log10),
        has_factor_limits=True,
        zero_remedy="hc.frequency.bulletin17c",
        shape_range=_SKEWS,
    ),
    Family(
        "kappa",
        (*_SHAPED, "h"),
        ("lmoments", "mle"),
        in_data_units=_PLAIN,
        form=Form(
            "hydrocore_kappa",
            ("k", "h"),
            lambda k, h: (0.0, 1.0, -k, h),
            lambda loc, scale, shape, h: (-shape, h, loc, scale),
        ),
        scipy_twin=lambda stats, loc, scale, shape, h: stats.kappa4(h, -shape, loc, scale),
        no_solution={
            "lmoments": "no kappa has these L-moments: t4 must lie below the generalised "
            "logistic's bound (1 + 5 t3^2) / 6, and clear of the lower bound (5 t3^2 - 1) / 4; "
            "try glo or gev"
        },
    ),
    Family(
        "wakeby",
        ("loc", "alpha", "beta", "gamma", "delta"),
        ("lmoments",),
        in_data_units=("loc", "alpha", "gamma"),
        form=Form(
            "hydrocore_wakeby",
            ("beta", "gamma", "delta", "alpha"),
            lambda beta, gamma, delta, alpha: (0.0, alpha, beta, gamma, delta),
            lambda loc, alpha, beta, gamma, delta: (beta, gamma, delta, alpha, loc, 1.0),
            hold_scale=None,
        ),
        positive=(),
        check_together=_check_wakeby,
        no_solution={
            "lmoments": "no wakeby has these five L-moments; try gpd, which matches three"
        },
    ),
    Family(
        "gld",
        (*_PLAIN, "lower_shape", "upper_shape"),
        ("lmoments",),
        in_data_units=_PLAIN,
        form=Form(
            "hydrocore_gld",
            ("lower", "upper"),
            lambda *shapes: (0.0, 1.0, *shapes),
            lambda loc, scale, *shapes: (*shapes, loc, scale),
        ),
    ),
    Family(
        "binomial",
        ("n", "p"),
        _COUNTS,
        in_data_units=(),
        scipy_twin=lambda stats, n, p: stats.binom(n, p),
        positive=("n",),
        probabilities=("p",),
        whole_numbers=("n",),
        discrete=True,
        check_likelihood=_check_binomial_likelihood,
        no_solution=dict.fromkeys(
            _COUNTS, 'n needs a variance below the mean; give fixed={"n": trials} or try poisson'
        ),
        shape_range=ShapeRange((0.0, 1.0), beta=(0.5, 0.5)),
    ),
    Family(
        "geometric",
        ("p",),
        _COUNTS,
        in_data_units=(),
        scipy_twin=lambda stats, p: stats.geom(p),
        positive=("p",),
        probabilities=("p",),
        discrete=True,
        shape_range=ShapeRange((0.0, 1.0), beta=(0.0, 0.5)),
    ),
    Family(
        "poisson",
        ("rate",),
        _COUNTS,
        in_data_units=(),
        scipy_twin=lambda stats, rate: stats.poisson(rate),
        positive=("rate",),
        discrete=True,
        shape_range=ShapeRange((0.0, math.inf), power=0.5),
    ),
)
FAMILIES: dict[str, Family] = {family.name: family for family in _TABLE}
_NAMES = FAMILIES | {"lognormal3": FAMILIES["gno"]}


def find_family(name: str) -> Family:
    """Look a family up by name."""
    check_choice("family", name, _NAMES)
    return _NAMES[name]
