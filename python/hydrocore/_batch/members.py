"""How a result declares its properties and methods, and what happens when they meet labels."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any, cast

import numpy as np

from hydrocore._base.outputs import Axis, Output
from hydrocore._base.roles import EndsInBatch, Role, Use
from hydrocore._batch.calls import Function
from hydrocore._batch.questions import Questions
from hydrocore._batch.signatures import any_labelled, signature_of, with_fixed_rng
from hydrocore._labels import blocks, parts, variables
from hydrocore._labels.blocks import leaves_of, map_leaves
from hydrocore._labels.cube import Cube, is_chunked, library_of
from hydrocore._labels.view import View, any_view, needs_memory, wrap

Returns = Output | Callable[[Any, Mapping[str, Any]], Output]


def gives(returns: Output) -> Callable[[Function], Function]:
    """Declare a property; this goes under `property` or `cached_property`."""

    def decorate(getter: Function) -> Function:
        @functools.wraps(getter)
        def public(self: Any) -> Any:
            view = self._view
            return getter(self) if view is None else view.member(getter.__name__)

        vars(public).update(returns=returns)
        return cast(Function, public)

    return decorate


def returning(returns: Output) -> Callable[[Function], Function]:
    """Declare a method that sees labels itself, and hands them to a `batched` function."""

    def decorate(method: Function) -> Function:
        vars(method).update(returns=returns)
        return method

    return decorate


def derived(long_name: str = "", *axes: Axis, **options: Any) -> Callable[[Function], Function]:
    """Apply `gives` with the arguments of an `Output`."""
    return gives(Output(long_name, axes, **options))


def _invoke(public: Any, in_batch: set[str], arguments: dict[str, Any]) -> Any:
    marked = {name: map_leaves(EndsInBatch, arguments[name]) for name in in_batch}
    return signature_of(public).call(arguments | marked)


def _stays_lazy(role: Role | None) -> bool:
    """Say whether an argument may be as large as the data, and its method needs no data."""
    return role is not None and (
        role.use is Use.BROADCAST or (role.use is Use.ASKED and role.in_data_units)
    )


def _in_its_block(view: View, place: tuple[int, ...]) -> tuple[Any, tuple[int, ...]]:
    """Compute the block of one series, and give the series' place in it."""
    at, chunks = dict(zip(view.layout.batch, place, strict=True)), view.value.chunks
    for block, slices in zip(blocks.places(chunks), blocks.slices_of(chunks), strict=True):
        if all(span.start <= at[dim] < span.stop for dim, span in slices.items()):
            inside = tuple(i - slices[dim].start if dim in slices else i for dim, i in at.items())
            return view.value.tasks.to_delayed()[block].compute(), inside
    raise IndexError(f"there is no series {place}")


def _call(public: Any, result: Any, arguments: dict[str, Any]) -> Any:
    name, roles, view = public.__name__, public.roles, any_view(result)
    del arguments["self"]
    if not isinstance(view, View):
        tables = {key for key, role in roles.items() if role.names or role.use is Use.POINTS}
        return variables.combined(
            {
                key: public(
                    each,
                    **{
                        k: v if k in tables else variables.picked(v, key)
                        for k, v in arguments.items()
                    },
                )
                for key, each in view.results.items()
            }
        )
    given = list(arguments.values())
    asked = Questions(view, roles, arguments)
    returns, layout = public.returns, asked.layout
    output = (
        returns(view.plain, signature_of(public).defaults | arguments)
        if callable(returns)
        else returns
    )
    invoke = functools.partial(_invoke, public, asked.in_batch)
    subject = view.value
    if view.lazy and output.whole:
        chosen = [
            key for key, role in roles.items() if role.use is Use.ONE_SERIES and key in arguments
        ]
        if not chosen or len(arguments[chosen[0]]) != len(layout.batch):
            raise needs_memory(name)
        subject, arguments[chosen[0]] = _in_its_block(view, arguments[chosen[0]])
        return invoke(arguments | {"self": subject})

    large = leaves_of(
        tuple(value for key, value in arguments.items() if _stays_lazy(roles.get(key)))
    )
    large = [leaf for leaf in large if type(leaf) is Cube and is_chunked(leaf.values)]
    if view.lazy or large:
        sizes = {dim: size for cube in large for dim, size in cube.sizes.items()}
        sizes |= {dim: layout.sizes[dim] for dim in layout.batch}
        if not view.lazy:
            subject = parts.divisible(subject, layout, view.asked)
            lazy = next(
                each for each in given if library_of(each) and getattr(each, "chunks", None)
            )
            layout = layout._replace(library=str(library_of(lazy)))
        arguments = with_fixed_rng(arguments) | {"self": subject}
        chunks = blocks.common_chunks((*large, arguments), sizes)
        assert chunks is not None
        found = blocks.apply(name, invoke, arguments, chunks)
    else:
        found = invoke(blocks.in_memory(arguments) | {"self": subject})
    if asked.axes:
        output = dataclasses.replace(output, axes=(*asked.axes, *output.axes))
    return wrap(found, layout, output, view.plain, view.asked, name)


def _scalars(args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool:
    return all(type(value) in (int, float, str) for value in (*args, *kwargs.values()))


def _by_label(values: Any) -> bool:
    return not all(isinstance(leaf, int | np.integer) for leaf in leaves_of(tuple(values)))


def answers(returns: Returns, **roles: Role) -> Callable[[Function], Function]:
    """Declare what a method returns, and the role of each array argument.

    The method sees only a bare result and bare arrays. `returns` may be a function of the result
    and the arguments.
    """
    picks = any(role.use is Use.ONE_SERIES for role in roles.values())
    is_plain = isinstance(returns, Output) and not any(
        role.use in (Use.ONE_SERIES, Use.NEW_SERIES) for role in roles.values()
    )
    needs_labels = _by_label if picks else any_labelled

    def decorate(function: Function) -> Function:
        @functools.wraps(function)
        def public(self: Any, /, *args: Any, **kwargs: Any) -> Any:
            view = self._view
            if type(view) is View and not view.lazy and is_plain and _scalars(args, kwargs):
                # There is nothing to line up.
                found = function(view.value, *args, **kwargs)
                return wrap(
                    found,
                    view.layout,
                    cast(Output, returns),
                    view.value,
                    view.asked,
                    function.__name__,
                )
            if view is not None or needs_labels(args) or (kwargs and needs_labels(kwargs.values())):
                return _call(public, self, signature_of(public).bind((self, *args), kwargs))
            return function(self, *args, **kwargs)

        vars(public).update(roles=roles, returns=returns)
        return cast(Function, public)

    return decorate
