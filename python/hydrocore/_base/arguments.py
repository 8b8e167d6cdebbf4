"""Checks of arguments, with errors that name the argument and what it may be."""

import datetime
import operator
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.typing import Floats, Seed


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Raise unless the value is one of the choices."""
    if not (isinstance(value, str) and value in choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}; got {value!r}")


def whole_number(name: str, value: Any, least: int, most: int | None = None) -> int:
    """Return the value as an int within its limits."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer; got {value!r}")
    number = operator.index(value)
    if number < least or (most is not None and number > most):
        limits = f"at least {least}" if most is None else f"from {least} to {most}"
        raise ValueError(f"{name} must be {limits}; got {number}")
    return number


def _keep_masks(value: Any) -> NDArray[Any]:
    """Make an array; NumPy alone would drop the masks of arrays inside a list."""
    if isinstance(value, list | tuple):
        kinds = set(map(type, value))
        inner: Any = [_keep_masks(item) for item in value] if kinds & {list, tuple} else value
        if any(issubclass(kind, np.ma.MaskedArray) for kind in set(map(type, inner))):
            inner = np.ma.stack(inner)
        value = inner
    array: NDArray[Any] = np.asanyarray(value)
    return array


def _check_columns(name: str, table: Any) -> None:
    """Refuse a polars or Arrow table with dates or text, which NumPy would turn into numbers."""
    columns = getattr(table, "column_names", None) or getattr(table, "columns", ())
    others = [str(key) for key in columns if np.asarray(table[key]).dtype.kind not in "fiub"]
    if others:
        raise TypeError(
            f"the columns {', '.join(others[:5])} of {name} do not hold numbers; select the "
            "others, and give dates as time="
        )


def real_array(name: str, value: ArrayLike) -> NDArray[Any]:
    """Return an array of real numbers, masked if the value is, without copying an array."""
    if type(value) is np.ndarray and value.dtype.kind == "f":
        return value
    if hasattr(value, "schema"):
        _check_columns(name, value)
    try:
        array = _keep_masks(value)
    except ValueError as error:
        raise ValueError(
            f"{name} must be rectangular; pad records of unequal length with NaN, or use groups="
        ) from error
    if array.dtype.kind in "fiub":
        return array
    if array.dtype.kind == "O" and not any(isinstance(item, str | bytes) for item in array.flat):
        try:
            return array.astype(np.float64)
        except (TypeError, ValueError):
            pass
    raise TypeError(f"{name} must hold real numbers; got dtype {array.dtype}")


def float_array(name: str, value: ArrayLike) -> Floats:
    """Return a plain float64 array, with NaN for masked values."""
    array = real_array(name, value).astype(np.float64, copy=False)
    return np.asarray(array if type(array) is np.ndarray else np.ma.filled(array, np.nan))


def real_number(name: str, value: Any, least: float = -np.inf) -> float:
    """Return the value as a finite float of at least `least`."""
    array = float_array(name, value)
    if array.ndim or not (np.isfinite(array) and array >= least):
        bound = "" if least == -np.inf else f" of at least {least:g}"
        raise ValueError(f"{name} must be one finite number{bound}; got {value!r}")
    return float(array)


def days_in(name: str, span: Any) -> Any:
    """Turn a span of time into days, and leave a number as it is."""
    if isinstance(span, str) or hasattr(span, "nanos"):
        import pandas as pd

        if isinstance(span, str) and not any(map(str.isalpha, span)):
            raise ValueError(f'{name} must be a number of days, or have a unit, as "48h" has')
        span = pd.Timedelta(span.nanos if hasattr(span, "nanos") else span)
    if isinstance(span, datetime.timedelta):
        days = span.total_seconds() / 86_400
    elif isinstance(span, np.timedelta64):
        days = float(span / np.timedelta64(1, "D"))
    else:
        return span
    return int(days) if days.is_integer() else days


def fraction(name: str, value: Any, closed: bool = False) -> float:
    """Return a number between 0 and 1, which may equal them only if `closed`."""
    number = real_number(name, value)
    if not (0 <= number <= 1 if closed else 0 < number < 1):
        raise ValueError(f"{name} must lie between 0 and 1; got {value!r}")
    return number


def seed_of(rng: Seed) -> int:
    """Draw the seed of the core's random streams."""
    return int(np.random.default_rng(rng).integers(2**63))
