"""The result of a fit with covariates."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice
from hydrocore._base.cautions import Caution, Flags, cautions_of, flagged, in_repr, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.origin import UPPER, Tail, check_tail
from hydrocore._base.outputs import SETTING, WHOLE, Output, declared, kept_data, output, setting
from hydrocore._base.roles import ONE_SERIES, PERIODS, POINT, Role, Use, ahead_of_batch
from hydrocore._base.status import CAUSES, Status, per_series, statuses
from hydrocore._base.typing import Errors, Floats, PerSeries
from hydrocore._base.units import DATA, ONE, OTHER, Units, per_column
from hydrocore._batch.members import answers, derived, gives
from hydrocore._batch.record import Record
from hydrocore._batch.result import CAUTIONS, COUNT, STATUS, WithCautions, explained
from hydrocore._distributions.distribution import Distribution, format_params
from hydrocore._distributions.outputs import (
    AIC,
    BIC,
    COVARIANCE,
    LOGLIK,
    PARAMETERS,
    RETURN_LEVEL,
    STANDARD_ERRORS,
)
from hydrocore._fitting.extent import EXTENT, Extent
from hydrocore._fitting.intervals.choose import Options
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.result import Fit
from hydrocore.frequency._covariates.limits import CovariateMethod, interval, ratio_factor
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import chi_square_pvalue

At = Mapping[str, ArrayLike]

COVARIATE_CAUSES = CAUSES | {
    Status.TOO_FEW: "the series needs more values than there are parameters",
    Status.OUT_OF_SUPPORT: "a value is infinite, or below the threshold",
    Status.NO_SOLUTION: (
        "the likelihood has no maximum, or a covariate is constant or repeats others; try fewer "
        "covariates"
    ),
}
_FAR_COVARIATE = 0.75  # of its range, beyond that


def _coefficient_units(fit: Any, name: Any) -> Units:
    of_loc, of_scale = fit._covariates
    units = {"loc": DATA, "log_scale": OTHER, "shape": ONE}
    units |= {f"loc_{each}": DATA * per_column(each) for each in of_loc}
    return (units | {f"log_scale_{each}": per_column(each) for each in of_scale})[name]


_AT = Role(Use.POINTS, axis=POINT, names=lambda fit: dict.fromkeys(sum(fit._covariates, ())))


@result
class CovariateFit(WithCautions):
    """A distribution whose location and log scale are linear in covariates.

    Attributes
    ----------
    params : dict
        "loc" and a slope "loc_NAME" for each of its covariates, "log_scale" and likewise
        "log_scale_NAME", and any "shape".
    cov : ndarray
        Their covariance, of shape ``(k, k) + batch shape``.
    loglik : float or ndarray
    n : int or ndarray
    status : Status or ndarray
    cautions : Caution or ndarray
    stationary : Fit
        The fit of the same values with no covariates; for the "gpd", of the excesses.
    """

    params: dict[str, PerSeries] = declared(replace(PARAMETERS, units=_coefficient_units))
    cov: Floats = declared(COVARIANCE)
    loglik: PerSeries = declared(LOGLIK)
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    stationary: Fit = output()
    _covariates: tuple[tuple[str, ...], tuple[str, ...]] = setting()
    _slopes: int = setting()
    _record: Record | None = kept_data(default=None, kw_only=True)  # with the covariates
    _extent: Extent | None = declared(EXTENT, default=None, kw_only=True)
    _ranges: tuple[Extent, ...] = output(
        "extent of a covariate", units=OTHER, default=(), kw_only=True
    )
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        return (
            f"CovariateFit({self.family!r}, {format_params(self.params)}{in_repr(self.cautions)})"
        )

    @property
    @gives(SETTING)
    def family(self) -> str:
        """The name of the family."""
        return self.stationary.family

    @property
    @gives(SETTING)
    def groups(self) -> NDArray[Any] | None:
        """The sorted labels along the first batch axis, if ``groups=`` was given."""
        return self.stationary.groups

    @property
    @gives(replace(STANDARD_ERRORS, units=_coefficient_units))
    def stderr(self) -> dict[str, PerSeries]:
        """The standard errors by name, from the observed information."""
        return {name: per_series(np.sqrt(self.cov[i, i])) for i, name in enumerate(self.params)}

    @property
    @gives(AIC)
    def aic(self) -> PerSeries:
        """Akaike's criterion, 2 k - 2 loglik for k estimated parameters."""
        return per_series(2 * (self.stationary._estimated + self._slopes) - 2 * self.loglik)

    @property
    @gives(BIC)
    def bic(self) -> PerSeries:
        """The Bayesian information criterion, k ln(n) - 2 loglik."""
        return per_series(
            (self.stationary._estimated + self._slopes) * np.log(np.maximum(self.n, 1))
            - 2 * self.loglik
        )

    @property
    @derived()
    def likelihood_ratio(self) -> HypothesisTest:
        """The test against the stationary fit, as `test` gives it."""
        return self.test()

    @answers(Output())
    def test(self, method: Literal["corrected", "chi_square"] = "corrected") -> HypothesisTest:
        """Test against the stationary fit. The statistic is twice the gain in `loglik`.

        "chi_square" takes its p-value from that distribution, and rejects too often on short
        records. "corrected" first divides it by a Bartlett factor, which was found by simulation.

        Examples
        --------
        >>> x = hc.distribution("gumbel", loc=100, scale=20).rvs(25, rng=0)
        >>> fit = hc.frequency.fit_covariates(x, loc={"year": np.arange(25)})
        >>> bool(fit.test().pvalue > fit.test("chi_square").pvalue)
        True
        """
        check_choice("method", method, ("corrected", "chi_square"))
        statistic = np.maximum(2 * (self.loglik - self.stationary.loglik), 0)
        factor: Any = 1.0
        if method == "corrected":
            of_loc, of_scale = self._with_slopes
            factor = per_series(ratio_factor(self.family, len(of_loc), len(of_scale), self.n))
        status = np.asarray(np.where(self.ok, self.stationary.status, self.status), np.uint8)
        either = (self.cautions | self.stationary.cautions) & Caution.SECOND_MAXIMUM.value
        flags = np.where(status, np.uint16(0), np.asarray(either, np.uint16))
        warn_of_cautions(flags, "the likelihood ratio")
        return HypothesisTest(
            "likelihood_ratio",
            per_series(statistic),
            chi_square_pvalue(statistic / factor, self._slopes),
            self.n,
            statuses(status),
            self._slopes,
            groups=self.groups,
            _cautions=cautions_of(flags),
        )

    @property
    def _with_slopes(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The covariates of loc and of the scale whose slopes were estimated."""
        of_loc, of_scale = self._covariates
        return of_loc[: self._slopes - len(of_scale)], of_scale

    def _values(self, covariates: At) -> dict[str, Floats]:
        """Check the covariates, and give them one shape that ends in the batch."""
        names = {name for part in self._covariates for name in part}
        if not isinstance(covariates, Mapping) or set(covariates) != names:
            raise ValueError(f"the covariates must be a dict with the keys {sorted(names)}")
        values = (ahead_of_batch(k, each, np.ndim(self.status)) for k, each in covariates.items())
        return dict(zip(covariates, np.broadcast_arrays(*values), strict=True))

    def _at(self, params: Mapping[str, Any], values: Mapping[str, Floats]) -> Distribution:
        loc, log_scale = (
            params[part] + sum(params[f"{part}_{name}"] * values[name] for name in own)
            for part, own in zip(("loc", "log_scale"), self._covariates, strict=True)
        )
        parts = {"loc": loc, "scale": np.exp(log_scale), "shape": params.get("shape")}
        arrays = np.broadcast_arrays(*(parts[name] for name in self.stationary.params))
        return Distribution(
            self.family,
            dict(zip(parts, map(per_series, arrays), strict=False)),
            _origin=self.stationary._origin,
        )

    def _cautions_at(self, values: Mapping[str, Floats]) -> Flags:
        """Return the fit's own cautions, and whether these covariates are far from its own."""
        outside: Any = False
        for name, extent in zip(sum(self._with_slopes, ()), self._ranges, strict=False):
            outside = outside | extent.is_passed(values[name], _FAR_COVARIATE)
        return flagged({Caution.EXTRAPOLATION: outside}, self.cautions)

    def _threshold(self, dist: Distribution) -> Any:
        """Return what was taken from the values before they were fitted."""
        return dist.params["loc"] if self.stationary.fixed else 0.0

    @answers(Output(widens=True), covariates=_AT)
    def at(self, covariates: At) -> Distribution:
        """Return the distribution at these covariates. Their axes come before the batch axes."""
        values = self._values(covariates)
        warn_of_cautions(self._cautions_at(values), "the distribution")
        return self._at(self.params, values)

    def _level(self, dist: Distribution, probabilities: Floats, tail: Tail) -> PerSeries:
        axes = probabilities.ndim - np.ndim(self.status)
        between = tuple(range(axes, axes + len(dist.batch_shape) - np.ndim(self.status)))
        return dist._quantile(np.expand_dims(probabilities, between), tail)

    @answers(RETURN_LEVEL, return_period=PERIODS, at=_AT)
    def return_level(self, return_period: ArrayLike, at: At, tail: Tail = UPPER) -> PerSeries:
        """Return the level that would have this return period if the covariates stayed as given.

        The axes of `return_period` come first, then those of the covariates, then the batch axes.
        """
        values = self._values(at)
        dist = self._at(self.params, values)
        levels = self._level(dist, self.stationary._probabilities(return_period), tail)
        flags = self._cautions_at(values)
        if self._extent is not None:
            flags = flags | self._extent.judge_levels(levels - self._threshold(dist))
        warn_of_cautions(flags, "the levels")
        return levels

    @answers(RETURN_LEVEL, return_period=PERIODS, at=_AT)
    def interval(
        self,
        return_period: ArrayLike,
        at: At,
        *,
        level: float = 0.95,
        tail: Tail = UPPER,
        method: CovariateMethod | None = None,
        nonnegative: bool | None = None,
        errors: Errors = None,
        workers: int | None = None,
        progress: bool = False,
    ) -> Interval:
        """Return confidence limits for `return_level`.

        Parameters
        ----------
        return_period, at, tail
            As in `return_level`.
        level : float, default 0.95
        method : str, optional
            "adjusted_profile" by default, or for peaks "adjusted_profile_with_rate". All the
            profiles of `Fit.interval` serve, and need the data. "delta" does not, but is too low
            for rare floods.
        nonnegative, errors, workers, progress
            As in `Fit.interval`.

        Examples
        --------
        >>> year = np.arange(60)
        >>> x = hc.distribution("gumbel", loc=100 + 0.5 * year, scale=20).rvs(rng=0)
        >>> fit = hc.frequency.fit_covariates(x, loc={"year": year})
        >>> fit.interval([10, 100], at={"year": [30, 60]}).upper.shape
        (2, 2)
        """
        tail = check_tail(self.stationary._origin, tail)
        options = Options(method, nonnegative, None, None, errors, workers, progress)
        return interval(self, return_period, self._values(at), level, tail, options)

    @answers(WHOLE, index=ONE_SERIES)
    def explain(self, index: Any = ()) -> str:
        """Give the cause of one series' status, or of each of its cautions, and a remedy.

        Examples
        --------
        >>> hc.frequency.fit_covariates([3, 5, 4], loc={"t": [1, 2, 3]}, errors="ignore").explain()
        'the series needs more values than there are parameters'
        """
        return explained(self, index, COVARIATE_CAUSES.__getitem__)
