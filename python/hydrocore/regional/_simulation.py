"""The call of the kernel that simulates regions."""

import numpy as np

from hydrocore import _core
from hydrocore._base.arguments import seed_of, whole_number
from hydrocore._base.typing import Seed
from hydrocore._base.workers import thread_count
from hydrocore._batch.progress import progress_bar
from hydrocore._distributions.distribution import Distribution
from hydrocore.regional._sites import Sites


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
    parameters = (
        np.array(np.broadcast_arrays(*parent.params.values())).reshape(len(parent.params), -1).T
    )
    count = whole_number("simulations", simulations, 10, min(10**7, 10**9 // len(region)))
    with progress_bar(progress, "simulate") as show:
        return _core.simulate_region(
            parent.name,
            parameters.tolist(),
            region.n[region.used].tolist(),
            correlation,
            count,
            seed_of(rng),
            orders,
            with_means,
            thread_count(workers),
            show,
        )
