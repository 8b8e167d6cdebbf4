"""What a series of peaks over a threshold brings to a fit."""

from collections.abc import Mapping
from typing import Any

from numpy.typing import ArrayLike

from hydrocore._base.origin import PARTIAL, TROUGHS, origin_of
from hydrocore._batch.result import Result
from hydrocore._distributions.family import Family

Fixed = Mapping[str, ArrayLike] | None


def terms_of_peaks(x: Any, family: Family | None, fixed: Fixed, rate: Any) -> tuple[Fixed, Any]:
    """Return the fixed parameters and the rate, with those that peaks have of their own."""
    if origin_of(x) not in PARTIAL or not isinstance(x, Result):
        return fixed, rate
    peaks: Any = x
    if family and family.peaks_refusal:
        raise ValueError(family.peaks_refusal)
    if family and family.loc_is_threshold:
        if origin_of(x) == TROUGHS:
            raise ValueError(
                f"these peaks lie below their threshold, and a {family.name} lies above its own; "
                "give their .excesses, whose levels are depths below the threshold"
            )
        fixed = {"loc": peaks.threshold, **(fixed or {})}
    return fixed, peaks.rate if rate is None else rate
