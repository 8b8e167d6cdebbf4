"""The limits of intensity-duration-frequency curves."""

from functools import partial

import numpy as np
from scipy import stats

import hydrocore as hc

from .case import Case, misses

HOURS = np.array([1 / 6, 0.5, 1, 3, 12, 24])
# The correlation of two durations' normal scores is their ratio to this power.
DECAY = {"strong": 0.1, "weak": 0.4}


def intensity(rng, trials, n, shape, dependence, hours, period=100, model="offset", method=None):
    def parent(d):
        span = d + (0.1 if "offset" in model else 0)
        level, floor = 6 * span**-0.75, 0.2 * ("flattening" in model)
        scale = level * span ** (-0.05 * ("multiscaling" in model)) + floor
        return stats.genextreme(-shape, 3 * (level + floor), scale)

    ratios = np.minimum.outer(HOURS, HOURS) / np.maximum.outer(HOURS, HOURS)
    scores = rng.multivariate_normal(0 * HOURS, ratios ** DECAY[dependence], (n, trials))
    maxima = np.swapaxes(parent(HOURS).ppf(stats.norm.cdf(scores)), 1, 2)
    curves = hc.rainfall.idf(maxima, HOURS, model=model, kind="intensity", errors="ignore")
    limits = curves.interval(period, hours, method=method, errors="ignore")
    return misses(limits, parent(hours).ppf(1 - 1 / period), curves.ok)


_CURVES = "hc.rainfall.IdfCurves.interval"
_SETTINGS = {"n": (15, 40), "shape": (0, 0.2), "dependence": tuple(DECAY), "hours": (1,)}
CASES = [
    Case(
        _CURVES,
        "`offset`",
        intensity,
        _SETTINGS | {"hours": (1 / 6, 24)},
        trials=2000,
        may_be_cautious=True,
    ),
    Case(
        _CURVES,
        "`offset`, at 2 and 10 years",
        intensity,
        _SETTINGS | {"period": (2, 10)},
        trials=2000,
        may_be_cautious=True,
    ),
    *(
        Case(
            _CURVES,
            f"`{model}`",
            partial(intensity, model=model),
            _SETTINGS,
            trials=2000,
            may_be_cautious=True,
        )
        for model in ("simple_scaling", "offset_multiscaling", "offset_flattening")
    ),
    *(
        Case(
            _CURVES,
            f'`offset`, `method="{method}"`',
            partial(intensity, method=method),
            _SETTINGS,
            trials=2000,
            excuse="Not the default",
        )
        for method in ("sandwich", "independent")
    ),
]
