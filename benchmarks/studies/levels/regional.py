"""The intervals and tests of `hc.regional`. Each trial is a region, so there are few of them."""

from functools import partial

import numpy as np
from scipy import special, stats

import hydrocore as hc

from .case import Case, Trials, joined, misses

SITES, SIMULATIONS = 10, 200
PERIODS = {"upper": 100, "lower": 10}


def gev(shape):
    """Return a GEV of positive values, with an L-CV of about 0.15 to 0.3."""
    return stats.genextreme(-shape, 1, 0.27)


PARENTS = {
    "glo": stats.fisk(5),
    "gumbel": stats.gumbel_r(1, 0.3),
    "kappa": gev(0.1),
}


def regions(rng, trials, parent, n, correlation, staggered=False):
    """Draw (trial, year, site). Staggered records start at times spread over a record's length."""
    years = 2 * n if staggered else n
    common, own = (
        rng.standard_normal((trials, years, 1)),
        rng.standard_normal((trials, years, SITES)),
    )
    x = parent.ppf(special.ndtr(np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own))
    since_start = np.arange(years)[:, None] - np.linspace(0, years - n, SITES).round()
    return np.where((since_start >= 0) & (since_start < n), x, np.nan)


def growth_limits(
    rng,
    trials,
    n,
    correlation,
    shape=None,
    family="gev",
    tail="upper",
    at_sites=False,
    given=False,
    staggered=False,
):
    parent = PARENTS[family] if shape is None else gev(shape)
    chance = 1 / PERIODS[tail]
    truth = parent.isf(chance) if tail == "upper" else parent.ppf(chance)
    truth /= 1 if at_sites else parent.mean()
    found = []
    for seed, x in enumerate(regions(rng, trials, parent, n, correlation, staggered)):
        try:
            limits = hc.regional.growth_curve(x, family).interval(
                PERIODS[tail],
                tail=tail,
                at_sites=at_sites,
                correlation=correlation if given else None,
                simulations=SIMULATIONS,
                rng=seed,
                workers=1,
                errors="ignore",
            )
        except hc.FitError:
            continue
        found.append(misses(limits, truth))
    return joined(found)


def _catchments(rng, trials, sites, model_share):
    """Draw floods about 2 area^0.7, with errors of the law and of records of 10 to 100 years."""
    area, n = np.geomspace(10, 3000, sites), rng.permutation(np.geomspace(10, 100, sites)).round()
    variance = 0.02 * (model_share + (1 - model_share) / n / np.mean(1 / n))
    errors = np.sqrt(variance)[:, None] * rng.standard_normal((sites, trials))
    return area, n, 2 * area[:, None] ** 0.7 * 10**errors


def law_limits(rng, trials, sites, model_share, of, weighted=True):
    """Score limits of the exponent, of the law at one area, or of a new site's flood there."""
    found = []
    for _ in range(10):
        area, n, floods = _catchments(rng, trials // 10, sites, model_share)
        law = hc.regional.power_law({"area": area}, floods, record_length=n if weighted else None)
        if of == "exponent":
            limits = law.regression.interval()
            found.append(misses(limits, 0.7, lower=limits.lower[1], upper=limits.upper[1]))
            continue
        scatter = np.sqrt(0.02) * rng.standard_normal(trials // 10) * (of == "prediction")
        found.append(misses(law.predict({"area": 900}, kind=of), 2 * 900**0.7 * 10**scatter))
    return joined(found)


def ungauged_limits(rng, trials, sites):
    """Score the limits of a new site's index flood; `ungauged` itself has no limits."""
    area, found = np.geomspace(10, 3000, sites + 1), []
    for _ in range(trials):
        scales = area**0.7 * 10 ** (0.12 * rng.standard_normal(sites + 1))
        x = rng.gumbel(1, 0.3, (25, sites + 1)) * scales
        others = np.arange(sites + 1) != sites // 2
        law = hc.regional.index_flood(x[:, others], {"area": area[others]}).law
        truth = scales[sites // 2] * PARENTS["gumbel"].isf(1 / 2.33)
        found.append(misses(law.predict({"area": area[sites // 2]}), truth))
    return joined(found)


def _rejected(flags, cautions=0):
    flags = np.ravel(flags)
    owned_up = np.full(flags.shape, bool(cautions & hc.Caution.NOT_CALIBRATED))
    return Trials(flags, np.zeros_like(flags), owned_up)


def langbein_size(rng, trials, n):
    """Score each site of Gumbel regions against its own limits."""
    samples = regions(rng, trials // SITES, PARENTS["gumbel"], n, 0)
    tests = map(hc.regional.langbein_test, samples)
    return joined([_rejected(test.outside, test.cautions) for test in tests])


def heterogeneity_size(rng, trials, n):
    """Score H1 as a one-sided normal deviate."""
    samples = regions(rng, trials, gev(0.1), n, 0)
    tests = (hc.regional.heterogeneity(x, 200, rng=rng, workers=1) for x in samples)
    return _rejected([test.h[0] > 1.645 for test in tests])


GROWTH = "hc.regional.GrowthCurve.interval"
SHORT = {"n": (15,), "shape": (-0.4, 0.45), "correlation": (0.5,)}
LAWS = {"sites": (10, 30), "model_share": (0.0, 0.5, 1.0)}

CASES = [
    Case(
        GROWTH,
        "Regional growth factor",
        growth_limits,
        SHORT | {"correlation": (0.0, 0.5)},
        trials=800,
    ),
    Case(
        GROWTH,
        "Regional growth factor, 20 years",
        growth_limits,
        {"n": (20,), "shape": (0.35,), "correlation": (0.0, 0.5)},
        trials=800,
    ),
    Case(
        GROWTH,
        "Regional growth factor, lower tail",
        partial(growth_limits, tail="lower"),
        SHORT,
        trials=800,
    ),
    Case(
        GROWTH,
        "Regional level at a site",
        partial(growth_limits, at_sites=True),
        SHORT | {"tail": ("upper", "lower")},
        trials=300,
    ),
    Case(
        GROWTH,
        "Regional growth factor, correlation given",
        partial(growth_limits, given=True),
        {"n": (20,), "shape": (0.35,), "correlation": (0.5,)},
        trials=800,
    ),
    Case(
        GROWTH,
        "Regional growth factor, staggered records",
        partial(growth_limits, staggered=True),
        {"n": (20,), "shape": (0.35,), "correlation": (0.5,)},
        trials=800,
    ),
    Case(
        GROWTH,
        "Regional growth factor, other families",
        growth_limits,
        {"n": (20,), "family": ("glo", "gumbel"), "correlation": (0.3,)},
        trials=800,
    ),
    Case(
        GROWTH,
        "Regional growth factor, kappa",
        growth_limits,
        {"n": (20,), "family": ("kappa",), "correlation": (0.3,)},
        trials=200,
        excuse="With four or five parameters the fitted curve is taken as true.",
    ),
    Case(
        "hc.regional.power_law",
        "Power law, exponent",
        partial(law_limits, of="exponent"),
        LAWS | {"weighted": (False, True)},
    ),
    Case(
        "hc.regional.PowerLaw.predict",
        "Power law, at a new site",
        law_limits,
        LAWS | {"of": ("prediction", "confidence")},
    ),
    Case(
        "hc.regional.IndexFlood.ungauged",
        "Index flood at an ungauged site",
        ungauged_limits,
        {"sites": (10,)},
        trials=1500,
    ),
    Case(
        "hc.regional.langbein_test",
        "Langbein's test, each site",
        langbein_size,
        {"n": (15, 50)},
        is_test=True,
        excuse="The published limits are far wider than the scatter of fitted curves.",
    ),
    Case(
        "hc.regional.heterogeneity",
        "Heterogeneity, H1 over 1.645",
        heterogeneity_size,
        {"n": (15, 40)},
        is_test=True,
        trials=800,
        excuse="H is a guide that states no level: it is skewed, and not a normal deviate.",
    ),
]
