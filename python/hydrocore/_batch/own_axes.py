"""Labelled arguments that have an axis of their own, beside those of the batch."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from hydrocore._batch.label_times import weigh
from hydrocore._labels.cube import Cube
from hydrocore._labels.layout import Layout
from hydrocore._labels.matching import identified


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
