"""The result of a fit with covariates."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice
from hydrocore._base.cautions import Caution, Flags, cautions_of, flagged, in_repr, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.origin import UPPER, Origin, Tail, check_tail
from hydrocore._base.outputs import (
    SETTING,
    WHOLE,
    Axis,
    Kind,
    Output,
    declared,
    kept_data,
    output,
    setting,
)
from hydrocore._base.roles import (
    LEVEL_PER_SERIES,
    LEVELS,
    ONE_SERIES,
    PERIODS,
    POINT,
    Role,
    Use,
    ahead_of_batch,
)
from hydrocore._base.status import CAUSES, Status, per_series, statuses
from hydrocore._base.typing import Errors, Floats, PerSeries, Seed
from hydrocore._base.units import DATA, ONE, OTHER, YEARS, Units, per_column
from hydrocore._batch.members import answers, derived, gives
from hydrocore._batch.record import Record
from hydrocore._batch.result import CAUTIONS, COUNT, STATUS, WithCautions, explained
from hydrocore._distributions.distribution import Distribution, format_params
from hydrocore._distributions.families import FAMILIES
from hydrocore._distributions.outputs import (
    AIC,
    BIC,
    COVARIANCE,
    LOGLIK,
    PARAMETERS,
    RETURN_LEVEL,
    STANDARD_ERRORS,
)
from hydrocore._distributions.periods import chance_a_value
from hydrocore._fitting.extent import EXTENT, Extent
from hydrocore._fitting.intervals.choose import Options
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.result import Fit
from hydrocore.frequency._covariates.attribution import Attribution, AttributionMethod, attribution
from hydrocore.frequency._covariates.design_life import design_life_level, risk_of
from hydrocore.frequency._covariates.limits import CovariateMethod, interval, ratio_factor
from hydrocore.frequency._covariates.model import PARTS, Names, coefficient_names, distribution_at
from hydrocore.frequency._covariates.residuals import fit_of_residuals, standardised
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import chi_square_pvalue

At = Mapping[str, ArrayLike]

COVARIATE_CAUSES = CAUSES | {
    Status.TOO_FEW: "the series needs more values than there are parameters",
    Status.OUT_OF_SUPPORT: (
        "a value is infinite, below the threshold, or not positive under a logarithm"
    ),
    Status.NO_SOLUTION: (
        "the likelihood has no maximum, or a covariate is constant or repeats others; try fewer "
        "covariates"
    ),
}
_FAR_COVARIATE = 0.75  # of its range, beyond that


def _coefficient_units(fit: Any, name: Any) -> Units:
    of_loc = OTHER if FAMILIES[fit.family].logarithmic else DATA
    units = {"loc": of_loc, "log_scale": OTHER, "shape": ONE}
    for part, own in zip(PARTS, fit._names, strict=True):
        scaled = DATA if part == "loc" and of_loc == DATA else ONE
        units |= {f"{part}_{each}": scaled * per_column(each) for each in own}
    return units[name]


def _used(fit: Any) -> dict[str, None]:
    return dict.fromkeys(sum(fit._covariates, ()))


_AT = Role(Use.POINTS, axis=POINT, names=_used)
_YEARS = Role(Use.AHEAD, axis=Axis("year"), names=_used)
_CLIMATE = Role(Use.PER_SERIES, names=_used)
_RISKS = Role(Use.ASKED, axis=Axis("risk"))


@result
class CovariateFit(WithCautions):
    """A distribution whose parameters change with covariates.

    Attributes
    ----------
    params : dict
        "loc" and a slope "loc_NAME" for each of its covariates, likewise "log_scale" and any
        "shape"; and "factor_NAME", the β of each factor exp(β g).
    cov : ndarray
        Their covariance, of shape ``(k, k) + batch shape``.
    loglik : float or ndarray
    n : int or ndarray
    status : Status or ndarray
    cautions : Caution or ndarray
    stationary : Fit
        The fit of the same values with no covariates; for the "gpd", of the excesses; for a
        point process, the "gpd" of its peaks.
    """

    params: dict[str, PerSeries] = declared(replace(PARAMETERS, units=_coefficient_units))
    cov: Floats = declared(COVARIANCE)
    loglik: PerSeries = declared(LOGLIK)
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    stationary: Fit = output()
    _covariates: Names = setting()  # the last parts may be absent
    _slopes: int = setting()
    _record: Record | None = kept_data(default=None, kw_only=True)  # with the covariates
    _extent: Extent | None = declared(EXTENT, default=None, kw_only=True)
    _ranges: tuple[Extent, ...] = output(
        "extent of a covariate", units=OTHER, default=(), kw_only=True
    )
    _steps_a_year: Any = output("time steps a year", units=YEARS**-1, default=None, kw_only=True)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        return (
            f"CovariateFit({self.family!r}, {format_params(self.params)}{in_repr(self.cautions)})"
        )

    @property
    @gives(SETTING)
    def family(self) -> str:
        """The name of the family."""
        return "gev" if self._is_process else self.stationary.family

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
        return per_series(2 * self._estimated - 2 * self.loglik)

    @property
    @gives(BIC)
    def bic(self) -> PerSeries:
        """The Bayesian information criterion, k ln(n) - 2 loglik."""
        return per_series(self._estimated * np.log(np.maximum(self.n, 1)) - 2 * self.loglik)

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
        plain = self.stationary.loglik
        if self._is_process:  # with that of the count of peaks
            with np.errstate(all="ignore"):
                plain = plain + self.n * (np.log(self.stationary.rate) - 1)
        statistic = np.maximum(2 * (self.loglik - plain), 0)
        factor: Any = 1.0
        if method == "corrected":
            factor = per_series(ratio_factor(self.stationary.family, self._with_slopes, self.n))
        status = np.asarray(np.where(self.ok, self.stationary.status, self.status), np.uint8)
        either = (self.cautions | self.stationary.cautions) & (
            Caution.SECOND_MAXIMUM | Caution.CLUSTERED
        ).value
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
    def _is_process(self) -> bool:
        return self._steps_a_year is not None

    @property
    def _has_threshold(self) -> bool:
        """Whether loc is a given threshold, which was taken from the values."""
        return self.family == "gpd"

    @property
    def _rate(self) -> Any:
        """The values a year, if the distribution is that of one peak."""
        return None if self._is_process else self.stationary.rate

    @property
    def _origin(self) -> Origin | None:
        return None if self._is_process else self.stationary._origin

    @property
    def _names(self) -> Names:
        return (*self._covariates, (), ())[: len(PARTS)]

    @property
    def _with_slopes(self) -> Names:
        """The covariates whose slopes were estimated."""
        return ((), *self._names[1:]) if self._has_threshold else self._names

    @property
    def _estimated_names(self) -> list[str]:
        return coefficient_names(self.family, self._with_slopes)

    @property
    def _estimated(self) -> int:
        return len(self._estimated_names) - self._has_threshold

    def _probabilities(self, return_period: ArrayLike) -> Floats:
        if self._is_process:
            return chance_a_value(return_period, None, self.ok)
        return self.stationary._probabilities(return_period)

    def _check_names(self, covariates: Any) -> None:
        if not isinstance(covariates, Mapping) or set(covariates) != set(_used(self)):
            raise ValueError(f"the covariates must be a dict with the keys {sorted(_used(self))}")

    def _values(self, covariates: At | None) -> dict[str, Floats]:
        """Check the covariates, and give them one shape that ends in the batch."""
        covariates = {} if covariates is None else covariates
        self._check_names(covariates)
        values = (ahead_of_batch(k, each, np.ndim(self.status)) for k, each in covariates.items())
        return dict(zip(covariates, np.broadcast_arrays(*values), strict=True))

    def _at(self, params: Mapping[str, Any], values: Mapping[str, Floats]) -> Distribution:
        dist = distribution_at(self.family, self._names, params, values)
        return replace(dist, _origin=self._origin)

    def _cautions_at(self, values: Mapping[str, Floats]) -> Flags:
        """Return the fit's own cautions, and whether these covariates are far from its own."""
        outside: Any = False
        for name, extent in zip(sum(self._with_slopes, ()), self._ranges, strict=False):
            outside = outside | extent.is_passed(values[name], _FAR_COVARIATE)
        return flagged({Caution.EXTRAPOLATION: outside}, self.cautions)

    def _floor(self, values: Mapping[str, Floats]) -> Floats:
        """Return the level under which the data say nothing, for each row of the covariates."""
        if self._has_threshold:
            return np.asarray(self._at(self.params, values).params["loc"])
        return np.asarray(self.stationary.params["loc"] if self._is_process else -np.inf)[None]

    def _threshold(self, dist: Distribution) -> Any:
        """Return what was taken from the values before they were fitted."""
        return dist.params["loc"] if self._has_threshold else 0.0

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
    def return_level(
        self, return_period: ArrayLike, at: At | None = None, tail: Tail = UPPER
    ) -> PerSeries:
        """Return the level that would have this return period if the covariates stayed as given.

        The axes of `return_period` come first, then those of the covariates, then the batch axes.
        """
        values = self._values(at)
        dist = self._at(self.params, values)
        levels = self._level(dist, self._probabilities(return_period), tail)
        flags = self._cautions_at(values)
        if self._extent is not None:
            flags = flags | self._extent.judge_levels(levels - self._threshold(dist))
        warn_of_cautions(flags, "the levels")
        return levels

    @answers(RETURN_LEVEL, return_period=PERIODS, at=_AT)
    def interval(
        self,
        return_period: ArrayLike,
        at: At | None = None,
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
        tail = self._tail(tail)
        options = Options(method, nonnegative, None, None, errors, workers, progress)
        return interval(self, return_period, self._values(at), level, tail, options)

    def _tail(self, tail: Tail) -> Tail:
        check_choice("tail", tail, ("upper", "lower"))
        return check_tail(self._origin, tail)

    @answers(replace(RETURN_LEVEL, long_name="design life level"), risk=_RISKS, at=_YEARS)
    def design_life_level(
        self,
        risk: ArrayLike,
        at: At,
        *,
        expected: bool = False,
        level: float = 0.95,
        tail: Tail = UPPER,
        method: CovariateMethod | None = None,
        nonnegative: bool | None = None,
        errors: Errors = None,
        workers: int | None = None,
        progress: bool = False,
    ) -> Interval:
        """Return the level that is passed at least once in a design life with this probability.

        It solves Π Fₜ(z) = 1 - risk over the years of service (Rootzén and Katz 2013).

        Parameters
        ----------
        risk : array_like
            Between 0 and 1.
        at : dict
            Each covariate in each year of the life. The years are the first axis; any batch axes
            follow. One number serves every year.
        expected : bool, default False
            Take `risk` for the expected number of exceedances in the life, such as 1.
        level, tail, method, nonnegative, errors, workers, progress
            As in `interval`, but for "delta".

        Returns
        -------
        Interval
            The level is its `estimate`, between profile limits.

        Examples
        --------
        >>> year = np.arange(1960, 2020)
        >>> x = hc.distribution("gumbel", loc=0.5 * year, scale=20).rvs(rng=0)
        >>> fit = hc.frequency.fit_covariates(x, "gumbel", loc={"year": year})
        >>> life = {"year": np.arange(2020, 2060)}
        >>> round(fit.risk(fit.design_life_level(0.1, life).estimate, life), 6)
        0.1
        """
        options = Options(method, nonnegative, None, None, errors, workers, progress)
        return design_life_level(self, risk, at, bool(expected), level, self._tail(tail), options)

    @answers(Output("risk"), x=LEVELS, at=_YEARS)
    def risk(self, x: ArrayLike, at: At, tail: Tail = UPPER) -> PerSeries:
        """Return the probability that a level is passed at least once in a design life.

        `at` is as in `design_life_level`. The axes of `x` come first, then the batch axes.
        """
        return risk_of(self, x, at, self._tail(tail))

    @answers(Output(), event=LEVEL_PER_SERIES, at=_CLIMATE, against=_CLIMATE)
    def attribution(
        self,
        event: ArrayLike,
        at: At,
        against: At,
        *,
        level: float = 0.95,
        tail: Tail = UPPER,
        method: AttributionMethod = "corrected_profile",
        resamples: int | None = None,
        rng: Seed = 0,
        errors: Errors = None,
        workers: int | None = None,
        progress: bool = False,
    ) -> Attribution:
        """Compare an event's chance and intensity between two climates (Philip and others 2020).

        The event counts in the fit only if it was among the data.

        Parameters
        ----------
        event : array_like
            Its value: one number, or one for each series.
        at, against : dict
            The covariates of the event's own climate, and of the other. Each is one number, or one
            for each series.
        level : float, default 0.95
        tail : {"upper", "lower"}, default "upper"
        method : {"corrected_profile", "profile", "bootstrap"}
            The profiles are as in `Fit.interval`. "bootstrap" takes the percentiles of refits to
            resampled years, as most studies do; it covers less often than it states.
        resamples : int, default 1000
        rng : int or Generator, default 0
        errors, workers, progress
            As in `hc.fit`.

        Returns
        -------
        Attribution

        Examples
        --------
        >>> warming = np.linspace(0, 1.2, 100)
        >>> x = hc.distribution("gumbel", loc=30 + 2 * warming, scale=1.5).rvs(rng=0)
        >>> fit = hc.frequency.fit_covariates(x, "gumbel", loc={"gmst": warming})
        >>> found = fit.attribution(38, at={"gmst": 1.2}, against={"gmst": 0})
        >>> found.probability_ratio_lower > 1
        True
        """
        options = Options(method, None, resamples, rng, errors, workers, progress)
        return attribution(self, event, at, against, level, self._tail(tail), options)

    @answers(Output("standardised residual", kind=Kind.LIKE_DATA))
    def residuals(self) -> Floats:
        """Return each value on a scale where all have one distribution, if the model holds.

        That is the Gumbel for a "gev" or "gumbel", the exponential for peaks, the logistic for a
        "glo", and otherwise the normal. `hc.significance.goodness_of_fit` tests them.

        Examples
        --------
        >>> x = hc.distribution("gumbel", loc=np.arange(50), scale=5).rvs(rng=0)
        >>> hc.frequency.fit_covariates(x, loc={"year": np.arange(50)}).residuals().shape
        (50,)
        """
        return standardised(self)

    def _for_tests_of_fit(self) -> Fit:
        return fit_of_residuals(self)

    @answers(WHOLE, index=ONE_SERIES)
    def explain(self, index: Any = ()) -> str:
        """Give the cause of one series' status, or of each of its cautions, and a remedy.

        Examples
        --------
        >>> hc.frequency.fit_covariates([3, 5, 4], loc={"t": [1, 2, 3]}, errors="ignore").explain()
        'the series needs more values than there are parameters'
        """
        return explained(self, index, COVARIATE_CAUSES.__getitem__)
