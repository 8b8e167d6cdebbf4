"""Hosking and Wallis's (1997) measures of discordancy, heterogeneity and fit."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.declared import result
from hydrocore._base.outputs import WHOLE, Axis, axis_labels, output, setting
from hydrocore._base.typing import Dim, Floats, Seed
from hydrocore._batch.members import derived, gives
from hydrocore._batch.result import Result
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FamilyName
from hydrocore._fitting.given import fit_lmoments
from hydrocore.regional._simulation import simulate
from hydrocore.regional._sites import SITE, sites

_CANDIDATES: tuple[FamilyName, ...] = ("glo", "gev", "gno", "pearson3", "gpd")


@result
class Discordancy(Result):
    """How far each site lies from the others. It converts to the array of `d`.

    Attributes
    ----------
    d : ndarray
    critical : float
        The value that the largest d passes with probability 10%, or 3 if that is less.
    names : ndarray
    """

    d: Floats = output("discordancy", SITE)
    critical: float = setting()
    names: NDArray[Any] = axis_labels(SITE)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.d, dtype) if copy else np.asarray(self.d, dtype)

    def __repr__(self) -> str:
        return (
            f"Discordancy(critical={self.critical:.4g}, "
            f"discordant={self.names[self.discordant].tolist()})"
        )

    @property
    @derived("whether the site is discordant", SITE, column="discordant")
    def discordant(self) -> NDArray[np.bool_]:
        """Whether each site passes the critical value."""
        return self.d > self.critical


def discordancy(
    x: Any, *, axis: int = 0, dim: Dim = None, groups: ArrayLike | None = None
) -> Discordancy:
    """Compute D = N / 3 u' A⁻¹ u for each of N sites.

    u is a site's (L-CV, τ3, τ4) less their mean, and A = Σ u u'. The arguments are those of
    `sites`.

    Examples
    --------
    >>> x = hc.distribution("gev", loc=100, scale=30, shape=0.1).rvs((40, 12), rng=0)
    >>> round(float(hc.regional.discordancy(x).d.mean()), 6)
    1.0
    """
    from scipy import special

    region = sites(x, axis=axis, dim=dim, groups=groups)
    ratios = region._ratios[:3].T
    count = len(ratios)
    basis, sizes, _ = np.linalg.svd(ratios - ratios.mean(axis=0), full_matrices=False)
    if count < 5 or sizes[-1] < 1e-12:
        raise ValueError("discordancy needs at least 5 sites, whose ratios do not lie in one plane")
    d = np.full(len(region), np.nan)
    d[region.used] = count / 3 * (basis**2).sum(axis=1)
    f = special.fdtri(3, count - 4, 1 - 0.1 / count)
    return Discordancy(d, min(float((count - 1) * f / (count - 4 + 3 * f)), 3.0), region.names)


_MEASURE = Axis("measure", start=1)


@result
class Heterogeneity(Result):
    """A region compared with simulated ones that are homogeneous.

    Attributes
    ----------
    h : ndarray
        H1, H2 and H3. Below 1 is acceptably homogeneous, and from 2 definitely heterogeneous.
    v : ndarray
        The observed scatter: the standard deviation of the L-CV, and the mean distance from the
        regional average in (L-CV, τ3) and in (τ3, τ4), all weighted by record length.
    v_mean, v_std : ndarray
        Those of the simulations.
    z : dict
        The measure of fit by family. Within ±1.64 is acceptable.
    parent : Distribution
        What was simulated: the kappa, or the "glo" where τ4 is too large for one.
    simulations : int
    """

    h: Floats = output("heterogeneity", _MEASURE)
    v: Floats = output("scatter", _MEASURE)
    v_mean: Floats = output("mean of the simulated scatter", _MEASURE)
    v_std: Floats = output("standard deviation of the simulated scatter", _MEASURE)
    z: dict[str, float] = output("measure of fit of the {}", column="{}_z")
    parent: Distribution = output()
    simulations: int = setting()

    def __repr__(self) -> str:
        z = ", ".join(f"{name}: {value:.2f}" for name, value in self.z.items())
        return f"Heterogeneity(h={self.h.round(2).tolist()}, z={{{z}}})"

    @property
    @gives(WHOLE)
    def acceptable(self) -> tuple[str, ...]:
        """The families that fit, the best first."""
        return tuple(
            sorted(
                (name for name, z in self.z.items() if abs(z) <= 1.64),
                key=lambda name: abs(self.z[name]),
            )
        )


def heterogeneity(
    x: Any,
    simulations: int = 2000,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    rng: Seed = 0,
    workers: int | None = None,
    progress: bool = False,
) -> Heterogeneity:
    """Compute H = (V - its mean) / its standard deviation, and the measure of fit Z.

    Z = (τ4 of the fitted family - the regional τ4 + its bias) / its standard deviation. The means,
    deviations and bias come from regions with the same record lengths, drawn from a kappa.

    Parameters
    ----------
    x, axis, dim, groups
        As in `sites`.
    simulations : int, default 2000
    rng : int or Generator, default 0
    workers, progress
        As in `hc.fit`.

    Examples
    --------
    >>> x = hc.distribution("gev", loc=100, scale=30, shape=0.1).rvs((40, 12), rng=0)
    >>> bool(hc.regional.heterogeneity(x).h[0] < 2)
    True
    """
    region = sites(x, axis=axis, dim=dim, groups=groups)
    average, weights = region.average, region.n[region.used]
    if weights.size < 2:
        raise ValueError("heterogeneity needs at least 2 sites")
    too_heavy = average[3] >= (1 + 5 * average[2] ** 2) / 6
    parent = fit_lmoments(average, "glo" if too_heavy else "kappa", ratios=True).dist
    simulated = simulate(region, parent, simulations, rng, workers, progress)
    cv, skew, kurtosis = region._ratios[:3] - average[1:4, None]
    v = np.average(
        [cv**2, np.hypot(cv, skew), np.hypot(skew, kurtosis)], axis=1, weights=weights
    ) ** [0.5, 1, 1]
    mean, std = simulated.scatter.mean(axis=1), simulated.scatter.std(axis=1, ddof=1)
    _, _, t4s = simulated.ratios
    t4_mean, t4_std = t4s.mean(), t4s.std(ddof=1)
    fitted = {
        name: fit_lmoments(average, name, ratios=True, errors="ignore").dist.lmoment_ratios()[3]
        for name in _CANDIDATES
    }
    z: dict[str, float] = {
        name: float((t4 - 2 * average[3] + t4_mean) / t4_std) for name, t4 in fitted.items()
    }
    return Heterogeneity((v - mean) / std, v, mean, std, z, parent, simulations)
