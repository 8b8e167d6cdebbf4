"""The class of results. A labelled one is of the same class, with a view for its fields."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from dataclasses import MISSING, InitVar, dataclass, field
from typing import Any, ClassVar, TypeVar, dataclass_transform

from hydrocore._base.outputs import Axis, Output, axis_labels, declared, kept_data, output, setting

_Class = TypeVar("_Class", bound=type)

STORABLE: dict[str, type] = {}
"""The classes that a saved dataset may name. A name, and those of its fields, are for good."""


def storable(kind: _Class) -> _Class:
    """Let a result, or a named tuple inside one, be saved and loaded."""
    STORABLE[kind.__name__] = kind
    return kind


@dataclass(frozen=True, eq=False, repr=False)
class Declared:
    """A frozen record, each of whose members has an `Output`."""

    _OUTPUTS: ClassVar[Mapping[str, Output]] = {}
    """Of the fields."""
    _ARRAY: ClassVar[str | None] = None
    """The field that stands for the result where an array is wanted."""
    _IS_ITS_DATA: ClassVar[bool] = False
    """Whether it can answer nothing without its data, which therefore always go with it."""

    # Not a field, so that `asdict` leaves it out, while `replace` hands it on.
    _view: InitVar[Any] = field(default=None, kw_only=True)

    def __post_init__(self, _view: Any) -> None:
        if _view is None:
            self._check()
        else:
            changed = _view.replaced(dict(vars(self)))
            vars(self).clear()
            vars(self)["_view"] = changed

    def _check(self) -> None:
        """Check and tidy the fields of a result that users may build."""

    def _asked_axes(self) -> tuple[Axis, ...]:
        """Return the axes of the `AS_ASKED` fields, as far as a result with no labels knows."""
        return ()

    @classmethod
    def _of_fields(cls, fields: Mapping[str, Any]) -> Any:
        """Make a result of fields that need no check."""
        made = object.__new__(cls)
        vars(made).update(fields)
        return made


def view_of(value: Any) -> Any:
    """Return the view of a labelled result, and None for anything else."""
    return vars(value).get("_view") if isinstance(value, Declared) else None


def output_of(kind: type[Declared], name: str) -> Any:
    """Return the declaration of a field, a property or a method; None if it has none."""
    if name in kind._OUTPUTS:
        return kind._OUTPUTS[name]
    found = getattr(kind, name)
    getter = getattr(found, "fget", None) or getattr(found, "func", found)
    return getattr(getter, "returns", None)


class _Field:
    """Reached only when an instance lacks the field, as a labelled one does until it is read."""

    def __init__(self, name: str, default: Any) -> None:
        self.name, self.default = name, default

    def __get__(self, instance: Any, owner: type) -> Any:
        view = None if instance is None else vars(instance).get("_view")
        if view is not None:
            return view.field(self.name)
        if self.default is MISSING:
            raise AttributeError(self.name)
        return self.default


def _repr_through_view(plain_repr: Callable[[Any], str]) -> Callable[[Any], str]:
    @functools.wraps(plain_repr)
    def describe(self: Any) -> str:
        view = view_of(self)
        return plain_repr(self) if view is None else repr(view)

    return describe


def _list_fields(self: Any) -> str:
    names = (name for name in self._OUTPUTS if not name.startswith("_"))
    return f"{type(self).__name__}({', '.join(f'{n}={getattr(self, n)!r}' for n in names)})"


@dataclass_transform(
    eq_default=False,
    frozen_default=True,
    field_specifiers=(output, declared, setting, kept_data, axis_labels),
)
def result(kind: _Class) -> _Class:
    """Make a dataclass of a subclass of `Declared`."""
    made: Any = dataclass(frozen=True, eq=False, repr=False, init="__init__" not in vars(kind))(
        kind
    )
    fields = dataclasses.fields(made)
    made._OUTPUTS = {each.name: each.metadata[Output] for each in fields}
    for each in fields:
        setattr(made, each.name, _Field(each.name, each.default))
    made.__repr__ = _repr_through_view(
        _list_fields if made.__repr__ is object.__repr__ else made.__repr__
    )
    return storable(kind)


class Absent:
    """Stands for what a saved result left out, and says so when it is used."""

    def __init__(self, message: str) -> None:
        self._message = message

    def _refuse(self, *_: Any, **__: Any) -> Any:
        raise ValueError(self._message)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "_message":
            raise AttributeError(name)
        return self._refuse()

    __array__ = __call__ = __getitem__ = _refuse
