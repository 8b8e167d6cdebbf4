"""Results as tables and datasets."""

import dataclasses
import operator
from collections.abc import Iterator
from typing import Any

import numpy as np

from hydrocore._base.status import Status
from hydrocore._config import __version__
from hydrocore._distributions.distribution import Distribution
from hydrocore._labels import schema
from hydrocore._labels.cube import Cube, is_chunked
from hydrocore._labels.layout import Axis, Layout
from hydrocore._labels.view import Context, cube_of, member, plain_of

FORMAT = 1
PEAK_RATE = "peaks_per_year"  # a Poisson's parameter is already "rate"


def plain_context(result: Any) -> Context:
    """Make up names for the axes of a result that has no labels."""
    per_series: Any = next(
        (getattr(result, name) for name in ("status", "failed", "scores") if hasattr(result, name)),
        None,
    )
    count = len(result.batch_shape) if hasattr(result, "batch_shape") else np.ndim(per_series)
    count -= type(result).__name__ in (
        "AnnualSeries",
        "Standardized",
        "Comparison",
        "ArimaSelection",
    )
    groups = getattr(result, "groups", None)
    periods: Any = getattr(result, "_periods", None)
    batch = tuple("group" if i == 0 and groups is not None else f"dim_{i}" for i in range(count))
    return Context(
        Layout("numpy", batch, indexes={} if groups is None else {"group": groups}),
        [Axis("return_period", periods)] if np.ndim(periods) == 1 else [],
    )


def _members(value: Any, context: Context) -> Iterator[tuple[str, Any, Context]]:
    plain = plain_of(value)
    extras = (name for name in dir(type(plain)) if schema.key_in(schema.EXPORTED, plain, name))
    fields = (field.name for field in dataclasses.fields(plain) if not field.name.startswith("_"))
    for name in dict.fromkeys([*["params"] * hasattr(plain, "params"), *fields, *extras]):
        if schema.key_in(schema.UNEXPORTED, plain, name):
            continue
        if value is not plain and schema.key_in(schema.WHOLE, plain, name):
            continue
        found, own = (
            member(value, name, operator.attrgetter(name)),
            context.of_member(plain, name, {}),
        )
        if not isinstance(plain_of(found), dict):
            yield PEAK_RATE if name == "rate" else name, found, own._replace(lead=own.lead or [])
            continue
        for key in plain_of(found):
            label = (
                str(key) if name in ("params", "criteria") else f"{key}_{name.removesuffix('s')}"
            )
            yield (
                label,
                member(found, name, operator.itemgetter(key)),
                own._replace(units=context.layout.units if key in schema.LEVELS else None),
            )


def _contents(
    value: Any, context: Context
) -> tuple[dict[str, tuple[Cube, str | None]], dict[str, Any]]:
    """Return the arrays with their units, and what holds for the whole result."""
    arrays, attrs, plain = {}, dict[str, Any](), plain_of(value)
    dist = getattr(plain, "dist", plain)
    if isinstance(dist, Distribution) and hasattr(plain, "params"):
        attrs["family"] = dist.name
    for name, found, own in _members(value, context):
        sample = plain_of(found)
        if isinstance(sample, str) and name != "best":
            attrs[name] = sample
        elif isinstance(sample, int | float | np.number | np.ndarray | str):
            if (
                np.ndim(sample) < len(context.layout.batch) and not isinstance(plain, Distribution)
            ) or name in schema.SHARED:
                attrs[name] = sample
            else:
                shape = (
                    np.shape(sample)
                    if np.ndim(sample) >= len(context.layout.batch)
                    and not hasattr(plain, "batch_shape")
                    else plain.batch_shape
                )
                arrays[name] = (
                    cube_of(
                        found
                        if found is not sample
                        else np.broadcast_to(
                            np.uint8(sample) if isinstance(sample, Status) else sample, shape
                        ),
                        own,
                    ),
                    own.units,
                )
    return arrays, {name: item for name, item in attrs.items() if item is not None}


def _as_text(dates: Any) -> Any:
    return np.where(dates == None, "", dates).astype("U26")  # noqa: E711


def to_dataset(value: Any, context: Context) -> Any:
    """Carry out `Result.to_dataset`."""
    import xarray

    arrays, attrs = _contents(value, context)
    variables = {}
    for name, (cube, units) in arrays.items():
        if cube.values.dtype == object:  # NetCDF has no missing value for cftime dates
            cube = cube._replace(
                values=cube.values.map_blocks(_as_text, dtype="U26")
                if is_chunked(cube.values)
                else _as_text(cube.values)
            )
        variables[name] = context.layout.data_array(cube, name, units)
    return xarray.Dataset(
        variables, attrs=attrs | {"hydrocore_version": __version__, "hydrocore_format": FORMAT}
    )


def to_frame(value: Any, context: Context) -> Any:
    """Carry out `Result.to_frame`."""
    import pandas as pd

    arrays, attrs = _contents(value, context)
    cubes = {name: cube for name, (cube, _) in arrays.items() if name != "cov"}
    if any(is_chunked(cube.values) for cube in cubes.values()):
        from dask.base import compute

        loaded = compute(*(cube.values for cube in cubes.values()))  # type: ignore[no-untyped-call]
        cubes = {
            name: cube._replace(values=values)
            for (name, cube), values in zip(cubes.items(), loaded, strict=True)
        }
    shapes = [cube.dims for cube in cubes.values()]
    main = max(cubes.values(), key=lambda cube: (len(cube.dims), shapes.count(cube.dims)))
    # The batch goes first, so that each series' rows are together.
    dims = tuple(sorted(main.dims, key=lambda dim: dim not in context.layout.batch))
    shape = [main.sizes[dim] for dim in dims]
    columns = {
        name: np.broadcast_to(cube.arranged(dims), shape).flatten()
        for name, cube in cubes.items()
        if set(cube.dims) <= set(dims)
    }
    if "status" in columns:
        columns["status"] = pd.Categorical.from_codes(
            columns["status"], pd.Index([status.name for status in Status])
        )  # type: ignore[assignment]
    frame = pd.DataFrame(columns, context.layout.index(main, dims))
    frame.attrs.update(attrs)
    return frame
