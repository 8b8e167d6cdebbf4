"""How far a record reaches, and what follows for levels and limits that are read from its fit."""

from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.cautions import Caution, Flags, flagged
from hydrocore._base.declared import storable
from hydrocore._base.outputs import Output
from hydrocore._base.typing import Floats
from hydrocore._base.units import DATA
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import ZERO_MASS

EXTENT = Output("extent of the record", units=DATA)

# In ranges of the record, beyond it. The core has the first too.
_FAR_LEVEL = 10
_REMOTE_LIMIT = 100


@storable
class Extent(NamedTuple):
    """The least and the largest value of each series."""

    least: Any
    largest: Any
    censored_below: Any = None
    """Under this the record has only censored values or zeros; None if it has none."""
    censored_above: Any = None

    @classmethod
    def of_rows(cls, rows: Floats) -> "Extent":
        """Take the rows that the core gives."""
        return cls(*(rows if rows.ndim > 1 else rows.tolist()))

    def is_plain(self, level: Any) -> bool:
        """Say quickly that one level of one series has no caution. False leaves that open."""
        if type(level) is not float or self.censored_below is not None:
            return False
        return bool(self.least <= level <= self.largest + _FAR_LEVEL * (self.largest - self.least))

    def _ends(self, values: Any) -> tuple[Any, Any]:
        """Return the least and the largest of what was asked of each series."""
        asked = tuple(range(np.ndim(values) - np.ndim(self.least)))
        if not asked:
            return values, values
        low, high = (each.reduce(values, asked, initial=np.nan) for each in (np.fmin, np.fmax))
        return low, high

    def _is_beyond(self, low: Any, high: Any, ranges: float) -> Any:
        with np.errstate(over="ignore"):
            margin = ranges * np.subtract(self.largest, self.least)
            return (high > self.largest + margin) | (low < self.least - margin)

    def _is_censored(self, low: Any, high: Any) -> Any:
        below = self.censored_below is not None and low < self.censored_below
        return below | (self.censored_above is not None and high > self.censored_above)

    def is_passed(self, values: Any, ranges: float) -> Any:
        """Say for each series whether any value lies so many of its ranges beyond it."""
        return self._is_beyond(*self._ends(values), ranges)

    def judge_levels(self, levels: Any) -> Flags:
        """Return each series' cautions on its levels, whose own axes come first."""
        low, high = self._ends(levels)
        return flagged(
            {
                Caution.FAR_BEYOND_DATA: self._is_beyond(low, high, _FAR_LEVEL),
                Caution.CENSORED_LEVEL: self._is_censored(low, high),
                Caution.BELOW_ZERO: (low < 0) & (self.least >= 0),
            }
        )

    def judge_values(self, values: Any) -> Flags:
        """Return each series' cautions on the return periods of these values."""
        return flagged({Caution.CENSORED_LEVEL: self._is_censored(*self._ends(values))})

    def judge_limits(self, lower: Any, upper: Any) -> Flags:
        """Return each series' cautions on the limits of its levels."""
        low, high = self._ends(lower)[0], self._ends(upper)[1]
        return flagged({Caution.UNSET_LIMIT: self._is_beyond(low, high, _REMOTE_LIMIT)})


def bearing_on_tail(cautions: Any, dist: Distribution, extent: Extent | None, upper: bool) -> Flags:
    """Keep the cautions of a fit that bear on one tail: a bound at the other end does not."""
    flags = np.asarray(cautions, np.uint16)
    excludes = np.asarray(flags & Caution.EXCLUDES_DATA.value > 0)
    if extent is None or not excludes.any():
        return flags
    params = {k: np.asarray(v)[excludes] for k, v in dist.params.items() if k != ZERO_MASS}
    bounds = Distribution(dist.name, params).support()
    if upper:
        elsewhere = np.asarray(extent.largest)[excludes] <= bounds[1]
    else:
        elsewhere = np.asarray(extent.least)[excludes] >= bounds[0]
    flags = flags.copy()
    flags[excludes] ^= flagged({Caution.EXCLUDES_DATA: elsewhere})
    return flags
