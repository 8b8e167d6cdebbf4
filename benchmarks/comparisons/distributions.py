"""The gamma and Pearson III functions against SciPy and NumPy. Times are for 1,000 values."""

from functools import partial

import numpy as np
from scipy import special, stats

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed

SIZE = 200_000
THOUSANDS = SIZE / 1000


def _mirrored(skew, rising, falling, at):
    shape, result = 4 / skew**2, np.empty(SIZE)
    for side, function in ((skew > 0, rising), (skew < 0, falling)):
        result[side] = function(shape[side], at[side])
    return result


def _families():
    """Each distribution, its twin in scipy.stats, and its cdf and ppf by scipy.special."""
    rng = np.random.default_rng(0)
    shape, skew = rng.uniform(0.5, 10, SIZE), rng.uniform(-1.5, 1.5, SIZE)
    a = 4 / skew**2
    yield (
        hc.distribution("gamma", scale=1, shape=shape),
        stats.gamma(shape),
        lambda x: special.gammainc(shape, x),
        lambda p: special.gammaincinv(shape, p),
    )
    yield (
        hc.distribution("pearson3", mean=0, std=1, skew=skew),
        stats.pearson3(skew),
        lambda z: _mirrored(skew, special.gammainc, special.gammaincc, a + 2 * z / skew),
        lambda p: (_mirrored(skew, special.gammaincinv, special.gammainccinv, p) - a) * skew / 2,
    )


def functions():
    p = np.random.default_rng(1).random(SIZE)
    for ours, frozen, cdf, ppf in _families():
        for method, at, bare in (("cdf", ours.ppf(p), cdf), ("ppf", p, ppf)):
            work = f"{ours.name} {method}, 1,000 values with a shape each"
            own, result = timed(partial(getattr(ours, method), at), THOUSANDS)
            for name, theirs in (("scipy.special", bare), ("scipy.stats", getattr(frozen, method))):
                peer, answer = timed(partial(theirs, at), THOUSANDS)
                agree(result, answer, 1e-6, 1e-4)  # SciPy takes a small skew for 0
                leads = (ours.name, method, name) == ("gamma", "cdf", "scipy.stats")
                yield Row(work, own, name, peer, 5, usual=leads)


def draws():
    rng = np.random.default_rng(0)
    for label, shape in (("one shape", 2.5), ("a shape each", rng.uniform(0.5, 10, SIZE))):
        peer, answer = timed(lambda a=shape: rng.gamma(a, 1, SIZE), THOUSANDS)
        for ours in (
            hc.distribution("gamma", scale=1, shape=shape),
            hc.distribution("pearson3", mean=shape, std=shape**0.5, skew=2 / shape**0.5),
        ):
            own, result = timed(lambda ours=ours: ours.rvs(SIZE, rng=1), THOUSANDS)
            agree([result.mean(), result.std()], [answer.mean(), answer.std()], 0.02)
            yield Row(f"{ours.name} rvs, 1,000 values with {label}", own, "NumPy", peer, 0.5)


CASES = [functions, draws]
