"""Limits from a simulated pivot.

The estimators move with the data's location and scale. So if a standard sample gives the fit
(m, s), then (true level - fitted loc) / fitted scale is distributed as (Q - m) / s, for the
standard quantile Q. With no shape that is exact. With one, each simulated sample is given the true
shape at which its own fit has the observed shape (a generalised pivot, Weerahandi 1993). Nothing
here depends on a series but its length and its fitted shape, so a batch shares the simulation.
"""

import functools
from typing import Any

import numpy as np

from hydrocore import _core
from hydrocore._base.typing import Floats, Indices
from hydrocore._batch.progress import Progress, part
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES, Family
from hydrocore._fitting.intervals.target import Target
from hydrocore._fitting.plan import SHAPES, Plan

_GRID_SIZE = 41
_SPACING = 0.025  # of the fitted shapes at which limits are computed; the rest are interpolated


def _simulated(name: str) -> Family:
    """Return the family itself, or that of its logarithms."""
    family = FAMILIES[name]
    return FAMILIES[family.logarithms.parent] if family.logarithms else family


def has_free_shape(plan: Plan) -> bool:
    """Say whether the simulation must run over a range of shapes."""
    return "shape" in _roles(plan.family) and SHAPES.isdisjoint(plan.fixed)


def applies(plan: Plan) -> bool:
    """Say whether the fit moves with location and scale, and has at most one shape to simulate."""
    family = _simulated(plan.family)
    if (
        family.discrete
        or len(family.parameters) > 3
        or plan.zeros
        or plan.real_space
        or plan.method in ("mixed_moments", "points")
        or (family.pivot_needs_fixed and not plan.fixed)
        or (family.pivot_range is None and has_free_shape(plan))
    ):
        return False
    return set(plan.fixed) <= SHAPES | ({"loc"} if family.starts_at_loc else set())


def _roles(family: str) -> list[str]:
    names = FAMILIES[family].parameters
    return list(names) if "scale" in names else ["loc", "scale", "shape"][: len(names)]


def _standard(family: str, shape: Any) -> Distribution:
    values = {"loc": 0.0, "scale": 1.0, "shape": shape}
    return Distribution(
        family,
        {
            name: values[role]
            for name, role in zip(FAMILIES[family].parameters, _roles(family), strict=True)
        },
    )


class _Simulation:
    """Fits to standard samples of one length, at each true shape."""

    def __init__(
        self, plan: Plan, n: int, held_shape: float | None, draws: tuple[int, int], workers: int
    ) -> None:
        self.family, roles = plan.family, _roles(plan.family)
        self.logarithm = "shape" in FAMILIES[plan.family].positive
        self.searches = "shape" in roles and held_shape is None
        self.grid = np.zeros(1)
        if self.searches and (span := FAMILIES[plan.family].pivot_range):
            low, high, width = span
            self.grid = width * np.sinh(
                np.linspace(np.arcsinh(low / width), np.arcsinh(high / width), _GRID_SIZE)
            )
        self.held_shape = held_shape or 0.0
        parents = _standard(plan.family, self.shape_of(self.grid)).params.values()
        rows = _core.simulate_fits(
            plan, [np.broadcast_to(value, self.grid.shape) for value in parents], n, draws, workers
        )
        fits = dict(zip(roles, rows.reshape(len(roles), -1, self.grid.size), strict=True))
        self.log_scale = np.log(fits["scale"])
        self.loc = fits.get("loc", 0 * self.log_scale)
        if self.searches:
            fitted = self.variable_of(fits["shape"])
            # A fit that fails has run off the nearer end of the shapes.
            off_the_end = np.where(self.grid < 0.5 * self.logarithm, -np.inf, np.inf)
            first = np.argmax(~np.isnan(fitted), axis=1)[:, None]
            off_the_end = np.where(np.arange(self.grid.size) < first, -np.inf, off_the_end)
            self.fitted = np.maximum.accumulate(
                np.where(np.isnan(fitted), off_the_end, fitted), axis=1
            )

    def shape_of(self, variable: Floats) -> Any:
        if not self.searches:
            return self.held_shape
        return np.exp(variable) if self.logarithm else variable

    def variable_of(self, shape: Floats) -> Floats:
        return np.log(shape) if self.logarithm else shape

    def matched(self, observed: float) -> tuple[Floats, Floats, Any, int]:
        """Return each sample's loc, scale and true shape where its fit has the observed shape."""
        if not self.searches:
            return (
                self.loc[:, 0],
                np.exp(self.log_scale[:, 0]),
                self.held_shape,
                int(np.isnan(self.loc).sum()),
            )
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

        loc, log_scale = between(self.loc[samples, pair]), between(self.log_scale[samples, pair])
        return (
            loc,
            np.exp(log_scale),
            self.shape_of(between(self.grid[pair])),
            int(np.count_nonzero(~inside)),
        )

    def limits(self, observed: float, target: Target) -> Floats:
        """Return the limits of the standardised target, on an arcsinh scale, and the failures."""
        loc, scale, shape, failed = self.matched(observed)
        role = _roles(self.family)[target.parameter] if target.parameter >= 0 else None
        if role is None:
            values = (target.of(_standard(self.family, shape)) - loc) / scale
        else:
            values = np.array(
                [{"loc": -loc / scale, "scale": 1 / scale, "shape": shape + 0 * loc}[role]]
            )
        usable = ~np.isnan(loc + scale)
        limits = np.quantile(
            values[:, usable] if usable.any() else np.nan * values,
            [(1 - target.level) / 2, (1 + target.level) / 2],
            axis=-1,
        )
        return np.append(np.arcsinh(limits), failed)


_simulation = functools.lru_cache(maxsize=4)(_Simulation)


def _for_one_length(simulation: _Simulation, shapes: Floats, target: Target) -> Floats:
    if not simulation.searches:
        return np.repeat(simulation.limits(0, target)[:, None], shapes.size, axis=1)
    below, share = np.divmod(simulation.variable_of(shapes) / _SPACING, 1)
    nodes, where = np.unique([below, below + 1], return_inverse=True)
    table = np.array([simulation.limits(node * _SPACING, target) for node in nodes]).T
    low, high = table[:, where.reshape(2, -1)].swapaxes(0, 1)
    return np.asarray(low + share * (high - low))


def _alike(keys: list[Any], series: Indices) -> list[Indices]:
    """Split the series into classes that agree in every key."""
    if not series.size:
        return []
    series = series[np.lexsort([key[series] for key in keys])]
    differs = np.any([np.diff(key[series]) != 0 for key in keys], axis=0)
    return np.split(series, np.flatnonzero(differs) + 1)


def pivot_limits(
    plan: Plan,
    dist: Distribution,
    n: Any,
    target: Target,
    draws: tuple[int, int],
    workers: int,
    progress: Progress,
) -> tuple[Floats, Floats, Floats]:
    """Return the lower and upper limits, and the count of samples that could not be matched."""
    batch, count = dist.batch_shape, max(len(target.probabilities), 1)
    fitted = {
        role: np.ravel(value)
        for role, value in zip(_roles(plan.family), dist.params.values(), strict=True)
    }
    loc, scale = fitted.get("loc", 0.0), fitted["scale"]
    shapes = fitted.get("shape", scale)
    probabilities = np.broadcast_to(
        target.probabilities, (len(target.probabilities), *batch)
    ).reshape(-1, scale.size or 1)
    plain = plan._replace(family=_simulated(plan.family).name, shape_by_series=False)
    lengths, holds_shape = np.ravel(n), not SHAPES.isdisjoint(plan.fixed)
    keys = [lengths, *np.nan_to_num(probabilities, nan=-1), *[shapes] * holds_shape]
    classes = _alike(keys, np.flatnonzero(~np.isnan(scale)))

    rows = np.full((2 * count + 1, scale.size), np.nan)
    for index, members in enumerate(classes):
        part(progress, index, len(classes))
        first = members[0]
        held_shape = float(shapes[first]) if holds_shape else None
        simulation = _simulation(plain, int(lengths[first]), held_shape, draws, workers)
        rows[:, members] = _for_one_length(
            simulation,
            shapes[members],
            target._replace(probabilities=probabilities[:, first, None]),
        )

    role = _roles(plan.family)[target.parameter] if target.parameter >= 0 else "level"
    with np.errstate(over="ignore"):
        limits = np.sinh(rows[:-1])
        limits = {"shape": limits, "scale": scale * limits}.get(role, loc + scale * limits)
        if role == "level" and (logarithms := FAMILIES[plan.family].logarithms):
            limits = logarithms.base**limits
    lower, upper = limits.reshape(2, count, *batch)
    return lower, upper, np.ceil(np.nan_to_num(rows[-1]) - 1e-9).reshape(batch)
