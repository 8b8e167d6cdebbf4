"""An ARIMA model, and what it gives."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import float_array, seed_of, whole_number
from hydrocore._base.declared import result
from hydrocore._base.limits import MOST_STEPS, check_room
from hydrocore._base.outputs import (
    SETTING,
    Axis,
    Kind,
    Output,
    declared,
    kept_data,
    output,
    setting,
)
from hydrocore._base.roles import Role, Use
from hydrocore._base.status import per_series
from hydrocore._base.typing import Floats, PerSeries, Seed
from hydrocore._base.units import DATA, ONE, Units, per_column
from hydrocore._batch.alignment import from_columns
from hydrocore._batch.members import answers, derived, gives
from hydrocore._batch.record import Record
from hydrocore._batch.result import COUNT, STATUS, Grouped, WithStatus
from hydrocore._batch.series import as_series
from hydrocore._batch.spacing import Placement
from hydrocore._distributions.distribution import format_params
from hydrocore._distributions.outputs import (
    AIC,
    BIC,
    COVARIANCE,
    LOGLIK,
    PARAMETERS,
    STANDARD_ERRORS,
)
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import chi_square_pvalue
from hydrocore.timeseries._correlation import LAG
from hydrocore.timeseries._levels import flagged_test, warn_of_false_rejections, warn_of_narrow_fill
from hydrocore.timeseries._order import Order
from hydrocore.timeseries._portmanteau import portmanteau
from hydrocore.timeseries._prediction import STEP, SYNTHETIC, Prediction, prediction, steps_ahead
from hydrocore.timeseries._predictive import with_parameter_uncertainty
from hydrocore.timeseries._restoring import coming_times
from hydrocore.timeseries._seasons import Standardized

Exog = Mapping[str, ArrayLike] | None


class Prepared(NamedTuple):
    """Data on equal steps, and the names of their regressors."""

    record: Record
    exog: tuple[str, ...]
    placement: Placement


def _coefficient_units(model: Any, name: Any) -> Units:
    if name in model._exog:
        return DATA * per_column(name)
    return DATA if name == "mean" else ONE


def _lags(kind: str) -> Output:
    return Output(f"{kind} coefficient", (Axis(f"{kind}_lag", start=1),))


def _forecast(model: Any, given: Mapping[str, Any]) -> Output:
    steps = model._length("steps", given["steps"])
    return Output(
        "forecast", (steps_ahead(model._placement.clock, steps, model.groups is not None),), DATA
    )


def _filled(model: Any, _: Any) -> Output:
    return Output(
        "filled value", units=DATA, kind=Kind.LIKE_DATA, sample_times=model._placement.every_step()
    )


def _forecast_times(model: Any, given: Mapping[str, Any], _: int) -> Any:
    return _forecast(model, given).axes[0].times


_ANY_EXOG = Role(Use.AHEAD, axis=STEP, names=lambda model: model._exog)
_COMING_EXOG = replace(_ANY_EXOG, coming=_forecast_times)


@result
class Arima(Grouped, WithStatus):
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

    sigma2: PerSeries = output("variance of the shocks", units=DATA**2)
    loglik: PerSeries = declared(LOGLIK)
    n: PerSeries = declared(COUNT)
    cov: Floats = declared(COVARIANCE)
    status: PerSeries = declared(STATUS)
    method: str = setting()
    _order: Order = setting()
    _coefficients: Floats = output()
    _exog: tuple[str, ...] = setting()
    _record: Record = kept_data()
    _placement: Placement = setting(kw_only=True)
    _order_known: bool = setting(default=True, kw_only=True)  # an old file holds only its counts

    def __repr__(self) -> str:
        order = self._order if self._order_known else "?"
        return f"Arima({order}, {format_params(self.params | {'sigma2': self.sigma2})})"

    @property
    @gives(SETTING)
    def order(self) -> tuple[int, int, int]:
        """(p, d, q)."""
        return self._whole_order()[:3]

    @property
    @gives(SETTING)
    def seasonal_order(self) -> tuple[int, int, int, int] | None:
        """(P, D, Q, period), if the model is seasonal."""
        return self._order[3:7] if any(self._whole_order()[3:6]) else None

    def _whole_order(self) -> Order:
        if not self._order_known:
            raise ValueError("a file of format 1 does not hold the differencing or the period")
        return self._order

    @property
    @gives(replace(PARAMETERS, units=_coefficient_units))
    def params(self) -> dict[str, PerSeries]:
        """Every coefficient by name: "ar1", ..., "ma1", "seasonal_ar1", "mean", the regressors."""
        names = [*self._order.names, *self._exog]
        return dict(zip(names, map(per_series, self._coefficients), strict=True))

    @property
    @gives(replace(STANDARD_ERRORS, units=_coefficient_units))
    def stderr(self) -> dict[str, PerSeries]:
        """The standard errors of `params`."""
        return {name: per_series(np.sqrt(self.cov[i, i])) for i, name in enumerate(self.params)}

    def _part(self, index: int) -> Floats:
        return np.split(self._coefficients, np.cumsum(list(self._order.counts.values())))[index]

    @property
    @gives(_lags("ar"))
    def ar(self) -> Floats:
        """The autoregressive coefficients, of shape ``(p,) + batch shape``."""
        return self._part(0)

    @property
    @gives(_lags("ma"))
    def ma(self) -> Floats:
        """The moving-average coefficients."""
        return self._part(1)

    @property
    @gives(_lags("seasonal_ar"))
    def seasonal_ar(self) -> Floats:
        """The seasonal autoregressive coefficients."""
        return self._part(2)

    @property
    @gives(_lags("seasonal_ma"))
    def seasonal_ma(self) -> Floats:
        """The seasonal moving-average coefficients."""
        return self._part(3)

    @property
    @derived("mean", units=DATA)
    def mean(self) -> PerSeries:
        """The mean, or with regressors the intercept; 0 if the model has none."""
        return per_series(self.params.get("mean", 0 * self.sigma2))

    @property
    @gives(replace(AIC, column="aic"))
    def aic(self) -> PerSeries:
        """2 k - 2 loglik, where k counts `params` and `sigma2`."""
        return per_series(2 * (len(self._coefficients) + 1) - 2 * self.loglik)

    @property
    @gives(replace(BIC, column="bic"))
    def bic(self) -> PerSeries:
        """The criterion k ln(n) - 2 loglik."""
        return per_series(
            (len(self._coefficients) + 1) * np.log(np.maximum(self.n, 1)) - 2 * self.loglik
        )

    @property
    @gives(AIC)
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

    def _without_data(self) -> tuple[Any, Order, list[Floats], list[Floats]]:
        empty = as_series(np.empty((0, *np.shape(self.sigma2))), 0, None, "omit", None)
        return (
            empty._replace(workers=self._record.series.workers),
            self._whole_order(),
            [],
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
        length = whole_number("nlags", nlags, 0, 10_000) + 1
        return _core.apply_arima(*self._without_data(), _core.ArimaOutput.correlations, length)

    @cached_property
    @derived(kept=True)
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
    @derived("residual", units=DATA, kind=Kind.LIKE_DATA)
    def residuals(self) -> Floats:
        """The one-step errors, scaled to the variance `sigma2`, in the data's shape."""
        series = self._record.series
        return self._placement.collect(from_columns(self._residual_columns(), series), series)

    @answers(Output())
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

    @answers(Output("added coefficient"))
    def overfit(self) -> dict[str, HypothesisTest]:
        """Fit one more "ar" term, and one more "ma" term, and test each by the likelihood ratio.

        A small p-value says that the model is too simple. `estimate` is the added coefficient. The
        test rejects too often, and has a caution, on a short record, or if the last term of the
        other kind is within 5 standard errors of 0.
        """
        from hydrocore.timeseries._arima import run_arima

        data = Prepared(self._record, self._exog, self._placement)
        own = run_arima(data, self._order, "mle", "ignore")
        tests = {}
        for kind, larger, rival in (
            ("ar", self._order._replace(p=self._order.p + 1), f"ma{self._order.q}"),
            ("ma", self._order._replace(q=self._order.q + 1), f"ar{self._order.p}"),
        ):
            fit = run_arima(data, larger, "mle", "ignore")
            statistic = per_series(np.maximum(2 * (fit.loglik - own.loglik), 0))
            pvalue = chi_square_pvalue(statistic, 1)
            doubtful = own.n < min(30 * larger.arma_count, 100)
            if rival in own.params:
                # If the last term of the other kind may be 0, the new one can cancel it anywhere.
                doubtful = doubtful | ~np.greater(np.abs(own.params[rival]), 5 * own.stderr[rival])
            tests[kind] = HypothesisTest(
                f"extra {kind} term",
                statistic,
                pvalue,
                fit.n,
                fit.status,
                1,
                estimate=per_series(getattr(fit, kind)[-1]),
                groups=self.groups,
                distribution="chi_square",
                _cautions=flagged_test(doubtful, pvalue),
            )
        reason = "on a short record, or where the extra term can cancel a weak one; prefer the BIC"
        warn_of_false_rejections(tests.values(), "the test of an extra term", reason)
        return tests

    def _coming(self, exog: Exog, steps: int, dimensions: int) -> dict[str, Floats]:
        """Check the regressors' coming values, and give each this many axes."""
        given = {} if exog is None else exog
        if set(given) != set(self._exog):
            raise ValueError(f"exog must be a dict of the coming values of {list(self._exog)}")
        coming = {}
        for name in self._exog:
            values = float_array(name, given[name])
            if values.shape[:1] != (steps,):
                raise ValueError(f"exog[{name!r}] must have {steps} values on its first axis")
            coming[name] = np.expand_dims(values, tuple(range(1, 1 + dimensions - values.ndim)))
        return coming

    def _explained(self, coming: Mapping[str, Floats]) -> Any:
        return sum((self.params[name] * values for name, values in coming.items()), self.mean)

    @answers(_forecast, exog=_COMING_EXOG)
    def forecast(
        self,
        steps: int,
        level: float = 0.95,
        *,
        exog: Exog = None,
        parameter_uncertainty: bool = False,
    ) -> Prediction:
        """Predict the next values, with shape ``(steps,) + batch shape``.

        If the data had times, so has the forecast, and labelled `exog` is matched to them.

        Parameters
        ----------
        steps : int
        level : float, default 0.95
        exog : dict, optional
            The regressors' coming values, if the model has any.
        parameter_uncertainty : bool, default False
            Allow for the error of the fitted coefficients, without which the limits of a short
            record are too narrow. They are then quantiles of the Bayesian predictive distribution:
            a mixture of Student's t over the ARMA coefficients, weighted by their restricted
            likelihood. `mean` is unchanged, and `stderr` is the root mean square error about it.
            This needs the data.

        Returns
        -------
        Prediction

        Examples
        --------
        >>> x = hc.timeseries.arma(ar=[0.8], mean=10).simulate(20, rng=0)
        >>> model = hc.timeseries.arima(x, (1, 0, 0))
        >>> model.forecast(3, parameter_uncertainty=True).stderr > model.forecast(3).stderr
        array([ True,  True,  True])
        """
        steps = self._length("steps", steps, 14 + len(self._exog) if parameter_uncertainty else 7)
        workers = self._record.series.workers
        out = _core.forecast_arima(
            self._order, self._coefficients, np.asarray(self._end_state), steps, workers
        )
        coming = self._coming(exog, steps, out.mean.ndim)
        explained = self._explained(coming)
        times = self._placement.clock.ahead(steps, self.groups is not None)
        known = prediction(
            out.mean + explained, out.variance * self.sigma2, level, times, follows=True
        )
        if not parameter_uncertainty:
            return known
        if self.method == "given":
            raise ValueError("parameter_uncertainty needs a model that was fitted to data")
        sigma = self._if_ok(np.sqrt(self.sigma2))
        return with_parameter_uncertainty(known, self._for_core(), sigma, coming, explained)

    @answers(_filled)
    def fill(self, level: float = 0.95) -> Prediction:
        """Return the data with each gap estimated from the values on both sides of it.

        Values that are present are kept, with a standard error of 0. A gap stays NaN if too few
        values lie on either side to start an integrated model. If the times left steps out, the
        result has a row for every step, in order; except with groups.

        The limits take the coefficients as known. That makes them too narrow, with a warning, for
        under 30 values, or under 100 with moving-average terms.
        """
        series = self._record.series
        out = self._apply(_core.ArimaOutput.filled, series.longest)
        mean, variance = self._if_ok(out.mean), self._if_ok(out.variance)
        moving_average = self._order.q + self._order.seasonal_q > 0
        if self.method != "given":
            warn_of_narrow_fill(self.n, (variance > 0).any(axis=0), moving_average)
        mean, variance = from_columns(mean, series), from_columns(variance * self.sigma2, series)
        if (times := self._placement.every_step()) is None:
            mean, variance = (self._placement.collect(each, series) for each in (mean, variance))
        return prediction(mean, variance, level, times)

    @answers(Output("autocorrelation", (LAG,)))
    def acf(self, nlags: int) -> Floats:
        """Return the model's autocorrelations from lag 0; after differencing, if it has any."""
        return self._if_ok(self._correlations(nlags).acf)

    @answers(Output("partial autocorrelation", (LAG,)))
    def pacf(self, nlags: int) -> Floats:
        """Return the model's partial autocorrelations from lag 0."""
        return self._if_ok(self._correlations(nlags).pacf)

    @answers(Output("synthetic value", SYNTHETIC, DATA, whole=True), exog=_ANY_EXOG)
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
            Restore these seasonal means and spreads: from the first season, or for an integrated
            model, from the one after its data.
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
            *(self._for_core() if self._order.integrated else self._without_data()),
            np.sqrt(self.sigma2),
            length,
            count,
            seed_of(rng),
        )
        values = values.reshape(
            (length, *(() if size is None else (count,)), *np.shape(self.sigma2))
        )
        values += self._explained(self._coming(exog, length, values.ndim))
        if seasons is None:
            return values
        if self._order.integrated:
            timed = self.groups is None and seasons._cycle.reads_times
            coming = self._placement.clock.ahead(length, False) if timed else None
            times: Any = coming_times(None if coming is None else coming.values)
            return seasons.restore(values, time=times, axis=0)
        return seasons.restore(
            values, seasons.seasons[np.arange(length) % seasons.seasons.size], axis=0
        )
