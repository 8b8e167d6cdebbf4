"""Fits to standard samples, from which the truth is inferred."""

import functools
from typing import Any

import numpy as np

from hydrocore import _core
from hydrocore._base.typing import Floats
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals.pivot.memory import Memory
from hydrocore._fitting.intervals.pivot.scheme import (
    Standard,
    by_roles,
    has_free_shape,
    in_roles,
    roles_of,
)
from hydrocore._fitting.plan import Plan

_GRID_SIZE = 41
KEPT_A_SAMPLE = 10 * _GRID_SIZE
"""The most numbers that a simulation holds at one time, for each of its samples."""
USUAL_SAMPLES = 4000


def standard_distribution(name: str, shape: Any) -> Distribution:
    """Return the member of a family that has a location of 0 and a scale of 1."""
    family = FAMILIES[name]
    values = in_roles(roles_of(family), Standard(0.0, 1.0, shape))
    return Distribution(name, dict(zip(family.parameters, values, strict=True)))


def is_on_log_scale(name: str) -> bool:
    """Say whether a family's shape is positive, and so is searched by its logarithm."""
    family = FAMILIES[name]
    return "shape" in roles_of(family) and family.parameters[-1] in family.positive


class Simulation:
    """Fits to standard samples of one length, at each true shape."""

    def __init__(
        self, plan: Plan, n: int, held_shape: float, draws: tuple[int, int], workers: int
    ) -> None:
        self.logarithm, self.searches = is_on_log_scale(plan.family), has_free_shape(plan)
        self.held_shape, self.grid = held_shape, np.zeros(1)
        if self.searches and (span := FAMILIES[plan.family].pivot_range):
            low, high, width = span
            self.grid = width * np.sinh(
                np.linspace(np.arcsinh(low / width), np.arcsinh(high / width), _GRID_SIZE)
            )
        parents = standard_distribution(plan.family, self._shape_of(self.grid)).params.values()
        rows = _core.simulate_fits(
            plan, [np.broadcast_to(value, self.grid.shape) for value in parents], n, draws, workers
        )
        roles = roles_of(FAMILIES[plan.family])
        fits = by_roles(roles, rows.reshape(len(roles), -1, self.grid.size))  # type: ignore[arg-type]
        self.loc, self.log_scale = fits.loc.copy(), np.log(fits.scale)
        if self.searches:
            fitted = np.log(fits.shape) if self.logarithm else fits.shape
            # A fit that fails has run off the nearer end of the shapes.
            off_the_end = np.where(self.grid < 0.5 * self.logarithm, -np.inf, np.inf)
            first = np.argmax(~np.isnan(fitted), axis=1)[:, None]
            off_the_end = np.where(np.arange(self.grid.size) < first, -np.inf, off_the_end)
            self.fitted = np.maximum.accumulate(
                np.where(np.isnan(fitted), off_the_end, fitted), axis=1
            )

    def _shape_of(self, variable: Floats) -> Any:
        if not self.searches:
            return self.held_shape
        return np.exp(variable) if self.logarithm else variable

    def truths(self, observed: float) -> tuple[Standard, int]:
        """Return the truth that each sample infers from a standard fit, and how many infer none.

        `observed` is the fitted shape, or the logarithm of a positive one.
        """
        if not self.searches:
            loc, inverse = self.loc[:, 0], np.exp(-self.log_scale[:, 0])
            return Standard(-loc * inverse, inverse, self.held_shape), int(np.isnan(loc).sum())
        above = np.count_nonzero(self.fitted < observed, axis=1)
        pair = np.clip([above - 1, above], 0, self.grid.size - 1)
        samples = np.arange(above.size)
        usable = ~np.isnan(self.loc[samples, pair])
        pair = np.where(usable, pair, pair[::-1])
        low, high = self.fitted[samples, pair]
        inside = pair[0] != pair[1]
        with np.errstate(invalid="ignore", divide="ignore"):
            share = np.where(inside, (observed - low) / (high - low), 0)

        def between(values: Floats) -> Floats:
            return np.asarray(values[0] + share * (values[1] - values[0]))

        loc, inverse = (
            between(self.loc[samples, pair]),
            np.exp(-between(self.log_scale[samples, pair])),
        )
        shape = self._shape_of(between(self.grid[pair]))
        return Standard(-loc * inverse, inverse, shape), int(np.count_nonzero(~inside))


_SIMULATIONS: Memory[Simulation] = Memory(96 << 20)  # bytes; room for two dozen of the usual size


def simulation_of(
    plan: Plan, n: int, held_shape: float, draws: tuple[int, int], workers: int
) -> Simulation:
    """Return a simulation, which is kept for later calls unless it is larger than usual."""
    size = 3 * 8 * draws[0] * (_GRID_SIZE if has_free_shape(plan) else 1)
    make = functools.partial(Simulation, plan, n, held_shape, draws, workers)
    if draws[0] > USUAL_SAMPLES:
        return make()
    return _SIMULATIONS.get((plan, n, held_shape, draws), size, make)
