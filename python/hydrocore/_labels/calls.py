"""The one place where a function meets pandas, xarray or Dask."""

import functools
import inspect
from collections.abc import Callable, Hashable
from typing import Any, TypeVar, cast

import numpy as np

from hydrocore._labels import blocks
from hydrocore._labels.blocks import Blocks, map_leaves
from hydrocore._labels.cube import Cube, is_chunked, library_of
from hydrocore._labels.inputs import Inputs
from hydrocore._labels.view import Context, Labelled, unlabelled, wrap

Function = TypeVar("Function", bound=Callable[..., Any])

_SERIES = (
    "x",
    "y",
    "peaks",
    "simulated",
    "observed",
    "samples",
    "fit",
    "rain",
    "runoff",
    "lmoments",
    "f",
    "values",
    "counts",
)
_PLAIN = frozenset([np.ndarray, list, str, int, float, bool, type(None)])


def _is_labelled(value: Any) -> bool:
    if type(value) in (tuple, dict):
        return any(map(_is_labelled, value.values() if isinstance(value, dict) else value))
    return type(value) not in _PLAIN and (type(value) is Labelled or library_of(value) is not None)


def _invoke(public: Callable[..., Any], arguments: dict[str, Any]) -> Any:
    """Call the function behind the public one, which is what pickles by name."""
    function = inspect.unwrap(public)
    bound = inspect.BoundArguments(inspect.signature(function), arguments)
    return function(*bound.args, **bound.kwargs)


def _batch_chunks(inputs: Inputs, whole_sample: bool) -> dict[Hashable, tuple[int, ...]] | None:
    """Return the chunks of the batch axes, or None if nothing is lazy."""
    leaves: list[Any] = []
    map_leaves(leaves.append, (inputs.arguments[inputs.primary], inputs.arguments))
    layout = inputs.layout
    for leaf in leaves:
        if isinstance(leaf, Blocks):
            return dict(leaf.chunks)
    lazy = [leaf for leaf in leaves if isinstance(leaf, Cube) and is_chunked(leaf.values)]
    if not lazy or not set(layout.batch) & set(layout.data):
        return None
    sizes = {dim: len(index) for dim, index in layout.indexes.items()}
    for leaf in leaves:
        if isinstance(leaf, Cube):
            sizes |= {dim: max(size, sizes.get(dim, 0)) for dim, size in leaf.sizes.items()}
    first = lazy[0]
    array = first.values
    if (
        whole_sample
        and layout.sample in first.dims
        and array.numblocks[axis := first.dims.index(layout.sample)] > 1
    ):
        # The other chunks shrink if a whole record of each would not fit.
        array = array.rechunk({axis: -1})
        if array.dtype.itemsize * np.prod(array.chunksize, dtype=float) > 2**28:
            array = first.values.rechunk(
                {i: -1 if i == axis else "auto" for i in range(array.ndim)}
            )
    own = dict(zip(first.dims, array.chunks, strict=True))
    return {
        dim: own[dim] if sum(own.get(dim, ())) == sizes[dim] else (sizes[dim],)
        for dim in layout.batch
    }


def _call(
    public: Any, series: tuple[str, ...], has_sample: bool, args: Any, kwargs: dict[str, Any]
) -> Any:
    bound, task = inspect.signature(public).bind(*args, **kwargs), public.__name__
    axis = bound.arguments.get("axis")
    bound.apply_defaults()
    arguments = {
        name: value.values
        if type(value) is Labelled and value.__class__.__name__ == "AnnualSeries"
        else value
        for name, value in bound.arguments.items()
    }
    if not any(_is_labelled(arguments[name]) for name in series):
        if arguments.get("dim") is not None:
            raise TypeError("dim applies to a DataArray; give other arrays axis=")
        return _invoke(public, map_leaves(unlabelled, arguments))
    inputs = Inputs(task, arguments | {"given_axis": axis}, series, has_sample)
    annual = task in ("annual_maxima", "annual_minima")
    chunks = _batch_chunks(inputs, not annual)
    if chunks is None:
        result = _invoke(
            public,
            map_leaves(
                lambda leaf: np.asanyarray(leaf.values) if isinstance(leaf, Cube) else leaf,
                inputs.arguments,
            ),
        )
    else:
        from hydrocore.frequency._annual_pieces import in_pieces

        result = annual and in_pieces(task == "annual_maxima", inputs.arguments, chunks)
        result = result or blocks.apply(
            task,
            functools.partial(_invoke, public),
            inputs.arguments,
            _batch_chunks(inputs, True) or chunks,
            inputs.primary,
        )
    return wrap(result, Context(inputs.layout, []).of_member(None, task, arguments), task)


def labelled(
    function: Function, series: tuple[str, ...] | None = None, has_sample: bool = True
) -> Function:
    """Let a function take labelled arrays for its `series`, and label what it returns."""
    names = series or tuple(
        name for name in inspect.signature(function).parameters if name in _SERIES
    )
    names = ("y",) if function.__module__.startswith("hydrocore._regression") else names

    @functools.wraps(function)
    def public(*args: Any, **kwargs: Any) -> Any:
        for value in (*args, *kwargs.values()):
            if type(value) not in _PLAIN and _is_labelled(value):
                return _call(public, names, has_sample, args, kwargs)
        return (
            _call(public, names, has_sample, args, kwargs)
            if "dim" in kwargs
            else function(*args, **kwargs)
        )

    return cast(Function, public)


def labelled_by(*series: str) -> Callable[[Function], Function]:
    """Apply `labelled` with these series."""
    return lambda function: labelled(function, series)


def elementwise(*series: str) -> Callable[[Function], Function]:
    """Apply `labelled` to a function whose arguments broadcast, with no sample axis."""
    return lambda function: labelled(function, series, False)


def takes_plain(function: Function) -> Function:
    """Take the labels off any result that a function is given."""

    @functools.wraps(function)
    def public(*args: Any, **kwargs: Any) -> Any:
        return function(
            *map(unlabelled, args), **{name: unlabelled(value) for name, value in kwargs.items()}
        )

    return cast(Function, public)
