"""An ARIMA model, and what it gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import float_array, fraction, seed_of, whole_number
from hydrocore._base.limits import MOST_STEPS, check_room
from hydrocore._base.status import per_series
from hydrocore._base.typing import Floats, PerSeries, Seed
from hydrocore._base.workers import thread_count
from hydrocore._batch.alignment import from_columns
from hydrocore._batch.record import Record
from hydrocore._distributions.distribution import format_params
from hydrocore._fitting.intervals.target import normal_deviate
from hydrocore._labels.result import Result, WithStatus
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import chi_square_pvalue
from hydrocore.timeseries._order import Order
from hydrocore.timeseries._portmanteau import portmanteau
from hydrocore.timeseries._seasons import Standardized

Exog = Mapping[str, ArrayLike] | None


@dataclass(frozen=True, eq=False)
class Prediction(Result):
    """Predicted values with normal limits, which take the model's coefficients as known.

    Attributes
    ----------
    mean, stderr, lower, upper : ndarray
    level : float
    """

    mean: Floats
    stderr: Floats
    lower: Floats
    upper: Floats
    level: float

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.mean, dtype) if copy else np.asarray(self.mean, dtype)

    @property
    def variance(self) -> Floats:
        """The variance of each error of prediction."""
        return self.stderr**2


def _prediction(mean: Floats, variance: Floats, level: float) -> Prediction:
    stderr = np.sqrt(variance)
    half = normal_deviate(fraction("level", level)) * stderr
    return Prediction(mean, stderr, mean - half, mean + half, level)


@dataclass(frozen=True, eq=False, repr=False)
class Arima(WithStatus):
    """An ARIMA model of one series, or of each of many.

    With z the differenced series less its mean, z[t] = Σ ar[i] z[t-1-i] + e[t] + Σ ma[j] e[t-1-j].
    The moving-average terms are added, as in R and statsmodels; some textbooks subtract them.

    Like a `Fit`, it copies data of up to 1 MiB and only refers to a larger array, which must be
    left unchanged while the model is in use.

    Attributes
    ----------
    sigma2 : float or ndarray
        The variance of the shocks e.
    loglik : float or ndarray
        The exact Gaussian log-likelihood of the differenced series, whatever the method.
    n : int or ndarray
        The number of terms in it: the values present, less those that differencing uses up.
    cov : ndarray
        The covariance of `params`, from the curvature of the likelihood; NaN if that is flat.
    status : Status or ndarray
    method : str
    """

    sigma2: PerSeries
    loglik: PerSeries
    n: PerSeries
    cov: Floats
    status: PerSeries
    method: str
    _order: Order
    _coefficients: Floats
    _exog: tuple[str, ...]
    _record: Record

    def __repr__(self) -> str:
        return f"Arima({self._order}, {format_params(self.params | {'sigma2': self.sigma2})})"

    @property
    def order(self) -> tuple[int, int, int]:
        """(p, d, q)."""
        return self._order[:3]

    @property
    def seasonal_order(self) -> tuple[int, int, int, int] | None:
        """(P, D, Q, period), if the model is seasonal."""
        return self._order[3:7] if any(self._order[3:6]) else None

    @property
    def params(self) -> dict[str, PerSeries]:
        """Every coefficient by name: "ar1", ..., "ma1", "seasonal_ar1", "mean", the regressors."""
        names = [
            f"{kind}{i + 1}" for kind, count in self._order.counts.items() for i in range(count)
        ]
        return dict(
            zip(
                [*names, *["mean"] * self._order.mean, *self._exog],
                map(per_series, self._coefficients),
                strict=True,
            )
        )

    @property
    def stderr(self) -> dict[str, PerSeries]:
        """The standard errors of `params`."""
        return {name: per_series(np.sqrt(self.cov[i, i])) for i, name in enumerate(self.params)}

    def _part(self, index: int) -> Floats:
        return np.split(self._coefficients, np.cumsum(list(self._order.counts.values())))[index]

    @property
    def ar(self) -> Floats:
        """The autoregressive coefficients, of shape ``(p,) + batch shape``."""
        return self._part(0)

    @property
    def ma(self) -> Floats:
        """The moving-average coefficients."""
        return self._part(1)

    @property
    def seasonal_ar(self) -> Floats:
        """The seasonal autoregressive coefficients."""
        return self._part(2)

    @property
    def seasonal_ma(self) -> Floats:
        """The seasonal moving-average coefficients."""
        return self._part(3)

    @property
    def mean(self) -> PerSeries:
        """The mean, or with regressors the intercept; 0 if the model has none."""
        return self.params.get("mean", 0 * self.sigma2)

    @property
    def groups(self) -> NDArray[Any] | None:
        """The sorted labels along the first batch axis, if ``groups=`` was given."""
        return self._record.series.labels

    @property
    def aic(self) -> PerSeries:
        """2 k - 2 loglik, where k counts `params` and `sigma2`."""
        return 2 * (len(self._coefficients) + 1) - 2 * self.loglik

    @property
    def bic(self) -> PerSeries:
        """The criterion k ln(n) - 2 loglik."""
        return per_series(
            (len(self._coefficients) + 1) * np.log(np.maximum(self.n, 1)) - 2 * self.loglik
        )

    @property
    def aic_variance(self) -> PerSeries:
        """The textbook form of Akaike's criterion, n ln(sigma2) + 2 (p + q)."""
        return per_series(self.n * np.log(self.sigma2) + 2 * self._order.arma_count)

    def _for_core(self) -> tuple[Any, Order, list[Floats], list[Floats]]:
        return (
            self._record.series,
            self._order,
            self._record.full_companions(),
            list(self._coefficients),
        )

    def _if_ok(self, rows: Floats) -> Floats:
        return np.where(self.ok, rows, np.nan)

    def _apply(self, output: _core.ArimaOutput, length: int) -> "_core._ArimaRows":
        return _core.apply_arima(*self._for_core(), output, length)

    def _residual_columns(self) -> Floats:
        return self._if_ok(
            self._apply(_core.ArimaOutput.residuals, self._record.series.longest).residuals
        )

    def _correlations(self, nlags: int) -> "_core._ArimaRows":
        return self._apply(
            _core.ArimaOutput.correlations, whole_number("nlags", nlags, 0, 10_000) + 1
        )

    @cached_property
    def _end_state(self) -> Floats:
        """The filter's state and packed covariance after the last value: all a forecast needs."""
        states = self._order.states
        check_room("the order", states * (states + 3) * np.size(self.sigma2))
        return self._if_ok(_core.arima_state(*self._for_core()))

    def _length(self, name: str, value: int, copies: int = 1) -> int:
        length = whole_number(name, value, 1, MOST_STEPS)
        check_room(name, length * copies * np.size(self.sigma2))
        return length

    @cached_property
    def residuals(self) -> Floats:
        """The one-step errors, scaled to the variance `sigma2`, in the data's shape."""
        return from_columns(self._residual_columns(), self._record.series)

    def portmanteau(
        self, nlags: int = 10, kind: Literal["ljung_box", "box_pierce"] = "ljung_box"
    ) -> HypothesisTest:
        """Test the residuals for autocorrelation, on nlags - p - q - P - Q degrees of freedom."""
        columns = self._residual_columns()
        return portmanteau(
            columns,
            nlags,
            fitted=self._order.arma_count,
            kind=kind,
            errors="ignore" if np.ndim(self.status) else None,
        )

    def overfit(self) -> dict[str, HypothesisTest]:
        """Fit one more "ar" term, and one more "ma" term, and test each by the likelihood ratio.

        A small p-value says that the model is too simple. `estimate` is the added coefficient.
        """
        from hydrocore.timeseries._arima import run_arima

        own = run_arima(self._record, self._order, self._exog, "mle", "ignore")
        tests = {}
        for kind, larger in (
            ("ar", self._order._replace(p=self._order.p + 1)),
            ("ma", self._order._replace(q=self._order.q + 1)),
        ):
            fit = run_arima(self._record, larger, self._exog, "mle", "ignore")
            statistic = per_series(np.maximum(2 * (fit.loglik - own.loglik), 0))
            tests[kind] = HypothesisTest(
                f"extra {kind} term",
                statistic,
                chi_square_pvalue(statistic, 1),
                fit.n,
                fit.status,
                1,
                estimate=per_series(getattr(fit, kind)[-1]),
                groups=self.groups,
                distribution="chi_square",
            )
        return tests

    def _explained(self, exog: Exog, steps: int, dimensions: int) -> Any:
        given = {} if exog is None else exog
        if set(given) != set(self._exog):
            raise ValueError(f"exog must be a dict of the coming values of {list(self._exog)}")
        total = self.mean
        for name in self._exog:
            values = float_array(name, given[name])
            if values.shape[:1] != (steps,):
                raise ValueError(f"exog[{name!r}] must have {steps} values on its first axis")
            total = total + self.params[name] * np.expand_dims(
                values, tuple(range(1, 1 + dimensions - values.ndim))
            )
        return total

    def forecast(self, steps: int, level: float = 0.95, *, exog: Exog = None) -> Prediction:
        """Predict the next values, with shape ``(steps,) + batch shape``.

        Examples
        --------
        >>> x = hc.timeseries.arma(ar=[0.8], mean=10).simulate(200, rng=0)
        >>> hc.timeseries.arima(x, (1, 0, 0)).forecast(3).upper.shape
        (3,)
        """
        steps = self._length("steps", steps, 7)
        workers = thread_count(None) if self._record is None else self._record.series.workers
        out = _core.forecast_arima(self._order, self._coefficients, self._end_state, steps, workers)
        mean = out.mean + self._explained(exog, steps, out.mean.ndim)
        return _prediction(mean, out.variance * self.sigma2, level)

    def fill(self, level: float = 0.95) -> Prediction:
        """Return the data with each gap estimated from the values on both sides of it.

        Values that are present are kept, with a standard error of 0. A gap stays NaN if too few
        values lie on either side to start an integrated model.
        """
        series = self._record.series
        out = self._apply(_core.ArimaOutput.filled, series.longest)
        mean, variance = self._if_ok(out.mean), self._if_ok(out.variance)
        return _prediction(
            from_columns(mean, series), from_columns(variance * self.sigma2, series), level
        )

    def acf(self, nlags: int) -> Floats:
        """Return the model's autocorrelations from lag 0; after differencing, if it has any."""
        return self._if_ok(self._correlations(nlags).acf)

    def pacf(self, nlags: int) -> Floats:
        """Return the model's partial autocorrelations from lag 0."""
        return self._if_ok(self._correlations(nlags).pacf)

    def simulate(
        self,
        length: int,
        size: int | None = None,
        *,
        seasons: Standardized | None = None,
        exog: Exog = None,
        rng: Seed = None,
    ) -> Floats:
        """Draw synthetic series with normal shocks.

        A stationary model starts in its stationary state, so nothing need be thrown away. An
        integrated one has no such state, and goes on from the end of its data.

        Parameters
        ----------
        length : int
        size : int, optional
            The number of series for each model.
        seasons : Standardized, optional
            Restore these seasonal means and spreads, starting with the first season.
        exog : dict, optional
            The regressors' values, if the model has any.
        rng : int or Generator, optional

        Returns
        -------
        ndarray
            Shape ``(length, size) + batch shape``, without that axis if `size` is None.

        Examples
        --------
        >>> hc.timeseries.arma(ar=[0.5], ma=[0.2]).simulate(100, 7, rng=0).shape
        (100, 7)
        """
        count = 1 if size is None else self._length("size", size)
        length = self._length("length", length, 2 * count)
        values = _core.simulate_arima(
            *self._for_core(), np.sqrt(self.sigma2), length, count, seed_of(rng)
        )
        values = values.reshape(
            (length, *(() if size is None else (count,)), *np.shape(self.sigma2))
        )
        values += self._explained(exog, length, values.ndim)
        if seasons is None:
            return values
        return seasons.restore(
            values, seasons.seasons[np.arange(length) % seasons.seasons.size], axis=0
        )
