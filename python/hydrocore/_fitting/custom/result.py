"""The result of fitting a user's model."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.status import per_series
from hydrocore._base.typing import Floats, PerSeries
from hydrocore._labels.result import WithStatus


@dataclass(frozen=True, eq=False)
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
    """

    method: str
    params: dict[str, PerSeries]
    n: PerSeries
    status: PerSeries
    dist: Any = field(repr=False)
    loglik: PerSeries = field(repr=False)
    cov: Floats | None = field(repr=False)
    integral: PerSeries = field(repr=False)
    groups: NDArray[Any] | None = field(repr=False)
    _fitted: int = field(repr=False)
    _causes: NDArray[Any] = field(repr=False)

    @property
    def excludes_data(self) -> PerSeries:
        """Whether the fitted density is zero at an observation."""
        return self.loglik == -np.inf

    @property
    def aic(self) -> PerSeries:
        """Akaike's criterion, 2 k - 2 loglik for k fitted parameters."""
        return 2 * self._fitted - 2 * self.loglik

    @property
    def bic(self) -> PerSeries:
        """The Bayesian information criterion, k ln(n) - 2 loglik."""
        return per_series(self._fitted * np.log(np.maximum(self.n, 1)) - 2 * self.loglik)

    @property
    def stderr(self) -> dict[str, PerSeries] | None:
        """The parameters' standard errors by name; None unless fitted by likelihood."""
        if self.cov is None:
            return None
        return {name: per_series(np.sqrt(self.cov[i, i])) for i, name in enumerate(self.params)}

    def _each(self, argument: Floats, function: Callable[[Any], ArrayLike]) -> PerSeries:
        dists = np.asarray(self.dist, dtype=object)
        result = np.full(argument.shape + dists.shape, np.nan)
        for index, dist in np.ndenumerate(dists):
            if dist is not None:
                column: Any = (..., *index)
                result[column] = function(dist)
        return per_series(result)

    def return_level(
        self, return_period: ArrayLike, tail: Literal["upper", "lower"] = "upper"
    ) -> PerSeries:
        """Return the level that is passed with probability 1 / T, as `Fit.return_level` does."""
        check_choice("tail", tail, ("upper", "lower"))
        periods = float_array("return_period", return_period)
        if not (periods > 1).all():
            raise ValueError("return_period must be greater than 1; for a probability p give 1 / p")
        return self._each(periods, lambda d: (d.isf if tail == "upper" else d.ppf)(1 / periods))

    def return_period(self, x: ArrayLike, tail: Literal["upper", "lower"] = "upper") -> PerSeries:
        """Return 1 / P(X > x), or for the lower tail 1 / P(X ≤ x)."""
        check_choice("tail", tail, ("upper", "lower"))
        levels = float_array("x", x)
        with np.errstate(divide="ignore", over="ignore"):
            return self._each(
                levels, lambda d: 1 / np.abs((d.sf if tail == "upper" else d.cdf)(levels))
            )

    def explain(self, index: int | tuple[int, ...] = ()) -> str:
        """Give the cause of one series' status, and a remedy."""
        cause = self._causes[index]
        if not isinstance(cause, str):
            raise ValueError(f"index must pick one series of the batch {self._causes.shape}")
        return cause
