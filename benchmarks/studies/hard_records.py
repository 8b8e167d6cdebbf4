"""Whether a likelihood fit that is OK and has no caution can be trusted, on hard records.

python -m benchmarks.studies.hard_records [RECORDS]

The independent search is differential evolution on densities written here in NumPy, within the
ranges of shape that the manual states. It runs on all the records of a length at once.
"""

import sys

import numpy as np
from scipy import special, stats

import hydrocore as hc

LENGTHS = (10, 15, 20, 30, 45, 60)


def _floods(rng, size):
    shapes = rng.uniform(-0.2, 0.3, size[1])
    return np.abs(stats.genextreme.rvs(-shapes, 1000, 350, size=size, random_state=rng))


def near_zero(rng, size):
    low = rng.uniform(0.1, rng.choice([3, 30, 100], size[1]), size)
    return np.where(rng.random(size) < 1 / 3, low, _floods(rng, size))


def two_populations(rng, size):
    small = rng.lognormal(np.log(100), rng.uniform(0.1, 0.4, size[1]), size)
    large = rng.lognormal(
        np.log(rng.uniform(200, 800, size[1])), rng.uniform(0.08, 0.4, size[1]), size
    )
    return np.where(rng.random(size) < rng.uniform(0.2, 0.8, size[1]), small, large)


def low_outliers(rng, size):
    is_low = np.arange(size[0])[:, None] < rng.integers(1, 4, size[1])
    return _floods(rng, size) * np.where(is_low, 10 ** rng.uniform(-3, -0.7, size), 1)


def rounded(rng, size):
    step = rng.choice([100, 250, 500], size[1])
    return np.maximum(np.round(_floods(rng, size) / step), 1) * step


def _bent(parent):
    def density(z, shape):
        y = np.log1p(shape * z) / shape
        return parent(y) - shape * y

    return density


def _gumbel(y):
    return -y - np.exp(-y)


def _normal(y):
    return -0.5 * y * y - 0.5 * np.log(2 * np.pi)


def _logistic(y):
    return -np.abs(y) - 2 * np.log1p(np.exp(-np.abs(y)))


def _exponential(y):
    return np.where(y < 0, np.nan, -y)


def _gamma(z, log_shape):
    return (np.exp(log_shape) - 1) * np.log(z) - z - special.gammaln(np.exp(log_shape))


def _weibull(z, log_shape):
    return log_shape + (np.exp(log_shape) - 1) * np.log(z) - z ** np.exp(log_shape)


def _pearson3(z, skew):
    skew = np.where(np.abs(skew) < 0.01, 0.01, skew)  # nearer 0, rounding would pass for a gain
    shape = 4 / skew**2
    return _gamma(shape + 2 * z / skew, np.log(shape)) + 0.5 * np.log(shape)


def _kappa(z, shape, h):
    def parent(y):
        return -y + (1 / h - 1) * np.log1p(-h * np.exp(-y))

    # Beyond this the density is infinite at the lower bound, whatever the sample.
    return np.where((h < 0) & (shape * h < -1), np.nan, _bent(parent)(z, shape))


# The log density of (x - loc) / scale, the ranges of the shapes, and whether loc is free.
FAMILIES = {
    "normal": (_normal, [], True),
    "logistic": (_logistic, [], True),
    "gumbel": (_gumbel, [], True),
    "gumbel_min": (lambda z: _gumbel(-z), [], True),
    "exponential": (_exponential, [], False),
    "gamma": (_gamma, [(-4, 8)], False),
    "weibull": (_weibull, [(-4, 4)], False),
    "lognormal": (_normal, [], True),
    "weibull3": (_weibull, [(0, 6)], True),
    "gev": (_bent(_gumbel), [(-1, 5.5)], True),
    "gpd": (_bent(_exponential), [(-1, 5.5)], False),
    "glo": (_bent(_logistic), [(-1, 1)], True),
    "gno": (_bent(_normal), [(-5.5, 5.5)], True),
    "pearson3": (_pearson3, [(-2, 2)], True),
    "logpearson3": (_pearson3, [(-2, 2)], True),
    "kappa": (_kappa, [(-1, 5.5), (-20, 1)], True),
}


def searched(x, family, rng, members=30, generations=250):
    """Return the highest log-likelihood found for each column."""
    density, shapes, has_loc = FAMILIES[family]
    jacobian = 0
    if family.startswith("logn") or family.startswith("logp"):
        jacobian, x = -np.log(x).sum(axis=0), np.log(x)
    spread = x.std(axis=0)
    z = (x - has_loc * x.mean(axis=0)) / spread
    low, high = np.array([(-6 * has_loc, 6 * has_loc), (-9, 4), *shapes], float).T[..., None, None]

    def loglik(point):
        with np.errstate(all="ignore"):
            standard = (z[:, None] - point[0]) * np.exp(-point[1])
            total = (density(standard, *point[2:]) - point[1]).sum(axis=0)
        return np.where(np.isfinite(total), total, -np.inf)

    crowd = rng.uniform(low, high, (len(low), members, x.shape[1]))
    crowd[0] *= 0.4
    crowd[1] = rng.uniform(-2, 2, crowd[1].shape)
    values = loglik(crowd)
    for _ in range(generations):
        base, ahead, behind = (crowd[:, rng.permutation(members)] for _ in range(3))
        trial = base + rng.uniform(0.4, 0.9) * (ahead - behind)
        trial = np.where((trial < low) | (trial > high), crowd, trial)
        found = loglik(trial)
        crowd, values = np.where(found >= values, trial, crowd), np.maximum(found, values)
    return values.max(axis=0) - len(x) * np.log(spread) + jacobian


def counts(family, records, rng):
    total = np.zeros(6, int)
    for n in LENGTHS:
        kinds = near_zero, two_populations, low_outliers, rounded
        x = np.hstack([kind(rng, (n, records // len(LENGTHS) // len(kinds))) for kind in kinds])
        fit = hc.fit(
            x, family, "mle", fixed={"loc": 0} if family == "gpd" else None, errors="ignore"
        )
        clean = fit.ok & (fit.cautions == 0)
        beaten = np.zeros_like(clean)
        beaten[fit.ok] = searched(x[:, fit.ok], family, rng) > fit.loglik[fit.ok] + 1e-4
        absurd = (fit.dist.return_level(100) > 100 * x.max(axis=0))[clean]
        total += [each.sum() for each in (fit.n > 0, fit.ok, beaten, clean, beaten[clean], absurd)]
    return total


def main(records=1200):
    print("| Family | Records | OK | Beaten | With no caution | Of those, beaten | Absurd |")
    print("|---" + "|--:" * 6 + "|")
    faults = 0
    for number, family in enumerate(FAMILIES):
        found = counts(family, int(records), np.random.default_rng(number))
        print(f"| {family} | {' | '.join(map(str, found))} |", flush=True)
        faults += found[4:].sum()
    sys.exit(f"{faults} fits with no caution should not be trusted" if faults else None)


if __name__ == "__main__":
    main(*sys.argv[1:])
