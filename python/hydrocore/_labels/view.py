"""A result seen through its labels."""

import dataclasses
import functools
import inspect
import operator
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from hydrocore._labels import blocks, schema
from hydrocore._labels.blocks import Blocks
from hydrocore._labels.cube import Cube, as_cube, is_chunked, library_of
from hydrocore._labels.layout import Axis, Layout


class Context(NamedTuple):
    """What a result's arrays take from the call that made it."""

    layout: Layout
    lead: list[Axis] | None
    units: str | None = None

    def of_member(self, owner: Any, name: str, arguments: Mapping[str, Any]) -> "Context":
        """Return the context of a member of this result; the owner of a function is None."""
        key = schema.key_in(schema.LEADS, owner, name)
        own = schema.LEADS[key](owner, arguments) if key else []
        units, layout = self.layout.units, self.layout
        if schema.key_in(schema.INHERITED, owner, name):
            units = self.units
        elif name in schema.RATES:
            units = units and layout.time_unit and f"{units} {layout.time_unit}-1"
        elif not schema.key_in(schema.LEVELS, owner, name) or arguments.get("parameter") not in (
            None,
            "loc",
            "scale",
        ):
            units = None
        return Context(layout, None if own is None or self.lead is None else own + self.lead, units)


def plain_of(value: Any) -> Any:
    """Return a result that is in memory, or the stand-in for one that is not."""
    return value.template if isinstance(value, Blocks) else value


def member(value: Any, name: str, getter: Callable[[Any], Any]) -> Any:
    """Take a part of a result, wherever that is."""
    return blocks.part(value, name, getter) if isinstance(value, Blocks) else getter(value)


def cube_of(value: Any, context: Context) -> Cube:
    """Name the axes of an array, or of blocks of one."""
    plain = plain_of(value)
    array = np.asarray(
        plain, np.uint8 if isinstance(plain, int) and hasattr(plain, "name") else None
    )
    cube = context.layout.cube(array, context.lead)
    return (
        cube._replace(values=blocks.as_array(value, cube.dims))
        if isinstance(value, Blocks)
        else cube
    )


def wrap(value: Any, context: Context, name: str) -> Any:
    """Put labels on whatever a function or a member returned."""
    plain, layout = plain_of(value), context.layout
    if isinstance(plain, dict):
        return {
            key: wrap(
                member(value, name, operator.itemgetter(key)),
                context._replace(units=layout.units if key in schema.LEVELS else None),
                str(key),
            )
            for key in plain
        }
    if type(plain) is tuple and plain and not isinstance(plain[0], str):
        return tuple(
            wrap(member(value, name, operator.itemgetter(i)), context, name)
            for i in range(len(plain))
        )
    if dataclasses.is_dataclass(plain):
        return Labelled(value, context)
    if isinstance(plain, np.ndarray):
        if plain.ndim < len(layout.batch):
            return plain
    elif layout.batch or layout.library != "xarray" or not isinstance(plain, int | float):
        return plain
    return layout.attach(cube_of(value, context), name, context.units, context.lead is None)


def _call_method(name: str, arguments: dict[str, Any]) -> Any:
    return getattr(arguments.pop("self"), name)(**arguments)


class Labelled:
    """Stands for a result, and gives its arrays with the labels of the input."""

    __slots__ = ("_context", "_value")

    def __init__(self, value: Any, context: Context) -> None:
        self._value, self._context = value, context

    @property  # type: ignore[misc]
    def __class__(self) -> Any:  # so that isinstance sees the result
        return type(plain_of(self._value))

    def __reduce_ex__(self, protocol: Any) -> Any:
        return restore, (self._value, self._context)

    def __dir__(self) -> list[str]:
        return [*dir(plain_of(self._value)), "persist"]

    def __repr__(self) -> str:
        if isinstance(self._value, Blocks):
            sizes = ", ".join(f"{dim}: {sum(sizes)}" for dim, sizes in self._value.chunks.items())
            return f"{self.__class__.__name__}({sizes}; lazy, in {self._value.tasks.size} chunks)"
        return repr(self._value)

    def __iter__(self) -> Any:
        return (getattr(self, name) for name in plain_of(self._value)._UNPACKS_AS)

    def __len__(self) -> int:
        return len(plain_of(self._value))

    def __bool__(self) -> bool:
        return True

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        return np.array(self.mean if hasattr(self.__class__, "variance") else self.values, dtype)

    def __getattr__(self, name: str) -> Any:
        if name in self.__slots__:
            raise AttributeError(name)
        value, plain = self._value, plain_of(self._value)
        if isinstance(value, Blocks) and schema.key_in(schema.WHOLE, plain, name):
            raise TypeError(
                f"{name} needs all the series in memory; load the data before the call, or a part "
                f"of it"
            )
        if name.startswith("_") or schema.key_in(schema.SHARED, plain, name):
            return getattr(plain, name)
        if inspect.isfunction(getattr(type(plain), name, None)):
            return functools.update_wrapper(
                functools.partial(self._call, name), getattr(plain, name)
            )
        return wrap(
            member(value, name, operator.attrgetter(name)),
            self._context.of_member(plain, name, {}),
            name,
        )

    def _argument(self, name: str, value: Any, extra: list[Axis]) -> Any:
        """Line an argument up with the batch. Its other axes go first, and are added to `extra`."""
        layout, library = self._context.layout, library_of(value)
        if library in ("xarray", "pandas") and (layout.batch or library == "xarray"):
            cube = as_cube(value, layout.batch[-1] if layout.batch else name).aligned(
                name, {dim: layout.indexes.get(dim) for dim in layout.batch}
            )
        elif library == "pandas":
            cube = as_cube(value)
        elif (
            isinstance(self._value, Blocks)
            and not isinstance(value, str)
            and name in ("x", "q", "i", "j", "k")
            and np.ndim(value)
        ):
            array = value if is_chunked(value) else np.asarray(value)
            cube = Cube(
                array,
                (*(f"axis_{i}" for i in range(array.ndim - len(layout.batch))), *layout.batch)[
                    -array.ndim :
                ],
                {},
            )
        else:
            return value
        extra += [Axis(dim, cube.indexes.get(dim)) for dim in cube.dims if dim not in layout.batch]
        dims = (*(dim for dim in cube.dims if dim not in layout.batch), *layout.batch)
        return Cube(cube.arranged(dims), dims, {})

    def _call(self, name: str, /, *args: Any, **kwargs: Any) -> Any:
        plain, layout, extra = plain_of(self._value), self._context.layout, list[Axis]()
        bound = inspect.signature(getattr(plain, name)).bind(*args, **kwargs)
        bound.apply_defaults()
        given = dict(bound.arguments)
        context = self._context.of_member(plain, name, given)
        if name == "restore":
            given, context = self._restoring(given)
        else:
            given = {
                key: unlabelled(value)
                if f"{name}.{key}" in schema.ASKED
                else self._argument(key, value, extra)
                for key, value in given.items()
            }
            context = context._replace(lead=None if context.lead is None else extra + context.lead)
        if isinstance(self._value, Blocks):
            found = blocks.apply(
                name,
                functools.partial(_call_method, name),
                given | {"self": self._value},
                self._value.chunks,
            )
        else:
            found = getattr(plain, name)(
                **{
                    key: np.asarray(value.values) if isinstance(value, Cube) else value
                    for key, value in given.items()
                }
            )
        was_given_bare = context.layout.library == "numpy" != layout.library
        return found if was_given_bare else wrap(found, context, name)

    def _restoring(self, given: dict[str, Any]) -> tuple[dict[str, Any], Context]:
        """Give `restore` its values with time where the data had it, and keep their own labels."""
        layout, values = self._context.layout, given["values"]
        if library_of(values) not in ("xarray", "pandas"):
            if isinstance(self._value, Blocks):
                raise TypeError("values must be a DataArray, for a result that is in chunks")
            return given, Context(Layout("numpy", ()), [])
        cube = as_cube(values).aligned(
            "values", {dim: layout.indexes.get(dim) for dim in layout.batch}
        )
        own = set(cube.dims) == set(layout.data) and (
            cube.sizes[layout.sample]
            == plain_of(self._value)._series.values.shape[layout.data.index(layout.sample)]
        )
        kept = tuple(dim for dim in layout.data if dim != layout.sample)
        dims = layout.data if own else (*(dim for dim in cube.dims if dim not in kept), *kept)
        coords = {
            key: coord.variable
            for key, coord in getattr(values, "coords", {}).items()
            if key not in kept or key not in layout.coords
        }
        changed = dataclasses.replace(
            layout,
            data=dims,
            indexes=cube.indexes,
            coords={
                key: coord
                for key, coord in layout.coords.items()
                if layout.sample not in coord.dims
            }
            | coords,
        )
        return given | {"values": Cube(cube.arranged(dims), dims, {})}, Context(
            changed, None, layout.units
        )

    def persist(self, **options: Any) -> "Labelled":
        """Compute a lazy result and keep its chunks, so that later reads do not repeat the work."""
        if not isinstance(self._value, Blocks):
            return self
        return Labelled(
            self._value._replace(tasks=self._value.tasks.persist(**options)), self._context
        )

    def to_dataset(self) -> Any:
        """See `Result.to_dataset`."""
        from hydrocore._labels.export import to_dataset

        return to_dataset(self._value, self._context)

    def to_frame(self) -> Any:
        """See `Result.to_frame`."""
        from hydrocore._labels.export import to_frame

        return to_frame(self._value, self._context)


def restore(value: Any, context: Context) -> Labelled:
    """Unpickle a view."""
    return Labelled(value, context)


def unlabelled(value: Any) -> Any:
    """Return the plain result behind a view, and anything else as it is."""
    if type(value) is not Labelled:
        return value
    if isinstance(value._value, Blocks):
        raise TypeError("this needs a result that is in memory; load the data first")
    return value._value
