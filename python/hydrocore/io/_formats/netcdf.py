"""Read a NetCDF file of stations, or a small grid, as a table."""

import contextlib
import itertools
import math
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hydrocore.io._cells.dates import Dates
from hydrocore.io._cells.faults import Fault, listed, settle
from hydrocore.io._cells.labels import Labels
from hydrocore.io._formats.cf.codes import are_codes, cause_and_remedy
from hydrocore.io._formats.lines import MISSING
from hydrocore.io._options import ReadError, ReadOptions
from hydrocore.io._records import Records
from hydrocore.io._source import Source

try:
    from hydrocore.io._formats.cf.variable import Variable, open_variable, reading
except ImportError as error:
    raise ImportError(
        'reading NetCDF needs xarray and netCDF4: install hydrocore with the extra "xarray"',
        name=error.name,
    ) from error

_MOST_SERIES, _MOST_VALUES = 20_000, 10_000_000
_LONGEST_STEP = np.timedelta64(200, "D")  # of a series; beyond it are annual values
_ELSEWHERE = "open it with xarray, whose arrays every hydrocore function takes"
_FACTS = {
    "name": ("platform_name", "station_name", "name"),
    "river": ("river_name", "river"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon"),
}


@contextlib.contextmanager
def _on_disk(source: Source) -> Iterator[Path]:
    if source.path is not None:
        yield source.path
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "unpacked.nc")
        path.write_bytes(source.whole())
        yield path


def _texts(array: Any) -> list[str]:
    values = np.ravel(array.values)
    if values.dtype.kind == "f":
        return [np.format_float_positional(each, precision=6, trim="-") for each in values]
    return [
        (each.decode(errors="replace") if isinstance(each, bytes) else str(each)).strip()
        for each in values.tolist()
    ]


def _labels(dataset: Any, dims: tuple[str, ...]) -> list[str] | None:
    """Return the file's own names for the places along a dimension, or for its only place."""
    along = {name: each for name, each in dataset.variables.items() if each.dims == dims}
    identifiers = (each for each in along.values() if each.attrs.get("cf_role") == "timeseries_id")
    named = (
        along[name] for name in ("station_id", "station", *dims, "station_name") if name in along
    )
    for candidate in itertools.chain(identifiers, named):
        if len(set(texts := _texts(candidate))) == len(texts) and all(texts):
            return texts
    return None


def _site_names(variable: Variable, dims: list[str]) -> list[str]:
    """Name each series, in the order of the dimensions. Places with no name count from 1."""
    sizes = variable.raw.sizes
    if not dims:
        return _labels(variable.dataset, ()) or [""]
    labels = {
        dim: _labels(variable.dataset, (dim,)) or [str(i + 1) for i in range(sizes[dim])]
        for dim in [dim for dim in dims if sizes[dim] > 1] or dims
    }
    if len(labels) == 1:
        return next(iter(labels.values()))
    each = ([f"{dim}={label}" for label in own] for dim, own in labels.items())
    return [" ".join(parts) for parts in itertools.product(*each)]


def _stations(variable: Variable, dims: list[str], sites: list[str]) -> dict[str, dict[str, Any]]:
    stations: dict[str, dict[str, Any]] = {}
    sizes = {dim: variable.raw.sizes[dim] for dim in dims}
    for name, each in variable.dataset.variables.items():
        words = {str(name).lower(), str(each.attrs.get("standard_name"))}
        fact = next((fact for fact, names in _FACTS.items() if words & set(names)), None)
        if fact is None or not set(each.dims) <= set(dims):
            continue
        spread = each.to_base_variable().set_dims(sizes).transpose(*dims)
        is_place = fact in ("latitude", "longitude")
        if is_place and each.dtype.kind not in "fiu":
            continue
        for site, text in zip(sites, _texts(spread), strict=True):
            if text and (not is_place or abs(float(text)) <= 360):
                stations.setdefault(site, {})[fact] = float(text) if is_place else text
    return stations


def _dates(variable: Variable) -> Dates | None:
    """Return real dates. A model's calendar has them only if each of its days is a real one."""
    if not variable.dated:
        return None
    index = variable.raw.get_index(variable.dim)
    if index.dtype.kind == "M":
        return Dates.whole(index.to_numpy())
    if index.dtype.kind == "i":
        dates, calendar = Dates.of_parts(index.to_numpy()), "standard"
    else:
        monthly = np.unique(12 * index.year + index.month).size == index.size
        calendar, seconds = index.calendar, 3600 * index.hour + 60 * index.minute + index.second
        day = np.minimum(index.day, 28) if monthly and calendar == "360_day" else index.day
        dates = Dates.of_parts(index.year, index.month, day, seconds)
        if calendar == "360_day" and not monthly:
            raise ReadError(f"the days of the calendar '360_day' are not real dates; {_ELSEWHERE}")
    if (unreal := np.isnat(dates.moments)).any():
        raise ReadError(
            f"{index[unreal.argmax()]} ({calendar} calendar) is not a real date; {_ELSEWHERE}"
        )
    return dates


def _is_finer_than_yearly(dates: Dates) -> bool:
    steps = np.diff(np.unique(dates.moments))
    return bool(steps.size and np.median(steps) < _LONGEST_STEP)


def _records(variable: Variable, options: ReadOptions) -> Records:
    raw, length = variable.raw, variable.raw.sizes[variable.dim]
    dims = [str(dim) for dim in raw.dims if dim != variable.dim]
    shape = [raw.sizes[dim] for dim in dims]
    count = math.prod(shape)
    if count > _MOST_SERIES or (count if options.site is None else 1) * length > _MOST_VALUES:
        raise ReadError(
            f"{variable.name} has {count:,} series of {length:,} values, and the limits of a table "
            f"are {_MOST_SERIES:,} series and {_MOST_VALUES:,} values; {_ELSEWHERE}"
        )
    names = _site_names(variable, dims)
    stations, dates = _stations(variable, dims, names), _dates(variable)
    if options.site is not None:
        if options.site not in names:
            raise ReadError(
                f"the site {options.site!r} is not in the file, which has {listed(names)}"
            )
        place = np.unravel_index(names.index(options.site), shape) if dims else ()
        raw, names = raw.isel(dict(zip(dims, place, strict=True))), [options.site]
    series = variable.decoded(raw.load()).transpose(..., variable.dim).values.reshape(-1, length)

    sites = Labels(names, np.arange(len(names), dtype=np.int32).repeat(length))
    steps = np.tile(np.arange(length), len(names))
    values, lines = series.astype(float).ravel(), steps + 1
    if (
        not options.keep_suspect
        and (rows := np.flatnonzero(are_codes(series, variable.may_be_negative))).size
    ):
        fault = Fault(rows, *cause_and_remedy(series.flat[rows[0]]))
        settle(fault, lines, sites, variable.notes, MISSING)
        values[rows] = np.nan
    return Records(
        "netcdf",
        sites,
        dates and dates.taken(steps),
        values,
        Labels.constant("", values.size),
        lines,
        column=variable.name,
        quantity=variable.quantity,
        unit=variable.unit,
        kind="series" if dates and _is_finer_than_yearly(dates) else None,
        stations=stations,
        notes=variable.notes,
    )


def read_netcdf(source: Source, options: ReadOptions) -> Records:
    """Read one variable, with a site for each station or cell. A line is a position in time."""
    with _on_disk(source) as path, open_variable(path, options) as variable, reading():
        return _records(variable, options)
