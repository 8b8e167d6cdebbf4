"""The call of the least-squares kernel."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from hydrocore import _core
from hydrocore._base.declared import storable
from hydrocore._base.status import CAUSES, Status
from hydrocore._base.typing import Codes, Floats, Indices
from hydrocore._batch.alignment import full
from hydrocore._batch.series import Series

REGRESSION_CAUSES = CAUSES | {
    Status.TOO_FEW: "there must be more complete rows than coefficients",
    Status.NO_SOLUTION: (
        "a column is constant or a combination of others, or squares overflow or underflow"
    ),
}


@storable
class Solution(NamedTuple):
    """A least-squares fit of each series. The leading axes run over coefficients or columns."""

    n: Indices
    codes: Codes
    coef: Floats
    root: Floats
    """U, with U U' the inverse of X'WX for the columns less their centres."""
    centres: Floats
    lows: Floats
    highs: Floats
    residual_squares: Floats
    total_squares: Floats
    free: Floats
    """The number of coefficients that were estimated."""

    @property
    def intercept(self) -> bool:
        """Whether the first coefficient is an intercept."""
        return bool(len(self.coef) > self.centres.shape[0])

    @property
    def df(self) -> Any:
        """The residual degrees of freedom; NaN for a series that failed."""
        return self.n - self.free

    @property
    def variance(self) -> Any:
        """The mean square of the residuals."""
        return self.residual_squares / self.df

    @property
    def cov(self) -> Floats:
        """The covariance of the coefficients."""
        root = self.root * np.sqrt(self.variance)
        # The terms are added in order; einsum would round a series differently in another batch.
        if self.intercept:
            root[0] -= sum(centre * row for centre, row in zip(self.centres, root[1:], strict=True))
        return np.asarray(sum(column[:, None] * column for column in root.swapaxes(0, 1)))


def solve(
    series: Series,
    columns: Sequence[Floats],
    weights: Floats | None = None,
    intercept: bool = True,
    *,
    covariance: Floats | None = None,
    included: Any = (),
    nonnegative: bool = False,
    total: float | None = None,
) -> Solution:
    """Regress each series on columns that broadcast to it."""
    out = _core.regress(
        series,
        [full(column, series) for column in columns],
        None if weights is None else full(weights, series),
        covariance,
        intercept,
        list(included),
        nonnegative,
        total,
    )
    coef = out.coefficients
    return Solution(
        n=out.n,
        codes=out.status,
        coef=coef,
        root=out.root.reshape(len(coef), *coef.shape),
        centres=out.centres,
        lows=out.lows,
        highs=out.highs,
        residual_squares=out.residual_squares,
        total_squares=out.total_squares,
        free=out.free,
    )
