"""Linear regression."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.declared import result
from hydrocore._base.outputs import WHOLE, Axis, Kind, Output, kept_data, output
from hydrocore._base.roles import (
    COLUMNS,
    MATRIX,
    PER_VALUE,
    POINT,
    SERIES,
    EndsInBatch,
    Role,
    Use,
    ahead_of_batch,
)
from hydrocore._base.status import check_errors, per_series, statuses
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._base.units import DATA, Units, per_column
from hydrocore._batch.alignment import floats_of, per_value, to_columns
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers, derived
from hydrocore._batch.result import Result
from hydrocore._batch.series import as_series
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.least_squares import Solution
from hydrocore.regression._design import Design, make_design
from hydrocore.regression._estimates import (
    FOR_EACH_POINT,
    PREDICTION,
    Band,
    Estimates,
    any_point,
)
from hydrocore.significance._tails import f_pvalue

POINTS = Role(Use.POINTS, axis=POINT, names=lambda fit: fit._design.columns)
_PAIRS = tuple(
    Axis(name, lambda fit: list(fit._design.columns)) for name in ("predictor", "other_predictor")
)


@result
class Anova(Result):
    """The analysis of variance, and the F test that every slope is 0.

    Attributes
    ----------
    regression_squares, residual_squares, total_squares : float or ndarray
        About the mean, or about 0 if there is no intercept.
    regression_df, residual_df : float or ndarray
    statistic, pvalue : float or ndarray
        NaN for a constrained fit, where the test does not hold.
    """

    regression_squares: PerSeries = output("regression sum of squares", units=DATA**2)
    residual_squares: PerSeries = output("residual sum of squares", units=DATA**2)
    total_squares: PerSeries = output("total sum of squares", units=DATA**2)
    regression_df: PerSeries = output("regression degrees of freedom")
    residual_df: PerSeries = output("residual degrees of freedom")
    statistic: PerSeries = output("F statistic")
    pvalue: PerSeries = output("p-value")

    def __repr__(self) -> str:
        if np.ndim(self.pvalue):
            return f"Anova(shape={self.pvalue.shape})"
        rows = [
            [
                "regression",
                self.regression_df,
                self.regression_squares,
                self.statistic,
                self.pvalue,
            ],
            ["residual", self.residual_df, self.residual_squares, "", ""],
            ["total", self.regression_df + self.residual_df, self.total_squares, "", ""],
        ]
        return format_table(["source", "df", "squares", "F", "p"], rows, 5)


@result
class Regression(Estimates):
    """A linear regression of one response, or of each of many. For one, the repr is its summary.

    Attributes
    ----------
    coef : ndarray
        Any intercept first. Shape ``(coefficients,) + batch shape``.
    cov : ndarray
        Their covariance. Under constraints, it takes the coefficients at 0 as known to be there.
    names : tuple of str
    sigma : float or ndarray
        The standard error of estimate, for a weight of 1.
    r_squared : float or ndarray
        About the mean, or about 0 if there is no intercept.
    df : float or ndarray
        The residual degrees of freedom.
    n : int or ndarray
        The number of complete rows.
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    _design: Design = kept_data()
    _solution: Solution = output()

    @classmethod
    def _of(cls, design: Design, fit: Solution, *more: Any, **named: Any) -> Any:
        numbers = np.sqrt(fit.variance), 1 - fit.residual_squares / fit.total_squares, fit.df, fit.n
        fields: Any = (
            *map(per_series, numbers),
            statuses(fit.codes),
            design.series.labels,
            design,
            fit,
            *more,
        )
        return cls(
            fit.coef,
            fit.cov,
            ("intercept",) * design.intercept + tuple(design.columns),
            *fields,
            **named,
        )

    @property
    @derived("adjusted share of the variance explained")
    def adjusted_r_squared(self) -> PerSeries:
        """R² with each sum of squares divided by its degrees of freedom."""
        return per_series(1 - (1 - self.r_squared) * (self.n - self._design.intercept) / self.df)

    @property
    @derived()
    def anova(self) -> Anova:
        """The analysis of variance."""
        fit, design = self._solution, self._design
        explained, df = fit.total_squares - fit.residual_squares, fit.free - design.intercept
        with np.errstate(divide="ignore", invalid="ignore"):
            f = (
                explained
                / df
                / fit.variance
                * (np.nan if design.nonnegative or design.total is not None else 1)
            )
        return Anova(
            *map(
                per_series,
                (
                    explained,
                    fit.residual_squares,
                    fit.total_squares,
                    df,
                    fit.df,
                    f,
                    f_pvalue(f, df, fit.df),
                ),
            )
        )

    @property
    @derived("fitted value", units=DATA, kind=Kind.LIKE_DATA)
    def fitted(self) -> Floats:
        """The fitted values, in the shape of y."""
        columns = [1.0] * self._design.intercept + list(self._design.columns.values())
        return np.asarray(
            sum(
                per_value(b, self._design.series) * column
                for b, column in zip(self.coef, columns, strict=True)
            )
        )

    @property
    @derived("residual", units=DATA, kind=Kind.LIKE_DATA)
    def residuals(self) -> Floats:
        """The responses less the fitted values."""
        return floats_of(self._design.series) - self.fitted

    @answers(Output("correlation of the predictors", _PAIRS))
    def correlation_matrix(self) -> Floats:
        """Return the correlations among the predictors, over the complete rows and unweighted.

        Returns
        -------
        ndarray
            Shape ``(predictors, predictors) + batch shape``.

        Examples
        --------
        >>> fit = hc.regression.linear({"a": [1, 2, 3, 4], "b": [2, 1, 4, 3]}, [1, 3, 4, 8])
        >>> fit.correlation_matrix().round(6)
        array([[1. , 0.6],
               [0.6, 1. ]])
        """
        series, given = self._design.series, self._design.columns.values()
        # With the rows last, each sum is made in the same order whatever the batch.
        arrays = [
            np.moveaxis(to_columns(each, series), 0, -1) for each in (floats_of(series), *given)
        ]
        used = ~np.isnan(sum(arrays))
        x = np.ascontiguousarray(np.where(used, arrays[1:], 0))
        with np.errstate(all="ignore"):
            x = np.where(used, x - x.sum(-1, keepdims=True) / used.sum(-1, keepdims=True), 0)
            x = np.ascontiguousarray(x / np.abs(x).max(-1, keepdims=True, initial=0))
            x /= np.linalg.norm(x, axis=-1, keepdims=True)
        return np.array([(column * x).sum(axis=-1) for column in x])

    def _doubt(self) -> tuple[Any, str]:
        unbound = len(self.names) - (self._design.total is not None)
        return (
            self._design.nonnegative & np.less(self._solution.free, unbound),
            "a slope that is held at 0 counts as known, so the tests and limits are too confident",
        )

    def _used(self) -> Any:
        return np.ones(self._solution.centres.shape, bool)

    def _units(self) -> list[Units]:
        return [DATA] * self._design.intercept + [
            DATA * per_column(name) for name in self._design.columns
        ]

    def _points(self, x: Any) -> Floats:
        """Return new values of the columns as (column,) + their own shape + the batch axes."""
        names, count = list(self._design.columns), np.ndim(self.n)
        if hasattr(x, "keys") and getattr(x, "ndim", 2) == 2:
            given = {str(name): x[name] for name in x}
            needed = [name for name, used in zip(names, self._used(), strict=True) if used.any()]
            if not given.keys() >= set(needed):
                raise ValueError(f"x must have {', '.join(needed)}")
            columns = (ahead_of_batch(name, given.get(name, 1.0), count) for name in names)
            return np.array(np.broadcast_arrays(*columns))
        array = float_array("x", x)
        if len(names) == 1 and array.shape[1:] != (1,):
            return ahead_of_batch("x", array[None], count)
        if array.shape[-1:] != (len(names),):
            raise ValueError(f"x must have a value for each of {', '.join(names)} on its last axis")
        return ahead_of_batch("x", np.moveaxis(array, -1, 0), count)

    def _predict(self, points: Floats, level: float, kind: Band, weights: Any) -> Interval:
        fit = self._solution
        centred, outside = [1.0] * fit.intercept, {}
        mean = fit.coef[0] if fit.intercept else 0
        for j, (name, used) in enumerate(zip(self._design.columns, self._used(), strict=True)):
            value = np.where(used, points[j], fit.centres[j])
            beyond = used & ((value < fit.lows[j]) | (value > fit.highs[j]))
            outside[name] = any_point(beyond, np.shape(self.n))
            mean = mean + fit.coef[fit.intercept + j] * value
            centred.append(value - fit.centres[j])
        leverage = sum(
            sum(value * u for value, u in zip(centred, column, strict=True)) ** 2
            for column in fit.root.swapaxes(0, 1)
        )
        weight = ahead_of_batch("weights", weights, np.ndim(self.n))
        return self._band(mean, leverage * fit.variance, level, kind, weight, outside)

    @answers(PREDICTION, x=POINTS, weights=FOR_EACH_POINT)
    def predict(
        self,
        x: Any,
        level: float = 0.95,
        kind: Band = "prediction",
        *,
        weights: ArrayLike | None = None,
    ) -> Interval:
        """Predict at new points, with limits.

        It warns if a column is outside its observed range, and the result then has the caution
        `EXTRAPOLATION` for those series.

        Parameters
        ----------
        x : array_like or dict
            As in the fit. The axes of the points come first in the result, then the batch axes.
        level : float, default 0.95
        kind : {"prediction", "confidence"}
            Limits for a new observation, or for the mean response.
        weights : array_like, optional
            Those of the new observations, or 1 / their variance on the scale of `covariance`.
            By default that of an average row: the variance is the mean of the data's.

        Examples
        --------
        >>> hc.regression.linear([1, 2, 3, 4], [1, 3, 4, 8]).predict(2.5, kind="confidence")
        Interval(lower=1.95907, estimate=4, upper=6.04093, level=0.95, method='confidence')
        """
        return self._predict(
            self._points(x),
            level,
            kind,
            EndsInBatch(self._usual_weight) if weights is None else weights,
        )

    @cached_property
    @derived(kept=True)
    def _usual_weight(self) -> PerSeries:
        """The weight of a row whose variance is the mean of the data's."""
        series, weights, covariance = (
            self._design.series,
            self._design.weights,
            self._design.covariance,
        )
        usual: Any = 1.0
        if covariance is not None:
            usual = 1 / covariance.diagonal().mean()
        elif weights is not None:
            columns = to_columns(np.where(weights > 0, weights, np.nan), series)
            count, variance = np.sum(columns > 0, axis=0), np.nancumsum(1 / columns, axis=0)[-1]
            usual = np.where(count, count / np.where(count, variance, 1), 1.0)
        return per_series(np.broadcast_to(usual, np.shape(self.n)))

    @answers(WHOLE)
    def summary(self, level: float = 0.95) -> str:
        """Return the coefficients and the analysis of variance of one series, as tables."""
        return f"{super().summary(level)}, adjusted {self.adjusted_r_squared:.4f}\n\n{self.anova!r}"


@batched(y=SERIES, x=COLUMNS, weights=PER_VALUE, covariance=MATRIX)
def linear(
    x: Any,
    y: ArrayLike,
    *,
    intercept: bool = True,
    weights: ArrayLike | None = None,
    covariance: ArrayLike | None = None,
    nonnegative: bool = False,
    total: float | None = None,
    names: Sequence[str] | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Regression:
    """Fit y = b0 + Σ b[j] x[j] by least squares, through a QR factorisation.

    Parameters
    ----------
    x : array_like or dict
        One column, a matrix with a row for each observation, or columns by name. A column in a
        dict may have the shape of y, to give each response its own.
    y : array_like
        One response, or an array of them. Each uses the rows that are complete for it.
    intercept : bool, default True
    weights : array_like, optional
        For weighted least squares: in proportion to 1 / variance.
    covariance : array_like, optional
        For generalised least squares: that of the errors, up to a factor.
    nonnegative : bool, default False
        Keep the slopes from being negative.
    total : float, optional
        Make the slopes add up to this.
    names : sequence of str, optional
        Of the columns.
    {batch}

    Returns
    -------
    Regression

    Examples
    --------
    >>> hc.regression.linear([1, 2, 3, 4], [1, 3, 4, 8]).coef.round(6)
    array([-1.5,  2.2])
    """
    check_errors(errors)
    design = make_design(
        as_series(y, axis, groups, nan_policy, workers), x, names, weights, covariance, intercept
    ).constrained(nonnegative, total)
    solution = design.solve()
    design.report(solution, errors, "the regression")
    found: Regression = Regression._of(design, solution)
    return found
