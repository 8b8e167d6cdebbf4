"""From the limits that a method found to those that users get."""

from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.cautions import Caution, Flags, flagged
from hydrocore._base.typing import Floats
from hydrocore._fitting.extent import Extent

REASONS = {
    Caution.BELOW_ZERO: "a level or limit was negative, though no value of the record is; limits "
    "are cut at zero, unless by a formula or with nonnegative=False",
}


class Bounded(NamedTuple):
    """Levels with their limits, the batch axes last, and the cautions of each series."""

    lower: Floats
    estimate: Floats
    upper: Floats
    cautions: Flags


def check_asked(return_period: Any) -> None:
    """Refuse limits for nothing."""
    if not np.size(getattr(return_period, "values", return_period)):
        raise ValueError("return_period is empty; give one or more")


def finish_levels(
    found: Bounded, extent: Extent | None, nonnegative: bool | None, as_published: bool = False
) -> Bounded:
    """Cut a quantity that cannot be negative at zero, and judge its levels and limits.

    By default it is such a quantity if no value of its record is negative. That is a guess, so the
    cut is a caution. Limits that are to stay `as_published` get the caution without the cut.
    """
    lower, estimate, upper, flags = found
    is_positive: Any = nonnegative
    if nonnegative is None:
        is_positive = not as_published and extent is not None and np.greater_equal(extent.least, 0)
    if extent is not None:
        flags = flags | extent.judge_levels(estimate)
        if nonnegative is None:
            flags = flags | (extent.judge_levels(lower) & np.uint16(Caution.BELOW_ZERO))
        elif not nonnegative:
            flags = flags & ~np.uint16(Caution.BELOW_ZERO)
    if np.any(is_positive):
        lower, estimate, upper = (
            np.where(is_positive & (each < 0), 0.0, each) for each in (lower, estimate, upper)
        )
    if extent is None:
        asked = tuple(range(np.ndim(lower) - np.ndim(flags)))
        endless = (np.isinf(lower) | np.isinf(upper)).any(axis=asked)
        return Bounded(lower, estimate, upper, flagged({Caution.UNSET_LIMIT: endless}, flags))
    return Bounded(lower, estimate, upper, np.asarray(flags | extent.judge_limits(lower, upper)))
