"""The regional growth curve, by the average of the sites' L-moments."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array, fraction, real_number, seed_of
from hydrocore._base.declared import result
from hydrocore._base.origin import UPPER, Tail, check_tail
from hydrocore._base.outputs import Axis, Kind, Output, output
from hydrocore._base.roles import PERIODS
from hydrocore._base.status import FitError, per_series, warn
from hydrocore._base.typing import Dim, PerSeries, Seed
from hydrocore._batch.members import answers, gives
from hydrocore._batch.result import Result
from hydrocore._distributions.distribution import Distribution, format_params
from hydrocore._distributions.families import FAMILIES, FamilyName, find_family
from hydrocore._distributions.outputs import FAMILY, PARAMETERS, RETURN_LEVEL
from hydrocore._fitting.given import fit_lmoments
from hydrocore._fitting.intervals.result import Interval, listed_periods
from hydrocore.regional._simulation import simulate
from hydrocore.regional._sites import Sites, sites

_FAMILIES = [
    name for name, family in FAMILIES.items() if not family.discrete and family.real_lmoments
]


@result
class ErrorBounds(Interval):
    """An `Interval` from simulated regions.

    Attributes
    ----------
    relative_rmse : float or ndarray
        The root mean square of estimate / truth - 1.
    """

    relative_rmse: PerSeries = output(
        "relative root mean square error", kind=Kind.AS_ASKED, default=None
    )

    def _asked_axes(self) -> tuple[Axis, ...]:
        return (*super()._asked_axes(), Axis("site"))


@result
class GrowthCurve(Result):
    """The distribution of a value over its site's mean.

    Attributes
    ----------
    dist : Distribution
    sites : Sites
    """

    dist: Distribution = output()
    sites: Sites = output()

    def __repr__(self) -> str:
        return f"GrowthCurve({self.dist.name!r}, {format_params(self.params)})"

    @property
    @gives(FAMILY)
    def _family(self) -> str:
        return self.dist.name

    @property
    @gives(PARAMETERS)
    def params(self) -> dict[str, PerSeries]:
        """The parameters by name."""
        return dict(self.dist.params)

    @answers(Output("growth factor"), return_period=PERIODS)
    def return_level(self, return_period: ArrayLike, tail: Tail = UPPER) -> PerSeries:
        """Return the growth factors."""
        return self.dist.return_level(return_period, tail)

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def site_levels(
        self, return_period: ArrayLike, mean: ArrayLike | None = None, tail: Tail = UPPER
    ) -> PerSeries:
        """Return the growth factors times each site's mean, or those given in their order."""
        means = self.sites.mean if mean is None else float_array("mean", mean)
        return per_series(np.multiply.outer(self.return_level(return_period, tail), means))

    @answers(Output("growth factor"), return_period=PERIODS)
    def interval(
        self,
        return_period: ArrayLike,
        level: float = 0.95,
        *,
        at_sites: bool = False,
        correlation: float = 0.0,
        lcv_range: float = 0.0,
        tail: Tail = UPPER,
        simulations: int = 2000,
        rng: Seed = 0,
        workers: int | None = None,
        progress: bool = False,
    ) -> ErrorBounds:
        """Return error bounds from the ratio of estimate to truth in simulated regions.

        The method is that of Hosking and Wallis (1997, chapter 6). Real sites are correlated and
        not quite alike, and the bounds are too narrow unless they allow for both.

        Parameters
        ----------
        return_period : array_like
        level : float, default 0.95
        at_sites : bool, default False
            Bound each site's levels, with the error of its mean, in place of the growth factors.
        correlation : float, default 0
            Between the normal scores of two sites' values in one year. Records overlap in full.
        lcv_range : float, default 0
            The sites' true L-CVs are spread evenly over this range, in a random order.
        tail : {"upper", "lower"}, default "upper"
        simulations : int, default 2000
        rng, workers, progress
            As in `heterogeneity`.

        Examples
        --------
        >>> x = hc.distribution("gev", loc=100, scale=30, shape=0.1).rvs((40, 12), rng=0)
        >>> hc.regional.growth_curve(x).interval([10, 100], at_sites=True).lower.shape
        (2, 12)
        """
        level, correlation = (
            fraction("level", level),
            fraction("correlation", correlation, closed=True),
        )
        tail = check_tail(self.dist._origin, tail)
        family, average, used = FAMILIES[self.dist.name].name, self.sites.average, self.sites.used
        count, seed, orders = int(used.sum()), seed_of(rng), max(4, len(self.params))
        places = np.random.default_rng(seed).permutation(
            np.linspace(-0.5, 0.5, count) * (count > 1)
        )
        cv = average[1] + real_number("lcv_range", lcv_range, 0) * places
        if cv.min() <= 0:
            raise ValueError("lcv_range must be less than twice the regional L-CV")
        parents = fit_lmoments(
            np.broadcast_arrays(1.0, cv, *average[2:]), family, ratios=True, errors="raise"
        ).dist
        simulated = simulate(
            self.sites, parents, simulations, seed, workers, progress, correlation, orders, at_sites
        )
        again = fit_lmoments(
            [np.ones(simulations), *simulated.ratios], family, ratios=True, errors="ignore"
        )
        failed = int(np.count_nonzero(~again.ok))
        if failed > simulations / 2:
            raise FitError(
                f"{failed} of {simulations} simulated regions have no {family} fit; use a family "
                f"with fewer parameters"
            )
        if failed > simulations / 20:
            warn(
                f"{failed} of {simulations} simulated regions have no {family} fit, and are left "
                f"out"
            )
        estimate, truths = (
            np.asarray(self.return_level(return_period, tail)),
            parents.return_level(return_period, tail),
        )
        if not (np.all(estimate > 0) and np.all(truths > 0)):
            raise ValueError(
                "the bounds are ratios, and need a return_period with a positive growth factor"
            )
        means = simulated.means[:, again.ok] if at_sites else np.ones((count, 1))
        tails, found = [(1 + level) / 2, (1 - level) / 2], []
        for levels, truth in zip(
            again.return_level(return_period, tail).reshape(-1, simulations),
            truths.reshape(-1, count),
            strict=True,
        ):
            ratios = (means / truth[:, None] * levels[again.ok]).reshape(
                count if at_sites else 1, -1
            )
            found.append(
                [*np.quantile(ratios, tails, axis=1), np.sqrt(np.mean((ratios - 1) ** 2, axis=1))]
            )
        table = np.full((3, estimate.size, len(self.sites) if at_sites else 1), np.nan)
        table[..., used if at_sites else slice(None)] = np.swapaxes(found, 0, 1)
        estimate = np.multiply.outer(estimate, self.sites.mean) if at_sites else estimate
        high, low, rmse = table.reshape(3, *estimate.shape)
        with np.errstate(divide="ignore"):
            limits = estimate / high, estimate, estimate / np.maximum(low, 0)
        fields: Any = (*map(per_series, limits), level, "regional_simulation")
        return ErrorBounds(
            *fields,
            resamples=simulations,
            failed=failed,
            _periods=listed_periods(return_period),
            relative_rmse=per_series(rmse),
        )  # type: ignore[misc]


def growth_curve(
    x: Any,
    family: FamilyName = "gev",
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
) -> GrowthCurve:
    """Fit a family to the sites' L-moment ratios, averaged by record length, with a mean of 1.

    Parameters
    ----------
    x, axis, dim, groups
        As in `sites`.
    family : str, default "gev"
        Any continuous one but "logpearson3".

    Examples
    --------
    >>> x = hc.distribution("gev", loc=100, scale=30, shape=0.1).rvs((40, 12), rng=0)
    >>> round(hc.regional.growth_curve(x, "glo").dist.mean(), 6)
    1.0
    """
    family, region = find_family(family).name, sites(x, axis=axis, dim=dim, groups=groups)
    check_choice("family", family, _FAMILIES)
    if len(FAMILIES[family].parameters) > 4 and np.isnan(region.average[4]):
        raise ValueError(f"the {family} needs t5 at every site")
    dist = fit_lmoments(region.average, family, ratios=True).dist
    return GrowthCurve(replace(dist, _origin=region._origin), region)
