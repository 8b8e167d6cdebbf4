"""Calls whose arguments are held by name, so that they can be changed and sent to a worker."""

import copy
import functools
import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from hydrocore._base.declared import Declared, view_of
from hydrocore._base.tasks import current_task
from hydrocore._labels.cube import library_of

_PLAIN = frozenset([np.ndarray, str, int, float, bool, type(None)])
_FEW = 8


def any_labelled(values: Any) -> bool:
    """Say whether any of these has labels or chunks, or holds something that has."""
    for value in values:
        kind = type(value)
        if kind in _PLAIN:
            continue
        if kind is dict:
            found = any_labelled(value.values())
        elif kind is tuple or kind is list:
            found = (kind is tuple or len(value) <= _FEW) and any_labelled(value)
        else:
            found = bool(view_of(value) if isinstance(value, Declared) else library_of(value))
        if found:
            return True
    return False


class Signature:
    """A function's parameters. Binding by `inspect` would cost as much as a fit."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.full = function, inspect.signature(function)
        parameters = self.full.parameters
        self.defaults = {name: each.default for name, each in parameters.items()}
        kinds = {name: each.kind for name, each in parameters.items()}
        usual = inspect.Parameter.POSITIONAL_OR_KEYWORD
        self.positional = [name for name, kind in kinds.items() if kind is usual]
        self.required = {name for name, each in parameters.items() if each.default is each.empty}
        self.simple = set(kinds.values()) <= {usual, inspect.Parameter.KEYWORD_ONLY}

    def bind(self, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
        """Name the arguments that were given. A Dask table becomes one of pandas."""
        given = dict(zip(self.positional, args, strict=False), **kwargs)
        sound = len(given) == len(args) + len(kwargs) and given.keys() >= self.required
        if not (self.simple and sound and given.keys() <= self.defaults.keys()):
            given = dict(self.full.bind(*args, **kwargs).arguments)
        for name, value in given.items():
            if library_of(value) == "dask table":
                given[name] = value.compute()
        return given

    def call(self, arguments: dict[str, Any]) -> Any:
        """Call the function; in a chunk's task, with the changes that make the chunks agree."""
        if task := current_task():
            quiet = {"errors": "ignore", "nan_policy": "omit"} if task.trial else {}
            changes = quiet | {"progress": False, "rng": copy.deepcopy(arguments.get("rng", 0))}
            arguments = arguments | {k: v for k, v in changes.items() if k in self.defaults}
        if self.simple:
            return self.function(**arguments)
        bound = inspect.BoundArguments(self.full, arguments)
        return self.function(*bound.args, **bound.kwargs)


@functools.cache
def signature_of(public: Callable[..., Any]) -> Signature:
    """Return that of the function behind a public one, which is what pickles by name."""
    return Signature(inspect.unwrap(public))


def with_fixed_rng(arguments: dict[str, Any]) -> dict[str, Any]:
    """Let every chunk start from the random state that one call would have had."""
    if isinstance(arguments.get("rng", 0), int):
        return arguments
    generator = np.random.default_rng(arguments["rng"])
    arguments = arguments | {"rng": copy.deepcopy(generator)}
    generator.integers(2**63)
    return arguments
