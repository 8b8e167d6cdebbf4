"""A declaration, worked out for one member of one result."""

import functools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.declared import output_of
from hydrocore._base.outputs import Axis, Kind, Output
from hydrocore._base.units import ASKED_SYMBOL, ONE, Units
from hydrocore._labels.layout import Layout

_PROPERTY = (property, functools.cached_property)


class Asked(NamedTuple):
    """The axes, units and name of an array; no axes stands for the shape of the data."""

    axes: tuple[Axis, ...] | None = ()
    units: Units | list[Units] = ONE
    long_name: str = ""

    @property
    def ragged(self) -> bool:
        """Whether the length of the first axis depends on the values."""
        return bool(self.axes and self.axes[0].ragged)


def meaning_of(output: Output, owner: Any, asked: Asked, key: Any = None) -> Asked:
    """Work a declaration out, given what its owner was asked for."""
    units = output.units(owner, key) if callable(output.units) else output.units
    if output.kind is Kind.AS_ASKED:
        # Its own units say how it goes with what was asked: a variance goes as the square.
        power = dict(units.powers).get(ASKED_SYMBOL, 0) if isinstance(units, Units) else 0
        given = asked.units
        units = [each**power for each in given] if isinstance(given, list) else given**power
        return Asked(asked.axes, units, output.long_name.format(asked.long_name or "value"))
    name = output.long_name if key is None else output.long_name.format(key)
    if output.kind in (Kind.LIKE_DATA, Kind.KEPT_DATA):
        return Asked(None, units, name)
    axes = tuple(
        axis._replace(labels=axis.labels(owner)) if callable(axis.labels) else axis
        for axis in (owner._OUTPUTS[output.like] if output.like else output).axes
    )
    present = tuple(axis for axis in axes if not (axis.optional and axis.labels is None))
    return Asked(present, units, name)


def attrs_of(output: Output, owner: Any, meaning: Asked, layout: Layout) -> dict[str, Any]:
    """Return the CF attributes of an array. It has units only if all its values have the same."""
    attrs: dict[str, Any] = {"long_name": meaning.long_name} if meaning.long_name else {}
    each = meaning.units if isinstance(meaning.units, list) else [meaning.units]
    written = {units.written(layout.units) for units in each}
    if len(written) == 1 and None not in written:
        attrs["units"] = written.pop()
    if output.flags is not None:
        kind = "flag_masks" if output.has_bits else "flag_values"
        attrs[kind] = as_array(list(output.flags), output)
        attrs["flag_meanings"] = " ".join(map(str.lower, output.flags.__members__))
    return attrs | dict(output.attrs(owner)) if output.attrs else attrs


@functools.cache
def _properties(kind: Any) -> list[tuple[str, Output]]:
    names = (name for name in dir(kind) if name not in kind._OUTPUTS and hasattr(kind, name))
    found = (name for name in names if isinstance(getattr(kind, name), _PROPERTY))
    return [(name, output) for name in found if (output := output_of(kind, name))]


def declared_properties(plain: Any) -> Iterator[tuple[str, Output]]:
    """Yield the properties of a result, with their declarations."""
    return iter(_properties(plain.__class__))


def as_array(value: Any, output: Output) -> Any:
    """Make an array of a number, a text or a flag."""
    if output.flags is None:
        return np.asarray(value)
    return np.asarray(value, np.uint16 if output.has_bits else np.uint8)
