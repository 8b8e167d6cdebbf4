"""The result of a fit."""

import operator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import float_array
from hydrocore._base.status import Status, per_series, warn
from hydrocore._base.typing import Errors, Floats, PerSeries, Seed
from hydrocore._batch.progress import Progress
from hydrocore._batch.record import Record
from hydrocore._batch.series import Series
from hydrocore._distributions.distribution import Distribution, Tail, checked_periods, format_params
from hydrocore._fitting.causes import explain_fit
from hydrocore._fitting.intervals.choose import interval
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.plan import Plan
from hydrocore._labels.result import WithStatus


@dataclass(frozen=True, eq=False, repr=False)
class Fit(WithStatus):
    """A distribution fitted to one series or to each of many.

    Fields are scalars for one series, and arrays of the batch shape otherwise. A series that
    failed has NaN for every number but `n`.

    A fit copies data of up to 1 MiB, and only refers to a larger array. Leave that array
    unchanged until you have `loglik` and any intervals, which may need it and raise if it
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
    rate : float or ndarray or None
        The number of values a year, for a series of peaks over a threshold.
    """

    dist: Distribution
    n: PerSeries
    status: PerSeries
    excludes_data: PerSeries
    _plan: Plan
    _record: Record | None = None
    _optimum: tuple[Floats, Floats] | None = None  # the log-likelihood and packed covariance
    rate: PerSeries = None
    _labels: NDArray[Any] | None = None  # of a series that was made from groups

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
        labels = None if self._record is None else self._record.series.labels
        return self._labels if labels is None else labels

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
            again = _core.fit(
                record.series, self._plan, count, self._held, record.full_companions()
            )
            # The margin is for a pickle that is opened at another SIMD level.
            same = np.isclose(
                again.parameters, list(self.dist.params.values()), rtol=1e-7, atol=0, equal_nan=True
            )
            if not np.all((same.all(axis=0) | ~np.asarray(self.ok)) & (again.n == self.n)):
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
            values = np.array(np.nan)
        else:
            parameters = list(self.dist.params.values())
            values = _core.log_likelihood(self._data().series, self.dist._model, parameters).loglik
        return per_series(np.where(self.ok, values, np.nan))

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
            T in years, greater than 1. With a `rate`, it is the mean time between exceedances,
            and must exceed 1 / rate; in a batch, a series whose rate is too low gets NaN.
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
        return self.dist._quantile(self._probabilities(return_period), tail)

    def _probabilities(self, return_period: ArrayLike) -> Floats:
        if self.rate is None:
            return 1 / self.dist._ahead_of_batch(checked_periods(return_period))
        events = self.dist._ahead_of_batch(float_array("return_period", return_period)) * self.rate
        if np.any(events < 0) or (np.ndim(self.status) == 0 and self.ok and not np.all(events > 1)):
            raise ValueError(
                "return_period must be longer than the mean time between peaks, 1 / rate"
            )
        if np.any((events <= 1) & self.ok):
            warn("some levels are NaN: their return period is under the mean time between peaks")
        return np.asarray(1 / np.where(events > 1, events, np.nan))

    def interval(
        self,
        return_period: ArrayLike | None = None,
        level: float = 0.95,
        *,
        parameter: str | None = None,
        method: str | None = None,
        tail: Tail = "upper",
        resamples: int | None = None,
        rng: Seed = 0,
        errors: Errors = None,
        workers: int | None = None,
        progress: bool = False,
    ) -> Interval:
        """Return confidence limits for return levels, or for a parameter.

        Parameters
        ----------
        return_period : array_like, optional
            As in `return_level`.
        level : float, default 0.95
        parameter : str, optional
            The name of a parameter, in place of `return_period`.
        method : str, optional
            The default is "pivot" where that is exact or quick, else "corrected_profile" for a
            likelihood fit, else "parametric_bca". The result names it. A shape that is fixed by
            an array makes the pivot slow, as each distinct value needs its own simulation.

            - "pivot": inverts the simulated distribution of the estimation error.
            - "profile": the likelihood-ratio limits; "corrected_profile" widens them for short
              records by a Bartlett factor.
            - "delta": from the covariance of a likelihood fit.
            - "parametric_percentile", "parametric_bca": the bootstrap on samples from the fit;
              "resample_percentile", "resample_bca": on samples from the data (Efron 1987).
            - "frequency_factor": the standard error of mean + K std, for a fit by moments. For
              the Gumbel it is std sqrt((1 + 1.1396 K + 1.1 K²) / n), and
              "frequency_factor_textbook" has the 1.3 K that is often printed.
        tail : {"upper", "lower"}, default "upper"
        resamples : int, optional
            By default 4,000 for a pivot and 1,000 for a bootstrap.
        rng : int or Generator, default 0
            The seed is fixed by default, so that a design value can be reproduced. Every series
            uses the same random numbers.
        errors, workers, progress
            As in `hc.fit`.

        Returns
        -------
        Interval

        Examples
        --------
        >>> x = hc.distribution("gumbel", loc=100, scale=30).rvs(40, rng=0)
        >>> limits = hc.fit(x, "gev").interval([10, 100])
        >>> limits.method, limits.upper.shape
        ('pivot', (2,))
        """
        return interval(
            self,
            return_period,
            parameter,
            level,
            method,
            tail,
            resamples,
            rng,
            errors,
            workers,
            progress,
        )

    def _for_core(self, workers: int, progress: Progress) -> tuple[Series, Any]:
        """Return the series, and all else that the core needs to fit them again."""
        record = self._data()
        parts = self._plan, self._held, record.full_companions(), list(self.dist.params.values())
        return record.series._replace(workers=workers, progress=progress), parts

    def select(self, index: int | tuple[int, ...]) -> "Fit":
        """Return the fit of one series of a batch, with its data.

        Examples
        --------
        >>> hc.fit([[1, 5], [2, 6], [4, 9]], "gumbel").select(1).n
        3
        """
        place = self._place(index)

        def own(values: Any) -> Any:
            return None if values is None else per_series(np.asarray(values)[place])

        record = self._record
        if record is not None:
            series = record.series
            companions = tuple(
                series._replace(values=array, mask=None).column(place)
                for array in record.full_companions()
            )
            record = Record(
                Series(series.column(place), None, 0, None, series.nan_policy, 1),
                companions,
                record.borrowed,
            )
        behind: Any = (..., *place)
        optimum = self._optimum and (
            self._optimum[0][behind],
            self._optimum[1][behind],
        )
        dist = Distribution(
            self.family, {name: own(value) for name, value in self.dist.params.items()}
        )
        return Fit(
            dist,
            own(self.n),
            Status(own(self.status)),
            own(self.excludes_data),
            self._plan._replace(shape_by_series=False),
            record,
            optimum,
            own(self.rate),
        )

    def _place(self, index: int | tuple[int, ...]) -> tuple[int, ...]:
        place = index if isinstance(index, tuple) else (index,)
        if len(place) != np.ndim(self.status):
            raise ValueError(f"index must pick one series of the batch {np.shape(self.status)}")
        return tuple(map(operator.index, place))

    def return_period(self, x: ArrayLike, tail: Tail = "upper") -> PerSeries:
        """Return the inverse of `return_level`: 1 / P(X > x), or 1 / P(X ≤ x) for the lower tail.

        The axes of `x` come first, then the batch axes. For one level a series, use
        ``1 / fit.dist.sf(x)``, which broadcasts.

        Examples
        --------
        >>> round(hc.fit([310, 520, 415, 980, 640], "gumbel").return_period(1481))
        100
        """
        periods = self.dist.return_period(x, tail)
        if self.rate is None:
            return periods
        # The peaks say nothing of levels below their threshold.
        below = self.dist._ahead_of_batch(float_array("x", x)) < self.dist.support()[0]
        return per_series(np.where(below, np.nan, periods / self.rate))

    def explain(self, index: int | tuple[int, ...] = ()) -> str:
        """Give the cause of one series' status, and a remedy.

        Examples
        --------
        >>> hc.fit([[1, 5], [2, 5], [4, 5]], "gumbel", errors="ignore").explain(1)
        'all values are equal; check the record'
        """
        return self._explain_status(Status(int(np.asarray(self.status)[self._place(index)])))

    def _explain_status(self, status: Status) -> str:
        return explain_fit(self._plan, status)
