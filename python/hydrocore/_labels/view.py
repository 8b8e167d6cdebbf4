"""A result seen through the labels of its input."""

import dataclasses
import operator
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from hydrocore._base.declared import Absent, Declared, output_of, view_of
from hydrocore._base.outputs import Kind, Output
from hydrocore._base.status import per_series
from hydrocore._labels import blocks, parts
from hydrocore._labels.blocks import Blocks, plain_of
from hydrocore._labels.cube import Cube, has_labels
from hydrocore._labels.layout import Layout
from hydrocore._labels.matching import identified
from hydrocore._labels.meaning import Asked, as_array, attrs_of, meaning_of

_UNLABELLED = (Kind.SETTING, Kind.AXIS_LABELS, Kind.KEPT_DATA)


def needs_memory(name: str) -> TypeError:
    """Return the error for what a lazy result cannot give."""
    return TypeError(f"{name} needs all the series in memory; call compute() on the result first")


def cube_of(value: Any, layout: Layout, meaning: Asked, output: Output) -> Cube:
    """Label the axes of an array, or of blocks of one."""
    array = as_array(plain_of(value), output)
    if isinstance(value, Blocks):
        if meaning.axes is None and layout.sample not in layout.sizes:  # it differs by chunk
            raise needs_memory("what has the shape of these data")
        dims = layout.dims_of(array.ndim, meaning.axes)
        array = blocks.as_array(value, dims)
    return layout.cube(array, meaning.axes)


def wrap(
    value: Any, layout: Layout, output: Output, owner: Any, asked: Asked, name: str, key: Any = None
) -> Any:
    """Put labels on whatever a function, or a member of the owner, gave."""
    plain = plain_of(value)
    if output.kind in _UNLABELLED or plain is None or isinstance(plain, Absent):
        return plain
    if layout.library == "numpy" and plain is value:
        return value
    if type(plain) is dict:
        entries = {k: blocks.part(value, name, operator.itemgetter(k)) for k in plain}
        return {k: wrap(v, layout, output, owner, asked, str(k), k) for k, v in entries.items()}
    if type(plain) is tuple:
        items = (blocks.part(value, name, operator.itemgetter(i)) for i in range(len(plain)))
        return tuple(wrap(item, layout, output, owner, asked, name) for item in items)
    meaning = meaning_of(output, owner, asked, key)
    if output.sample_times is not None:
        layout = layout.at_times(output.sample_times)
    if isinstance(plain, Declared):
        if output.widens:
            layout, meaning = (
                layout.widened(meaning.axes or (), parts.batch_shape_of(plain)),
                Asked(),
            )
        return View(value, layout, meaning).result()
    if isinstance(plain, np.ndarray):
        if plain.ndim < max(len(layout.batch), layout.library != "xarray"):
            return plain
    elif layout.batch or layout.library != "xarray" or not isinstance(plain, int | float):
        return plain
    attrs = attrs_of(output, owner, meaning, layout)
    return layout.attach(cube_of(value, layout, meaning, output), name, attrs, meaning.axes)


class View:
    """A result, or blocks of one, and the labels that go on whatever is read from it."""

    def __init__(self, value: Any, layout: Layout, asked: Asked) -> None:
        self.value, self.layout, self.asked = value, layout, asked
        self._read: dict[str, Any] = {}
        self._settled = False

    def __reduce__(self) -> Any:
        return View, (self.value, self.layout, self.asked)

    def __repr__(self) -> str:
        if not self.lazy:
            return repr(self.value)
        sizes = ", ".join(f"{dim}: {sum(sizes)}" for dim, sizes in self.value.chunks.items())
        return f"{type(self.plain).__name__}({sizes}; lazy, in {self.value.tasks.size} chunks)"

    @property
    def lazy(self) -> bool:
        """Whether the result is in blocks."""
        return isinstance(self.value, Blocks)

    @property
    def plain(self) -> Any:
        """The bare result; for a lazy one, only its form is true."""
        return plain_of(self.value)

    def result(self) -> Any:
        """Return the result that users hold."""
        if not self.lazy and self.layout.library == "numpy":
            return self.value
        return type(self.plain)._of_fields({"_view": self})

    def field(self, name: str) -> Any:
        """Read a field. It is the same object each time."""
        if name not in self._read:
            self._read[name] = self.member(name)
        return self._read[name]

    def member(self, name: str) -> Any:
        """Read a field or a property."""
        plain = self.plain
        output = output_of(type(plain), name)
        if name.startswith("_") or (output.whole and not self.lazy and output.packing):
            return getattr(plain, name)
        if self.lazy and output.whole:
            raise needs_memory(name)
        if output.kind is Kind.BATCH_SHAPE:
            return tuple(self.layout.sizes[dim] for dim in self.layout.batch)
        if output.kind in _UNLABELLED:
            return getattr(plain, name)
        if output.axes and output.axes[0].ragged:
            self.settle()
        value = blocks.part(self.value, name, operator.attrgetter(name))
        return wrap(value, self.layout, output, plain, self.asked, name)

    def settle(self) -> None:
        """Give the ragged axes of every block one length, which only the values tell."""
        if self.lazy and not self._settled:
            chunks, self._settled = self.value.chunks, True
            joined = unlabelled(self.result().compute())
            whole = parts.divisible(joined, self.layout, self.asked, True)
            self.value = blocks.apply("settle", operator.itemgetter("it"), {"it": whole}, chunks)

    def views(self) -> list["View"]:
        """List the views of single results: just this one."""
        return [self]

    def rebuilt(self, values: Iterator[Any]) -> Any:
        """Return the result with the next of these for its value; a list is of computed blocks."""
        value = next(values)
        if isinstance(value, list):
            value = parts.joined(value, self.value.chunks, self.layout, self.asked)
        return View(value, self.layout, self.asked).result()

    def replaced(self, fields: Mapping[str, Any]) -> "View":
        """Carry out `dataclasses.replace`, which gives every field as it was read or changed."""
        changed = {name: new for name, new in fields.items() if not _same(new, self.field(name))}
        if not changed:
            return self
        if self.lazy:
            raise needs_memory("replace")
        bare = {
            name: self._bare(name, new, getattr(self.value, name)) for name, new in changed.items()
        }
        return View(dataclasses.replace(self.value, **bare), self.layout, self.asked)

    def _bare(self, name: str, new: Any, old: Any) -> Any:
        if type(new) is dict:
            return {key: self._bare(name, item, old.get(key, item)) for key, item in new.items()}
        if not has_labels(new):
            return unlabelled(new)
        output = output_of(type(self.value), name)
        axes = meaning_of(output, self.value, self.asked).axes
        batch = np.zeros([self.layout.sizes[dim] for dim in self.layout.batch])
        like = self.layout.cube(as_array(old, output) if np.ndim(old) else batch, axes)
        layout = self.layout._replace(indexes=as_indexes(like.indexes))
        cube = identified(new, layout, like.dims, like.dims).aligned(name, layout.indexes)
        return per_series(np.asarray(cube.arranged(like.dims).broadcast(like.sizes).values))


def as_indexes(labels: Mapping[Any, Any]) -> dict[Any, Any]:
    """Make a pandas index of each sequence of labels."""
    import pandas as pd

    return {
        dim: each if isinstance(each, pd.Index) else pd.Index(each) for dim, each in labels.items()
    }


def _same(new: Any, old: Any) -> bool:
    if type(new) is type(old) is dict:
        return new.keys() == old.keys() and all(_same(new[key], old[key]) for key in new)
    return new is old


def unlabelled(value: Any) -> Any:
    """Return the bare result behind a labelled one, and anything else as it is."""
    view = view_of(value)
    if view is None:
        return value
    if not isinstance(view, View):
        raise TypeError(f"this needs the result of one variable; pick one of {list(view.results)}")
    if view.lazy:
        raise needs_memory("this")
    return view.value


def any_view(result: Declared) -> Any:
    """Return a result's view; for one with no labels, a view with made-up names for its axes."""
    if (view := view_of(result)) is not None:
        return view
    shape = parts.batch_shape_of(result)
    groups = parts.labels_in(parts.take_apart(result, len(shape), Asked())[0]).get(None)
    batch = tuple(
        "group" if i == 0 and groups is not None else f"dim_{i}" for i in range(len(shape))
    )
    layout = Layout("numpy", batch, sizes=dict(zip(batch, shape, strict=True)))
    if groups is not None:
        layout = layout._replace(indexes={"group": group_index(groups)}, group="group")
    return View(result, _with_data_axes(result, layout), Asked(result._asked_axes()))


def _like_data_alone(result: Declared) -> Any:
    """Return a field of the data's shape, if the result has one, and so needs no batch axes."""
    names = (name for name, each in result._OUTPUTS.items() if each.kind is Kind.LIKE_DATA)
    return next((getattr(result, name) for name in names), None)


def _with_data_axes(result: Declared, layout: Layout) -> Layout:
    """Name the axes of the data that a bare result keeps."""
    series = parts.kept_series(result)
    axis = 0 if series is None else series.axis
    if series is not None and (like := _like_data_alone(result)) is not None:
        dims = tuple(f"axis_{i}" for i in range(like.ndim))
        return Layout("numpy", (), dims, dims[axis])
    others = tuple(dim for dim in layout.batch if dim != layout.group)
    return layout._replace(data=(*others[:axis], "sample", *others[axis:]), sample="sample")


def group_index(labels: Any, names: Any = None) -> Any:
    """Make the index of the groups; those of several keys have a level for each."""
    import pandas as pd

    if len(labels) and isinstance(labels[0], tuple):
        return pd.MultiIndex.from_tuples(list(labels), names=names)
    return pd.Index(labels)
