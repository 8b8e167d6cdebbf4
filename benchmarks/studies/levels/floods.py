"""The limits and tests of `hc.frequency`, and the tests of fit."""

from functools import partial

import numpy as np
from scipy import stats

import hydrocore as hc

from .case import Case, joined, misses, rejections
from .parents import SHAPES, parent_of

TESTS = ("kolmogorov_smirnov", "anderson_darling", "chi_square", "ppcc")
PER_SEED = 50  # series share their random numbers, so the seed must change for a fair rate


def _covariate_fit(rng, trials, n, shape, family, model, slope):
    """Return the fit, and the true distribution in the last year."""
    time = np.linspace(-1, 0, n)
    standard = {"gev": stats.genextreme(-shape), "gumbel": stats.gumbel_r()}.get(family)
    standard = standard or stats.genpareto(shape)
    in_loc, in_scale = "loc" in model, "log_scale" in model
    loc, scale = 5000 + 300 * slope * time * in_loc, 300 * np.exp(0.3 * slope * time * in_scale)
    x = loc[:, None] + scale[:, None] * standard.rvs(size=(n, trials), random_state=rng)
    options = {part: {"time": time} for part in model.split("+")}
    options |= {"threshold": 5000} if family == "gpd" else {}
    return hc.frequency.fit_covariates(x, family, errors="ignore", **options), standard


def covariate_level(rng, trials, n, family, model, shape=0.0, tail="upper"):
    fit, standard = _covariate_fit(rng, trials, n, shape, family, model, slope=1)
    period = 100 if tail == "upper" else 10
    truth = 5000 + 300 * (standard.isf if tail == "upper" else standard.ppf)(1 / period)
    return misses(fit.interval(period, {"time": 0}, tail=tail, errors="ignore"), truth, fit.ok)


def likelihood_ratio(rng, trials, n, family, model, shape=0.0):
    return rejections(_covariate_fit(rng, trials, n, shape, family, model, 0)[0].likelihood_ratio)


def bulletin17c(rng, trials, n, shape):
    parent = parent_of("logpearson3", shape)
    fit = hc.frequency.bulletin17c(parent.rvs((n, trials), rng), errors="ignore")
    limits = fit.interval(100, errors="ignore")
    return misses(limits, parent.ppf(0.99), limits.ok)


def to_figures(x, figures):
    step = 10 ** (np.floor(np.log10(x)) - figures + 1)
    return np.round(x / step) * step


ROUNDINGS = {
    "none": lambda x: x,
    "even": lambda x: np.round(x / 100) * 100,
    "early years": lambda x: np.vstack([np.round(x[: len(x) // 2], -2), x[len(x) // 2 :].round()]),
    "two figures": lambda x: to_figures(x, 2),
}
MODELS = {
    "gumbel": (stats.gumbel_r(900, 200), "mle"),
    "gev": (stats.genextreme(-0.1, 900, 200), "lmoments"),
    "logpearson3": (parent_of("logpearson3", 0.45), "moments"),
}


def fit_test(rng, trials, n, family, rounding, test):
    parent, estimator = MODELS[family]

    def run():
        x = ROUNDINGS[rounding](parent.rvs(size=(n, PER_SEED), random_state=rng))
        fit = hc.fit(x, family, estimator, errors="ignore")
        found = hc.significance.goodness_of_fit(fit, test, resamples=199, rng=rng, errors="ignore")
        return rejections(found)

    return joined(run() for _ in range(trials // PER_SEED))


_SHORT = {"n": (15, 20, 40)}
_MODELS = (
    ("gev", "loc", _SHORT | {"shape": SHAPES}),
    ("gev", "loc+log_scale", _SHORT | {"shape": SHAPES}),
    ("gumbel", "loc", _SHORT),
    ("gumbel", "loc+log_scale", _SHORT),
    ("gpd", "log_scale", _SHORT | {"shape": SHAPES}),
)

CASES = [
    *(
        Case(
            "hc.frequency.CovariateFit.interval",
            f"`{family}` with a trend in {model.replace('+', ' and ')}",
            partial(covariate_level, family=family, model=model),
            settings | {"tail": ("upper", "lower")},
            trials=3000,
            may_be_cautious=family != "gumbel",
        )
        for family, model, settings in _MODELS
    ),
    *(
        Case(
            "hc.frequency.CovariateFit.test",
            f"Likelihood ratio, `{family}` with a trend in {model.replace('+', ' and ')}",
            partial(likelihood_ratio, family=family, model=model),
            settings,
            is_test=True,
            may_be_cautious=family != "gumbel",
        )
        for family, model, settings in _MODELS
    ),
    Case(
        "hc.frequency.Bulletin17C.interval",
        "Bulletin 17C",
        bulletin17c,
        {"n": (15, 40, 100), "shape": SHAPES},
        trials=2000,
        excuse="The Bulletin's own limits",
    ),
    *(
        Case(
            "hc.significance.goodness_of_fit",
            f"`{test}`, {label}",
            partial(fit_test, test=test),
            {"n": (15, 50), "family": tuple(MODELS), "rounding": roundings},
            is_test=True,
            trials=2000,
            may_be_cautious=roundings == ("even",),
            excuse="Coarse rounding has the caution `TIES`"
            * (test == "chi_square" and "none" not in roundings),
        )
        for test in TESTS
        for label, roundings in (
            ("exact or to two figures", ("none", "two figures")),
            ("with the early years rounded", ("early years",)),
            ("in steps of half the scale", ("even",)),
        )
    ),
]
