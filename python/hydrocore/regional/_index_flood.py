"""Dalrymple's (1960) index-flood method, and Langbein's test of homogeneity."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import float_array, real_number
from hydrocore._base.cautions import Caution
from hydrocore._base.declared import result
from hydrocore._base.outputs import WHOLE, Output, axis_labels, output, setting
from hydrocore._base.roles import PERIODS
from hydrocore._base.status import per_series
from hydrocore._base.typing import Dim, Floats, PerSeries
from hydrocore._base.units import DATA, YEARS
from hydrocore._batch.members import answers, derived, gives
from hydrocore._batch.result import Result
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FamilyName, find_family
from hydrocore._distributions.outputs import RETURN_LEVEL
from hydrocore._fitting.given import fit_lmoments
from hydrocore.regional._alignment import in_order_of
from hydrocore.regional._power_law import CHARACTERISTICS, PowerLaw, power_law
from hydrocore.regional._sites import SITE, Sites, sites

# The Gumbel's mean has about this return period.
_MEAN_PERIOD = 2.33
_REDUCED = Distribution("gumbel", {"loc": 0.0, "scale": 1.0})


@result
class IndexFlood(Result):
    """A regional curve of median flood ratios.

    Attributes
    ----------
    index : ndarray
        Each site's mean annual flood, that of 2.33 years.
    dist : Distribution
        Each site's own curve.
    sites : Sites
    law : PowerLaw or None
        The index flood against the catchment characteristics, if they were given.
    """

    index: Floats = output("index flood", SITE, units=DATA)
    dist: Distribution = output("", SITE, widens=True)
    sites: Sites = output()
    law: PowerLaw | None = output()

    def __repr__(self) -> str:
        ratio = np.nanmedian(self.dist.isf(0.01) / self.index)
        law = "" if self.law is None else f", {self.law!r}"
        return f"IndexFlood({len(self.sites)} sites, 100-year ratio {ratio:.4g}{law})"

    @answers(Output("flood ratio", (SITE,)), return_period=PERIODS)
    def ratios(self, return_period: ArrayLike) -> Floats:
        """Return each site's floods over its index flood; the sites are on the last axis."""
        return np.asarray(self.dist.return_level(return_period) / self.index)

    @answers(Output("growth factor"), return_period=PERIODS)
    def return_level(self, return_period: ArrayLike) -> PerSeries:
        """Return the regional curve: the median of the sites' ratios."""
        return per_series(np.asarray(np.nanmedian(self.ratios(return_period), axis=-1)))

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def site_levels(self, return_period: ArrayLike, index: ArrayLike | None = None) -> PerSeries:
        """Return the regional curve times each site's index flood, or those given, in order."""
        floods = self.index if index is None else float_array("index", index)
        return per_series(np.multiply.outer(self.return_level(return_period), floods))

    @answers(RETURN_LEVEL, return_period=PERIODS, characteristics=CHARACTERISTICS)
    def ungauged(self, return_period: ArrayLike, characteristics: Any) -> PerSeries:
        """Return the floods at sites that have only their characteristics."""
        if self.law is None:
            raise ValueError(
                "this needs the gauged sites' characteristics; give them to index_flood"
            )
        return self.site_levels(return_period, self.law.predict(characteristics).estimate)


def index_flood(
    x: Any,
    characteristics: Any = None,
    *,
    family: FamilyName = "gumbel",
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
) -> IndexFlood:
    """Pool the sites' frequency curves as ratios to their mean annual floods.

    Parameters
    ----------
    x, axis, dim, groups
        As in `sites`.
    characteristics : array_like or dict, optional
        As in `power_law`: matched to the sites by label, or else in their order.
    family : str, default "gumbel"
        Fitted to each site by L-moments, in place of a curve drawn by eye.

    Examples
    --------
    >>> area = np.array([20, 55, 140, 300, 900])
    >>> x = hc.distribution("gumbel", loc=3, scale=1).rvs((400, 5), rng=0) * area**0.7
    >>> region = hc.regional.index_flood(x, {"area": area})
    >>> round(region.return_level(100), 1), round(region.ungauged(100, {"area": 100}), -2)
    (2.1, 200.0)
    """
    region = sites(x, axis=axis, dim=dim, groups=groups)
    statistics = [region.mean, region.mean * region.t, region.t3, region.t4, region.t5]
    dist = fit_lmoments(
        statistics, family, ratios=True, space="real" if find_family(family).logarithmic else None
    ).dist
    dist = replace(dist, _origin=region._origin)
    index = dist.isf(1 / _MEAN_PERIOD)
    if not (index > 0).any() or (index <= 0).any():
        raise ValueError(f"the {family} gives a site no positive mean annual flood")
    characteristics = in_order_of(region.names, "characteristics", characteristics)
    return IndexFlood(
        index, dist, region, None if characteristics is None else power_law(characteristics, index)
    )


def langbein_limits(n: Any, period: float) -> tuple[Floats, Floats]:
    """Return the reduced variate of a period, less and plus two standard errors."""
    centre = _REDUCED.return_level(period)
    half = 2 * np.exp(centre) / np.sqrt((period - 1) * np.maximum(n, 1))
    return centre - half, centre + half


@result
class LangbeinTest(Result):
    """Whether the sites' curves differ in slope by more than chance.

    Attributes
    ----------
    reduced_variate, return_period : ndarray
        On each site's own curve, those of its index flood times the sites' mean ratio.
    lower, upper : ndarray
        The limits of the reduced variate. They are so wide that far fewer than 5% of like sites
        lie outside them, and unlike ones are easily missed; `heterogeneity` has more power.
    mean_ratio : float
    period : float
        The return period that was tested.
    n, names : ndarray
    """

    reduced_variate: Floats = output("reduced variate", SITE)
    return_period: Floats = output("return period", SITE, units=YEARS)
    lower: Floats = output("lower limit of the reduced variate", SITE)
    upper: Floats = output("upper limit of the reduced variate", SITE)
    mean_ratio: float = setting()
    period: float = setting()
    n: NDArray[np.int64] = output("record length", SITE)
    names: NDArray[Any] = axis_labels(SITE)

    def __repr__(self) -> str:
        return (
            f"LangbeinTest(homogeneous={self.homogeneous}, "
            f"outside={self.names[self.outside].tolist()})"
        )

    @property
    @derived("whether the site is outside its limits", SITE, column="outside")
    def outside(self) -> NDArray[np.bool_]:
        """Whether each site lies outside its limits."""
        return (self.reduced_variate < self.lower) | (self.reduced_variate > self.upper)

    @property
    @gives(WHOLE)
    def homogeneous(self) -> bool:
        """Whether no site does."""
        return not self.outside.any()

    @property
    @gives(WHOLE)
    def cautions(self) -> Caution:
        """Always `NOT_CALIBRATED`: the published limits are wider than their nominal 95%."""
        return Caution.NOT_CALIBRATED


def langbein_test(
    x: Any,
    return_period: float = 10,
    *,
    family: FamilyName = "gumbel",
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
) -> LangbeinTest:
    """Test a region by the limits y ± 2 exp(y) / sqrt((T - 1) n) of Gumbel's reduced variate y.

    At T = 10 they are 2.25 ± 6.33 / sqrt(n). The other arguments are those of `index_flood`.

    Examples
    --------
    >>> x = hc.distribution("gumbel", loc=3, scale=1).rvs((30, 8), rng=0)
    >>> hc.regional.langbein_test(x).homogeneous
    True
    """
    period, region = (
        real_number("return_period", return_period),
        index_flood(x, family=family, axis=axis, dim=dim, groups=groups),
    )
    ratio = float(np.nanmean(region.ratios(period)))
    chance = region.dist.sf(ratio * region.index)
    with np.errstate(divide="ignore"):
        return LangbeinTest(
            _REDUCED.isf(chance),
            1 / chance,
            *langbein_limits(region.sites.n, period),
            ratio,
            period,
            region.sites.n,
            region.sites.names,
        )
