"""How covariates enter a family's parameters."""

import math
from collections.abc import Mapping
from typing import Any, Literal

import numpy as np

from hydrocore._base.status import per_series
from hydrocore._base.typing import Floats
from hydrocore._batch.record import Record
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.result import Fit

CovariateFamily = Literal["gev", "gumbel", "gpd", "glo", "lognormal", "logpearson3"]
PARTS = ("loc", "log_scale", "shape", "factor")
Names = tuple[tuple[str, ...], ...]
"""The covariates of each of the `PARTS`."""


def coefficient_names(family: str, names: Names) -> list[str]:
    """List each part's constant, if it has one, and then its slopes."""
    constants = PARTS[: len(FAMILIES[family].parameters)]
    return [
        each
        for part, own in zip(PARTS, names, strict=True)
        for each in (*[part] * (part in constants), *(f"{part}_{name}" for name in own))
    ]


def model_for_core(family: str, record: Record, estimated: Names, process: Any = ()) -> Any:
    """Return the family, the covariates of each part, and the terms of any point process."""
    columns = iter(record.full_companions())
    return family, [[next(columns) for _ in own] for own in estimated], list(process)


def start_of(stationary: Fit, is_process: bool) -> list[Any]:
    """Return the loc, scale and any shape of the model with no covariates."""
    if not is_process:
        return list(stationary.params.values())
    # A point process is the gpd of its peaks, with their rate, in other parameters.
    threshold, scale, shape = map(np.asarray, stationary.params.values())
    with np.errstate(all="ignore"):
        growth = stationary.rate**shape
        return [threshold + scale * (growth - 1) / shape, scale * growth, shape]


def distribution_at(
    family: str, names: Names, params: Mapping[str, Any], values: Mapping[str, Floats]
) -> Distribution:
    """Return the distribution where the covariates have these values."""
    loc, log_scale, shape, log_factor = (
        params.get(part, 0.0) + sum(params[f"{part}_{name}"] * values[name] for name in own)
        for part, own in zip(PARTS, names, strict=True)
    )
    with np.errstate(over="ignore", invalid="ignore"):
        parts = loc * np.exp(log_factor), np.exp(log_scale + log_factor), shape
    arrays = map(per_series, np.broadcast_arrays(*parts))
    return Distribution(family, dict(zip(FAMILIES[family].parameters, arrays, strict=False)))


def as_rows(values: Floats, batch_axes: int) -> Floats:
    """Make one axis of those that come before the batch."""
    own = values.ndim - batch_axes
    return values.reshape(math.prod(values.shape[:own]), *values.shape[own:])
