"""A row of the study: one default interval or test, in a range of settings."""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import hydrocore as hc


class Trials(NamedTuple):
    """For each sample that had an answer: how it went wrong, and whether the result owned up."""

    too_low: np.ndarray
    """The upper limit was under the truth; for a test, it rejected."""
    too_high: np.ndarray
    not_calibrated: np.ndarray


class Case(NamedTuple):
    subject: str
    """The public name that it stands for, such as "hc.Fit.interval"."""
    label: str
    """What the manual's table calls it."""
    simulate: Callable[..., Trials]
    """Takes a NumPy Generator, a number of trials, and one value of each setting by name."""
    settings: dict[str, tuple]
    """Every combination is run."""
    is_test: bool = False
    trials: int = 4000
    excuse: str = ""
    """Why it need not hold 93 to 97%, or a size of 3 to 7%."""
    may_be_cautious: bool = False
    """Whether it may err less often than that, though not more."""

    def combinations(self):
        for values in itertools.product(*self.settings.values()):
            yield dict(zip(self.settings, values, strict=True))


def _not_calibrated(result, like):
    flags = np.asarray(getattr(result, "cautions", 0))
    return np.broadcast_to(flags & hc.Caution.NOT_CALIBRATED.value > 0, np.shape(like))


def misses(result, truth, answered=True, lower=None, upper=None):
    """Score limits against the truth. One that is NaN, where there is an answer, is a miss."""
    lower = np.atleast_1d(result.lower if lower is None else lower)
    upper = np.atleast_1d(result.upper if upper is None else upper)
    kept = np.broadcast_to(answered, lower.shape)
    too_low = ~(upper >= truth)
    too_high = ~(lower <= truth) & ~too_low
    return Trials(too_low[kept], too_high[kept], _not_calibrated(result, lower)[kept])


def rejections(result, pvalue=None):
    """Score a test of a true hypothesis at the 5% level."""
    pvalue = np.atleast_1d(result.pvalue if pvalue is None else pvalue)
    kept = ~np.isnan(pvalue)
    rejected = pvalue[kept] <= 0.05
    return Trials(rejected, np.zeros_like(rejected), _not_calibrated(result, pvalue)[kept])


def joined(parts):
    """Put several runs together."""
    return Trials(*map(np.concatenate, zip(*parts, strict=True)))
