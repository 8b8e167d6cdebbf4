"""What the two methods of bounding a growth curve share, and Hosking and Wallis's."""

from typing import NamedTuple

import numpy as np

from hydrocore._base.origin import Tail
from hydrocore._base.status import FitError, warn
from hydrocore._base.typing import Errors, Floats
from hydrocore._distributions.families import FAMILIES, FamilyName
from hydrocore._fitting.given import fit_lmoments
from hydrocore.regional._simulation import simulate
from hydrocore.regional._sites import Sites


class Request(NamedTuple):
    """The checked arguments of `GrowthCurve.interval`."""

    region: Sites
    family: FamilyName
    periods: Floats
    tail: Tail
    factors: Floats
    """The fitted growth factors, one a period."""
    level: float
    at_sites: bool
    correlation: float
    estimated: bool
    """Whether the correlation is from the records."""
    lcv_offsets: Floats
    """Each used site's true L-CV, less the region's."""
    simulations: int
    seed: int
    workers: int | None
    progress: bool
    errors: Errors


class Bounds(NamedTuple):
    """Limits for a mean of 1, as (period, used site); with one column for the growth factors."""

    lower: Floats
    upper: Floats
    relative_rmse: Floats
    failed: int


def ratio_bounds(asked: Request) -> Bounds:
    """Divide the estimate by percentiles of estimate / truth, in regions drawn from the fit."""
    family, average, simulations = asked.family, asked.region.average, asked.simulations
    count = asked.lcv_offsets.size
    parents = fit_lmoments(
        np.broadcast_arrays(1.0, average[1] + asked.lcv_offsets, *average[2:]),
        family,
        ratios=True,
        errors="raise",
    ).dist
    simulated = simulate(
        asked.region,
        parents,
        simulations,
        asked.seed,
        asked.workers,
        asked.progress,
        asked.correlation,
        max(4, len(FAMILIES[family].parameters)),
        asked.at_sites,
    )
    again = fit_lmoments(
        [np.ones(simulations), *simulated.ratios], family, ratios=True, errors="ignore"
    )
    failed = int(np.count_nonzero(~again.ok))
    unfitted = f"{failed} of {simulations} simulated regions have no {family} fit"
    if failed > simulations / 2:
        raise FitError(f"{unfitted}; use a family with fewer parameters")
    if failed > simulations / 20 and asked.errors != "ignore":
        warn(f"{unfitted}, and are left out")
    truths = parents.return_level(asked.periods, asked.tail)
    if not (np.all(asked.factors > 0) and np.all(truths > 0)):
        raise ValueError(
            "the bounds are ratios, and need a return_period with a positive growth factor"
        )
    means = simulated.means[:, again.ok] if asked.at_sites else np.ones((count, 1))
    tails, found = [(1 + asked.level) / 2, (1 - asked.level) / 2], []
    for levels, truth in zip(again.return_level(asked.periods, asked.tail), truths, strict=True):
        ratios = means / truth[:, None] * levels[again.ok]
        ratios = ratios.reshape(count if asked.at_sites else 1, -1)
        rmse = np.sqrt(np.mean((ratios - 1) ** 2, axis=1))
        found.append([*np.quantile(ratios, tails, axis=1), rmse])
    high, low, rmse = np.swapaxes(found, 0, 1)
    factors = asked.factors[:, None]
    with np.errstate(divide="ignore"):
        return Bounds(factors / high, factors / np.maximum(low, 0), rmse, failed)
