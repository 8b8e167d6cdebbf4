"""Labelled arguments that have an axis of their own beside the batch, or are results."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from hydrocore._batch.label_times import weigh
from hydrocore._labels import parts
from hydrocore._labels.cube import Cube
from hydrocore._labels.layout import Layout
from hydrocore._labels.matching import identified
from hydrocore._labels.view import View, needs_memory


def sorted_by_labels(cube: Cube, dim: Hashable) -> Cube:
    """Put an axis in order, if its labels are times or numbers."""
    index = cube.indexes.get(dim)
    times = None if index is None or index.nlevels > 1 else weigh(index, "time")[1]
    if times is None or (np.diff(times.numbers) > 0).all():
        return cube
    return cube.taken(dim, np.argsort(times.numbers, kind="stable"))


def leading(name: str, value: Any, layout: Layout, own: Hashable, labels: Any) -> Cube:
    """Line up a labelled array that has one axis of its own, perhaps of these labels."""
    known = layout._replace(indexes={**layout.indexes, **({} if labels is None else {own: labels})})
    cube = identified(value, known, (own, *layout.batch), (own, *layout.batch))
    spare = [dim for dim in cube.dims if dim not in layout.batch]
    if len(spare) > 1:
        raise ValueError(f"{name} has the dimensions {spare}, and may have one beside the batch")
    cube = cube.renamed(tuple(own if dim in spare else dim for dim in cube.dims))
    if labels is None and own in cube.dims:
        cube = sorted_by_labels(cube, own)
    cube = cube.aligned(name, known.indexes)
    return cube if set(cube.dims) <= {own} else cube.arranged((own, *layout.batch))


def conformed(name: str, other: View, layout: Layout, with_data: bool = False) -> Any:
    """Put another result's series in the order of this batch. A lazy one must be in it already."""
    batch = layout.batch
    if other.lazy and not with_data:
        raise needs_memory(name)
    if other.lazy:
        same: Any = np.array_equal
        ours, theirs = ([each.indexes.get(dim) for dim in batch] for each in (layout, other.layout))
        if other.layout.batch != batch or not all(map(same, ours, theirs)):
            raise needs_memory(f"lining up {name}")
        return other.value
    if set(other.layout.batch) != set(batch):
        return other.value
    skeleton, cubes = parts.cubes_of(other.value, other.layout, other.asked, with_data)
    aligned = (
        cube.aligned(name, {dim: layout.indexes.get(dim) for dim in batch}) for cube in cubes
    )
    return parts.assemble(
        skeleton, [cube.arranged(_in_order(cube.dims, batch)).values for cube in aligned]
    )


def _in_order(dims: tuple[Hashable, ...], batch: tuple[Hashable, ...]) -> tuple[Hashable, ...]:
    """Put the batch axes in this order, and leave the others in their places."""
    ordered = iter(dim for dim in batch if dim in dims)
    return tuple(next(ordered) if dim in batch else dim for dim in dims)
