"""Linear regression."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.status import check_errors, per_series, statuses
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Errors, Floats, NanPolicy, PerSeries
from hydrocore._batch.alignment import floats_of, per_value
from hydrocore._batch.docstrings import batched
from hydrocore._batch.series import as_series
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.least_squares import Solution
from hydrocore._labels.result import Result
from hydrocore.regression._design import Design, make_design
from hydrocore.regression._estimates import Band, Estimates, warn_of_extrapolation
from hydrocore.significance._tails import f_pvalue


@dataclass(frozen=True, eq=False, repr=False)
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

    regression_squares: PerSeries
    residual_squares: PerSeries
    total_squares: PerSeries
    regression_df: PerSeries
    residual_df: PerSeries
    statistic: PerSeries
    pvalue: PerSeries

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


@dataclass(frozen=True, eq=False, repr=False)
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

    _design: Design
    _solution: Solution

    @classmethod
    def _of(cls, design: Design, fit: Solution, *more: Any) -> Any:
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
            fit.coef, fit.cov, ("intercept",) * design.intercept + tuple(design.columns), *fields
        )

    @property
    def adjusted_r_squared(self) -> PerSeries:
        """R² with each sum of squares divided by its degrees of freedom."""
        return 1 - (1 - self.r_squared) * (self.n - self._design.intercept) / self.df

    @property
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
    def residuals(self) -> Floats:
        """The responses less the fitted values."""
        return floats_of(self._design.series) - self.fitted

    def _used(self) -> Any:
        return np.ones(self._solution.centres.shape, bool)

    def _points(self, x: Any) -> Floats:
        """Return new values of the columns as (column,) + their own shape."""
        names = list(self._design.columns)
        if hasattr(x, "keys") and getattr(x, "ndim", 2) == 2:
            given = {str(name): x[name] for name in x}
            needed = [name for name, used in zip(names, self._used(), strict=True) if used.any()]
            if not given.keys() >= set(needed):
                raise ValueError(f"x must have {', '.join(needed)}")
            return np.array(
                np.broadcast_arrays(*(float_array(name, given.get(name, 1.0)) for name in names))
            )
        array = float_array("x", x)
        if len(names) == 1 and array.shape[1:] != (1,):
            return array[None]
        if array.shape[-1:] != (len(names),):
            raise ValueError(f"x must have a value for each of {', '.join(names)} on its last axis")
        return np.moveaxis(array, -1, 0)

    def _predict(
        self, points: Floats, level: float, kind: Band, weights: ArrayLike, check: bool = True
    ) -> Interval:
        fit, behind = self._solution, (1,) * np.ndim(self.n)
        centred, outside = [1.0] * fit.intercept, []
        mean = fit.coef[0] if fit.intercept else 0
        for j, (name, used) in enumerate(zip(self._design.columns, self._used(), strict=True)):
            value = np.where(used, points[j].reshape(points[j].shape + behind), fit.centres[j])
            outside += [name] * bool(
                np.any(used & ((value < fit.lows[j]) | (value > fit.highs[j])))
            )
            mean = mean + fit.coef[fit.intercept + j] * value
            centred.append(value - fit.centres[j])
        warn_of_extrapolation(outside * check)
        leverage = sum(
            sum(value * u for value, u in zip(centred, column, strict=True)) ** 2
            for column in fit.root.swapaxes(0, 1)
        )
        weight = float_array("weights", weights)
        return self._band(
            mean, leverage * fit.variance, level, kind, weight.reshape(weight.shape + behind)
        )

    def predict(
        self,
        x: Any,
        level: float = 0.95,
        kind: Band = "prediction",
        *,
        weights: ArrayLike | None = None,
    ) -> Interval:
        """Predict at new points, with limits. It warns if a column is outside its observed range.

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
            self._points(x), level, kind, self._usual_weight() if weights is None else weights
        )

    def _usual_weight(self) -> float:
        weights, covariance = self._design.weights, self._design.covariance
        if covariance is not None:
            return float(1 / covariance.diagonal().mean())
        return (
            1.0
            if weights is None or not (weights > 0).any()
            else float(1 / np.mean(1 / weights[weights > 0]))
        )

    def summary(self, level: float = 0.95) -> str:
        """Return the coefficients and the analysis of variance of one series, as tables."""
        return f"{super().summary(level)}, adjusted {self.adjusted_r_squared:.4f}\n\n{self.anova!r}"


@batched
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
    dim: str | None = None,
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
    result: Regression = Regression._of(design, solution)
    return result
