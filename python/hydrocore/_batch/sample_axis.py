"""Which axis of labelled data holds the sample."""

from collections.abc import Hashable
from typing import Any

from hydrocore._base.arguments import whole_number
from hydrocore._base.status import warn
from hydrocore._batch.label_times import Evidence, best_times
from hydrocore._labels.layout import Layout

_USUAL = ("time", "year")


def _is_timed(layout: Layout, dim: Hashable) -> bool:
    return best_times(layout, dim)[0] >= Evidence.NAMED_YEARS


def _unstated(layout: Layout, usual: Hashable) -> Hashable:
    dims = layout.data
    if len(dims) == 1:
        return dims[0]
    names = {getattr(layout.indexes.get(dim), "name", None) or dim: dim for dim in dims}
    if usual in names:
        return names[usual]
    if layout.sample is not None or layout.library in ("numpy", "dask"):
        return layout.sample or dims[0]
    if layout.library == "pandas":
        columns = layout.indexes[dims[1]]
        dated = columns.dtype.kind == "M" or "year" in str(columns.name).lower()
        if dated and not _is_timed(layout, dims[0]):
            warn(
                "the columns are labelled with times, but each is taken as a series; give "
                "axis=1 if the rows are, or axis=0",
                UserWarning,
            )
        return dims[0]
    if found := [dim for dim in _USUAL if dim in dims]:
        return found[0]
    timed = [dim for dim in dims if _is_timed(layout, dim)]
    chosen = (timed or dims)[0]
    if len(timed) != 1:
        warn(
            f"{'more than one' if timed else 'none'} of the dimensions {dims} has times, so "
            f"{chosen!r} is taken to hold the sample; name it with dim=",
            UserWarning,
        )
    return chosen


def sample_dims(
    layout: Layout, dim: Any, axis: Any, usual: Hashable = None
) -> tuple[Hashable, ...]:
    """Choose: those named, else that numbered, else the one with times, else the first."""
    dims = layout.data
    if not dims:
        raise ValueError("x must be a series or an array of series, not a single number")
    if dim is not None:
        wanted = list(dim) if isinstance(dim, list | tuple | set) else [dim]
        if not wanted or not set(wanted) <= set(dims):
            raise ValueError(f"dim must be one of {dims}, or several; got {dim!r}")
        return tuple(each for each in dims if each in wanted)
    if axis is not None:
        return (dims[whole_number("axis", axis, -len(dims), len(dims) - 1)],)
    return (_unstated(layout, usual),)
