"""The result of a fit."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice
from hydrocore._base.cautions import Caution, Flags, cautions_of, flagged, in_repr, warn_of_cautions
from hydrocore._base.declared import Absent, result
from hydrocore._base.origin import UPPER, Origin, Tail, check_annual
from hydrocore._base.outputs import SETTING, WHOLE, Output, declared, kept_data, output, setting
from hydrocore._base.roles import LEVELS, ONE_SERIES, PERIODS
from hydrocore._base.status import Status, per_series, statuses
from hydrocore._base.typing import Errors, Floats, PerSeries, Seed
from hydrocore._base.units import OTHER
from hydrocore._batch.members import answers, gives
from hydrocore._batch.progress import Progress
from hydrocore._batch.record import Record
from hydrocore._batch.result import (
    CAUTIONS,
    COUNT,
    STATUS,
    Grouped,
    WithCautions,
    explained,
    place_in,
)
from hydrocore._batch.series import Series
from hydrocore._distributions.distribution import Distribution, format_params
from hydrocore._distributions.outputs import (
    AIC,
    BIC,
    COVARIANCE,
    FAMILY,
    LOGLIK,
    METHOD,
    ORIGIN,
    PARAMETERS,
    RATE,
    RETURN_LEVEL,
    RETURN_PERIOD,
    STANDARD_ERRORS,
    parameter_units,
)
from hydrocore._distributions.periods import chance_a_value
from hydrocore._fitting.causes import explain_fit
from hydrocore._fitting.extent import EXTENT, Extent, bearing_on_tail
from hydrocore._fitting.intervals.choose import Options, interval
from hydrocore._fitting.intervals.methods import IntervalMethod
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.plan import Plan


def covariance_names(parameters: tuple[str, ...]) -> list[str]:
    """Name the entries of the lower triangle, row by row."""
    return [f"{a}_{b}" for i, b in enumerate(parameters) for a in parameters[: i + 1]]


def _limits_for(fit: "Fit", given: Mapping[str, Any]) -> Output:
    name = given["parameter"]
    return RETURN_LEVEL if name is None else Output(name, units=parameter_units(fit.family, name))


@result
class Fit(Grouped, WithCautions):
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
    cautions : Caution or ndarray
        What should be questioned in a fit that has an answer; `explain` puts it in words. Levels
        and limits give a `CautionWarning` if a caution bears on them.
    excludes_data : bool or ndarray
        Whether a fitted bound leaves an observation outside. Such a fit stands, with a `loglik`
        of -inf.
    rate : float or ndarray or None
        The number of values a year, for a series of peaks over a threshold.
    """

    dist: Distribution = output()
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    excludes_data: PerSeries = output("whether a bound leaves out an observation")
    _plan: Plan = setting()
    _record: Record | None = kept_data(default=None)
    _cov: dict[str, Any] | None = output("covariance {}", units=OTHER, default=None)
    rate: PerSeries = declared(RATE, default=None)
    _loglik: Any = declared(LOGLIK, default=None, kw_only=True)  # if the fit gave it
    _doubt: str | None = setting(default=None, kw_only=True)  # a warning for any limits
    _extent: Extent | None = declared(EXTENT, default=None, kw_only=True)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        head = f"Fit({self.family!r}, method={self.method!r}, {format_params(self.params)}"
        if isinstance(self.status, Status):
            flag = ", excludes_data=True" if self.excludes_data else ""
            flag += in_repr(self.cautions)
            return f"{head}, n={self.n}, status={self.status.name}{flag})"
        return (
            f"{head}, ok={np.count_nonzero(self.ok)} of {self.status.size}{in_repr(self.cautions)})"
        )

    @property
    @gives(FAMILY)
    def family(self) -> str:
        """The name of the family."""
        return self.dist.name

    @property
    @gives(METHOD)
    def method(self) -> str:
        """The name of the method."""
        return self._plan.method

    @property
    @gives(SETTING)
    def fixed(self) -> tuple[str, ...]:
        """The names of the parameters that were held."""
        return self._plan.fixed

    @property
    @gives(PARAMETERS)
    def params(self) -> dict[str, PerSeries]:
        """The parameters by name."""
        return dict(self.dist.params)

    @property
    def _family(self) -> str:
        return self.dist.name

    @property
    @gives(ORIGIN)
    def _origin(self) -> Origin | None:
        return self.dist._origin

    @property
    def _held(self) -> list[PerSeries]:
        return [self.dist.params[name] for name in self.fixed]

    def _data(self) -> Record:
        """Return the data. Fits repeat to the bit, so a second fit shows whether it has changed."""
        record = self._record
        if record is None:
            raise ValueError("this needs the data, and the fit was made from given statistics")
        companions = record.full_companions()
        if record.borrowed:
            count = len(self.dist.params)
            again = _core.fit(record.series, self._plan, count, self._held, companions)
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
    @gives(replace(LOGLIK, column="loglik", kept=True))
    def loglik(self) -> PerSeries:
        """The log-likelihood of the data, without any prior; NaN if the fit has no data."""
        if self._loglik is not None:
            return per_series(self._loglik)
        values: Any = np.nan
        if self._record is not None:
            parameters = list(self.dist.params.values())
            values = _core.log_likelihood(self._data().series, self.dist._model, parameters).loglik
        return per_series(np.where(self.ok, values, np.nan))

    @property
    def _estimated(self) -> int:
        return self._plan.free_count + self._plan.zeros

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

    @cached_property
    @gives(COVARIANCE)
    def cov(self) -> Floats | None:
        """The inverse of the observed information; None unless fitted by likelihood.

        Its shape is ``(k, k) + batch shape``, in the order of `params`, with zeros for those
        that were held.
        """
        if self._cov is None:
            return None
        row, column = np.indices((len(self.dist.params),) * 2)
        high, low = np.maximum(row, column), np.minimum(row, column)
        return np.asarray(np.array(list(self._cov.values()))[high * (high + 1) // 2 + low])

    @property
    @gives(STANDARD_ERRORS)
    def stderr(self) -> dict[str, PerSeries] | None:
        """The parameters' standard errors by name; None unless fitted by likelihood."""
        if self.cov is None:
            return None
        return {name: per_series(np.sqrt(self.cov[i, i])) for i, name in enumerate(self.params)}

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def return_level(self, return_period: ArrayLike, tail: Tail = UPPER) -> PerSeries:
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
        period: Any = return_period
        is_simple = type(period) in (int, float) and self.rate is None and not self.dist._origin
        chance = 1 / period if is_simple and 1 < period < 2**53 else self._probabilities(period)
        levels = self.dist._quantile(chance, tail)
        extent = self._extent
        if extent is None or not extent.is_plain(levels) or self._cautions:
            warn_of_cautions(self._level_cautions(levels, tail == "upper"), "the levels")
        return levels

    def _level_cautions(self, levels: Any, upper: bool) -> Flags:
        flags = self._bearing_on_tail(upper)
        return flags if self._extent is None else flags | self._extent.judge_levels(levels)

    def _bearing_on_tail(self, upper: bool) -> Flags:
        return bearing_on_tail(self.cautions, self.dist, self._extent, upper)

    def _probabilities(self, return_period: ArrayLike) -> Floats:
        if self.rate is None:
            check_annual(
                self._origin, "fit the result of peaks_over_threshold itself, or give rate="
            )
        return chance_a_value(return_period, self.rate, self.ok)

    @answers(_limits_for, return_period=PERIODS)
    def interval(
        self,
        return_period: ArrayLike | None = None,
        level: float = 0.95,
        *,
        parameter: str | None = None,
        method: IntervalMethod | None = None,
        tail: Tail = UPPER,
        nonnegative: bool | None = None,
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
            The default is a corrected or adjusted profile for a likelihood fit that has three
            parameters or censoring, and a pivot for the rest. If neither applies it is a bootstrap,
            with a caution. The result names it.

            - "pivot": inverts the simulated distribution of the estimation error.
              "interpolated_pivot", the default if a shape is fitted, simulates a few fixed lengths
              and interpolates between them, which is far faster for records of many lengths.
            - "profile": the likelihood-ratio limits; "corrected_profile" widens them for short
              records by a Bartlett factor, and "adjusted_profile" also moves those of a level
              outwards, as a fitted tail is on average too short.
            - "pivot_with_rate", "adjusted_profile_with_rate", "profile_with_rate": the same, also
              allowing for the error of a `rate` that was counted. For peaks they are the default.
            - "profile_with_prior": the corrected profile of the likelihood times a `shape_prior`.
            - "delta": from the covariance of a likelihood fit.
            - "parametric_percentile", "parametric_bca": the bootstrap on samples from the fit;
              "resample_percentile", "resample_bca": on samples from the data (Efron 1987).
            - "frequency_factor": the standard error of mean + K std, for a fit by moments. For
              the Gumbel it is std sqrt((1 + 1.1396 K + 1.1 K²) / n), and
              "frequency_factor_textbook" has the 1.3 K that is often printed.
        tail : {"upper", "lower"}, default "upper"
        nonnegative : bool, optional
            Cut the levels and their limits at zero. By default that is done, with a caution, if no
            value of the record is negative; but not for the last three methods.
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
        ('interpolated_pivot', (2,))
        """
        options = Options(method, nonnegative, resamples, rng, errors, workers, progress)
        return interval(self, return_period, parameter, level, tail, options)

    def _for_core(self, workers: int, progress: Progress) -> tuple[Series, Any]:
        """Return the series, and all else that the core needs to fit them again."""
        record = self._data()
        parts = self._plan, self._held, record.full_companions(), list(self.dist.params.values())
        return record.series._replace(workers=workers, progress=progress), parts

    @answers(WHOLE, index=ONE_SERIES)
    def select(self, index: Any) -> "Fit":
        """Return the fit of one series of a batch, with its data.

        `index` is its position or its label on each batch axis, or a dict of labels by dimension.

        Examples
        --------
        >>> hc.fit([[1, 5], [2, 6], [4, 9]], "gumbel").select(1).n
        3
        """
        place = place_in(self, index)

        def own(values: Any) -> Any:
            return None if values is None else per_series(np.asarray(values)[place])

        record = self._record
        has_data = record is not None and not isinstance(record.series.values, Absent)
        if record is not None and has_data:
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
        params = {name: own(value) for name, value in self.dist.params.items()}
        return Fit(
            Distribution(self.family, params, _origin=self._origin),
            own(self.n),
            statuses(np.asarray(self.status)[place]),
            own(self.excludes_data),
            self._plan._replace(shape_by_series=False),
            record,
            self._cov and {name: own(entry) for name, entry in self._cov.items()},
            own(self.rate),
            _loglik=own(self._loglik if has_data else self.loglik),
            _doubt=self._doubt,
            _extent=self._extent and Extent(*map(own, self._extent)),
            _cautions=cautions_of(own(self.cautions)),
        )

    @answers(RETURN_PERIOD, x=LEVELS)
    def return_period(self, x: ArrayLike, tail: Tail = UPPER) -> PerSeries:
        """Return the inverse of `return_level`: 1 / P(X > x), or 1 / P(X ≤ x) for the lower tail.

        The axes of `x` come first, then the batch axes. Labelled levels are matched to the
        series; for a bare array of one level a series, use ``1 / fit.dist.sf(x)``. A level under
        the threshold of peaks has NaN, and a caution.

        Examples
        --------
        >>> round(hc.fit([310, 520, 415, 980, 640], "gumbel").return_period(1481))
        100
        """
        check_choice("tail", tail, ("upper", "lower"))
        flags = self._bearing_on_tail(tail == "upper")
        if self._extent is not None:
            flags = flags | self._extent.judge_values(self.dist._ahead_of_batch("x", x))
        if self.rate is None:
            warn_of_cautions(flags, "the return periods")
            return self.dist.return_period(x, tail)
        # The peaks say nothing of levels below their threshold.
        below = np.asarray(self.dist._ahead_of_batch("x", x) < self.dist.support()[0])
        any_below = below.any(axis=tuple(range(below.ndim - np.ndim(self.status))))
        warn_of_cautions(flagged({Caution.CENSORED_LEVEL: any_below}, flags), "the return periods")
        return per_series(np.where(below, np.nan, self.dist._values_between(x, tail) / self.rate))

    @answers(WHOLE, index=ONE_SERIES)
    def explain(self, index: Any = ()) -> str:
        """Give the cause of one series' status, or of each of its cautions, and a remedy.

        Examples
        --------
        >>> hc.fit([[1, 5], [2, 5], [4, 5]], "gumbel", errors="ignore").explain(1)
        'all values are equal; check the record'
        """
        return explained(self, index, self._explain_status)

    def _explain_status(self, status: Status) -> str:
        return explain_fit(self._plan, status, self._origin)
