"""What every regression says of its coefficients."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice, float_array, fraction
from hydrocore._base.status import per_series, warn
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Floats, PerSeries
from hydrocore._fitting.intervals.result import Interval
from hydrocore._labels.result import WithStatus
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import Alternative, student_deviate, student_pvalue

Band = Literal["prediction", "confidence"]


class ExtrapolationWarning(UserWarning):
    """A prediction was asked for outside the range of the data."""


def warn_of_extrapolation(names: list[str]) -> None:
    """Warn if there are any such variables."""
    if names:
        warn(
            f"extrapolating: {', '.join(names)} lies outside the range of the data",
            ExtrapolationWarning,
        )


@dataclass(frozen=True, eq=False, repr=False)
class Estimates(WithStatus):
    """Coefficients with their covariance."""

    coef: Floats
    cov: Floats
    names: tuple[str, ...]
    sigma: PerSeries
    r_squared: PerSeries
    df: PerSeries
    n: PerSeries
    status: PerSeries
    groups: NDArray[Any] | None

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({self.names}, shape={np.shape(self.n)})"
            if np.ndim(self.n)
            else self.summary()
        )

    @property
    def params(self) -> dict[str, PerSeries]:
        """The coefficients by name."""
        return dict(zip(self.names, map(per_series, self.coef), strict=True))

    @property
    def stderr(self) -> Floats:
        """The standard errors of `coef`."""
        return np.asarray(np.sqrt(np.einsum("ii...->i...", self.cov)))

    def t_test(
        self, expected: ArrayLike = 0.0, alternative: Alternative = "two-sided"
    ) -> HypothesisTest:
        """Test each coefficient against a value, or one value each, by (coef - expected) / stderr.

        Examples
        --------
        >>> hc.regression.linear([1, 2, 3, 4], [1, 3, 4, 8]).t_test([0, 2]).statistic.round(3)
        array([-1.291,  0.471])
        """
        values = float_array("expected", expected)
        if values.shape not in ((), self.coef.shape[:1], self.coef.shape):
            raise ValueError(f"expected must be one number, or one for each of {self.names}")
        values = values.reshape(values.shape + (1,) * (self.coef.ndim - values.ndim))
        held = (self.stderr == 0) & np.greater(self.sigma, 0)
        with np.errstate(divide="ignore", invalid="ignore"):
            t = np.where(held, np.nan, (self.coef - values) / self.stderr)
        return HypothesisTest(
            "t",
            t,
            student_pvalue(t, self.df, alternative),
            self.n,
            self.status,
            self.df,
            alternative,
            self.coef,
            groups=self.groups,
            distribution="t",
        )

    @property
    def pvalue(self) -> Floats:
        """The two-sided p-values of the coefficients against 0."""
        return np.asarray(self.t_test().pvalue)

    def interval(self, level: float = 0.95) -> Interval:
        """Return the confidence limits of the coefficients, coef ± t stderr."""
        return self._limits(self.coef, self.stderr, level, "t")

    def _limits(self, centre: Any, stderr: Any, level: float, method: str) -> Interval:
        half = student_deviate(fraction("level", level), self.df) * stderr
        return Interval(
            per_series(centre - half),
            per_series(centre),
            per_series(centre + half),
            level,
            method,
            self.status,
        )

    def _band(self, centre: Any, variance: Any, level: float, kind: Band, weight: Any) -> Interval:
        check_choice("kind", kind, ("prediction", "confidence"))
        if not np.all(np.greater(weight, 0)):
            raise ValueError("weights must be positive")
        scatter = np.square(self.sigma) / weight if kind == "prediction" else 0
        return self._limits(centre, np.sqrt(variance + scatter), level, kind)

    def summary(self, level: float = 0.95) -> str:
        """Return a table of one series' fit."""
        if np.ndim(self.n):
            raise ValueError("a summary is of one series")
        test, limits = self.t_test(), self.interval(level)
        columns = (
            self.names,
            self.coef,
            self.stderr,
            test.statistic,
            test.pvalue,
            limits.lower,
            limits.upper,
        )
        header = ["", "coef", "stderr", "t", "p", f"{50 - 50 * level:g}%", f"{50 + 50 * level:g}%"]
        table = format_table(
            header, (row for row in zip(*columns, strict=True) if self._shows(row[0])), 5
        )
        return (
            f"{table}\nn = {self.n}, standard error of estimate = {self.sigma:.5g}, R² = "
            f"{self.r_squared:.4f}"
        )

    def _shows(self, name: str) -> bool:
        return True
