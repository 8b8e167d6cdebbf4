"""The regional growth curve, by the average of the sites' L-moments."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array, fraction, real_number, seed_of
from hydrocore._base.cautions import Caution, Flags, Reasons, flagged, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.origin import UPPER, Tail, check_tail
from hydrocore._base.outputs import Axis, Kind, Output, output, setting
from hydrocore._base.roles import PERIODS
from hydrocore._base.status import check_errors, per_series
from hydrocore._base.typing import Dim, Errors, Floats, PerSeries, Seed
from hydrocore._batch.members import answers, gives
from hydrocore._batch.result import Result
from hydrocore._distributions.distribution import Distribution, format_params
from hydrocore._distributions.families import FAMILIES, Family, FamilyName, find_family
from hydrocore._distributions.outputs import FAMILY, PARAMETERS, RETURN_LEVEL
from hydrocore._fitting.given import fit_lmoments
from hydrocore._fitting.intervals.result import Interval, listed_periods
from hydrocore.regional._bounds import Bounds, Request, ratio_bounds
from hydrocore.regional._pivot import pivot_bounds
from hydrocore.regional._simulation import simulation_count
from hydrocore.regional._sites import Sites, sites

Method = Literal["pivot", "regional_simulation"]
_FAMILIES = [
    name for name, family in FAMILIES.items() if not family.discrete and family.real_lmoments
]

_NEGATIVE = {Caution.BELOW_ZERO: "one is negative; try a family that starts at zero"}


@result
class ErrorBounds(Interval):
    """An `Interval` from simulated regions.

    Attributes
    ----------
    relative_rmse : float or ndarray
        The root mean square of estimate / truth - 1.
    correlation : float or None
        That between sites which was used, whether given, estimated or taken as 0.
    """

    relative_rmse: PerSeries = output(
        "relative root mean square error", kind=Kind.AS_ASKED, default=None
    )
    correlation: float | None = setting(default=None, kw_only=True)

    def _asked_axes(self) -> tuple[Axis, ...]:
        return (*super()._asked_axes(), Axis("site"))


def _chosen_method(method: Method | None, family: Family) -> Method:
    has_pivot = len(family.parameters) in (2, 3)
    if method is None:
        return "pivot" if has_pivot else "regional_simulation"
    check_choice("method", method, ("pivot", "regional_simulation"))
    if method == "pivot" and not has_pivot:
        raise ValueError(
            f'method="pivot" needs a family of 2 or 3 parameters, not the {family.name}'
        )
    return method


def _lcv_offsets(region: Sites, lcv_range: float, seed: int) -> Floats:
    count = int(region.used.sum())
    places = np.random.default_rng(seed).permutation(np.linspace(-0.5, 0.5, count) * (count > 1))
    offsets = real_number("lcv_range", lcv_range, 0) * places
    if region.average[1] + offsets.min() <= 0:
        raise ValueError("lcv_range must be less than twice the regional L-CV")
    return np.asarray(offsets)


def _cautions(
    asked: Request, bounds: Bounds, method: Method, assumed_independent: bool
) -> tuple[Flags, Reasons]:
    doubts = []
    if method != "pivot" and len(FAMILIES[asked.family].parameters) > 1:
        doubts.append(
            "the fitted curve is taken as true, which makes the bounds too narrow; the pivot, for "
            "families of 2 or 3 parameters, allows for its error"
        )
    if assumed_independent:
        doubts.append(
            "the sites are taken to be independent, and the bounds are too narrow if they are not; "
            "give correlation=, or for the pivot records with their years"
        )
    unmatched = method == "pivot" and bounds.failed > asked.simulations * (1 - asked.level) / 2
    conditions = {
        Caution.NOT_CALIBRATED: bool(doubts),
        Caution.UNSET_LIMIT: unmatched or np.isinf(bounds.upper).any(),
    }
    reasons = {
        Caution.NOT_CALIBRATED: ". Also, ".join(doubts),
        Caution.UNSET_LIMIT: "the records do not rule out the most extreme curves of this family, "
        "so a limit may rest on the end of the search; use more sites or longer records",
    }
    return flagged(conditions), reasons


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
        factors = self.dist.return_level(return_period, tail)
        negative = flagged({Caution.BELOW_ZERO: np.any(np.less(factors, 0))})
        warn_of_cautions(negative, "the growth factors", reasons=_NEGATIVE)
        return factors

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
        method: Method | None = None,
        correlation: float | None = None,
        lcv_range: float = 0.0,
        tail: Tail = UPPER,
        simulations: int = 2000,
        rng: Seed = 0,
        workers: int | None = None,
        progress: bool = False,
        errors: Errors = None,
    ) -> ErrorBounds:
        """Return confidence limits from simulated regions like this one.

        Parameters
        ----------
        return_period : array_like
        level : float, default 0.95
        at_sites : bool, default False
            Bound each site's levels, with the error of its mean, in place of the growth factors.
        method : {"pivot", "regional_simulation"}, optional
            "pivot", the default for two or three parameters, gives each simulated region the truth
            at which its L-moment ratios are those observed. "regional_simulation" takes the fit as
            true (Hosking and Wallis 1997, chapter 6), and is too narrow for heavy tails.
        correlation : float, optional
            Between the normal scores of two sites' values in one year. By default it is estimated
            from the records. It is 0, with a caution, if they have no years or if
            "regional_simulation" is asked for.
        lcv_range : float, default 0
            The sites' true L-CVs are spread evenly over this range, in a random order.
        tail : {"upper", "lower"}, default "upper"
        simulations : int, default 2000
        rng, workers, progress
            As in `heterogeneity`.
        errors : {"warn", "raise", "ignore"}, optional
            "ignore" gives no warning of cautions, or of simulated regions with no fit.

        Examples
        --------
        >>> x = hc.distribution("gev", loc=100, scale=30, shape=0.1).rvs((40, 12), rng=0)
        >>> hc.regional.growth_curve(x).interval([10, 100], at_sites=True).lower.shape
        (2, 12)
        """
        check_errors(errors)
        region, family = self.sites, FAMILIES[self.dist.name]
        by_name = method == "regional_simulation"
        method = _chosen_method(method, family)
        tail, seed = check_tail(self.dist._origin, tail), seed_of(rng)
        factors = np.asarray(self.dist.return_level(return_period, tail))
        if not factors.size or not np.all((factors > 0) & np.isfinite(factors)):
            raise ValueError(
                "the bounds need a return_period with a finite, positive growth factor"
            )
        # Hosking and Wallis's method takes only a correlation that is given, if it is named.
        estimated = correlation is None and not by_name and region._correlation is not None
        assumed = correlation is None and not estimated and region.used.sum() > 1
        correlation = region._correlation if estimated else correlation
        asked = Request(
            region=region,
            family=family.name,
            periods=float_array("return_period", return_period).ravel(),
            tail=tail,
            factors=factors.ravel(),
            level=fraction("level", level),
            at_sites=at_sites,
            correlation=fraction(
                "correlation", 0 if correlation is None else correlation, closed=True
            ),
            estimated=estimated,
            lcv_offsets=_lcv_offsets(region, lcv_range, seed),
            simulations=simulation_count(region, simulations),
            seed=seed,
            workers=workers,
            progress=progress,
            errors=errors,
        )
        bounds = pivot_bounds(asked) if method == "pivot" else ratio_bounds(asked)
        flags, reasons = _cautions(asked, bounds, method, assumed)
        warn_of_cautions(flags, "the regional bounds", errors, reasons)

        table = np.full((3, factors.size, len(region) if at_sites else 1), np.nan)
        table[..., region.used if at_sites else slice(None)] = bounds[:3]
        means = region.mean if at_sites else 1.0
        estimate = np.multiply.outer(factors, means)
        lower, upper, rmse = table.reshape(3, *estimate.shape)
        return ErrorBounds(
            lower=per_series(lower * means),
            estimate=per_series(estimate),
            upper=per_series(upper * means),
            level=asked.level,
            method=method,
            resamples=asked.simulations,
            failed=bounds.failed,
            relative_rmse=per_series(rmse),
            correlation=asked.correlation,
            _periods=listed_periods(return_period),
            _cautions=per_series(flags),
        )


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
