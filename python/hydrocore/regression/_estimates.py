"""What every regression says of its coefficients."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice, float_array, fraction
from hydrocore._base.cautions import (
    Caution,
    CautionWarning,
    Flags,
    flagged,
    quietly,
    warn_of_cautions,
)
from hydrocore._base.declared import result
from hydrocore._base.outputs import (
    WHOLE,
    Output,
    axis_labels,
    declared,
    named_axis,
    output,
    setting,
)
from hydrocore._base.roles import Role, Use
from hydrocore._base.status import per_series, warn
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Floats, PerSeries
from hydrocore._base.units import DATA, OTHER, Units
from hydrocore._batch.members import answers, derived
from hydrocore._batch.result import COUNT, STATUS, WithStatus
from hydrocore._distributions.outputs import COVARIANCE
from hydrocore._fitting.intervals.result import Interval
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._tails import Alternative, student_deviate, student_pvalue

Band = Literal["prediction", "confidence"]


class ExtrapolationWarning(CautionWarning):
    """A prediction was asked for outside the range of the data."""


def any_point(outside: Any, batch: tuple[int, ...]) -> Any:
    """Say for each series whether any point is outside. The batch axes are the last."""
    whole = np.broadcast_to(outside, np.broadcast_shapes(np.shape(outside), batch))
    return whole.any(axis=tuple(range(whole.ndim - len(batch))))


def _coefficient_units(estimates: Any, name: Any = None) -> Any:
    units = estimates._units()
    return units if name is None else units[estimates.names.index(name)]


TERM = named_axis("term", "names")
PREDICTION = Output("prediction", units=DATA)
FOR_EACH_POINT = Role(Use.ASKED)


def _coefficients(estimates: Any, _: Any) -> Output:
    return Output("coefficient", (TERM,), estimates._units())


@result
class Estimates(WithStatus):
    """Coefficients with their covariance."""

    coef: Floats = output("coefficient", TERM, units=_coefficient_units)
    cov: Floats = declared(COVARIANCE)
    names: tuple[str, ...] = setting()
    sigma: PerSeries = output("standard error of estimate", units=DATA)
    r_squared: PerSeries = output("share of the variance explained")
    df: PerSeries = output("degrees of freedom")
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({self.names}, shape={np.shape(self.n)})"
            if np.ndim(self.n)
            else self.summary()
        )

    @property
    @derived("coefficient {}", units=_coefficient_units)
    def params(self) -> dict[str, PerSeries]:
        """The coefficients by name."""
        return dict(zip(self.names, map(per_series, self.coef), strict=True))

    @property
    @derived("standard error", TERM, units=_coefficient_units, column="stderr")
    def stderr(self) -> Floats:
        """The standard errors of `coef`."""
        return np.asarray(np.sqrt(np.einsum("ii...->i...", self.cov)))

    @answers(_coefficients, expected=Role(Use.LEADING, axis=TERM))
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
            per_series(t),
            student_pvalue(t, self.df, alternative),
            self.n,
            self.status,
            self.df,
            alternative,
            per_series(self.coef),
            groups=self.groups,
            distribution="t",
            _cautions=self._told_doubts("the t test"),
        )

    @property
    @derived("p-value", TERM, column="pvalue")
    def pvalue(self) -> Floats:
        """The two-sided p-values of the coefficients against 0."""
        with quietly():
            return np.asarray(self.t_test().pvalue)

    @answers(_coefficients)
    def interval(self, level: float = 0.95) -> Interval:
        """Return the confidence limits of the coefficients, coef ± t stderr."""
        return self._limits(self.coef, self.stderr, level, "t", self._told_doubts("the limits"))

    def _doubt(self) -> tuple[Any, str]:
        """Say for which series the tests and limits do not hold their level, and why."""
        return False, ""

    def _doubt_flags(self) -> Flags:
        return flagged({Caution.NOT_CALIBRATED: self._doubt()[0] & np.asarray(self.ok)})

    def _told_doubts(self, subject: str) -> Flags:
        """Warn of that doubt, and return it as flags."""
        flags = self._doubt_flags()
        warn_of_cautions(flags, subject, reasons={Caution.NOT_CALIBRATED: self._doubt()[1]})
        return flags

    def _told_of_prediction(self, outside: dict[str, Any]) -> Flags:
        """Give one warning at most. `outside` has, by column, the series that extrapolate."""
        beyond = {name: each & np.asarray(self.ok) for name, each in outside.items()}
        names = [name for name, each in beyond.items() if each.any()]
        if not names:
            return self._told_doubts("the limits")
        doubts = self._doubt_flags()
        also = f"; and {self._doubt()[1]}" if doubts.any() else ""
        warn(
            f"extrapolating: {', '.join(names)} lies outside the range of the data{also}",
            ExtrapolationWarning,
        )
        return flagged({Caution.EXTRAPOLATION: np.any(list(beyond.values()), axis=0)}, doubts)

    def _limits(
        self, centre: Any, stderr: Any, level: float, method: str, flags: Flags
    ) -> Interval:
        half = student_deviate(fraction("level", level), self.df) * stderr
        return Interval(
            per_series(centre - half),
            per_series(centre),
            per_series(centre + half),
            level,
            method,
            self.status,
            _cautions=flags,
        )

    def _band(
        self,
        centre: Any,
        variance: Any,
        level: float,
        kind: Band,
        weight: Any,
        outside: dict[str, Any],
    ) -> Interval:
        check_choice("kind", kind, ("prediction", "confidence"))
        if not np.all(np.greater(weight, 0)):
            raise ValueError("weights must be positive")
        scatter = np.square(self.sigma) / weight if kind == "prediction" else 0
        flags = self._told_of_prediction(outside)
        return self._limits(centre, np.sqrt(variance + scatter), level, kind, flags)

    @answers(WHOLE)
    def summary(self, level: float = 0.95) -> str:
        """Return a table of one series' fit."""
        if np.ndim(self.n):
            raise ValueError("a summary is of one series")
        with quietly():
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
        if self._doubt_flags():
            table += f"\nCaution: {self._doubt()[1]}."
        return (
            f"{table}\nn = {self.n}, standard error of estimate = {self.sigma:.5g}, R² = "
            f"{self.r_squared:.4f}"
        )

    def _units(self) -> list[Units]:
        """Return the units of each coefficient."""
        return [OTHER] * len(self.names)

    def _shows(self, name: str) -> bool:
        return True
