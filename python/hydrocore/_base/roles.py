"""How a function or a method declares what each array argument is."""

import enum
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydrocore._base.arguments import float_array
from hydrocore._base.outputs import Axis
from hydrocore._base.typing import Floats


class Use(enum.Enum):
    """How an argument lines up with the data, or with the batch of a result."""

    SERIES = enum.auto()
    """Data. Such arguments broadcast together, and set the axes of the result."""
    PER_VALUE = enum.auto()
    PER_SERIES = enum.auto()
    COLUMNS = enum.auto()
    """A table of variables, each `PER_VALUE`."""
    ROWS = enum.auto()
    """A label or a row for each position on the sample axis, the same for all series."""
    MATRIX = enum.auto()
    """With the sample axis both ways."""
    TIMES = enum.auto()
    """As `ROWS`; by default the labels of the sample axis, if they are times."""
    LEADING = enum.auto()
    """One axis of its own, then the batch axes."""
    ASKED = enum.auto()
    """Its axes come before the batch axes, unless they are labelled as those."""
    POINTS = enum.auto()
    """A table of variables that broadcast together, and are then `ASKED`."""
    BROADCAST = enum.auto()
    """It broadcasts against the batch."""
    AHEAD = enum.auto()
    """Values for the steps after the data, or a table of them."""
    NEW_SERIES = enum.auto()
    """Series that go with the batch, and set the axes of the answer."""
    ONE_SERIES = enum.auto()
    """The place or the label of a series."""


@dataclass(frozen=True)
class Role:
    """What an argument is."""

    use: Use
    in_data_units: bool = False
    axis: Axis | None = None
    """Its own axis; for `SERIES`, the usual sample axis."""
    apart: Callable[[Mapping[str, Any]], bool] | None = None
    """For `SERIES`: given the arguments, whether it has a sample axis of its own."""
    remembered: bool = False
    """For `SERIES`: whether the function reads what kind of series it is."""
    in_sequence: bool = False
    """Whether the values form one sequence: a series is sorted, and times cannot be pooled."""
    order_only: bool = False
    """For `TIMES`: whether only their order matters."""
    adds_values: bool = False
    """For `PER_VALUE`: whether it stands for values where the data have none."""
    coming: Callable[[Any, Mapping[str, Any], int], Any] | None = None
    """For `AHEAD`: given the result, the arguments and its length, the times that it is for."""
    names: Callable[[Any], Any] | None = None
    """For a table: given the result, the variables that it uses."""
    reads_units: Callable[[str, dict[str, Any]], str] | None = None
    """For `SERIES`: given the units that it states, this may set arguments. It returns the units
    that the result has for those of the data."""


PERIOD_AXIS = Axis("return_period", units="year")
SERIES = Role(Use.SERIES, in_data_units=True)
EXTREMES = Role(Use.SERIES, in_data_units=True, remembered=True)
OTHER_SERIES = Role(Use.SERIES)
"""Of any quantity."""
PER_VALUE = Role(Use.PER_VALUE)
LEVEL_PER_VALUE = Role(Use.PER_VALUE, in_data_units=True)
BOUNDS = Role(Use.PER_VALUE, in_data_units=True, adds_values=True)
PER_SERIES = Role(Use.PER_SERIES)
LEVEL_PER_SERIES = Role(Use.PER_SERIES, in_data_units=True)
COLUMNS = Role(Use.COLUMNS)
ROWS = Role(Use.ROWS)
MATRIX = Role(Use.MATRIX)
TIMES = Role(Use.TIMES)
SEQUENCE_TIMES = Role(Use.TIMES, in_sequence=True)
ORDER_TIMES = Role(Use.TIMES, in_sequence=True, order_only=True)
POINT = Axis("point")
PERIODS = Role(Use.ASKED, axis=PERIOD_AXIS)
LEVELS = Role(Use.ASKED, in_data_units=True, axis=Axis("value"))
BROADCAST = Role(Use.BROADCAST)
BROADCAST_LEVELS = Role(Use.BROADCAST, in_data_units=True)
ONE_SERIES = Role(Use.ONE_SERIES)


class EndsInBatch:
    """An `ASKED` array whose last axes are already those of the batch."""

    def __init__(self, values: Any) -> None:
        self.values = values


def ahead_of_batch(name: str, value: Any, batch_axes: int) -> Floats:
    """Return what was asked for with the batch axes last, of length 1 unless it has them."""
    if isinstance(value, EndsInBatch):
        return float_array(name, value.values)
    array = float_array(name, value)
    return array.reshape(array.shape + (1,) * batch_axes)


def for_all_series(name: str, value: Any) -> Floats:
    """Return what was asked for, if it is the same for every series."""
    if isinstance(value, EndsInBatch):
        raise ValueError(f"{name} must be the same for every series here; it has their labels")
    return np.asarray(float_array(name, value))
