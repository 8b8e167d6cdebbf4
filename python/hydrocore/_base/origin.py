"""What kind of series a result was made from, and what follows for its return periods."""

from typing import Any, Literal, NamedTuple, cast

import numpy as np

from hydrocore._base.declared import storable
from hydrocore._base.status import warn

Tail = Literal["upper", "lower"]


class _Unstated(str):
    """A default that can be told from the same word given by the caller."""


UPPER = cast(Tail, _Unstated("upper"))
_KIND, _DAYS = "hydrocore_series", "hydrocore_days"


@storable
class Origin(NamedTuple):
    """Annual "maxima" or "minima", perhaps of means over some days; or "peaks" or "troughs"."""

    kind: str
    days: int | None = None

    def as_attrs(self) -> dict[str, Any]:
        """Return the attributes that carry this on a labelled array."""
        return {_KIND: self.kind} | ({} if self.days is None else {_DAYS: self.days})

    @classmethod
    def from_attrs(cls, attrs: Any) -> "Origin | None":
        """Undo `as_attrs`."""
        if _KIND not in attrs:
            return None
        return cls(attrs[_KIND], int(attrs[_DAYS]) if _DAYS in attrs else None)


PEAKS = Origin("peaks")
TROUGHS = Origin("troughs")
"""Peaks below a threshold."""
PARTIAL = (PEAKS, TROUGHS)
"""The kinds that do not have one value a year."""


class Remembered:
    """Bare values, with what they are."""

    def __init__(self, values: Any, origin: Origin) -> None:
        self.values, self._origin = values, origin

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)


def origin_of(x: Any) -> Origin | None:
    """Return what a series is, if it says."""
    return getattr(x, "_origin", None)


def origin_at(rate: Any, origin: Origin | None) -> Origin | None:
    """Return what a series is, given any rate: with one, its values are not one a year."""
    return PEAKS if origin is None and rate is not None else origin


def check_tail(origin: Origin | None, tail: Tail) -> Tail:
    """Warn if minima get the upper tail unasked. Return the tail, as now stated."""
    if not isinstance(tail, _Unstated):
        return tail
    if origin is not None and origin.kind in ("minima", "troughs"):
        kind = "annual minima" if origin.kind == "minima" else "peaks below a threshold"
        warn(
            f'these are {kind}, but the tail is the upper one; give tail="lower" for low '
            'flows, or tail="upper" if that is meant',
            UserWarning,
        )
    return "upper"


def check_annual(origin: Origin | None, remedy: str) -> None:
    """Warn if periods that count peaks could pass for years."""
    if origin in PARTIAL:
        warn(
            f"these are peaks over a threshold, so a return period here counts peaks, not years; "
            f"{remedy}",
            UserWarning,
        )


def check_timed(origin: Origin | None, time: Any) -> None:
    """Warn if a slope that counts peaks could pass for one a year."""
    if origin in PARTIAL and time is None:
        warn(
            "these are peaks over a threshold, so the slope is for each peak, not each year; give "
            "their dates as time=",
            UserWarning,
        )
