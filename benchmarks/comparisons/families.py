"""Every family's L-moment and likelihood fits against lmoments3 and SciPy."""

import warnings

import numpy as np
from lmoments3 import distr
from scipy import stats

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed, timed_loop

COUNT = 20_000
PLACED = {"loc": 1000, "scale": 300}
# The parent of the samples, lmoments3's family, and SciPy's with the arguments that it needs.
FAMILIES = {
    "normal": (PLACED, distr.nor, None, {}),
    "logistic": (PLACED, None, stats.logistic, {}),
    "gumbel": (PLACED, distr.gum, stats.gumbel_r, {}),
    "gumbel_min": (PLACED, None, stats.gumbel_l, {}),
    "gamma": ({"scale": 300, "shape": 3}, distr.gam, stats.gamma, {"floc": 0}),
    "weibull": ({"scale": 300, "shape": 2}, None, stats.weibull_min, {"floc": 0}),
    "weibull3": (PLACED | {"shape": 2}, distr.wei, stats.weibull_min, {}),
    "gev": (PLACED | {"shape": 0.1}, distr.gev, stats.genextreme, {}),
    "gpd": (PLACED | {"shape": 0.1}, distr.gpa, stats.genpareto, {"floc": 1000}),
    "glo": (PLACED | {"shape": 0.2}, distr.glo, stats.fisk, {}),
    "gno": (PLACED | {"shape": 0.5}, distr.gno, stats.lognorm, {}),
    "pearson3": ({"mean": 1000, "std": 300, "skew": 0.7}, distr.pe3, stats.pearson3, {}),
    "kappa": (PLACED | {"shape": 0.1, "h": -0.2}, None, stats.kappa4, {}),
}


def samples(family, params, count=COUNT):
    return hc.distribution(family, **params).rvs((50, count), rng=0)


def lmoment_row(name, family, params, peer_family, **options):
    x = samples(family, params)
    ours, fit = timed(lambda: hc.fit(x, family, workers=1, errors="ignore", **options), COUNT, 0.4)
    chosen = np.flatnonzero(fit.ok)[:300]
    peer, answer = timed_loop(
        lambda row: list(peer_family.lmom_fit(row).values()), x[:, chosen], 300, 0.3
    )
    agree(fit.return_level(100)[chosen], peer_family.ppf(0.99, *answer), 1e-4)
    return Row(f"{name} by L-moments", ours, "lmoments3", peer, 100, x)


def by_lmoments():
    yield lmoment_row("gpd at shape 0", "gpd", PLACED | {"shape": 0}, distr.exp, fixed={"shape": 0})
    for family, (params, peer_family, _, _) in FAMILIES.items():
        if peer_family:
            yield lmoment_row(family, family, params, peer_family)


def likelihood_row(family, params, peer_family, held):
    x = samples(family, params, 1000 if family == "kappa" else COUNT)
    fixed = {"loc": 1000} if family == "gpd" else None
    ours, fit = timed(
        lambda: hc.fit(x, family, "mle", fixed=fixed, workers=1, errors="ignore"), x.shape[1], 0.5
    )
    chosen = np.flatnonzero(fit.ok)[: 4 if family == "kappa" else 20]
    with warnings.catch_warnings(action="ignore"):
        peer, answer = timed_loop(
            lambda row: peer_family.fit(row, **held), x[:, chosen], chosen.size, 0.3
        )
        shortfall = fit.loglik[chosen] - peer_family.logpdf(x[:, chosen], *answer).sum(axis=0)
        # An optimum with the bound on an observation is not an interior one.
        nearest = np.minimum(
            peer_family.cdf(x[:, chosen], *answer), peer_family.sf(x[:, chosen], *answer)
        )
    assert (shortfall[nearest.min(axis=0) > 1e-6] > -1e-6).all(), "SciPy found a higher likelihood"
    missed = np.sum(shortfall > 1e-3)
    note = f"The peer misses the optimum on {missed} of {chosen.size}" if missed else ""
    return Row(
        f"{family} likelihood", ours, f"scipy.stats.{peer_family.name}.fit", peer, 300, x, note
    )


def by_likelihood():
    for family, (params, _, peer_family, held) in FAMILIES.items():
        if peer_family and family not in ("gumbel", "gev"):
            yield likelihood_row(family, params, peer_family, held)


CASES = [by_lmoments, by_likelihood]
