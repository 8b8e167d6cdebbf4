"""Return periods, as probabilities."""

from typing import Any

import numpy as np

from hydrocore._base.arguments import float_array
from hydrocore._base.roles import ahead_of_batch
from hydrocore._base.status import per_series, warn
from hydrocore._base.typing import Floats


def checked_periods(periods: Floats) -> Floats:
    """Return the periods of an annual series, which exceed 1."""
    if not (periods > 1).all():
        raise ValueError("return_period must be greater than 1; for a probability p give 1 / p")
    return periods


def checked_rate(rate: Any, shape: tuple[int, ...]) -> Any:
    """Return a number of values a year for each series, or None."""
    if rate is None:
        return None
    rates = np.broadcast_to(float_array("rate", rate).copy(), shape)
    if np.any((rates < 0) | np.isinf(rates)):
        raise ValueError("rate must be a finite number of values a year")
    return per_series(rates)


def chance_a_value(return_period: Any, rate: Any, ok: Any) -> Floats:
    """Return the probability that one value passes the level of each period; the batch is last."""
    periods = ahead_of_batch("return_period", return_period, getattr(ok, "ndim", 0))
    if rate is None:
        return 1 / checked_periods(periods)
    events = periods * rate
    if np.any(events < 0) or (np.ndim(ok) == 0 and ok and not np.all(events > 1)):
        raise ValueError("return_period must be longer than the mean time between peaks, 1 / rate")
    if np.any((events <= 1) & ok):
        warn("some levels are NaN: their return period is under the mean time between peaks")
    return np.asarray(1 / np.where(events > 1, events, np.nan))
