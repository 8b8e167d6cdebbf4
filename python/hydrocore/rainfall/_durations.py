"""Durations, which are held in hours."""

import re
from typing import Any

import numpy as np

from hydrocore._base.arguments import days_in, float_array
from hydrocore._base.roles import EndsInBatch
from hydrocore._base.status import warn
from hydrocore._base.typing import Floats
from hydrocore._base.units import per_time

HOUR = 3600


def hours_in(name: str, given: Any) -> Floats:
    """Read numbers as hours, and timedeltas or texts such as "5min" as what they say."""
    values = np.asarray(given.values if isinstance(given, EndsInBatch) else given)
    if values.dtype.kind == "m":
        hours = np.asarray(values / np.timedelta64(1, "h"))
    elif values.dtype.kind in "OU":
        items = np.array(given if isinstance(given, list | tuple) else values, object)
        hours = np.reshape([_hours_of(name, item) for item in items.flat], items.shape)
    else:
        hours = float_array(name, values)
    if not np.all((hours > 0) & np.isfinite(hours)):
        raise ValueError(f"{name} must be above 0: numbers of hours, or timedeltas")
    return hours


def _hours_of(name: str, item: Any) -> float:
    if isinstance(item, str) and not any(map(str.isalpha, item)):
        raise ValueError(f'{name} given as text must have a unit, as "30min" has; got {item!r}')
    if isinstance(item, int | float | np.integer | np.floating) and not isinstance(
        item, np.timedelta64
    ):
        return float(item)
    try:
        return round(24 * HOUR * float(days_in(name, item)), 6) / HOUR
    except (TypeError, ValueError):
        raise ValueError(
            f'{name} must be numbers of hours, timedeltas or texts such as "30min", and so must '
            f"every column of a table of maxima; got {item!r}"
        ) from None


def distinct_hours(given: Any) -> Floats:
    """Read a list of different durations."""
    hours = np.atleast_1d(hours_in("durations", given))
    if hours.ndim > 1 or not 0 < hours.size == np.unique(hours).size:
        raise ValueError("durations must be a list of different durations")
    return hours.copy()


def as_depth_units(units: str, arguments: dict[str, Any]) -> str:
    """Let units such as mm/h say that the values are intensities. Return those of a depth."""
    if (rate := per_time(units)) is None:
        if arguments.get("per") is None and re.search(r"/(?!\s*m\W*[2²])|-1|per ", units):
            warn(f"x is taken as depths; if {units!r} is a rate, give per=", UserWarning)
        return units
    depth, seconds = rate
    given = arguments.get("per")
    if given is not None and not np.isclose(hours_in("per", given) * HOUR, seconds):
        raise ValueError(f"per={given!r} does not agree with the units of the data, {units}")
    arguments["per"] = seconds / HOUR
    return depth
