"""Credible limits, and the limits of a changing climate and of combined populations."""

from functools import partial

import numpy as np
from scipy import optimize, stats

import hydrocore as hc

from .case import Case, misses, rejections
from .parents import PLAIN, SHAPES, parent_of

NOW, BEFORE = {"g": 1.0}, {"g": 0.0}
LIFE = np.linspace(1, 1.3, 10)


def credible(rng, trials, n, family, shape=0.1, prior="flat"):
    parent, fixed = parent_of(family, shape), {"loc": 1000} if family == "gpd" else None
    x = parent.rvs(size=(n, trials), random_state=rng)
    found = hc.bayes.posterior(x, family, shape_prior=prior, fixed=fixed, rng=rng, errors="ignore")
    return misses(found.interval(100, errors="ignore"), parent.ppf(0.99), found.ok)


def _warming(rng, trials, n, shape, model, family="gev", strength=1.0):
    """Return the fit, and the true quantile function at any warming."""
    standard = parent_of(family, shape)

    def quantile(p, g):
        level = standard.ppf(p)
        is_shift = "factor" not in model and "log" not in family
        return level + 300 * strength * g if is_shift else level * np.exp(0.06 * strength * g)

    g = np.linspace(0, 1, n)
    x = quantile(rng.random((n, trials)), g[:, None])
    parts = {part: {"g": g} for part in model.split("+")}
    return hc.frequency.fit_covariates(x, family, errors="ignore", **parts), quantile


def _chance_below(quantile, level, g):
    if quantile(1 - 1e-15, g) < level:
        return 1.0
    return optimize.brentq(lambda p: quantile(p, g) - level, 1e-9, 1 - 1e-15, xtol=1e-15)


def level(rng, trials, n, shape, model, family="gev"):
    fit, quantile = _warming(rng, trials, n, shape, model, family)
    limits = fit.interval(100, NOW, errors="ignore")
    return misses(limits, quantile(0.99, 1.0), limits.ok)


def slopes(rng, trials, n, shape, model, family="gev"):
    return rejections(_warming(rng, trials, n, shape, model, family, strength=0)[0].test())


def design_life(rng, trials, n, shape, model):
    fit, quantile = _warming(rng, trials, n, shape, model)

    def excess(z):
        return np.prod([_chance_below(quantile, z, g) for g in LIFE]) - 0.8

    truth = optimize.brentq(excess, quantile(0.9, 1.0), quantile(0.999, 1.3))
    limits = fit.design_life_level(0.2, {"g": LIFE}, errors="ignore")
    return misses(limits, truth, limits.ok)


def attribution(rng, trials, n, shape, model, of, method="corrected_profile"):
    fit, quantile = _warming(rng, trials, n, shape, model)
    event = quantile(0.9, 1.0)
    found = fit.attribution(event, NOW, BEFORE, method=method, rng=rng, errors="ignore")
    with np.errstate(divide="ignore"):
        ratio = 0.1 / np.float64(1 - _chance_below(quantile, event, 0.0))
    truth = ratio if of == "probability_ratio" else event - quantile(0.9, 0.0)
    limits = (getattr(found, f"{of}_{side}") for side in ("lower", "upper"))
    return misses(found, truth, found.ok, *limits)


def residuals(rng, trials, n, shape, model):
    fit = _warming(rng, trials, n, shape, model)[0]
    return rejections(hc.significance.goodness_of_fit(fit, resamples=399, rng=rng, errors="ignore"))


def process(rng, trials, years, shape):
    """Three peaks a year on average, at 50 steps a year."""
    g = np.linspace(0, 1, 50 * years)
    loc, parent = 5000 + 100 * g[:, None], stats.genextreme(-shape, 5100, 300)
    x = loc + 300 * ((50 * rng.random((g.size, trials))) ** -shape - 1) / shape
    fit = hc.frequency.point_process(
        x, threshold=parent.ppf(np.exp(-3)), rate=50, loc={"g": g}, errors="ignore"
    )
    limits = fit.interval(100, NOW, errors="ignore")
    return misses(limits, parent.ppf(0.99), limits.ok)


def combined(rng, trials, n, method, rain_loc):
    parents = stats.genextreme(0.1, 5000, 300), stats.genextreme(-0.2, rain_loc, 300)
    fits = [hc.fit(each.rvs((n, trials), rng), "gev", method, errors="ignore") for each in parents]
    truth = optimize.brentq(lambda z: parents[0].cdf(z) * parents[1].cdf(z) - 0.99, 5000, 20_000)
    limits = hc.frequency.combine(fits).interval(100, errors="ignore")
    return misses(limits, truth, limits.ok)


def partial_moments(rng, trials, n, shape):
    parent = parent_of("gev", shape)
    x = parent.rvs((n, trials), rng)
    fit = hc.fit(x, "gev", "partial_pwm", threshold=parent.ppf(0.3), errors="ignore")
    limits = fit.interval(100, resamples=200, errors="ignore")
    return misses(limits, parent.ppf(0.99), limits.ok)


def given_statistic(rng, trials, n):
    first, second = rng.normal(size=(2, n, trials)).var(axis=1, ddof=1)
    return rejections(hc.significance.from_statistic(first / second, "f", n - 1, n - 1))


_POSTERIOR, _FIT = "hc.bayes.Posterior.interval", "hc.frequency.CovariateFit"
_SHORT = {"n": (15, 40), "shape": SHAPES}
_RECORDS = {"n": (30, 80), "shape": SHAPES}
_BOTH = _RECORDS | {"model": ("loc", "factor")}
_MODELS = (
    ("gev", "factor"),
    ("gev", "loc+shape"),
    ("glo", "loc"),
    ("lognormal", "loc"),
    ("logpearson3", "loc"),
)

CASES = [
    *(
        Case(
            _POSTERIOR,
            f"Posterior of `{family}`",
            partial(credible, family=family),
            _SHORT | ({"shape": SHAPES[:2]} if family == "gno" else {}),
            trials=2000,
            may_be_cautious=True,
        )
        for family in (
            "gev",
            "glo",
            "gno",
            "gpd",
            "pearson3",
            "logpearson3",
            "weibull3",
            "gamma",
            "weibull",
        )
    ),
    Case(
        _POSTERIOR,
        "Posterior of `gno` with a true shape of 1",
        partial(credible, family="gno", shape=0.45),
        {"n": (15, 40)},
        trials=2000,
        excuse="The flat prior ends there",
    ),
    Case(
        _POSTERIOR,
        "Posterior of a family with no shape",
        credible,
        {"n": (15, 40), "family": (*PLAIN, "lognormal")},
    ),
    *(
        Case(
            f"{_FIT}.interval",
            f"Level, `{family}` with {model.replace('+', ' and ')}",
            partial(level, family=family, model=model),
            _RECORDS,
            trials=2000,
            may_be_cautious=True,
        )
        for family, model in _MODELS
    ),
    *(
        Case(
            f"{_FIT}.test",
            f"Test of slopes, `{family}` with {model.replace('+', ' and ')}",
            partial(slopes, family=family, model=model),
            _RECORDS,
            is_test=True,
            trials=2000,
            may_be_cautious=True,
        )
        for family, model in _MODELS
    ),
    Case(
        f"{_FIT}.interval",
        "Level of a point process",
        process,
        {"years": (15, 40), "shape": SHAPES},
        trials=1000,
        may_be_cautious=True,
    ),
    Case(
        f"{_FIT}.design_life_level",
        "Design life level",
        design_life,
        _BOTH,
        trials=1500,
        may_be_cautious=True,
    ),
    *(
        Case(
            f"{_FIT}.attribution",
            f"Attribution, {of.replace('_', ' ')}",
            partial(attribution, of=of),
            _BOTH,
            trials=1500,
            may_be_cautious=True,
        )
        for of in ("probability_ratio", "intensity_change")
    ),
    Case(
        f"{_FIT}.attribution",
        "Attribution, probability ratio by bootstrap",
        partial(attribution, of="probability_ratio", model="loc", method="bootstrap"),
        _RECORDS,
        trials=500,
        excuse="Not the default",
    ),
    Case(
        "hc.significance.goodness_of_fit",
        "Test of fit, by standardised residuals",
        residuals,
        _BOTH,
        is_test=True,
        trials=1000,
        may_be_cautious=True,
    ),
    Case(
        "hc.frequency.Combined.interval",
        "Two populations combined",
        combined,
        {"n": (20, 50), "method": ("lmoments", "mle"), "rain_loc": (3300, 4000, 5000)},
        trials=1500,
        may_be_cautious=True,
    ),
    Case(
        "hc.Fit.interval",
        "`gev` by partial PWMs",
        partial_moments,
        _RECORDS,
        trials=300,
        excuse="Only a bootstrap serves",
    ),
    Case(
        "hc.significance.from_statistic",
        "A given F statistic",
        given_statistic,
        {"n": (15,)},
        is_test=True,
    ),
]
