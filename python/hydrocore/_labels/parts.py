"""A result taken apart into arrays and a skeleton, so that it can be cut, joined and saved.

A node of the skeleton is a dict with one of the keys "result", "record", "dict", "tuple", "part",
"labels", "absent" and "value".
"""

import functools
import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.declared import STORABLE, Absent, Declared, output_of
from hydrocore._base.outputs import Axis, Kind, Output
from hydrocore._labels.blocks import Chunks, Divisible
from hydrocore._labels.cube import Cube
from hydrocore._labels.layout import Layout
from hydrocore._labels.meaning import Asked, as_array, declared_properties, meaning_of

Node = dict[str, Any]
NO_DATA = "this needs the data, which the saved result lacks; save it with to_dataset(data=True)"


class Part(NamedTuple):
    """An array of a result."""

    path: tuple[Any, ...]
    value: Any
    output: Output
    meaning: Asked
    owner: Any


class _Walk:
    def __init__(self, batch_axes: int, with_data: bool) -> None:
        self.batch_axes, self.with_data = batch_axes, with_data
        self.parts: list[Part] = []

    def result(self, plain: Any, path: tuple[Any, ...], asked: Asked, behind: Any = ()) -> Node:
        members = list(plain._OUTPUTS.items())
        members += [
            (name, output)
            for name, output in declared_properties(plain)
            if output.kept and (not self.with_data or (name in vars(plain) and _lacks_data(plain)))
        ]
        fields = {}
        for name, output in members:
            value = getattr(plain, name)
            if output.packing and value is not None and not isinstance(value, Absent):
                value = output.packing[0](plain)
            fields[name] = self.member(Part((*path, name), value, output, asked, plain), behind)
        return {"result": type(plain).__name__, "fields": fields}

    def member(self, at: Part, behind: tuple[Axis, ...], key: Any = None) -> Node:
        value, output = at.value, at.output

        def inner(name: Any, item: Any, key: Any = key, output: Output = output) -> Node:
            return self.member(
                at._replace(path=(*at.path, name), value=item, output=output), behind, key
            )

        if isinstance(value, Absent):
            return {"absent": value._message}
        if value is None or output.kind is Kind.SETTING:
            return {"value": value}
        if output.kind is Kind.AXIS_LABELS:
            axis = output.axes[0].name if output.axes else None
            return {"labels": axis, "value": value}
        if isinstance(value, Declared):
            meaning = meaning_of(output, at.owner, at.meaning)
            wider = (meaning.axes or ()) if output.widens else ()
            return self.result(value, at.path, meaning, (*wider, *behind))
        if isinstance(value, dict):
            return {"dict": [[k, inner(k, item, k)] for k, item in _even(value, output).items()]}
        if hasattr(value, "_fields"):
            shared = getattr(value, "shared_fields", ())
            items = {
                name: self.shared(item) if name in shared else inner(name, item)
                for name, item in zip(value._fields, value, strict=True)
            }
            return {"record": type(value).__name__, "fields": items}
        if isinstance(value, tuple):
            return {"tuple": [inner(place, item) for place, item in enumerate(value)]}
        return self.leaf(at, behind, key)

    def shared(self, value: Any) -> Node:
        if isinstance(value, Absent) or not (self.with_data or value is None):
            return {"absent": NO_DATA}
        return {"value": value}

    def leaf(self, at: Part, behind: tuple[Axis, ...], key: Any) -> Node:
        is_array = isinstance(at.value, np.ndarray)
        if at.output.kind is Kind.KEPT_DATA:
            if not is_array:
                return {"value": at.value}
            if not self.with_data:
                return {"absent": NO_DATA}
        elif not is_array and (self.batch_axes or not np.isscalar(at.value)):
            return {"value": at.value}
        meaning = meaning_of(at.output, at.owner, at.meaning, key)
        if behind:
            meaning = meaning._replace(axes=(*(meaning.axes or ()), *behind))
        for place, known in enumerate(self.parts):
            if is_array and known.value is at.value and known.output.kind is at.output.kind:
                return {"part": place}
        self.parts.append(at._replace(meaning=meaning))
        return {"part": len(self.parts) - 1}


def _lacks_data(plain: Declared) -> bool:
    series = kept_series(plain)
    return series is None or isinstance(series.values, Absent)


def _padded(values: Any, length: int, padding: str) -> Any:
    """Lengthen the first axis."""
    filler = {"missing": "" if values.dtype.kind == "U" else None, "zero": 0}
    last = values[-1:] if padding == "last" else np.array([filler[padding]]).astype(values.dtype)
    return np.concatenate(
        (values, np.broadcast_to(last, (length - len(values), *values.shape[1:])))
    )


def _even(entries: dict[Any, Any], output: Output) -> dict[Any, Any]:
    """Give parameters that only broadcast together one shape."""
    if output.axes or output.kind is not Kind.PER_SERIES:
        return entries
    if len({getattr(value, "shape", ()) for value in entries.values()}) < 2:
        return entries
    return dict(zip(entries, np.broadcast_arrays(*entries.values()), strict=True))


def take_apart(
    plain: Declared, batch_axes: int, asked: Asked, with_data: bool = True
) -> tuple[Node, list[Part]]:
    """Return the skeleton and the arrays. Those that go with the data have its whole shape."""
    walk = _Walk(batch_axes, with_data or plain._IS_ITS_DATA)
    skeleton = walk.result(plain, (), asked)
    kept = [part.value.shape for part in walk.parts if part.output.kind is Kind.KEPT_DATA]
    shape = np.broadcast_shapes(*kept)
    return skeleton, [
        part._replace(value=np.broadcast_to(part.value, shape))
        if part.output.kind is Kind.KEPT_DATA and part.value.shape != shape
        else part
        for part in walk.parts
    ]


def arrays_of(batch_axes: int, asked: Asked, with_data: bool, plain: Declared) -> list[Any]:
    """Return the arrays of `take_apart` alone."""
    parts = take_apart(plain, batch_axes, asked, with_data)[1]
    return [as_array(part.value, part.output) for part in parts]


def assemble(
    node: Node,
    arrays: Sequence[Any] | Mapping[Any, Any],
    labels: Mapping[Hashable, Any] | None = None,
    output: Output | None = None,
) -> Any:
    """Undo `take_apart`. The `labels` of an axis, or under None of the groups, may be new."""

    def inner(item: Node, output: Output | None = output) -> Any:
        return assemble(item, arrays, labels, output)

    if "result" in node:
        kind: Any = STORABLE[node["result"]]
        fields = {}
        for name, item in node["fields"].items():
            own = output_of(kind, name)
            fields[name] = inner(item, own)
            if own.packing and "absent" not in item and fields[name] is not None:
                fields[name] = own.packing[1](fields[name])
        return kind._of_fields(fields)
    if "record" in node:
        fields = {name: inner(item, None) for name, item in node["fields"].items()}
        return STORABLE[node["record"]](**fields)
    if "dict" in node:
        return {key: inner(item) for key, item in node["dict"]}
    if "tuple" in node:
        return tuple(map(inner, node["tuple"]))
    if "part" in node:
        array = arrays[node["part"]]
        if (
            isinstance(array, Absent)
            or array.ndim
            or output is None
            or output.kind is Kind.KEPT_DATA
        ):
            return array
        if output.flags:
            return output.flags(array.item())
        return array[()] if array.dtype.kind == "M" else array.item()
    if "absent" in node:
        return Absent(node["absent"])
    return labels[node["labels"]] if "labels" in node and labels else node["value"]


def joined(blocks: Sequence[Declared], chunks: Chunks, layout: Layout, asked: Asked) -> Any:
    """Make one result of those of the chunks, given in order."""
    if len(blocks) == 1:
        return blocks[0]
    taken = [take_apart(block, len(layout.batch), asked) for block in blocks]
    arrays = []
    for same in zip(*(parts for _, parts in taken), strict=True):
        first, pieces = same[0], [part.value for part in same]
        if first.meaning.ragged or (
            first.meaning.axes is None and layout.sample not in layout.sizes
        ):
            longest = max(map(len, pieces))
            pieces = [_padded(piece, longest, first.output.padding) for piece in pieces]
        dims = layout.dims_of(pieces[0].ndim, first.meaning.axes)
        for dim, sizes in reversed(list(chunks.items())):
            runs = (pieces[at : at + len(sizes)] for at in range(0, len(pieces), len(sizes)))
            pieces = [
                np.concatenate(run, dims.index(dim)) if dim in dims else run[0] for run in runs
            ]
        arrays.append(pieces[0])
    return assemble(taken[0][0], arrays)


def cubes_of(
    plain: Declared, layout: Layout, asked: Asked, with_data: bool = True
) -> tuple[Node, list[Cube]]:
    """Return the skeleton, and the arrays with the labels of the batch."""
    skeleton, parts = take_apart(plain, len(layout.batch), asked, with_data)
    arrays = (as_array(part.value, part.output) for part in parts)
    return skeleton, [
        layout.labelled(array, layout.dims_of(array.ndim, part.meaning.axes))
        for array, part in zip(arrays, parts, strict=True)
    ]


def _piece(skeleton: Node, cubes: list[Cube], slices: Mapping[Hashable, slice]) -> Any:
    return assemble(skeleton, [cube.piece(slices) for cube in cubes])


def divisible(plain: Declared, layout: Layout, asked: Asked, with_data: bool = False) -> Divisible:
    """Make a result that is in memory ready to be cut into chunks. Groups stay together."""
    skeleton, cubes = cubes_of(plain, layout, asked, with_data)
    whole = [
        each.renamed(tuple(None if d == layout.group else d for d in each.dims)) for each in cubes
    ]
    return Divisible(functools.partial(_piece, skeleton, whole))


def nodes_in(value: Any) -> Iterator[Any]:
    """Yield everything in a skeleton."""
    yield value
    if isinstance(value, dict | list | tuple):
        for item in value.values() if isinstance(value, dict) else value:
            yield from nodes_in(item)


def labels_in(skeleton: Node) -> dict[Hashable, Any]:
    """Return the labels that a result holds for each axis; under None, those of its groups."""
    nodes = (node for node in nodes_in(skeleton) if type(node) is dict)
    return {node["labels"]: node["value"] for node in nodes if node.keys() == {"labels", "value"}}


def kept_series(value: Any) -> Any:
    """Find the series that a result keeps, with its values and its sample axis; or None."""
    if isinstance(value, Declared):
        inner = [getattr(value, name) for name in value._OUTPUTS]
    elif isinstance(value, dict | tuple):
        if hasattr(type(value), "batch_shape"):
            return value
        inner = list(value.values() if isinstance(value, dict) else value)
    else:
        return None
    return next((found for item in inner if (found := kept_series(item)) is not None), None)


def batch_shape_of(plain: Declared) -> tuple[int, ...]:
    """Find the batch of a result that has no labels, from what it declares for each series."""
    shapes = [
        np.shape(part.value)[len(part.meaning.axes or ()) :]
        for part in take_apart(plain, 0, Asked())[1]
        if part.output.kind is Kind.PER_SERIES and part.output.long_name
    ]
    return max(shapes, key=lambda shape: (len(shape), math.prod(shape)), default=())
