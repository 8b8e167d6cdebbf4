"""How a result declares the axes and units of each thing that it holds or gives."""

import dataclasses
import enum
from collections.abc import Callable, Hashable, Mapping
from dataclasses import MISSING, dataclass
from typing import Any, Literal, NamedTuple

from hydrocore._base.units import ONE, Units


class Axis(NamedTuple):
    """An axis that comes before the batch axes."""

    name: Hashable
    labels: Any = None
    """A sequence, or a function of the result that gives one."""
    start: int | None = None
    """Without labels, the axis counts from here."""
    times: "Moments | None" = None
    """The time of each place on it. A table has them as attributes, and a grid as a coordinate."""
    centred: bool = False
    """Whether it counts both ways from 0."""
    units: str | None = None
    ragged: bool = False
    """Whether its length depends on the values, and so on the chunk."""
    optional: bool = False
    """Whether a result that has no labels for it lacks it."""


class Moments(NamedTuple):
    """Dates or numbers that label an axis."""

    values: Any
    universal: bool = False
    """Whether dates are in universal time, and not by a local clock."""


class Kind(enum.Enum):
    """How a member's arrays are laid out."""

    PER_SERIES = enum.auto()
    """Its own axes, then the batch axes."""
    LIKE_DATA = enum.auto()
    AS_ASKED = enum.auto()
    """With the axes and units of the call that made the result."""
    SETTING = enum.auto()
    """One value for the whole batch, which does not depend on the data."""
    AXIS_LABELS = enum.auto()
    """The labels of its axis; with none, those of the groups."""
    BATCH_SHAPE = enum.auto()
    KEPT_DATA = enum.auto()
    """The data themselves, which are saved only on request."""


@dataclass(frozen=True)
class Output:
    """What an array is. It also serves for each entry of a dict, or each field of a result."""

    long_name: str = ""
    """For a dict, "{}" stands for the key."""
    axes: tuple[Axis, ...] = ()
    """The last of these may be absent."""
    units: Units | list[Units] | Callable[[Any, Any], Units | list[Units]] = ONE
    """A list runs along the first axis. A function takes the result, and a dict's key."""
    kind: Kind = Kind.PER_SERIES
    like: str | None = None
    """The field whose axes it has, where a subclass declares those."""
    whole: bool = False
    """Whether it needs every series at once."""
    flags: type[enum.IntEnum] | type[enum.IntFlag] | None = None
    column: str | None = None
    """Its name in a table or dataset. A field has its own name; a property needs one, and
    a dict a pattern in which "{}" stands for the key."""
    in_table: bool = True
    saved: bool = True
    """False for Python objects, which a file cannot hold."""
    kept: bool = False
    """For a cached property that needs the data: whether it is saved in their place."""
    padding: Literal["missing", "zero", "last"] = "missing"
    """What fills a ragged axis."""
    attrs: Callable[[Any], Mapping[str, Any]] | None = None
    sample_times: Moments | None = None
    """For `LIKE_DATA`: the times of the sample axis, if they are not the data's."""
    widens: bool = False
    """For a result: whether these axes join its batch."""
    packing: tuple[Callable[[Any], Any], Callable[[Any], Any]] | None = None
    """From the result to a form of fixed structure, in which it is joined and saved; and back."""

    @property
    def has_bits(self) -> bool:
        """Whether its flags combine, where codes exclude each other."""
        return self.flags is not None and issubclass(self.flags, enum.IntFlag)


SETTING = Output(kind=Kind.SETTING)
WHOLE = Output(kind=Kind.SETTING, whole=True)
"""Of what describes one series, or all of them together."""


def declared(output: Output, *, default: Any = MISSING, kw_only: bool = False) -> Any:
    """Make a field of a result."""
    return dataclasses.field(default=default, kw_only=kw_only, metadata={Output: output})


def output(
    long_name: str = "", *axes: Axis, default: Any = MISSING, kw_only: bool = False, **options: Any
) -> Any:
    """Declare a field; the options are those of `Output`."""
    return declared(Output(long_name, axes, **options), default=default, kw_only=kw_only)


def setting(*, default: Any = MISSING, kw_only: bool = False) -> Any:
    """Declare a field that holds for the whole batch."""
    return declared(SETTING, default=default, kw_only=kw_only)


def kept_data(*, default: Any = MISSING, kw_only: bool = False) -> Any:
    """Declare a field that holds the data, or arrays in their layout."""
    return declared(Output(kind=Kind.KEPT_DATA), default=default, kw_only=kw_only)


def axis_labels(*axis: Axis, default: Any = MISSING, kw_only: bool = False) -> Any:
    """Declare a field that holds the labels of an axis; with none, those of the groups."""
    return declared(Output(axes=axis, kind=Kind.AXIS_LABELS), default=default, kw_only=kw_only)


def named_axis(name: str, attribute: str) -> Axis:
    """Make an axis whose labels are an attribute of the result."""
    return Axis(name, lambda result: list(getattr(result, attribute)))
