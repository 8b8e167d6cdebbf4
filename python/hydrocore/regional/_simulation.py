"""The calls of the kernels that simulate regions."""

import numpy as np

from hydrocore import _core
from hydrocore._base.arguments import seed_of, whole_number
from hydrocore._base.typing import Floats, Seed
from hydrocore._base.workers import thread_count
from hydrocore._batch.progress import progress_bar
from hydrocore._distributions.distribution import Distribution
from hydrocore.regional._sites import Sites


def simulation_count(region: Sites, simulations: int) -> int:
    """Check the argument ``simulations``."""
    return whole_number("simulations", simulations, 10, min(10**7, 10**9 // len(region)))


def _parameters(parent: Distribution) -> list[list[float]]:
    table = np.array(np.broadcast_arrays(*parent.params.values()))
    return list(table.reshape(len(parent.params), -1).T.tolist())


def simulate(
    region: Sites,
    parent: Distribution,
    simulations: int,
    rng: Seed,
    workers: int | None,
    progress: bool,
    correlation: float = 0.0,
    orders: int = 4,
    with_means: bool = False,
) -> "_core._Regions":
    """Return each simulation's regional ratios from the L-CV on, its V1 to V3, and site means."""
    count = simulation_count(region, simulations)
    with progress_bar(progress, "simulate") as show:
        return _core.simulate_region(
            parent.name,
            _parameters(parent),
            region.n[region.used].tolist(),
            correlation,
            count,
            seed_of(rng),
            orders,
            with_means,
            thread_count(workers),
            show,
        )


def simulate_parents(
    region: Sites,
    parents: Distribution,
    correlation: float,
    estimated: bool,
    with_means: bool,
    simulations: int,
    seed: int,
    workers: int | None,
    progress: bool,
) -> Floats:
    """Return (parent, row, simulation): the regional L-CV, t3 and L-CV / mean; then site means."""
    parameters = _parameters(parents)
    with progress_bar(progress, "simulate") as show:
        rows = _core.simulate_parents(
            parents.name,
            parameters,
            region._years,
            correlation,
            estimated,
            simulations,
            seed,
            with_means,
            thread_count(workers),
            show,
        )
    return rows.reshape(len(parameters), -1, simulations)
