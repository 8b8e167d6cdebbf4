"""The default limits of `hc.fit`: the 100-year flood, the 10-year low flow, and parameters."""

from functools import partial

import numpy as np
from scipy import stats

import hydrocore as hc
from hydrocore._distributions.families import FAMILIES

from .case import Case, joined, misses
from .parents import COUNTS, PLAIN, SHAPES, parent_of

PERIODS = {"upper": 100, "lower": 10}
SHORT_AND_USUAL = {"n": (15, 40), "shape": SHAPES, "tail": ("upper", "lower")}
BOOTSTRAP = "Only a bootstrap serves"


def limits_of(fit, rng, *arguments, **options):
    """Series share their random numbers, so each run has a seed of its own."""
    return fit.interval(*arguments, rng=rng, errors="ignore", **options)


def level(rng, trials, n, family, estimator, shape=0.1, tail="upper", method=None, **options):
    parent, period = parent_of(family, shape), PERIODS[tail]
    x = parent.rvs(size=(n, trials), random_state=rng)
    fit = hc.fit(x, family, estimator, errors="ignore", **options)
    truth = parent.ppf(1 - 1 / period if tail == "upper" else 1 / period)
    return misses(limits_of(fit, rng, period, tail=tail, method=method), truth, fit.ok)


def each_family(rng, trials, n, tail, families, estimator):
    return joined(level(rng, trials, n, family, estimator, tail=tail) for family in families)


def parameter(rng, trials, n, shape, name, estimator):
    x = stats.genextreme.rvs(-shape, 5000, 300, size=(n, trials), random_state=rng)
    fit = hc.fit(x, "gev", estimator, errors="ignore")
    truth = {"loc": 5000, "scale": 300, "shape": shape}[name]
    return misses(limits_of(fit, rng, parameter=name), truth, fit.ok)


def count(rng, trials, n, family):
    parent, name, truth = COUNTS[family]
    fixed = {"n": 12} if family == "binomial" else None
    x = parent.rvs(size=(n, trials), random_state=rng)
    fit = hc.fit(x, family, "mle", fixed=fixed, errors="ignore")
    return misses(limits_of(fit, rng, parameter=name), truth, fit.ok)


def shape_by_series(rng, trials, n):
    shapes = rng.uniform(-0.4, 0.45, trials)
    parent = stats.genextreme(-shapes, 5000, 300)
    fit = hc.fit(parent.rvs(size=(n, trials), random_state=rng), "gev", fixed={"shape": shapes})
    return misses(limits_of(fit, rng, 100), parent.isf(0.01))


def with_zeros(rng, trials, n, dry, family, estimator, tail):
    parent, period = parent_of(family, 0.1), PERIODS[tail]
    x = parent.rvs(size=(n, trials), random_state=rng) * (rng.random((n, trials)) >= dry)
    fit = hc.fit(x, family, estimator, zeros="mass", errors="ignore")
    below = 1 - 1 / period if tail == "upper" else 1 / period
    truth = parent.ppf((below - dry) / (1 - dry))
    return misses(limits_of(fit, rng, period, tail=tail), truth, fit.ok)


def historic(rng, trials, n, shape):
    """The gauged years follow 100 in which only floods over the 50-year level were noted."""
    parent = parent_of("gev", shape)
    x, noted_above = parent.rvs(size=(100 + n, trials), random_state=rng), parent.isf(0.02)
    x[:100][x[:100] < noted_above] = np.nan
    fit = hc.fit(x, "gev", "mle", censored=(None, noted_above), errors="ignore")
    return misses(limits_of(fit, rng, 100), parent.isf(0.01), fit.ok)


def peaks(rng, trials, years, shape, period, estimator, rate=1.5):
    parent, counts = parent_of("gpd", shape), rng.poisson(rate * years, trials)
    x = parent.rvs(size=(counts.max(), trials), random_state=rng)
    x[np.arange(len(x))[:, None] >= counts] = np.nan
    fit = hc.fit(x, "gpd", estimator, fixed={"loc": 1000}, rate=counts / years, errors="ignore")
    answered = fit.ok & (period * counts > years)
    return misses(limits_of(fit, rng, period), parent.isf(1 / (rate * period)), answered)


def _case(label, simulate, settings, **options):
    # Short records whose likelihood has no maximum have no limits. Those left are the easier ones.
    # A skew from moments says so little that its limits err on the wide side.
    cautious = any(word in label for word in ("mle", "historic", "by moments"))
    return Case("hc.Fit.interval", label, simulate, settings, may_be_cautious=cautious, **options)


def _levels(family, estimator, settings=SHORT_AND_USUAL, note="", case=None, **options):
    simulate = partial(level, family=family, estimator=estimator, **options)
    return _case(f"`{family}` by {estimator}{note}", simulate, settings, **case or {})


_ONE_SHAPE = ("gev", "glo", "gno", "pearson3", "logpearson3", "weibull3", "gamma", "weibull")
_USUAL = {"n": (15, 40), "shape": (0.1,)}
_BY_BOOTSTRAP = {"excuse": BOOTSTRAP, "trials": 1000}
_BY_NAME = {"excuse": "Not a default", "trials": 2000}
_BOUNDED = SHORT_AND_USUAL | {"shape": SHAPES[:1]}
_ZEROS = {"n": (15, 40), "dry": (0.0, 0.05), "tail": ("upper", "lower")}
_PEAKS = {"years": (15, 40), "shape": SHAPES, "period": (2, 100)}
_PARAMETERS = {"n": (15, 40), "shape": SHAPES, "name": ("loc", "scale", "shape")}

CASES = [
    *(
        _case(
            f"`{'`, `'.join(PLAIN)}` by {estimator}",
            partial(each_family, families=tuple(PLAIN), estimator=estimator),
            {"n": (15, 40), "tail": ("upper", "lower")},
        )
        for estimator in ("lmoments", "moments", "mle", "least_squares", "entropy")
        if all(estimator in FAMILIES[name].methods for name in PLAIN)
    ),
    *(
        _levels(family, estimator)
        for family in (*_ONE_SHAPE, "lognormal")
        for estimator in ("lmoments", "moments", "mle")
        if (family, estimator) not in (("weibull3", "mle"), ("gev", "mle"))
    ),
    _levels("gev", "mle", SHORT_AND_USUAL | {"shape": SHAPES[1:]}, ", shape 0.1 and 0.45"),
    _levels("gev", "mle", _BOUNDED, ", shape -0.4", {"excuse": "The upper limit is a little low"}),
    _levels("gev", "mle", _BOUNDED, ", shape -0.4, `adjusted_profile`", method="adjusted_profile"),
    _levels("weibull3", "mle", SHORT_AND_USUAL | {"n": (40, 60)}),
    _levels("weibull3", "mle", SHORT_AND_USUAL | {"n": (15, 30)}, case={"excuse": "Too short"}),
    _levels("gpd", "lmoments"),
    _levels("gpd", "mle", note=", threshold held", fixed={"loc": 1000}),
    _levels("pearson3", "entropy"),
    _levels("gev", "least_squares"),
    _levels("gev", "lmoments", note=", trimmed", trim=(2, 0)),
    _case("`gev` with a shape held for each series", shape_by_series, {"n": (15, 40)}),
    *(
        _case(f"Parameters of `gev` by {each}", partial(parameter, estimator=each), _PARAMETERS)
        for each in ("lmoments", "mle")
    ),
    _case(
        f"Parameter of `{'`, `'.join(COUNTS)}` by mle",
        count,
        {"n": (15, 40), "family": tuple(COUNTS)},
    ),
    *(
        _case(
            f'`{family}` by {estimator}, `zeros="mass"`',
            partial(with_zeros, family=family, estimator=estimator),
            _ZEROS,
        )
        for family, estimator in (("logpearson3", "moments"), ("gamma", "lmoments"))
    ),
    _case("`gev` with historic floods", historic, {"n": (15, 40), "shape": SHAPES}),
    *(
        _case(f"Peaks, `gpd` by {each}", partial(peaks, estimator=each), _PEAKS, trials=2000)
        for each in ("lmoments", "mle")
    ),
    *(
        _levels(
            "gev",
            "mle",
            {"n": (15, 40), "shape": (shape,)},
            f", geophysical prior, true shape {shape}",
            {"excuse": "A prior"},
            shape_prior="geophysical",
        )
        for shape in (-0.4, -0.15, 0.1, 0.3, 0.45)
    ),
    *(_levels(name, "lmoments", _USUAL, case=_BY_BOOTSTRAP) for name in ("kappa", "wakeby", "gld")),
    _levels("logpearson3", "mixed_moments", _USUAL, case=_BY_BOOTSTRAP),
    _levels("gev", "lmoments", _USUAL, ", scale held", _BY_BOOTSTRAP, fixed={"scale": 300}),
    _levels("kappa", "mle", _USUAL, case={"trials": 500}),
    *(
        _levels("gev", estimator, _USUAL, f", `{method}`", _BY_NAME, method=method)
        for estimator, method in (
            ("mle", "profile"),
            ("mle", "delta"),
            ("lmoments", "parametric_bca"),
            ("lmoments", "parametric_percentile"),
            ("lmoments", "resample_bca"),
            ("lmoments", "resample_percentile"),
        )
    ),
    _levels(
        "logpearson3",
        "moments",
        _USUAL,
        ", `frequency_factor`",
        _BY_NAME,
        method="frequency_factor",
    ),
]
