"""Limits of a growth curve from a generalised pivot (Weerahandi 1993).

Regions are simulated with the same random numbers over a grid of true L-skewness, or of true L-CV
for a family of two parameters. Each is given the truth at which its regional ratios are those
observed, and the limits are percentiles of these truths. So a heavy tail, whose sample ratios are
biased low, is not taken to be as light as it looks.
"""

from typing import Any

import numpy as np

from hydrocore._base.typing import Floats
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.given import fit_lmoments
from hydrocore.regional._bounds import Bounds, Request
from hydrocore.regional._simulation import simulate_parents

# About the observed ratio, which is among them: close near it, and reaching further upwards.
_OFFSETS = 0.1 * np.sinh(0.55 * np.arange(-6, 8))
_MOST_SKEW, _MOST_CV, _LEAST_CV, _MOST_STRETCH = 0.94, 0.98, 1e-12, 10
_MOST_NARROWING = 0.2  # of a limit by the correction for bias, in standard deviations


def _curves(asked: Request, cv: Any, skew: Any) -> Distribution:
    ratios = np.broadcast_arrays(1.0, cv, skew)
    return fit_lmoments(ratios, asked.family, ratios=True, errors="ignore").dist


def _factors(asked: Request, cv: Any, skew: Any) -> Floats:
    """Return the growth factors as (period, simulation)."""
    return np.asarray(_curves(asked, cv, skew).return_level(asked.periods, asked.tail))


def _grid(asked: Request, has_shape: bool) -> tuple[Floats, Floats]:
    """Return the true L-CV and L-skewness of each parent that the family has."""
    cv, skew = asked.region.average[1:3]
    if has_shape:
        most = max(_MOST_SKEW, abs(skew))
        others = np.clip(np.tanh(np.arctanh(skew) + _OFFSETS), -most, most)
        grid = np.broadcast_arrays(cv, np.unique(np.where(_OFFSETS == 0, skew, others)))
    else:
        others = np.minimum(cv * np.exp(_OFFSETS), max(_MOST_CV, cv))
        grid = np.broadcast_arrays(np.unique(others), skew)
    exists = ~np.isnan(_curves(asked, *grid).median())
    return grid[0][exists], grid[1][exists]


class _Match:
    """Where on the grid each simulation's ratio is the observed one."""

    def __init__(self, simulated: Floats, observed: float) -> None:
        rising = np.fmax.accumulate(simulated, axis=0)
        above = np.count_nonzero(rising < observed, axis=0)
        self.pair = np.clip([above - 1, above], 0, len(rising) - 1)
        self.inside = self.pair[0] != self.pair[1]
        low, high = np.take_along_axis(rising, self.pair, axis=0)
        self.share = np.divide(
            observed - low, high - low, out=np.zeros(low.shape), where=self.inside
        )

    def of(self, values: Floats) -> Floats:
        """Interpolate an array of (parent, ..., simulation)."""
        pair = self.pair.reshape(2, *[1] * (values.ndim - 2), -1)
        low, high = np.take_along_axis(values, pair, axis=0)
        return np.asarray(low + self.share * (high - low))


def _stretch(observed: float, seen: Floats, growth: Floats) -> Floats:
    """Return by how much to stretch a region about a mean of 1, for it to show the observed L-CV.

    Stretched by k, a site has the L-CV k l2 / (1 + k (l1 - 1)), whose reciprocal is linear in
    1 / k. The region's is taken to be so too. `growth` is its derivative at k = 1.
    """
    inverse = 1 + (seen / observed - 1) * seen / growth
    return np.asarray(1 / np.maximum(inverse, 1 / _MOST_STRETCH))


def _percentiles(asked: Request, factors: Floats, centre: float) -> Floats:
    """Return the two percentiles to take, corrected for bias as in Efron (1981).

    A growth factor first rises with the shape and then falls, as the mean runs away. Near that
    turn most simulated factors lie below the `centre`, which is that of their median ratios.
    """
    from scipy import special

    tails = np.array([(1 - asked.level) / 2, (1 + asked.level) / 2])
    if asked.at_sites or np.isnan(centre):  # a site's level has no such turn
        return tails
    shift = 2 * special.ndtri((np.count_nonzero(factors < centre) + 0.5) / (factors.size + 1))
    shifts = [min(shift, _MOST_NARROWING), max(shift, -_MOST_NARROWING)]
    return np.asarray(special.ndtr(special.ndtri(tails) + shifts))


def pivot_bounds(asked: Request) -> Bounds:
    """Return the limits, and the count of simulations that no truth on the grid would match."""
    cv, skew = asked.region.average[1:3]
    has_shape = len(FAMILIES[asked.family].parameters) == 3
    cvs, skews = _grid(asked, has_shape)
    simulated = simulate_parents(
        asked.region,
        _curves(asked, cvs, skews),
        asked.correlation,
        asked.estimated,
        asked.at_sites,
        asked.simulations,
        asked.seed,
        asked.workers,
        asked.progress,
    )
    seen_cv, seen_skew = simulated[:, 0], simulated[:, 1]
    means = simulated[:, 3:] if asked.at_sites else np.ones((len(cvs), 1, 1))
    match = _Match(seen_skew, skew) if has_shape else _Match(seen_cv, cv)
    parent_cv, true_skew = match.of(cvs[:, None]), match.of(skews[:, None])
    true_cv = parent_cv
    if has_shape:
        true_cv = parent_cv * _stretch(cv, match.of(seen_cv), match.of(simulated[:, 2]))
    # Any site may lie anywhere in the range of L-CVs.
    offsets = np.resize(asked.lcv_offsets, asked.simulations)
    true_cv = np.maximum(true_cv + offsets, _LEAST_CV)
    seen_means = np.maximum(1 + (match.of(means) - 1) * true_cv / parent_cv, _LEAST_CV)
    truths = _factors(asked, true_cv, true_skew)
    usable = ~np.isnan(truths).any(axis=0)

    fitted = int(np.argmin(np.abs(cvs - cv) + np.abs(skews - skew)))
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = _factors(asked, seen_cv[fitted], seen_skew[fitted]) / _factors(
            asked, cv + offsets, skew
        )
    centres = _factors(asked, np.median(true_cv[usable]), np.median(true_skew[usable]))
    found = []
    for truth, centre, ratio in zip(truths, centres, ratios, strict=True):
        tails = _percentiles(asked, truth[usable], centre)
        limits = np.quantile((truth / seen_means)[:, usable], tails, axis=1, method="weibull")
        rmse = np.sqrt(np.nanmean((ratio * means[fitted] - 1) ** 2, axis=1))
        found.append([*np.maximum(limits, 0), rmse])
    lower, upper, rmse = np.swapaxes(found, 0, 1)
    return Bounds(lower, upper, rmse, int(np.count_nonzero(~(match.inside & usable))))
