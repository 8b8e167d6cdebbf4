"""What a saved dataset says of itself, as JSON in one attribute."""

import json
import re
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from hydrocore._base.declared import STORABLE, Absent
from hydrocore._base.outputs import Axis, Moments
from hydrocore._base.units import Units
from hydrocore._labels.layout import Layout, flat_labels
from hydrocore._labels.meaning import Asked, as_array
from hydrocore._labels.parts import Part

FORMAT = 2
DESCRIPTION = "hydrocore_result"
CHECKSUM = "hydrocore_settings"
NO_CODE = "this needs the model's Python code, which a saved dataset does not hold"
_RECORDS = {kind.__name__: kind for kind in (Axis, Moments, Asked)}
_OF_NO_EFFECT = ("workers", "_workers", "axis", "borrowed")


def word(name: Any) -> str:
    """Make a part of a variable's name."""
    return re.sub(r"\W+", "_", str(name)).strip("_")


def _encoded(value: Any) -> Any:
    if value is None or isinstance(value, bool | str | float):
        return value
    if isinstance(value, int):
        return int(value)
    if isinstance(value, list):
        return list(map(_encoded, value))
    if isinstance(value, dict):
        return {"items": [[_encoded(key), _encoded(item)] for key, item in value.items()]}
    if isinstance(value, tuple):
        if hasattr(value, "_fields"):
            return {"class": type(value).__name__, "fields": _encoded(value._asdict())}  # type: ignore[attr-defined]
        return {"tuple": list(map(_encoded, value))}
    if isinstance(value, Units):
        return {"units": _encoded(value.powers)}
    if isinstance(value, np.ndarray | np.generic):
        flat = np.ravel(value.astype(str) if value.dtype.kind in "MS" else value).tolist()
        return {"array": _encoded(flat), "shape": value.shape, "dtype": value.dtype.str}
    if not isinstance(value, Absent) and hasattr(value, "has_year_zero"):
        return {"date": list(value.to_tuple()[:7]), "calendar": value.calendar}
    return {"absent": value._message if isinstance(value, Absent) else NO_CODE}


def model_date(numbers: Any, calendar: str) -> Any:
    """Make a date of a model's calendar from its year, month, day and so on."""
    import cftime

    kind: Any = cftime.datetime
    return kind(*numbers, calendar=calendar)


def _decoded(node: dict[str, Any]) -> Any:
    if "items" in node:
        return dict(node["items"])
    if "class" in node:
        return (_RECORDS | STORABLE)[node["class"]](**node["fields"])
    if "tuple" in node:
        return tuple(node["tuple"])
    if "units" in node:
        return Units(node["units"])
    if "array" in node:
        items = np.fromiter(node["array"], object, len(node["array"]))
        return items.astype(node["dtype"]).reshape(node["shape"])[()]
    if "date" in node:
        return model_date(node["date"], node["calendar"])
    return Absent(node["absent"])


def written(description: dict[str, Any]) -> dict[str, str]:
    """Return the attribute that describes a result."""
    return {DESCRIPTION: json.dumps(_encoded(description), separators=(",", ":"))}


def _shared(node: Any) -> Any:
    """Leave out of a skeleton what may differ between results that are joined."""
    if isinstance(node, list) or type(node) is tuple:
        return [_shared(item) for item in node]
    if type(node) is not dict:
        return node
    if "labels" in node and "value" in node:
        return None
    return {key: _shared(item) for key, item in node.items() if key not in _OF_NO_EFFECT}


def checksum(description: dict[str, Any]) -> int:
    """Sum up a result's settings and units. Joining datasets keeps the attributes of only one."""
    shared = [_shared(description["skeleton"]), description["units"]]
    return zlib.crc32(json.dumps(_encoded(shared)).encode()) >> 1


def format_of(attrs: Mapping[str, Any]) -> int:
    """Return the version of a saved dataset, if this release can open it."""
    version = int(attrs.get("hydrocore_format", 1))
    if version > FORMAT or (version > 1 and DESCRIPTION not in attrs):
        raise ValueError(
            "this was saved by a later hydrocore, or has lost an attribute; upgrade to open it"
        )
    return version


def read(attrs: Mapping[str, Any]) -> Any:
    """Undo `written`."""
    return json.loads(attrs[DESCRIPTION], object_hook=_decoded)


def describe_part(name: str, part: Part, layout: Layout) -> dict[str, Any]:
    """Say which variable holds an array, and what a file may not keep of it."""
    array, axes = as_array(part.value, part.output), part.meaning.axes
    dims = layout.dims_of(array.ndim, axes)
    own = None if axes is None else list(dims[: len(dims) - len(layout.batch)])
    lengths = {dim: size for dim, size in zip(dims, array.shape, strict=True) if dim in (own or ())}
    for axis in axes or ():
        if axis.ragged:
            lengths.pop(axis.name, None)
    labels = {
        axis.name: np.asarray(axis.labels)
        for axis in axes or ()
        if axis.name in lengths
        and axis.labels is not None
        and len(axis.labels) == lengths[axis.name]
    }
    return {"name": name, "axes": own, "dtype": array.dtype.str, "sizes": lengths, "labels": labels}


def _level_names(dim: Any, layout: Layout) -> list[str]:
    """Name the coordinate of each level. Those of the sample give way to the groups' own."""
    batch = [
        layout.indexes[each] for each in layout.batch if each != dim and each in layout.indexes
    ]
    taken = {None, *layout.batch, *(name for index in batch for name in index.names)}
    names = enumerate(layout.indexes[dim].names)
    return [f"{dim}_level_{i}" if name in taken else str(name) for i, name in names]


def storable_layout(layout: Layout) -> Layout:
    """Write an index of several levels as text, with a coordinate for each level."""
    import xarray

    indexes, coords = dict(layout.indexes), dict(layout.coords)
    for dim, index in layout.indexes.items():
        if index.nlevels > 1:
            indexes[dim] = np.array([", ".join(map(str, each)) for each in index])
            coords.pop(dim, None)
            for place, name in enumerate(_level_names(dim, layout)):
                coords[name] = xarray.Variable(dim, flat_labels(index.get_level_values(place)))
    return layout._replace(indexes=indexes, coords=coords)


def _describe_axis(dim: Any, layout: Layout) -> dict[str, Any]:
    index = layout.indexes[dim]
    if index.nlevels == 1:
        return _describe_index(index)
    levels = zip(_level_names(dim, layout), index.levels, strict=True)
    return {"levels": {name: _describe_index(level) for name, level in levels}}


def _describe_index(index: Any) -> dict[str, Any]:
    described = {"name": index.name}
    if hasattr(index, "to_timestamp"):
        described["period"] = index.freqstr
    elif getattr(index, "tz", None) is not None:
        described["zone"] = str(index.tz)
    return described


def restored_index(dim: Any, described: dict[str, Any], coords: Mapping[Any, Any]) -> Any:
    """Make an index again from a dataset's coordinates; an empty one if they lack it."""
    import pandas as pd

    if "levels" in described:
        levels = (restored_index(name, each, coords) for name, each in described["levels"].items())
        return pd.MultiIndex.from_arrays(list(levels))
    index = coords[dim].to_index() if dim in coords else pd.DatetimeIndex([])
    if len(index) and isinstance(index[0], str):
        index = pd.Index(index.tolist())  # of pandas' own type for text
    elif "period" in described:
        index = index.to_period(described["period"])
    elif "zone" in described:
        index = index.tz_localize("UTC").tz_convert(described["zone"])
    return index.rename(described["name"])


def describe_layout(layout: Layout, asked: Asked) -> dict[str, Any]:
    """Describe the input of a result, and what it was asked for."""
    axes = asked.axes and tuple(axis._replace(labels=None) for axis in asked.axes)
    group = layout.indexes.get(layout.group)
    return {
        "library": layout.library,
        "batch": layout.batch,
        "data": layout.data,
        "sample": layout.sample,
        "group": layout.group,
        "groups": None if group is None else np.asarray(group.to_flat_index()),
        "pooled": layout.pooled,
        "units": dict(layout.units),
        "attrs": dict(layout.attrs),
        "indexes": {dim: _describe_axis(dim, layout) for dim in layout.indexes},
        "asked": asked._replace(axes=axes),
    }
