"""Which of the data's axes a labelled argument has, and whether its units are theirs."""

import itertools
from collections.abc import Hashable, Sequence
from typing import Any

from hydrocore._base.status import warn
from hydrocore._base.units import same_units
from hydrocore._labels.cube import Cube, as_cube, counts_rows, has_labels, keys_for, library_of
from hydrocore._labels.layout import Layout


def _evidence(name: Hashable, index: Any, dim: Hashable, layout: Layout, strict: bool) -> float:
    """Weigh whether an axis is one of the layout's: by its name, then by the labels they share."""
    labels = layout.indexes.get(dim)
    named = name is not None and name in (dim, getattr(labels, "name", None))
    if index is None or labels is None:
        return 2.0 * named
    if strict and not named and counts_rows(index) and not index.is_(labels):
        return 0.0
    if index.equals(labels):
        return 2.0 * named + 1
    if keys_for(index, labels) is not labels:  # by levels: less sure than a whole axis's name
        return 2.0 * named + 1 + float(index.nlevels / labels.nlevels) / 2
    if index.nlevels != labels.nlevels:
        return 2.0 * named
    shared = len(set(index) & set(labels))
    return 2.0 * named + shared / max(len(index) + len(labels) - shared, 1)


def _with_axes_of(value: Any, layout: Layout, candidates: Sequence[Hashable]) -> Any:
    """Stack a table whose axes are levels of the data's, or unstack levels that are their axes."""
    if library_of(value) != "pandas" or not hasattr(value, "index"):
        return value
    names = [name for axis in value.axes for name in axis.names]
    if len(set(names) - {None}) != len(names) or len(names) == 1:
        return value
    if value.ndim == 1:
        is_grid = layout.library == "xarray" and set(names) <= set(candidates)
        return value.to_xarray() if is_grid and value.index.is_unique else value
    indexes = (layout.indexes[dim] for dim in candidates if dim in layout.indexes)
    if len(names) == 2 and any(set(names) == set(index.names) for index in indexes):
        return value.unstack()
    return value


def identified(
    value: Any,
    layout: Layout,
    candidates: Sequence[Hashable],
    defaults: Sequence[Hashable] | None,
    exact: bool = False,
) -> Cube:
    """Read a labelled array, and give each axis that is one of the candidates that name.

    Between DataArrays, names decide. Otherwise an axis with no evidence takes its default. With
    no defaults it may be any axis, so mere row numbers are no evidence, and it keeps its name.
    """
    value = _with_axes_of(value, layout, candidates)
    cube = as_cube(value, exact)
    by_name = library_of(value) == "xarray"
    if by_name and layout.library == "xarray":
        return cube
    fallback = tuple(defaults or cube.dims)[: len(cube.dims)]
    fallback += cube.dims[len(fallback) :]
    options = []
    for own, default in zip(cube.dims, fallback, strict=True):
        index = cube.indexes.get(own)
        name = own if by_name else getattr(index, "name", None)
        scores = {dim: _evidence(name, index, dim, layout, defaults is None) for dim in candidates}
        if defaults is None and default in candidates and not scores[default]:
            default = f"{default}_asked"
        # The default wins a tie.
        scores[default] = scores.get(default, 0) + 1e-9
        options.append([(dim, score) for dim, score in scores.items() if score])
    choices = [each for each in itertools.product(*options) if len(dict(each)) == len(each)]
    best = max(choices, key=lambda choice: sum(score for _, score in choice))
    return cube.renamed(tuple(dim for dim, _ in best))


def stated_units(value: Any) -> str | None:
    """Return the units of a labelled array, unless it is a pure number."""
    units = getattr(value, "attrs", {}).get("units") if has_labels(value) else None
    return units if isinstance(units, str) and units not in ("", "1") else None


def check_units(name: str, value: Any, expected: str | None) -> None:
    """Warn if an argument states other units than it should have."""
    if expected and (units := stated_units(value)) and not same_units(units, expected):
        warn(
            f"{name} is in {units}, but is used with values in {expected}; nothing is converted",
            UserWarning,
        )


def rows_like(name: str, value: Any, other: Any) -> Any:
    """Put the rows of an array in the order of another's, if both have the same labels."""
    if not (has_labels(value) and has_labels(other) and value.ndim):
        return value
    cube, like = as_cube(value), as_cube(other)
    return _reordered(name, cube, cube.dims[0], like.indexes.get(like.dims[0]))


def with_columns_as_rows(matrix: Any) -> Any:
    """Put the columns of a matrix in the order of its rows, if both have the same labels."""
    if not has_labels(matrix) or matrix.ndim < 2:
        return matrix
    cube = as_cube(matrix)
    return _reordered("the columns", cube, cube.dims[1], cube.indexes.get(cube.dims[0]))


def _reordered(name: str, cube: Cube, dim: Hashable, labels: Any) -> Any:
    own = cube.indexes.get(dim)
    if own is None or labels is None or own.equals(labels) or len(own) != len(labels):
        return cube.values
    return cube.aligned(name, {dim: labels}).values if own.isin(labels).all() else cube.values


def on_all_rows(first: Any, second: Any) -> tuple[Any, Any]:
    """Give two labelled records the rows of both, with NaN for those that each lacks."""
    if library_of(first) == library_of(second) == "pandas":
        if first.index.equals(second.index):
            return first, second
        if (first.index.inferred_type == "string") != (second.index.inferred_type == "string"):
            raise ValueError("the rows of one record are labelled with text, and the other's not")
        if not (first.index.is_unique and second.index.is_unique):
            raise ValueError("the two records must have the same rows, or no label more than once")
        return tuple(first.align(second, join="outer", axis=0))
    if library_of(first) == library_of(second) == "xarray":
        import xarray

        return tuple(xarray.align(first, second, join="outer"))
    return first, second
