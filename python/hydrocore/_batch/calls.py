"""The one place where a function meets pandas, xarray or Dask."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, cast

from hydrocore._base.origin import Origin, Remembered
from hydrocore._base.outputs import Kind, Output
from hydrocore._base.roles import Role, Use
from hydrocore._batch.data import Data
from hydrocore._batch.docstrings import expand
from hydrocore._batch.inputs import Inputs
from hydrocore._batch.signatures import any_labelled, signature_of, with_fixed_rng
from hydrocore._labels import blocks, variables
from hydrocore._labels.blocks import Blocks, Chunks, leaves_of
from hydrocore._labels.cube import is_dataset
from hydrocore._labels.meaning import Asked
from hydrocore._labels.view import unlabelled, wrap

Function = TypeVar("Function", bound=Callable[..., Any])
Returns = Output | Callable[[Mapping[str, Any]], Output]
InPieces = Callable[[dict[str, Any], Chunks], Blocks | None]
_RESULT = Output()


def _invoke(public: Any, primary: str, origin: Origin | None, arguments: dict[str, Any]) -> Any:
    if origin is not None:
        arguments = arguments | {primary: Remembered(arguments[primary], origin)}
    return signature_of(public).call(arguments)


def _attrs_of(origin: Origin, _: Any) -> dict[str, Any]:
    return origin.as_attrs()


def _each_variable(public: Any, arguments: dict[str, Any], source: Any) -> Any:
    """Take a Dataset variable by variable. One that is a table of regressors stays whole."""
    names = variables.names_in(source)
    if is_dataset(source):
        dim = arguments.get("dim") or [name for name in ("time", "year") if name in source.dims][:1]
        wanted = {dim} if isinstance(dim, str) else set(dim)
        needs_sample = "dim" in signature_of(public).defaults
        names = variables.data_variables(
            source, lambda each: not needs_sample or (each.ndim and wanted <= set(each.dims))
        )
    tables = {name for name, role in public.roles.items() if role.use is Use.COLUMNS}
    answers = {}
    for name in names or ():
        own = {k: v if k in tables else variables.picked(v, name) for k, v in arguments.items()}
        answers[name] = _call(public, own)
    return variables.combined(answers)


def _call(public: Any, arguments: dict[str, Any]) -> Any:
    signature, roles = signature_of(public), public.roles
    if public.before and not any(variables.names_in(each) for each in arguments.values()):
        public.before(arguments)
    series = [arguments.get(name) for name, role in roles.items() if role.use is Use.SERIES]
    leaves = [leaf for each in series for leaf in leaves_of(each)]
    for leaf in leaves:
        if variables.names_in(leaf) is not None:
            return _each_variable(public, arguments, leaf)
    if not leaves or not (
        any_labelled(leaves) or arguments.get("dim") or _matches_by_label(arguments)
    ):
        arguments.pop("dim", None)
        return signature.call(blocks.map_leaves(unlabelled, arguments))
    data = Data(roles, arguments, signature.defaults)
    layout, task, returns = Inputs(data).layout, public.__name__, public.returns
    output = returns(signature.defaults | arguments) if callable(returns) else returns
    if data.origin is not None and output is not _RESULT:  # an array has only its attributes
        output = dataclasses.replace(output, attrs=functools.partial(_attrs_of, data.origin))
    invoke = functools.partial(_invoke, public, data.name, data.origin if data.is_array else None)
    sizes = {dim: layout.sizes[dim] for dim in layout.batch}
    chunks = None
    if _may_be_lazy(data, output):
        chunks = blocks.common_chunks(arguments, sizes, layout.sample)
    if chunks is None:
        found = invoke(blocks.in_memory(arguments))
    else:
        found = public.in_pieces and public.in_pieces(
            signature.defaults | arguments, blocks.common_chunks(arguments, sizes)
        )
        found = found or blocks.apply(task, invoke, with_fixed_rng(arguments), chunks, data.name)
    return wrap(found, layout, output, None, Asked(), task)


def _may_be_lazy(data: Data, output: Output) -> bool:
    """Rule out a lone series or its groups, a result that is in memory, and a bare answer."""
    layout = data.layout
    if not data.is_array:
        return isinstance(data.values, Blocks)
    has_batch = any(dim != layout.group for dim in layout.batch)
    return has_batch and layout.library != "numpy" and output.kind is not Kind.SETTING


def _matches_by_label(arguments: dict[str, Any]) -> bool:
    """Say whether bare data have groups, whose labels other arguments may share."""
    groups = arguments.get("groups")
    return groups is not None and any_labelled(v for v in arguments.values() if v is not groups)


def batched(
    returns: Returns = _RESULT,
    *,
    in_pieces: InPieces | None = None,
    before: Callable[[dict[str, Any]], None] | None = None,
    **roles: Role,
) -> Callable[[Function], Function]:
    """Declare the role of each array argument, and what the function returns.

    The function sees only bare arrays. One that takes ``dim`` has a sample axis, and one that does
    not goes element by element. `returns` may be a function of the arguments. `in_pieces` may
    build the lazy result without joining the chunks along the sample axis. `before` may
    change labelled arguments before they are lined up.
    """

    def decorate(function: Function) -> Function:
        function.__doc__ = expand(function.__doc__ or "")

        @functools.wraps(function)
        def public(*args: Any, **kwargs: Any) -> Any:
            if any_labelled(args) or (
                kwargs and ("dim" in kwargs or any_labelled(kwargs.values()))
            ):
                return _call(public, signature_of(public).bind(args, kwargs))
            return function(*args, **kwargs)

        vars(public).update(roles=roles, returns=returns, in_pieces=in_pieces, before=before)
        return cast(Function, public)

    return decorate


def takes_plain(function: Function) -> Function:
    """Take the labels off any result that a function is given."""

    @functools.wraps(function)
    def public(*args: Any, **kwargs: Any) -> Any:
        return function(
            *map(unlabelled, args), **{name: unlabelled(value) for name, value in kwargs.items()}
        )

    return cast(Function, public)
