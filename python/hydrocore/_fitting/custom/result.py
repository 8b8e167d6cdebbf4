"""The result of fitting a user's model."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice
from hydrocore._base.cautions import Caution, cautions_of, flagged, in_words, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.origin import UPPER, Origin, Tail, check_annual, check_tail
from hydrocore._base.outputs import WHOLE, axis_labels, declared, output, setting
from hydrocore._base.roles import LEVELS, ONE_SERIES, PERIODS, ahead_of_batch
from hydrocore._base.status import per_series
from hydrocore._base.typing import Floats, PerSeries
from hydrocore._base.units import DATA, OTHER, Units
from hydrocore._batch.members import answers, derived, gives
from hydrocore._batch.result import CAUTIONS, COUNT, STATUS, WithStatus
from hydrocore._distributions.outputs import (
    AIC,
    BIC,
    COVARIANCE,
    LOGLIK,
    PARAMETERS,
    RATE,
    RETURN_LEVEL,
    RETURN_PERIOD,
    STANDARD_ERRORS,
)
from hydrocore._distributions.periods import chance_a_value


def _units_of(_: Any, name: Any) -> Units:
    """SciPy's loc and scale are in the data's units; nothing is known of other parameters."""
    return DATA if name in ("loc", "scale") else OTHER


@result
class CustomFit(WithStatus):
    """A user's model fitted to one series or to each of many, as `fit_custom` returns it.

    It answers as a `Fit` does, and pickles if the model does.

    Attributes
    ----------
    method : str
    params : dict
        The parameters by name, fixed ones included.
    n : int or ndarray
    status : Status or ndarray
    dist : object
        A frozen SciPy distribution, or for a density function an object with `pdf`, `logpdf`,
        `cdf`, `sf`, `ppf`, `isf`, `rvs`, `support`, `mean`, `var` and `std`. None if the fit
        failed, and for a batch an array of these objects.
    loglik : float or ndarray
    cov : ndarray or None
        The inverse of the observed information, in the order of `params`, with zeros for fixed
        parameters; None unless fitted by likelihood.
    integral : float or ndarray
        That of the fitted function over its support. `dist` is the function divided by it.
    groups : ndarray or None
    rate : float or ndarray or None
        The number of values a year, for peaks over a threshold.
    """

    method: str = setting()
    params: dict[str, PerSeries] = declared(replace(PARAMETERS, units=_units_of))
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    dist: Any = output("distribution", saved=False, column="")
    loglik: PerSeries = declared(LOGLIK)
    cov: Floats | None = declared(COVARIANCE)
    integral: PerSeries = output("integral of the fitted function")
    groups: NDArray[Any] | None = axis_labels()
    _fitted: int = setting()
    _causes: NDArray[Any] = output()
    rate: PerSeries = declared(RATE, default=None)
    _origin: Origin | None = setting(default=None, kw_only=True)

    def __repr__(self) -> str:
        shown = (f"{name}={getattr(self, name)!r}" for name in ("method", "params", "n", "status"))
        return f"CustomFit({', '.join(shown)})"

    @property
    @derived("whether the density is zero at an observation")
    def excludes_data(self) -> PerSeries:
        """Whether the fitted density is zero at an observation."""
        return per_series(self.loglik == -np.inf)

    @property
    @gives(replace(CAUTIONS, like="status"))
    def cautions(self) -> PerSeries:
        """The `Caution` flags of each series. Only `EXCLUDES_DATA` is known of a user's model."""
        return cautions_of(flagged({Caution.EXCLUDES_DATA: self.excludes_data}))

    @property
    @gives(AIC)
    def aic(self) -> PerSeries:
        """Akaike's criterion, 2 k - 2 loglik for k fitted parameters."""
        return per_series(2 * self._fitted - 2 * self.loglik)

    @property
    @gives(BIC)
    def bic(self) -> PerSeries:
        """The Bayesian information criterion, k ln(n) - 2 loglik."""
        return per_series(self._fitted * np.log(np.maximum(self.n, 1)) - 2 * self.loglik)

    @property
    @gives(replace(STANDARD_ERRORS, units=_units_of, column=None))
    def stderr(self) -> dict[str, PerSeries] | None:
        """The parameters' standard errors by name; None unless fitted by likelihood."""
        if self.cov is None:
            return None
        return {name: per_series(np.sqrt(self.cov[i, i])) for i, name in enumerate(self.params)}

    def _each(self, argument: Floats, function: Callable[[Any, Floats], ArrayLike]) -> PerSeries:
        """Apply each series' distribution to its part of an array that ends in the batch."""
        dists = np.asarray(self.dist, dtype=object)
        argument = np.broadcast_to(argument, np.broadcast_shapes(argument.shape, dists.shape))
        found = np.full(argument.shape, np.nan)
        for index, dist in np.ndenumerate(dists):
            if dist is not None:
                column: Any = (..., *index)
                found[column] = function(dist, argument[column])
        return per_series(found)

    def _is_upper(self, tail: Tail) -> bool:
        check_choice("tail", tail, ("upper", "lower"))
        if self.rate is None:
            check_annual(
                self._origin, "fit the result of peaks_over_threshold itself, or give rate="
            )
        return check_tail(self._origin, tail) == "upper"

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def return_level(self, return_period: ArrayLike, tail: Tail = UPPER) -> PerSeries:
        """Return the level that is passed with probability 1 / T, as `Fit.return_level` does."""
        upper, chances = self._is_upper(tail), chance_a_value(return_period, self.rate, self.ok)
        warn_of_cautions(self.cautions, "the levels")
        return self._each(chances, lambda dist, q: (dist.isf if upper else dist.ppf)(q))

    @answers(RETURN_PERIOD, x=LEVELS)
    def return_period(self, x: ArrayLike, tail: Tail = UPPER) -> PerSeries:
        """Return 1 / P(X > x), or for the lower tail 1 / P(X ≤ x); with a `rate`, in years."""
        upper, levels = self._is_upper(tail), ahead_of_batch("x", x, np.ndim(self.status))
        warn_of_cautions(self.cautions, "the return periods")
        chances = self._each(levels, lambda dist, at: np.abs((dist.sf if upper else dist.cdf)(at)))
        with np.errstate(divide="ignore", over="ignore"):
            return per_series(np.divide(1.0, chances * (1 if self.rate is None else self.rate)))

    @answers(WHOLE, index=ONE_SERIES)
    def explain(self, index: Any = ()) -> str:
        """Give the cause of one series' status, and a remedy."""
        cause = self._causes[index]
        if not isinstance(cause, str):
            raise ValueError(f"index must pick one series of the batch {self._causes.shape}")
        return "\n".join(in_words(np.asarray(self.cautions)[index])) or str(cause)
