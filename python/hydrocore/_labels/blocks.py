"""Results that are spread over the chunks of a Dask array."""

import copy
import functools
import uuid
import warnings
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.workers import one_thread
from hydrocore._labels.cube import Cube, is_chunked

Place = tuple[int, ...]


class Blocks(NamedTuple):
    """A result for each chunk of the batch."""

    tasks: Any
    """A Dask array with one element a block. Each block is a result, not an array."""
    chunks: Mapping[Hashable, tuple[int, ...]]
    template: Any
    """The result for one empty series, which shows the types and the leading axes."""


def add_layer(
    label: str,
    tasks: Mapping[Place, Any],
    inputs: Sequence[Any],
    chunks: Sequence[tuple[int, ...]],
    dtype: Any = object,
) -> Any:
    """Make a Dask array from a task for each block."""
    import dask.array
    from dask.highlevelgraph import HighLevelGraph

    name = f"{label}-{uuid.uuid4().hex}"
    graph = HighLevelGraph.from_collections(
        name, {(name, *place): task for place, task in tasks.items()}, inputs
    )
    return dask.array.Array(graph, name, tuple(chunks), meta=np.empty((0,) * len(chunks), dtype))  # type: ignore[no-untyped-call]


def places(chunks: Mapping[Hashable, tuple[int, ...]]) -> list[Place]:
    """List the blocks."""
    return list(np.ndindex(*map(len, chunks.values())))


def result_layer(
    label: str,
    tasks: Mapping[Place, Any],
    inputs: Sequence[Any],
    chunks: Mapping[Hashable, tuple[int, ...]],
) -> Any:
    """Make the `tasks` of a `Blocks`."""
    return add_layer(label, tasks, inputs, [(1,) * len(sizes) for sizes in chunks.values()])


def map_leaves(function: Callable[[Any], Any], value: Any) -> Any:
    """Apply a function through plain dicts and tuples."""
    if type(value) is dict:
        return {key: map_leaves(function, item) for key, item in value.items()}
    return (
        tuple(map_leaves(function, item) for item in value)
        if type(value) is tuple
        else function(value)
    )


class _Slot(NamedTuple):
    number: int


def _run(function: Callable[..., Any], arguments: dict[str, Any], *blocks: Any) -> Any:
    def fill(leaf: Any) -> Any:
        if isinstance(leaf, _Slot):
            return blocks[leaf.number]
        return copy.deepcopy(leaf) if isinstance(leaf, np.random.Generator) else leaf

    with one_thread():
        return function(map_leaves(fill, arguments))


def _stand_in(leaf: Any, chunks: Mapping[Hashable, Any], value: float) -> Any:
    if isinstance(leaf, Blocks):
        return leaf.template
    if not isinstance(leaf, Cube):
        return copy.deepcopy(leaf) if isinstance(leaf, np.random.Generator) else leaf
    corner = leaf.values[tuple(slice(0, 1) if dim in chunks else slice(None) for dim in leaf.dims)]
    return np.full(corner.shape, value) if is_chunked(corner) else corner


def apply(
    label: str,
    function: Callable[[dict[str, Any]], Any],
    arguments: dict[str, Any],
    chunks: Mapping[Hashable, tuple[int, ...]],
    primary: str | None = None,
) -> Blocks:
    """Call a function once a chunk. Among its arguments, each `Cube` and `Blocks` is split."""
    import dask.array

    if "rng" in arguments and not isinstance(arguments["rng"], int):
        # Every chunk starts from the state that one call would have had.
        generator = np.random.default_rng(arguments["rng"])
        arguments = arguments | {"rng": copy.deepcopy(generator)}
        generator.integers(2**63)
    trial = {
        name: map_leaves(
            functools.partial(_stand_in, chunks=chunks, value=np.nan if name == primary else 0.5),
            value,
        )
        for name, value in arguments.items()
    }
    quiet = {"errors": "ignore", "nan_policy": "omit"}
    arguments = arguments | ({"progress": False} if "progress" in arguments else {})
    with warnings.catch_warnings(action="ignore"):
        template = function(
            trial
            | {
                name: value
                for name, value in (quiet | {"progress": False}).items()
                if name in trial
            }
        )

    inputs: list[tuple[Any, tuple[Hashable, ...]]] = []

    def split(leaf: Any) -> Any:
        if isinstance(leaf, Blocks):
            if dict(leaf.chunks) != dict(chunks):
                raise ValueError("results that are used together must have the same chunks")
            inputs.append((leaf.tasks, tuple(chunks)))
        elif isinstance(leaf, Cube) and (
            is_chunked(leaf.values) or any(dim in chunks for dim in leaf.dims)
        ):
            wanted = tuple(
                chunks[dim] if dim in chunks and size == sum(chunks[dim]) else (size,)
                for dim, size in leaf.sizes.items()
            )
            array: Any = dask.array
            inputs.append(
                (
                    leaf.values.rechunk(wanted)
                    if is_chunked(leaf.values)
                    else array.from_array(leaf.values, wanted, name=False),
                    leaf.dims,
                )
            )
        else:
            return leaf.values if isinstance(leaf, Cube) else leaf
        return _Slot(len(inputs) - 1)

    run, tasks = functools.partial(_run, function, map_leaves(split, arguments)), {}
    for place in places(chunks):
        at = dict(zip(chunks, place, strict=True))
        keys = (
            (
                array.name,
                *(
                    min(at.get(dim, 0), count - 1)
                    for dim, count in zip(dims, array.numblocks, strict=True)
                ),
            )
            for array, dims in inputs
        )
        tasks[place] = (run, *keys)
    return Blocks(
        result_layer(label, tasks, [array for array, _ in inputs], chunks), chunks, template
    )


def _part(getter: Callable[[Any], Any], result: Any) -> Any:
    with one_thread():
        return getter(result)


def part(blocks: Blocks, label: str, getter: Callable[[Any], Any]) -> Blocks:
    """Take a member of every block."""
    get = functools.partial(_part, getter)
    tasks = {place: (get, (blocks.tasks.name, *place)) for place in places(blocks.chunks)}
    with warnings.catch_warnings(action="ignore"):
        return Blocks(
            result_layer(label, tasks, [blocks.tasks], blocks.chunks),
            blocks.chunks,
            getter(blocks.template),
        )


def as_array(blocks: Blocks, dims: Sequence[Hashable]) -> Any:
    """Join blocks that are arrays with these axes."""
    shape, order = blocks.template.shape, list(blocks.chunks)
    tasks = {
        tuple(place[order.index(dim)] if dim in order else 0 for dim in dims): (
            np.asarray,
            (blocks.tasks.name, *place),
        )
        for place in places(blocks.chunks)
    }
    chunks = [blocks.chunks.get(dim, (size,)) for dim, size in zip(dims, shape, strict=True)]
    return add_layer("array", tasks, [blocks.tasks], chunks, blocks.template.dtype)
