"""Open a NetCDF file, choose a variable, and decode it lazily."""

import contextlib
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from hydrocore.io._cells.faults import listed
from hydrocore.io._cells.numbers import number_in
from hydrocore.io._formats.cf.times import has_dates, is_named_year, times_of
from hydrocore.io._options import ReadError, ReadOptions

_LONGEST_DIMENSION = 20_000_000
_RANGES = ("valid_range", "valid_min", "valid_max")
_FILLS = ("_FillValue", "missing_value")
_PACKING = ("scale_factor", "add_offset", "_Unsigned")
_QUANTITIES = {
    "snowfall": "snowfall",
    "precipitation": r"precipitation|rainfall|^(pr|pre|prcp|precip|rain|tp|rr)$",
    "flow": r"discharge|streamflow|river.?flow|outflow|inflow|in_river_channel|^(q|dis|flow)$",
    "runoff": "runoff",
    "stage": r"water.(level|surface_height)|gau?ge.height|\bstage\b",
    "temperature": r"temperature|^(tas|tasmax|tasmin|t2m|tmax|tmin)$",
}
_AMOUNTS = ("flow", "precipitation", "snowfall")


@contextlib.contextmanager
def reading() -> Iterator[None]:
    """Turn whatever the NetCDF libraries raise on a damaged file into one error."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of attributes that conflict, which are settled here
            yield
    except (ReadError, ImportError):
        raise
    except Exception as error:
        cause = " ".join(str(getattr(error, "strerror", None) or error).split())[:80]
        raise ReadError(
            f"the file is damaged, or is HDF5 but not NetCDF ({cause}); fetch or convert it again"
        ) from None


def _numbers(attrs: Any, name: str) -> Any:
    """Return an attribute's numbers, which some files write as text."""
    values = np.atleast_1d(attrs.get(name, []))
    if values.dtype.kind in "fiu":
        return values
    found = (
        number_in(word.rstrip("f")) for word in re.split(r"[\s,]+", " ".join(map(str, values)))
    )
    return np.array([value for value in found if value is not None])


def _decoded(raw: Any) -> Any:
    """Unpack a variable, with NaN for its fill values and for those outside its valid range."""
    attrs, stored = raw.attrs, raw.dtype
    unsigned = stored.kind == "i" and str(attrs.get("_Unsigned")).lower() == "true"
    meant = np.dtype(f"u{stored.itemsize}") if unsigned else stored

    def like_the_data(numbers: Any) -> Any:
        return numbers.astype(meant) if stored.kind == "f" or numbers.dtype == stored else numbers

    fills = [like_the_data(_numbers(attrs, name)) for name in _FILLS]
    if "_FillValue" not in attrs and stored.itemsize > 1:  # every value of a byte may be data
        fills.append(like_the_data(np.array([netCDF4.default_fillvals[stored.str[1:]]], stored)))
    packed = raw.astype(meant) if unsigned else raw
    scale, offset = (_numbers(attrs, name)[:1] for name in _PACKING[:2])
    single = stored.kind == "f" and stored.itemsize == 4
    single |= stored.itemsize <= 2 and np.float32 in (scale.dtype, offset.dtype)
    values = packed.astype(np.float32 if single else float)
    values = values * values.dtype.type(scale[0]) if scale.size else values
    values = values + values.dtype.type(offset[0]) if offset.size else values

    absent = packed.isin(np.concatenate(fills))
    span, least, most = (_numbers(attrs, name) for name in _RANGES)
    least, most = (span[:1], span[1:]) if span.size == 2 else (least, most)
    for limit, beyond in ((least, np.less), (most, np.greater)):
        # A range is of the stored numbers, unless its type shows that it is of the unpacked ones.
        if limit.size and stored.kind != "f" and limit.dtype.kind == "f":
            absent = absent | beyond(values, limit[0])
        elif limit.size:
            absent = absent | beyond(packed, like_the_data(limit)[0])
    values = values.where(~absent)
    values.attrs = {key: attrs[key] for key in attrs if key not in (*_RANGES, *_FILLS, *_PACKING)}
    return values


@dataclass
class Variable:
    """The variable of an open file that holds the record."""

    dataset: Any
    name: str
    dim: str
    """That of time. Its index has dates or years, unless the file has neither."""
    dated: bool
    missing: list[float]
    notes: list[str]

    @property
    def raw(self) -> Any:
        """The numbers as they are stored, not yet read."""
        return self.dataset[self.name]

    @property
    def unit(self) -> str | None:
        """As the file writes it."""
        return " ".join(str(self.raw.attrs.get("units", "")).split()) or None

    @property
    def quantity(self) -> str | None:
        """By the standard name, or else the long name or the variable's own."""
        attrs = self.raw.attrs
        for text in (attrs.get("standard_name", ""), attrs.get("long_name", ""), self.name):
            for quantity, pattern in _QUANTITIES.items():
                if re.search(pattern, str(text).lower()):
                    return quantity
        return None

    @property
    def may_be_negative(self) -> bool:
        """Whether a negative value could be a measurement."""
        return self.quantity not in _AMOUNTS

    def decoded(self, raw: Any) -> Any:
        """Return the measurements in some part of `raw`. If it has chunks, nothing is read yet."""
        values = _decoded(raw)
        precision = 6e-7 if values.dtype == np.float32 else 1e-14  # of a code in a message
        for code in self.missing:
            values = values.where(abs(values - code) > precision * abs(code))
        return values.rename(self.name)


def _check_sizes(path: Path) -> None:
    with netCDF4.Dataset(path) as file:
        if max(map(len, file.dimensions.values()), default=0) > _LONGEST_DIMENSION:
            raise ReadError(
                f"a dimension is longer than the limit of {_LONGEST_DIMENSION:,}; open the file "
                "with xarray"
            )
        if file.data_model.startswith("NETCDF3"):
            # The library reads zeros beyond the end of such a file.
            size = sum(int(each.size) * each.dtype.itemsize for each in file.variables.values())
            if size > path.stat().st_size:
                raise ReadError("the file is cut short; fetch it again")


def _clocks(dataset: Any, wanted: str | None) -> dict[str, str]:
    """Return the variable that gives the times, for each dimension that may be time."""
    along = {
        str(name): str(each.dims[0]) for name, each in dataset.variables.items() if each.ndim == 1
    }
    along |= {str(dim): str(dim) for dim in dataset.dims}
    dated = [name for name in along if has_dates(dataset[name])]
    if wanted is None:
        plain = [name for name in along if is_named_year(name) or name.lower() in ("time", "date")]
        # A dimension's own coordinate comes before, say, the date on which each station opened.
        on_axes = ([name for name in names if along[name] == name] for names in (dated, plain))
        dated_axes, plain_axes = on_axes
        timely = [name for name in dated if along[name] in plain_axes or "time" in name.lower()]
        names = dated_axes or timely or plain_axes or dated or plain
    else:
        names = [
            name for name in dated if along[name] == wanted and wanted not in dataset.variables
        ]
        names = names or [name for name in along if name == wanted]
    if not names and not dataset.dims:
        raise ReadError("the file has no dimensions outside its groups; open it with xarray")
    if not names:
        raise ReadError(
            f"name the time dimension with --date-column, from {listed(map(str, dataset.dims))}"
        )
    return {along[name]: name for name in reversed(names)}


def _choose(dataset: Any, clocks: dict[str, str], wanted: str | None) -> str:
    names = [
        str(name)
        for name, each in dataset.data_vars.items()
        if clocks.keys() & set(each.dims)
        and each.dtype.kind in "fiu"
        and name not in clocks.values()
    ]
    if not names:
        raise ReadError(
            f"no variable has numbers along {listed(clocks)}; check --date-column, or open the "
            "file with xarray"
        )
    aids = {
        word
        for each in dataset.variables.values()
        for key in ("bounds", "climatology", "ancillary_variables")
        for word in str(each.attrs.get(key, "")).split()
    }
    measured = [
        name
        for name in names
        if name not in aids
        and not name.endswith(("_bnds", "_bounds"))
        and not has_dates(dataset[name])
        and "flag_meanings" not in dataset[name].attrs
    ]
    if wanted in names:
        return str(wanted)
    if wanted is None and len(measured) == 1:
        return measured[0]
    raise ReadError(f"choose the variable with --column, from {listed(measured or names, 40)}")


def _variable(stored: Any, options: ReadOptions) -> Variable:
    missing = [code for text in options.missing if (code := number_in(text)) is not None]
    if len(missing) < len(options.missing):
        raise ReadError("--missing must be a number, for NetCDF")
    if any(
        {"sample_dimension", "instance_dimension"} & set(each.attrs)
        for each in stored.variables.values()
    ):
        raise ReadError(
            "the stations share one ragged dimension; with xarray, give the file a dimension of "
            "stations and one of time"
        )
    dataset = xr.decode_cf(stored, mask_and_scale=False, decode_times=False, decode_timedelta=False)
    clocks = _clocks(dataset, options.date_column)
    name = _choose(dataset, clocks, options.column)
    dim, *others = (str(dim) for dim in dataset[name].dims if dim in clocks)
    if others:
        raise ReadError(
            f"choose the time dimension with --date-column, from {listed([dim, *others])}"
        )
    if not dataset[name].size:
        raise ReadError("the file holds no data")
    for label, each in dataset[name].coords.items():
        if each.dtype.kind in "fiu" and {*_FILLS, *_PACKING} & set(each.attrs):
            plain = xr.decode_cf(
                xr.Dataset({"x": each.variable.to_base_variable()}), decode_times=False
            )
            dataset = dataset.assign_coords({label: plain["x"].variable})
    notes: list[str] = []
    times = times_of(dataset[clocks[dim]], notes)
    if times is not None:
        dataset = dataset.assign_coords({dim: times})
    return Variable(dataset, name, dim, times is not None, missing, notes)


@contextlib.contextmanager
def open_variable(path: Path, options: ReadOptions) -> Iterator[Variable]:
    """Open a file, and read no more than its coordinates."""
    with contextlib.ExitStack() as stack:
        with reading():
            _check_sizes(path := path.resolve())
            stored = stack.enter_context(xr.open_dataset(path, engine="netcdf4", decode_cf=False))
            variable = _variable(stored, options)
        yield variable
