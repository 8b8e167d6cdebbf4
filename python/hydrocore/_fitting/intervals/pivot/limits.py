"""A pivot's limits for each series of a batch."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.typing import Floats, Indices
from hydrocore._batch.progress import part
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import ZERO_MASS
from hydrocore._fitting.intervals.pivot.counts import Counts, true_chances, zero_share_limits
from hydrocore._fitting.intervals.pivot.lengths import lengths_around
from hydrocore._fitting.intervals.pivot.memory import Memory
from hydrocore._fitting.intervals.pivot.scheme import Scheme, Standard, has_free_shape, scheme_of
from hydrocore._fitting.intervals.pivot.simulation import (
    Simulation,
    is_on_log_scale,
    simulation_of,
    standard_distribution,
)
from hydrocore._fitting.intervals.target import Limits, Request
from hydrocore._fitting.plan import SHAPES, Plan

_SPACING = 0.025  # of the shapes at which limits are computed; the rest are interpolated
# Percentiles are interpolated, so a large number stands for infinity until the end.
_ENDLESS, _PAST_ANY_LIMIT = 1e300, 1e100
_BYTES_A_KEY = 1000
_STANDARD_LIMITS: Memory[Floats] = Memory(8 << 20)


class _Alike(NamedTuple):
    """Series that share a simulation, counts and probabilities, and so their standard limits."""

    scheme: Scheme
    length: int
    """Of the simulated samples."""
    counts: Counts
    request: Request

    def _targets(self, truth: Standard) -> Floats:
        """Return the standardised target in each sample, with a row for each level."""
        scheme, target = self.scheme, self.request.target
        if target.parameter >= 0:
            return np.array([scheme.from_standard(truth)[target.parameter] + 0 * truth.loc])
        chances, is_dry = true_chances(
            target.probabilities, target.upper, self.counts, self.request.draws
        )
        mirrored = target._replace(probabilities=chances, upper=target.upper == (scheme.sign > 0))
        z = mirrored.of(standard_distribution(scheme.plan.family, truth.shape))
        return np.where(is_dry, -np.inf, scheme.sign * (truth.loc + truth.scale * z))

    def limits(
        self, simulate: Callable[[float], Simulation], held_shape: float, observed: float
    ) -> Floats:
        """Return the limits of the standardised target, on an arcsinh scale, and the failures."""
        scheme, (target, draws, _, _) = self.scheme, self.request
        asked = target._replace(probabilities=target.probabilities.tobytes())  # type: ignore[arg-type]
        how = scheme.plan, scheme.roles, scheme.sign, self.length, self.counts, draws
        size = _BYTES_A_KEY + 3 * target.probabilities.nbytes
        key: Any = *how, asked, held_shape, observed
        return _STANDARD_LIMITS.get(key, size, lambda: self._limits(simulate(held_shape), observed))

    def _limits(self, simulation: Simulation, observed: float) -> Floats:
        truth, failed = simulation.truths(observed)
        with np.errstate(over="ignore", invalid="ignore"):
            values = np.clip(self._targets(truth), -_ENDLESS, _ENDLESS)
        usable, level = ~np.isnan(truth.loc + truth.scale), self.request.target.level
        limits = np.quantile(
            values[:, usable] if usable.any() else np.nan * values,
            [(1 - level) / 2, (1 + level) / 2],
            axis=-1,
        )
        return np.append(np.arcsinh(limits), failed)

    def at_shapes(self, shapes: Floats, by_series: bool) -> Floats:
        """Return `limits` for each series, as columns. A held shape may differ `by_series`."""
        plan, (_, draws, workers, _) = self.scheme.plan, self.request
        # Every shape here uses one simulation, even if it is too large to keep for later calls.
        simulate = lru_cache(1)(
            partial(simulation_of, plan, self.length, draws=draws, workers=workers)
        )
        if not (has_free_shape(plan) or by_series):
            return self.limits(simulate, float(shapes[0]), 0)[:, None]
        logarithm = is_on_log_scale(plan.family)
        below, share = np.divmod((np.log(shapes) if logarithm else shapes) / _SPACING, 1)
        nodes, where = np.unique([below, below + 1], return_inverse=True)
        nodes = nodes * _SPACING
        if by_series:
            held = np.exp(nodes) if logarithm else nodes
            columns = [self.limits(simulate, float(shape), 0) for shape in held]
        else:
            columns = [self.limits(simulate, 0, node) for node in nodes]
        low, high = np.array(columns).T[:, where.reshape(2, -1)].swapaxes(0, 1)
        return np.asarray(low + share * (high - low))


def _classes(keys: list[Any], series: Indices) -> list[Indices]:
    """Split the series into classes that agree in every key, in the order of the last."""
    if not series.size:
        return []
    series = series[np.lexsort([key[series] for key in keys])]
    differs = np.any([np.diff(key[series]) != 0 for key in keys], axis=0)
    return np.split(series, np.flatnonzero(differs) + 1)


def _in_data_units(scheme: Scheme, fitted: Standard, standard: Floats, parameter: int) -> Floats:
    role = scheme.roles[parameter] if parameter >= 0 else "level"
    if role == "shape":
        return standard
    if role == "log_scale":
        return np.asarray(np.log(fitted.scale) + standard)
    limits = fitted.scale * standard + (role != "scale") * scheme.sign * fitted.loc
    return np.asarray(scheme.base**limits if scheme.base and role == "level" else limits)


def _between(shorter: Floats, longer: Floats, weight: Floats) -> Floats:
    """Interpolate the rows of `_Alike.limits` between two lengths."""
    rows = shorter + weight * (longer - shorter)
    for side in (longer, shorter):
        rows = np.where(np.abs(side) > np.arcsinh(_PAST_ANY_LIMIT), side, rows)
    return np.where(weight > 0, rows, shorter)


def pivot_limits(
    plan: Plan, dist: Distribution, n: Any, request: Request, with_rate: bool, interpolate: bool
) -> Limits:
    """Return the limits, and the count of samples that could not be matched.

    With `interpolate`, only a few fixed lengths are simulated.
    """
    scheme, target = scheme_of(plan), request.target
    assert scheme is not None
    batch, count = dist.batch_shape, max(len(target.probabilities), 1)
    lengths = np.ravel(n)
    zeros = np.round(lengths * np.ravel(dist.params.get(ZERO_MASS, 0.0)))
    if target.parameter == len(scheme.roles):
        return Limits(*zero_share_limits(lengths, zeros, target.level).reshape(2, 1, *batch))

    fitted = scheme.to_standard([np.ravel(value) for value in dist.params.values()])
    size = fitted.scale.size
    chances = np.broadcast_to(target.probabilities, (len(target.probabilities), *batch))
    chances = chances.reshape(-1, size or 1)
    # Without zeros or a rate, a series' own count matters only through the simulated length.
    counted = lengths if plan.zeros or with_rate else np.zeros_like(lengths)
    keys = [counted, zeros, *np.nan_to_num(chances, nan=-1)]
    if not (SHAPES.isdisjoint(plan.fixed) or plan.shape_by_series):
        keys.append(fitted.shape)
    wet = (lengths - zeros).astype(np.intp)
    # Trimming leaves a short record with so little that the limits are not yet smooth in n.
    exact_up_to = 3 * sum(plan.trim) + 10 if interpolate else wet.max(initial=0)
    shorter, longer, weight = lengths_around(wet, exact_up_to)

    # Each series is a job at its shorter length, and another at its longer one if they differ.
    simulated = np.concatenate([shorter, longer])
    has_fit = ~np.isnan(fitted.scale)
    jobs = np.flatnonzero(np.concatenate([has_fit, has_fit & (weight > 0)]))
    classes = _classes([*(np.tile(key, 2) for key in keys), simulated], jobs)
    rows = np.full((2 * count + 1, 2 * size), np.nan)
    for index, jobs in enumerate(classes):
        part(request.progress, index, len(classes))
        members = jobs % size
        first = members[0]
        counts = Counts(int(counted[first]), int(zeros[first]) if plan.zeros else None, with_rate)
        own = request._replace(target=target._replace(probabilities=chances[:, first, None]))
        alike = _Alike(scheme, int(simulated[jobs[0]]), counts, own)
        rows[:, jobs] = alike.at_shapes(fitted.shape[members], plan.shape_by_series)
    rows = _between(rows[:, :size], rows[:, size:], weight)

    with np.errstate(over="ignore"):
        standard = np.sinh(rows[:-1])
        standard *= np.where(np.abs(standard) > _PAST_ANY_LIMIT, np.inf, 1.0)
        limits = _in_data_units(scheme, fitted, standard, target.parameter)
    lower, upper = limits.reshape(2, count, *batch)
    return Limits(lower, upper, np.ceil(np.nan_to_num(rows[-1]) - 1e-9).reshape(batch))
