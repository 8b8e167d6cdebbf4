"""The result of a fit with covariates."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import fraction
from hydrocore._base.declared import result
from hydrocore._base.origin import UPPER, Tail, check_tail
from hydrocore._base.outputs import SETTING, Output, declared, output, setting
from hydrocore._base.roles import PERIODS, POINT, Role, Use, ahead_of_batch
from hydrocore._base.status import CAUSES, Status, first_failure, per_series, report, statuses
from hydrocore._base.typing import Floats, PerSeries
from hydrocore._base.units import DATA, ONE, OTHER, Units, per_column
from hydrocore._batch.members import answers, derived, gives
from hydrocore._batch.result import COUNT, STATUS, WithStatus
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
from hydrocore._fitting.intervals.normal import delta_stderr
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.intervals.target import normal_deviate
from hydrocore._fitting.result import Fit
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import chi_square_pvalue

At = Mapping[str, ArrayLike]


def _coefficient_units(fit: Any, name: Any) -> Units:
    of_loc, of_scale = fit._covariates
    units = {"loc": DATA, "log_scale": OTHER, "shape": ONE}
    units |= {f"loc_{each}": DATA * per_column(each) for each in of_loc}
    return (units | {f"log_scale_{each}": per_column(each) for each in of_scale})[name]


_AT = Role(Use.POINTS, axis=POINT, names=lambda fit: dict.fromkeys(sum(fit._covariates, ())))


@result
class CovariateFit(WithStatus):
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

    def __repr__(self) -> str:
        return f"CovariateFit({self.family!r}, {format_params(self.params)})"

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
        """The test against the stationary fit: twice the gain in `loglik`, as a chi-square."""
        statistic = np.maximum(2 * (self.loglik - self.stationary.loglik), 0)
        pvalue = chi_square_pvalue(statistic, self._slopes)
        status = statuses(
            np.asarray(np.where(self.ok, self.stationary.status, self.status), np.uint8)
        )
        return HypothesisTest(
            "likelihood_ratio",
            per_series(statistic),
            pvalue,
            self.n,
            status,
            self._slopes,
            groups=self.groups,
        )

    def _at(self, params: Mapping[str, Any], covariates: At) -> Distribution:
        names = {name for part in self._covariates for name in part}
        if not isinstance(covariates, Mapping) or set(covariates) != names:
            raise ValueError(f"the covariates must be a dict with the keys {sorted(names)}")
        values = {
            name: ahead_of_batch(name, value, np.ndim(self.status))
            for name, value in covariates.items()
        }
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

    @answers(Output(widens=True), covariates=_AT)
    def at(self, covariates: At) -> Distribution:
        """Return the distribution at these covariates. Their axes come before the batch axes."""
        return self._at(self.params, covariates)

    def _level(self, dist: Distribution, return_period: ArrayLike, tail: Tail) -> PerSeries:
        probabilities = self.stationary._probabilities(return_period)
        axes = probabilities.ndim - np.ndim(self.status)
        between = tuple(range(axes, axes + len(dist.batch_shape) - np.ndim(self.status)))
        return dist._quantile(np.expand_dims(probabilities, between), tail)

    @answers(RETURN_LEVEL, return_period=PERIODS, at=_AT)
    def return_level(self, return_period: ArrayLike, at: At, tail: Tail = UPPER) -> PerSeries:
        """Return the level that would have this return period if the covariates stayed as given.

        The axes of `return_period` come first, then those of the covariates, then the batch axes.
        """
        return self._level(self.at(at), return_period, tail)

    @answers(RETURN_LEVEL, return_period=PERIODS, at=_AT)
    def interval(
        self, return_period: ArrayLike, at: At, *, level: float = 0.95, tail: Tail = UPPER
    ) -> Interval:
        """Return the limits of `return_level` by the delta method (too low for short records)."""
        tail = check_tail(self.stationary._origin, tail)
        estimate = self.return_level(return_period, at, tail)
        stderr = delta_stderr(
            lambda params: self._level(self._at(params, at), return_period, tail),
            self.params,
            self.cov,
        )
        half = per_series(normal_deviate(fraction("level", level)) * stderr)
        lost = first_failure([self.ok & np.isnan(self.cov).any(axis=(0, 1))], [Status.NO_SOLUTION])
        report(lost, None, "omit", "the interval", CAUSES.__getitem__)
        status = statuses(np.where(self.ok, lost, self.status).astype(np.uint8))
        lower, upper = per_series(estimate - half), per_series(estimate + half)
        return Interval(lower, estimate, upper, level, "delta", status)
