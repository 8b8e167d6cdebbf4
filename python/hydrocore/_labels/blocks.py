"""Results that are spread over the chunks of a Dask array."""

import functools
import itertools
import uuid
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.tasks import Task, running
from hydrocore._labels.cube import Cube, is_chunked

Place = tuple[int, ...]
Chunks = Mapping[Hashable, tuple[int, ...]]


class Blocks(NamedTuple):
    """A result for each chunk of the batch."""

    tasks: Any
    """A Dask array with one element a block. Each block is a result, not an array."""
    chunks: Chunks
    template: Any
    """The result for one empty series, which shows the types and the leading axes."""


class Divisible(NamedTuple):
    """An argument in memory that is cut to each chunk by a function of the slices."""

    piece: Callable[[Mapping[Hashable, slice]], Any]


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


def places(chunks: Chunks) -> list[Place]:
    """List the blocks."""
    return list(np.ndindex(*map(len, chunks.values())))


def slices_of(chunks: Chunks) -> list[dict[Hashable, slice]]:
    """List the part of each axis that each block covers, in the order of `places`."""
    spans = (
        itertools.starmap(slice, itertools.pairwise([0, *itertools.accumulate(sizes)]))
        for sizes in chunks.values()
    )
    return [dict(zip(chunks, each, strict=True)) for each in itertools.product(*spans)]


def result_layer(
    label: str, tasks: Mapping[Place, Any], inputs: Sequence[Any], chunks: Chunks
) -> Any:
    """Make the `tasks` of a `Blocks`."""
    return add_layer(label, tasks, inputs, [(1,) * len(sizes) for sizes in chunks.values()])


def map_leaves(function: Callable[[Any], Any], value: Any) -> Any:
    """Apply a function through plain dicts and tuples."""
    if type(value) is dict:
        return {key: map_leaves(function, item) for key, item in value.items()}
    if type(value) is tuple:
        return tuple(map_leaves(function, item) for item in value)
    return function(value)


def leaves_of(value: Any) -> list[Any]:
    """List what `map_leaves` reaches."""
    if type(value) not in (dict, tuple):
        return [value]
    found: list[Any] = []
    map_leaves(found.append, value)
    return found


def in_memory(arguments: Any) -> Any:
    """Put plain arrays in the place of cubes."""

    def bare(leaf: Any) -> Any:
        if type(leaf) is not Cube:
            return leaf
        return leaf.values.compute() if is_chunked(leaf.values) else leaf.values

    return map_leaves(bare, arguments)


def common_chunks(
    arguments: Any, sizes: Mapping[Hashable, int], joined: Hashable = None
) -> Chunks | None:
    """Choose the chunks of these axes, or return None if nothing is lazy.

    The chunks along the `joined` axis will be put together, which leaves less room for others.
    """
    leaves = leaves_of(arguments)
    given = next((dict(leaf.chunks) for leaf in leaves if isinstance(leaf, Blocks)), None)
    lazy = next((leaf for leaf in leaves if type(leaf) is Cube and is_chunked(leaf.values)), None)
    if given is None and (lazy is None or not sizes):
        return None
    own: dict[Hashable, Any] = {}
    if lazy is not None:
        array = lazy.values
        if joined in lazy.dims and array.numblocks[axis := lazy.dims.index(joined)] > 1:
            array = array.rechunk({axis: -1})
            if array.dtype.itemsize * np.prod(array.chunksize, dtype=float) > 2**28:
                wanted = {i: -1 if i == axis else "auto" for i in range(array.ndim)}
                array = lazy.values.rechunk(wanted)
        own = dict(zip(lazy.dims, array.chunks, strict=True))
    chunks = {dim: own[dim] if sum(own.get(dim, ())) == n else (n,) for dim, n in sizes.items()}
    return chunks | (given or {})


class _Slot(NamedTuple):
    number: int


def _run(task: Task, function: Callable[[Any], Any], arguments: Any, *blocks: Any) -> Any:
    def fill(leaf: Any) -> Any:
        return blocks[leaf.number] if type(leaf) is _Slot else leaf

    with running(task):
        return function(map_leaves(fill, arguments))


def _trial(task: Task, function: Callable[[Any], Any], arguments: Any) -> Any:
    with np.errstate(all="ignore"):
        return _run(task._replace(trial=True), function, arguments)


def _stand_in(leaf: Any, corner: Mapping[Hashable, slice], value: float | None) -> Any:
    if isinstance(leaf, Blocks):
        return leaf.template
    if not isinstance(leaf, Cube | Divisible):
        return leaf
    piece = leaf.piece(corner)
    if not is_chunked(piece):
        return piece
    return (
        piece.compute()
        if value is None or piece.dtype.kind not in "fiub"
        else np.full(piece.shape, value)
    )


def _template(
    task: Task, function: Any, arguments: dict[str, Any], chunks: Chunks, empty: str | None
) -> Any:
    """Try the call on one series, whose lazy data are all NaN.

    Other lazy arguments are a harmless number; if that is refused, one series of each is computed.
    """
    corner = dict.fromkeys(chunks, slice(0, 1))

    def attempt(other: float | None) -> Any:
        trial = {
            name: map_leaves(
                functools.partial(
                    _stand_in, corner=corner, value=np.nan if name == empty else other
                ),
                each,
            )
            for name, each in arguments.items()
        }
        return _trial(task, function, trial)

    try:
        return attempt(0.5)
    except ValueError:
        pass
    return attempt(None)


def apply(
    label: str,
    function: Callable[[dict[str, Any]], Any],
    arguments: dict[str, Any],
    chunks: Chunks,
    empty: str | None = None,
) -> Blocks:
    """Call a function once a chunk, with its part of each `Cube`, `Blocks` and `Divisible`.

    `empty` names the argument that holds the data.
    """
    task = Task(uuid.uuid4().hex, False)
    template = _template(task, function, arguments, chunks, empty)
    inputs: list[tuple[Any, tuple[Hashable, ...]]] = []

    def slot(leaf: Any) -> Any:
        if isinstance(leaf, Blocks):
            if any(chunks[dim] != sizes for dim, sizes in leaf.chunks.items()):
                raise ValueError("results that are used together must have the same chunks")
            inputs.append((leaf.tasks, tuple(leaf.chunks)))
        elif type(leaf) is Cube and is_chunked(leaf.values):
            wanted = (chunks.get(dim, -1) if size > 1 else -1 for dim, size in leaf.sizes.items())
            inputs.append((leaf.values.rechunk(tuple(wanted)), leaf.dims))
        else:
            return leaf
        return _Slot(len(inputs) - 1)

    slotted, tasks = map_leaves(slot, arguments), {}
    for place, slices in zip(places(chunks), slices_of(chunks), strict=True):
        at = dict(zip(chunks, place, strict=True))
        own = map_leaves(functools.partial(_cut, slices), slotted)
        keys = (
            (array.name, *np.minimum([at.get(dim, 0) for dim in dims], last).astype(int).tolist())
            for array, dims in inputs
            for last in [np.subtract(array.numblocks, 1)]
        )
        tasks[place] = (functools.partial(_run, task, function, own), *keys)
    sources = [array for array, _ in inputs]
    return Blocks(result_layer(label, tasks, sources, chunks), chunks, template)


def _cut(slices: Mapping[Hashable, slice], leaf: Any) -> Any:
    return leaf.piece(slices) if isinstance(leaf, Cube | Divisible) else leaf


def plain_of(value: Any) -> Any:
    """Return a result that is in memory, or the stand-in for one that is not."""
    return value.template if isinstance(value, Blocks) else value


def part(value: Any, label: str, getter: Callable[[Any], Any]) -> Any:
    """Take a member of a result, wherever that is."""
    if not isinstance(value, Blocks):
        return getter(value)
    task = Task(uuid.uuid4().hex, False)
    get = functools.partial(_run, task, getter, _Slot(0))
    tasks = {place: (get, (value.tasks.name, *place)) for place in places(value.chunks)}
    layer = result_layer(label, tasks, [value.tasks], value.chunks)
    return Blocks(layer, value.chunks, _trial(task, getter, value.template))


def as_array(blocks: Blocks, dims: Sequence[Hashable]) -> Any:
    """Join blocks that are arrays with these axes."""
    template, order = np.asarray(blocks.template), list(blocks.chunks)
    tasks = {
        tuple(place[order.index(dim)] if dim in order else 0 for dim in dims): (
            np.asarray,
            (blocks.tasks.name, *place),
        )
        for place in places(blocks.chunks)
    }
    chunks = [blocks.chunks.get(dim, (n,)) for dim, n in zip(dims, template.shape, strict=True)]
    return add_layer("array", tasks, [blocks.tasks], chunks, template.dtype)
