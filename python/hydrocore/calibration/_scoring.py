"""The call of the kernel that scores simulations."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import float_array
from hydrocore._base.typing import Floats, NanPolicy
from hydrocore._batch.alignment import alongside, full
from hydrocore._batch.series import Series, as_series


class Pairs(NamedTuple):
    """Simulations, and the observations that go with them."""

    series: Series
    observed: Floats

    def score(
        self,
        objective: _core.Objective,
        expected: Floats | None = None,
        offset: float = 0.0,
        lowest: ArrayLike = 1.0,
        highest: ArrayLike = 1.0,
    ) -> "_core._Score":
        """Return the counts, statuses and rows of an objective."""
        series = self.series
        shared = series.grouping is None and all(
            array is None or array.size == np.shape(array)[series.axis]
            for array in (self.observed, expected)
        )
        weighting = None if expected is None else full(expected, series)
        return _core.score(
            series,
            objective,
            full(self.observed, series),
            weighting,
            shared,
            offset,
            lowest,
            highest,
        )


def aligned(name: str, values: ArrayLike, series: Series) -> Floats:
    """Return an array with the axes of the simulations, and a value for each time."""
    array = alongside(name, values, series)
    if (
        array.ndim != series.values.ndim
        or array.shape[series.axis] != series.values.shape[series.axis]
    ):
        raise ValueError(
            f"{name} must have a value for each time of simulated, {series.values.shape}; got "
            f"shape {np.shape(values)}"
        )
    return array


def pair(
    observed: ArrayLike,
    simulated: ArrayLike,
    axis: int,
    groups: ArrayLike | None,
    nan_policy: NanPolicy,
    workers: int | None,
) -> Pairs:
    """Check the arguments that the objectives share."""
    if np.ndim(simulated) == 1 < np.ndim(observed):
        records = as_series(observed, axis, None, "omit", 1)
        simulated = full(aligned("simulated", simulated, records), records)
    series = as_series(simulated, axis, groups, nan_policy, workers)
    return Pairs(series, aligned("observed", float_array("observed", observed), series))
