"""Stepwise choice of a regression's columns."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice, fraction
from hydrocore._base.cautions import Caution, flagged
from hydrocore._base.declared import result
from hydrocore._base.outputs import WHOLE, Axis, declared, output
from hydrocore._base.roles import COLUMNS, MATRIX, PER_VALUE, SERIES
from hydrocore._base.status import Status, check_errors, per_series
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers, gives
from hydrocore._batch.result import CAUTIONS, WithCautions
from hydrocore._batch.series import as_series
from hydrocore._fitting.least_squares import Solution
from hydrocore.regression._design import Design, make_design
from hydrocore.regression._linear import Regression
from hydrocore.significance._tails import f_pvalue


class Step(NamedTuple):
    """One move of a stepwise search. In a batch, a series that has stopped has "" and NaN."""

    action: PerSeries
    """Either "enter" or "remove"."""
    name: PerSeries
    statistic: PerSeries
    """The partial F."""
    pvalue: PerSeries
    r_squared: PerSeries
    """After the move."""


def _trace_as_arrays(fit: "Stepwise") -> dict[str, Any]:
    kinds = str, str, float, float, float
    return {
        name: np.array([step[place] for step in fit.trace], kind).reshape(
            len(fit.trace), *np.shape(fit.n)
        )
        for place, (name, kind) in enumerate(zip(Step._fields, kinds, strict=True))
    }


def _trace_of(arrays: dict[str, Any]) -> tuple[Step, ...]:
    moves = range(len(arrays["action"]))
    return tuple(Step(*(per_series(each[move, ...]) for each in arrays.values())) for move in moves)


_MOVE = Axis("move", start=1, ragged=True)
_COLUMN = Axis("column", lambda fit: list(fit._design.columns))


@result
class Stepwise(Regression, WithCautions):
    """A `Regression` on the columns that were chosen; the others have the coefficient 0.

    Its tests and limits do not allow for the choosing, and so are too confident. It has the
    caution `NOT_CALIBRATED`, unless every column was kept; `interval`, `t_test` and `predict` warn.

    Attributes
    ----------
    included : ndarray
        For each column, whether it was chosen. Shape ``(columns,) + batch shape``.
    trace : tuple of Step
    """

    included: NDArray[np.bool_] = output("whether the column was chosen", _COLUMN)
    trace: tuple[Step, ...] = output(
        "{} of the move", _MOVE, whole=True, packing=(_trace_as_arrays, _trace_of)
    )
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    @property
    @gives(WHOLE)
    def selected(self) -> tuple[str, ...]:
        """The names of the columns chosen; in a batch, by any series."""
        return tuple(
            name
            for name, used in zip(self._design.columns, self.included, strict=True)
            if used.any()
        )

    def _doubt(self) -> tuple[Any, str]:
        return (
            np.not_equal(self._cautions, 0),
            "the columns were chosen from these data, so the tests and limits are too confident; "
            "fit them to other data, or use linear with every candidate",
        )

    def _used(self) -> Any:
        return self.included

    def _shows(self, name: str) -> bool:
        return name in self.selected or name not in self._design.columns

    @answers(WHOLE)
    def summary(self, level: float = 0.95) -> str:
        """Return the fit of one series, and the steps that led to it."""
        steps = format_table(["step", "column", "F", "p", "R²"], self.trace)
        return f"{super().summary(level)}\n\n{steps}"


def _partial_f(
    design: Design, included: NDArray[np.bool_], now: Solution
) -> tuple[Floats, Floats, Floats]:
    """Return F, p and R² for moving each column in or out; NaN where that cannot be fitted."""
    rows = []
    for j in range(len(included)):
        trial = included.copy()
        trial[j] ^= True
        other = design.solve(trial)
        df = np.minimum(now.df, other.df)
        # Residuals at the level of rounding are no evidence for a further column.
        least = np.minimum(now.residual_squares, other.residual_squares).clip(
            1e-24 * now.total_squares
        )
        f = np.abs(now.residual_squares - other.residual_squares) / least * df
        rows.append((f, f_pvalue(f, 1, df), 1 - other.residual_squares / other.total_squares))
    f, p, r_squared = np.swapaxes(rows, 0, 1)
    return f, p, r_squared


def search(
    design: Design, enter: float, remove: float, keep: Sequence[str], errors: Errors
) -> Stepwise:
    """Run the search on every series at once."""
    if fraction("enter", enter, closed=True) > fraction("remove", remove, closed=True):
        raise ValueError("remove must be at least enter, or the search could go round in circles")
    keep = [keep] if isinstance(keep, str) else keep
    for name in keep:
        check_choice("keep", name, design.columns)
    names = np.array(list(design.columns))
    fit = design.solve(np.isin(names, keep))
    places = np.arange(names.size).reshape((-1,) + (1,) * fit.n.ndim)
    kept = np.isin(names, keep)[places]
    included = np.broadcast_to(kept, names.shape + fit.n.shape).copy()
    trace: list[Step] = []
    while True:
        f, p, r_squared = _partial_f(design, included, fit)
        weak, strong = included & ~kept & (p > remove), ~included & (p < enter)
        removing, moving = weak.any(axis=0), (weak | strong).any(axis=0)
        if not moving.any() or len(trace) > 10 * names.size:
            break
        choice = np.where(
            removing,
            np.where(weak, f, np.inf).argmin(axis=0),
            np.where(strong, f, -1).argmax(axis=0),
        )
        included ^= moving & (places == choice)
        words = (
            np.where(moving, word, "")
            for word in (np.where(removing, "remove", "enter"), names[choice])
        )
        numbers = (
            np.where(moving, np.take_along_axis(rows, choice[None], 0)[0], np.nan)
            for rows in (f, p, r_squared)
        )
        trace.append(Step(*map(per_series, (*words, *numbers))))
        fit = design.solve(included)
    fit = fit._replace(
        codes=np.where(moving, Status.NOT_CONVERGED, fit.codes).astype(np.uint8),
        coef=np.where(moving, np.nan, fit.coef),
    )
    design.report(fit, errors, "stepwise")
    flags = flagged({Caution.NOT_CALIBRATED: (fit.codes == Status.OK) & ~kept.all()})
    found: Stepwise = Stepwise._of(design, fit, included, tuple(trace), _cautions=flags)
    return found


@batched(y=SERIES, x=COLUMNS, weights=PER_VALUE, covariance=MATRIX)
def stepwise(
    x: Any,
    y: ArrayLike,
    *,
    enter: float = 0.05,
    remove: float = 0.10,
    keep: Sequence[str] = (),
    intercept: bool = True,
    weights: ArrayLike | None = None,
    covariance: ArrayLike | None = None,
    names: Sequence[str] | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Stepwise:
    """Choose columns by their partial F, entering and removing one at a time (Efroymson 1960).

    Every step uses the rows that are complete in all the candidates. A column that repeats those
    already chosen never enters.

    Parameters
    ----------
    x, y, intercept, weights, covariance, names
        As in `linear`.
    enter, remove : float, default 0.05 and 0.10
        A column enters with a p-value below the first, and leaves with one above the second.
    keep : sequence of str, optional
        Columns that are in from the start, and stay.
    {batch}

    Returns
    -------
    Stepwise

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(size=(40, 4))
    >>> hc.regression.stepwise(x[:, :3], 3 * x[:, 1] + x[:, 3]).selected
    ('x2',)
    """
    check_errors(errors)
    series = as_series(y, axis, groups, nan_policy, workers)
    return search(
        make_design(series, x, names, weights, covariance, intercept), enter, remove, keep, errors
    )
