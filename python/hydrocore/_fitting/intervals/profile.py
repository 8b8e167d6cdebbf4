"""How a profile likelihood allows for a short record.

The signed root of the deviance is nearly normal, but too spread by a Bartlett factor 1 + c / n, and
off centre by a / sqrt(n): a fitted tail is on average too short, the more so the more sharply it is
bounded. The terms were fitted to simulated records of 15 to 45 values.
"""

from typing import Any, Literal

import numpy as np

from hydrocore._base.typing import Floats
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals.target import Target

Correction = Literal["none", "corrected", "adjusted"]

# That of the 100-year level, which differs little among the families of three parameters.
_BARTLETT = 3.5
_USUAL_TERMS = (4.0, 0.7)
_FOR_EACH_MORE_SLOPE = 0.75


def _tail_index(dist: Distribution, upper: bool) -> Floats:
    """Return Pickands' (1975) index at the chance 1/20: for a Pareto tail, its shape."""
    quantile = dist.isf if upper else dist.ppf
    near, middle, far = (quantile(chance) for chance in (0.05, 0.025, 0.0125))
    with np.errstate(all="ignore"):
        return np.asarray(np.nan_to_num(np.log2(np.divide(far - middle, middle - near))))


def profiling(
    correction: Correction, dist: Distribution, target: Target, with_rate: bool, slopes: int = 0
) -> Any:
    """Return the Bartlett term, a shift for each level, and `with_rate`, as the core takes them."""
    if correction != "adjusted":
        return _BARTLETT * (correction == "corrected"), [], with_rate
    tail = "upper" if target.upper else "lower"
    bartlett, shift = FAMILIES[dist.name].profile_terms.get(tail, _USUAL_TERMS)
    chances = target.probabilities
    # The shift is nothing at the median, and whole from the chance 1/10 outwards.
    outwards = np.clip(np.log((1 - chances) / chances) / np.log(9), -1, 1)
    shifts = outwards * (shift + np.clip(-_tail_index(dist, target.upper), -0.5, 1))
    bartlett += _FOR_EACH_MORE_SLOPE * max(slopes - 1, 0)
    return bartlett, list(shifts if target.upper else -shifts), with_rate
