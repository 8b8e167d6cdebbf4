"""The arguments of a linear regression, checked."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array, real_number
from hydrocore._base.declared import storable
from hydrocore._base.status import Status, report
from hydrocore._base.typing import Errors, Floats
from hydrocore._batch.alignment import full, named_columns, weights_of
from hydrocore._batch.record import keep
from hydrocore._batch.series import Series
from hydrocore._fitting.least_squares import REGRESSION_CAUSES, Solution, solve

_MOST_COLUMNS = 500


def split_columns(x: Any, names: Sequence[str] | None) -> dict[str, Any]:
    """Name the columns of a vector, a matrix, a dict or a data frame."""
    if hasattr(x, "keys") and getattr(x, "ndim", 2) == 2:
        columns = {str(name): x[name] for name in x}
    else:
        array = float_array("x", x)
        if array.ndim not in (1, 2):
            raise ValueError(
                "x must be one column, a matrix with a row for each observation, or a dict of "
                "columns"
            )
        own = getattr(x, "name", None)
        columns = (
            {own if isinstance(own, str) else "x": array}
            if array.ndim == 1
            else {f"x{j + 1}": column for j, column in enumerate(array.T)}
        )
    if names is not None:
        if not len(names) == len(set(names)) == len(columns):
            raise ValueError(f"names must be {len(columns)} different names, one for each column")
        columns = dict(zip(map(str, names), columns.values(), strict=True))
    if not 0 < len(columns) <= _MOST_COLUMNS:
        raise ValueError(f"x must have from 1 to {_MOST_COLUMNS} columns; got {len(columns)}")
    return columns


def _checked_covariance(covariance: ArrayLike, length: int) -> Floats:
    matrix = float_array("covariance", covariance)
    if matrix.shape != (length, length) or not np.isfinite(matrix).all():
        raise ValueError(f"covariance must be a finite {length} by {length} matrix")
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise ValueError("covariance must be positive definite") from None
    if (
        np.abs(matrix - matrix.T) > 1e-9 * np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
    ).any():
        raise ValueError("covariance must be symmetric")
    return matrix


@storable
class Design(NamedTuple):
    """The responses, and all that they are regressed on."""

    series: Series
    columns: dict[str, Floats]
    weights: Floats | None
    covariance: Floats | None
    intercept: bool
    nonnegative: bool = False
    total: float | None = None

    @property
    def shared_fields(self) -> tuple[str, ...]:
        """Those of its arrays that do not have the layout of the data."""
        return ("covariance",)

    def solve(self, included: Any = ()) -> Solution:
        """Fit every series, with the columns that it includes."""
        return solve(
            self.series,
            list(self.columns.values()),
            self.weights,
            self.intercept,
            covariance=self.covariance,
            included=included,
            nonnegative=self.nonnegative,
            total=self.total,
        )

    def constrained(self, nonnegative: bool, total: float | None) -> "Design":
        """Add constraints on the slopes."""
        total = None if total is None else real_number("total", total)
        if nonnegative and total is not None and total <= 0:
            raise ValueError("total must be positive, if the coefficients are not negative")
        return self._replace(nonnegative=bool(nonnegative), total=total)

    def column(self, array: Floats, index: tuple[int, ...]) -> Floats:
        """Return one series' part of an array that goes with the responses."""
        return self.series._replace(values=full(array, self.series), mask=None).column(index)

    def collinear(self, index: tuple[int, ...]) -> list[str]:
        """Name the columns that take part in a linear dependence, in one series."""
        x = np.array([self.column(column, index) for column in self.columns.values()]).T
        used = np.isfinite(x).all(axis=1) & np.isfinite(self.series.column(index))
        x = x[used if self.weights is None else used & (self.column(self.weights, index) > 0)]
        with np.errstate(all="ignore"):
            x = x / np.abs(x).max(axis=0)
            x = np.where(np.ptp(x, axis=0) > 1e-15, x - x.mean(axis=0), 0) if self.intercept else x
            x = np.nan_to_num(x / np.linalg.norm(x, axis=0))
        _, sizes, directions = np.linalg.svd(x, full_matrices=False)
        involved = np.linalg.norm(directions[sizes < 1e-9], axis=0) > 1e-6
        return [name for name, flag in zip(self.columns, involved, strict=True) if flag]

    def report(self, solution: Solution, errors: Errors, task: str) -> None:
        """Raise or warn about failed series, naming collinear columns."""

        def explain(status: Status) -> str:
            if status == Status.NO_SOLUTION:
                names = self.collinear(tuple(np.argwhere(solution.codes == status)[0]))
                if names:
                    fault = (
                        f"the columns {', '.join(names)} are collinear"
                        if names[1:]
                        else f"the column {names[0]} is constant"
                    )
                    return f"{fault} over the rows used; leave one out"
            return REGRESSION_CAUSES[status]

        report(solution.codes, errors, self.series.nan_policy, task, explain)


def make_design(
    series: Series,
    x: Any,
    names: Sequence[str] | None,
    weights: ArrayLike | None,
    covariance: ArrayLike | None,
    intercept: bool,
) -> Design:
    """Check the arguments, and keep the data as a fit does."""
    if weights is not None and covariance is not None:
        raise ValueError("give weights or covariance, not both")
    columns = named_columns("x", split_columns(x, names), series)
    record = keep(series, tuple(columns.values()))
    return Design(
        record.series,
        dict(zip(columns, record.companions, strict=True)),
        None if weights is None else weights_of(weights, series),
        None
        if covariance is None
        else _checked_covariance(covariance, series.values.shape[series.axis]),
        bool(intercept),
    )
