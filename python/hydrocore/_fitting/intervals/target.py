"""What an interval is for."""

from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.typing import Floats
from hydrocore._batch.progress import Progress
from hydrocore._distributions.distribution import Distribution


class Target(NamedTuple):
    """A parameter, or the levels at some probabilities."""

    parameter: int
    """Its position, or -1."""
    probabilities: Floats
    """One row for each level, broadcasting to the batch."""
    upper: bool
    level: float

    def for_core(self) -> tuple[int, list[Floats], bool, float]:
        """Return the form that the core takes."""
        return self.parameter, list(self.probabilities), self.upper, self.level

    def of(self, dist: Distribution) -> Floats:
        """Return the target's value, with a row for each level."""
        if self.parameter >= 0:
            value = list(dist.params.values())[self.parameter]
            return np.broadcast_to(value, (1, *dist.batch_shape))
        return np.asarray((dist.isf if self.upper else dist.ppf)(self.probabilities))


class Request(NamedTuple):
    """What limits are wanted for, and how to work."""

    target: Target
    draws: tuple[int, int]
    """The number of samples to simulate, and the seed."""
    workers: int
    progress: Progress


class Limits(NamedTuple):
    """What a method finds, with a row for each level."""

    lower: Floats
    upper: Floats
    failed: Any = 0
    """The count of simulated samples that failed."""
    at_end: Any = False
    """Whether a limit is only the end of a parameter's range."""


def normal_deviate(level: float) -> float:
    """Return the half-width of a normal interval, in standard errors."""
    return float(Distribution("normal", {"loc": 0.0, "scale": 1.0}).isf((1 - level) / 2))
