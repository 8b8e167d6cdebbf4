"""The result of a fit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._batch.status import Status, per_series
from hydrocore._distributions.distribution import Distribution, Tail, format_params
from hydrocore._fitting.causes import explain_fit
from hydrocore._fitting.plan import Plan
from hydrocore._fitting.record import Record
from hydrocore._typing import Floats, PerSeries


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A distribution fitted to one series or to each of many.

    Fields are scalars for one series, and arrays of the batch shape otherwise. A series that
    failed has NaN for every number but `n`.

    A fit copies data of up to 1 MiB, and only refers to a larger array. Leave that array
    unchanged until you have read `loglik`, `aic` and `bic`, which may need it and raise if it
    has changed. A pickle includes
    the data.

    Attributes
    ----------
    dist : Distribution
        The fitted distribution.
    n : int or ndarray
        The number of values that are not missing.
    status : Status or ndarray
    excludes_data : bool or ndarray
        Whether a fitted bound leaves an observation outside. Such a fit stands, with a `loglik`
        of -inf.
    """

    dist: Distribution
    n: PerSeries
    status: PerSeries
    excludes_data: PerSeries
    _plan: Plan
    _record: Record | None = None
    _optimum: tuple[Floats, Floats] | None = None  # the log-likelihood and packed covariance

    def __repr__(self) -> str:
        head = f"Fit({self.family!r}, method={self.method!r}, {format_params(self.params)}"
        if isinstance(self.status, Status):
            flag = ", excludes_data=True" if self.excludes_data else ""
            return f"{head}, n={self.n}, status={self.status.name}{flag})"
        return f"{head}, ok={np.count_nonzero(self.ok)} of {self.status.size})"

    @property
    def family(self) -> str:
        """The name of the family."""
        return self.dist.name

    @property
    def method(self) -> str:
        """The name of the method."""
        return self._plan.method

    @property
    def fixed(self) -> tuple[str, ...]:
        """The names of the parameters that were held."""
        return self._plan.fixed

    @property
    def params(self) -> dict[str, PerSeries]:
        """The parameters by name."""
        return dict(self.dist.params)

    @property
    def groups(self) -> NDArray[Any] | None:
        """The sorted labels along the first batch axis, if ``groups=`` was given."""
        return None if self._record is None else self._record.series.labels

    @property
    def ok(self) -> PerSeries:
        """Whether each series was fitted."""
        return self.status == Status.OK

    @property
    def _held(self) -> list[PerSeries]:
        return [self.dist.params[name] for name in self.fixed]

    def _data(self) -> Record:
        """Return the data. Fits repeat to the bit, so a second fit shows whether it has changed."""
        record = self._record
        if record is None:
            raise ValueError("this needs the data, and the fit was made from given statistics")
        if record.borrowed:
            count = len(self.dist.params)
            n, _, again, *_ = _core.fit(
                record.series, self._plan, count, self._held, record.full_companions()
            )
            # The margin is for a pickle that is opened at another SIMD level.
            same = np.isclose(
                again, list(self.dist.params.values()), rtol=1e-7, atol=0, equal_nan=True
            )
            if not np.all((same.all(axis=0) | ~np.asarray(self.ok)) & (n == self.n)):
                raise RuntimeError(
                    "the array was changed after it was fitted; fit it again, or fit a copy"
                )
        return record

    @cached_property
    def loglik(self) -> PerSeries:
        """The log-likelihood of the data, without any prior; NaN if the fit has no data."""
        if self._optimum is not None:
            values = self._optimum[0]
        elif self._record is None:
            values = np.array([np.nan])
        else:
            parameters = list(self.dist.params.values())
            _, _, values = _core.log_likelihood(self._data().series, self.dist._model, parameters)
        return per_series(np.where(self.ok, values[0], np.nan))

    @property
    def _estimated(self) -> int:
        return self._plan.free_count + self._plan.zeros

    @property
    def aic(self) -> PerSeries:
        """Akaike's criterion, 2 k - 2 loglik for k estimated parameters."""
        return 2 * self._estimated - 2 * self.loglik

    @property
    def bic(self) -> PerSeries:
        """The Bayesian information criterion, k ln(n) - 2 loglik."""
        return per_series(self._estimated * np.log(np.maximum(self.n, 1)) - 2 * self.loglik)

    @cached_property
    def cov(self) -> Floats | None:
        """The inverse of the observed information; None unless fitted by likelihood.

        Its shape is ``(k, k) + batch shape``, in the order of `params`, with zeros for those
        that were held.
        """
        if self._optimum is None:
            return None
        row, column = np.indices((len(self.dist.params),) * 2)
        high, low = np.maximum(row, column), np.minimum(row, column)
        return np.asarray(self._optimum[1][high * (high + 1) // 2 + low])

    @property
    def stderr(self) -> dict[str, PerSeries] | None:
        """The parameters' standard errors by name; None unless fitted by likelihood."""
        if self.cov is None:
            return None
        return {name: per_series(np.sqrt(self.cov[i, i])) for i, name in enumerate(self.params)}

    def return_level(self, return_period: ArrayLike, tail: Tail = "upper") -> PerSeries:
        """Return the level that is passed with probability 1 / T.

        Parameters
        ----------
        return_period : array_like
            T, greater than 1; in years for an annual series.
        tail : {"upper", "lower"}, default "upper"
            "upper" for floods, "lower" for low flows.

        Returns
        -------
        float or ndarray
            The axes of `return_period` come first, then the batch axes.

        Examples
        --------
        >>> hc.fit([310, 520, 415, 980, 640], "gumbel").return_level([10, 100]).round()
        array([ 951., 1481.])
        """
        return self.dist.return_level(return_period, tail)

    def return_period(self, x: ArrayLike, tail: Tail = "upper") -> PerSeries:
        """Return the inverse of `return_level`: 1 / P(X > x), or 1 / P(X ≤ x) for the lower tail.

        The axes of `x` come first, then the batch axes. For one level a series, use
        ``1 / fit.dist.sf(x)``, which broadcasts.

        Examples
        --------
        >>> round(hc.fit([310, 520, 415, 980, 640], "gumbel").return_period(1481))
        100
        """
        return self.dist.return_period(x, tail)

    def explain(self, index: int | tuple[int, ...] = ()) -> str:
        """Give the cause of one series' status, and a remedy.

        Examples
        --------
        >>> hc.fit([[1, 5], [2, 5], [4, 5]], "gumbel", errors="ignore").explain(1)
        'all values are equal; check the record'
        """
        code = np.asarray(self.status)[index]
        if code.ndim:
            raise ValueError(f"index must pick one series of the batch {np.shape(self.status)}")
        return explain_fit(self._plan, Status(int(code)))
