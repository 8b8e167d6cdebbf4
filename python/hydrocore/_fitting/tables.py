"""Fits to a frequency table."""

from typing import Any

import numpy as np

from hydrocore._base.limits import check_room
from hydrocore._base.typing import Floats
from hydrocore._batch.result import WithStatus
from hydrocore._distributions.families import find_family
from hydrocore._fitting.given import fit_moments
from hydrocore._fitting.result import Fit


class Tabulated(WithStatus):
    """Counts by class, which can be fitted."""

    def _moments(self, values: Floats, ddof: int) -> Any:
        """Return the mean, std, skew and n of a value for each class."""
        raise NotImplementedError


def _repeated(table: Any, of_class: Floats) -> Floats:
    """Give each class's value once for each of its count, as (value,) + batch shape."""
    counts = np.moveaxis(table.counts, 0, -1)
    if np.any(counts != np.floor(counts)):
        raise ValueError("a likelihood needs the table's counts, which must be whole numbers")
    check_room("the counts", 4.0 * counts.sum(axis=-1).max(initial=0) * np.size(table.status))
    counts = counts.astype(np.int64)
    totals = counts.sum(axis=-1, keepdims=True)
    is_used = np.arange(totals.max(initial=0)) < totals
    values = np.full(is_used.shape, np.nan)
    each = np.broadcast_to(np.moveaxis(of_class, 0, -1), counts.shape)
    values[is_used] = np.repeat(each.ravel(), counts.ravel())
    return np.moveaxis(values, -1, 0)


def as_sample(table: Any, censored: Any) -> tuple[Floats, tuple[Floats, Floats] | None]:
    """Return values at the midpoints, or else gaps with the bounds of their classes."""
    midpoints = _repeated(table, table.midpoints)
    if censored is None:
        return midpoints, None
    if not isinstance(censored, str) or censored != "classes":
        raise ValueError('for a frequency table, censored can only be "classes"')
    return np.nan * midpoints, (
        _repeated(table, table.edges[:-1]),
        _repeated(table, table.edges[1:]),
    )


def fit_table(
    table: Any, family: Any, method: str, ddof: int | None, space: Any, **options: Any
) -> Fit:
    """Fit a frequency table by the moments of its midpoints."""
    if method != "moments":
        raise ValueError(f'a frequency table is fitted by "moments" or "mle"; got {method!r}')
    spec, values = find_family(family), table.midpoints
    if spec.logarithms and space in (None, "log"):
        if (values <= 0).any():
            raise ValueError(f"{spec.name} needs positive class midpoints")
        space, values = "log", spec.logarithms.log(values)
    moments = table._moments(values, ddof or 0)
    return fit_moments(
        family,
        mean=moments.mean,
        std=moments.std,
        skew=moments.skew,
        n=moments.n,
        space=space,
        **options,
    )
