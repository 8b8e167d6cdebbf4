"""What is known of each year, as arrays that go with the peaks."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.declared import storable
from hydrocore._base.typing import Floats
from hydrocore._batch.alignment import alongside, floats_of, full, gaps_of
from hydrocore._batch.series import Series


@storable
class Records(NamedTuple):
    """The peaks, and the arrays that the core reads with them."""

    series: Series
    low: Floats | None
    high: Floats | None
    seen_from: Floats | None
    seen_up_to: Floats | None
    historic: Floats | None

    def for_core(self) -> list[Any]:
        """Return the arrays in the shape of the peaks."""
        return [None if array is None else full(array, self.series) for array in self[1:]]


def skew_for_core(use: str, regional: Floats, mse: Floats) -> tuple[_core.SkewUse, Floats, Floats]:
    """Return the choice of skew in the form that the core takes."""
    return _core.SkewUse[use], regional, mse


def _bounds(name: str, pair: Any, series: Series) -> list[Floats | None]:
    if pair is None:
        return [None, None]
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise TypeError(f"{name} must be a pair (low, high)")
    low, high = (None if bound is None else alongside(name, bound, series).copy() for bound in pair)
    if any(bound is not None and (bound < 0).any() for bound in (low, high)) or (
        low is not None and high is not None and (low > high).any()
    ):
        raise ValueError(f"{name} must have 0 <= low <= high")
    return [low, high]


def read_records(
    series: Series, intervals: Any, perception: Any, historic: ArrayLike | None
) -> Records:
    """Check and copy the data. The fit takes far longer than a copy."""
    if perception is not None and not isinstance(perception, tuple):
        perception = (perception, None)
    flags = None if historic is None else alongside("historic", historic, series).copy()
    if flags is not None and not np.isin(np.nan_to_num(flags), (0, 1)).all():
        raise ValueError("historic must be True or False for each year")
    series = series._replace(values=floats_of(series), mask=None)
    records = Records(
        series,
        *_bounds("intervals", intervals, series),
        *_bounds("perception", perception, series),
        flags,
    )  # type: ignore[call-arg]
    if flags is not None and records.seen_from is None and ((flags > 0) & ~gaps_of(series)).any():
        raise ValueError(
            "historic peaks need perception=: the flow above which a flood would have been "
            "noted, for every year of the historical period"
        )
    return records
