"""The result of a Monte Carlo study."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.arguments import check_choice
from hydrocore._base.declared import result
from hydrocore._base.outputs import Output, named_axis, output, setting
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Floats
from hydrocore._batch.members import answers, derived
from hydrocore._batch.result import Result

_QUANTITY, _ESTIMATOR = named_axis("quantity", "quantities"), named_axis("estimator", "estimators")
_PARENT, _SIZE = named_axis("parent", "parents"), named_axis("size", "sizes")
_AXES = _QUANTITY, _ESTIMATOR, _PARENT, _SIZE


@result
class Study(Result):
    """The performance of estimators. The repr is a table.

    Arrays have the axes (quantity, estimator, parent, size). An entry is NaN if the parent or the
    estimator lacks that parameter, or if errors are relative and its true value is 0.

    Attributes
    ----------
    quantities : tuple of str
        Names of parameters, and "T=100" and so on for return levels.
    estimators, parents : tuple of str
    sizes : tuple of int
    trials : int
    bias, se, rmse : ndarray
        The mean error, the standard deviation and the root mean square error, over the trials
        that were fitted.
    efficiency : ndarray
        The mean square error of the first estimator over that of each, on the trials that both
        fitted. Above 1 is better than the first.
    bias_error, se_error, rmse_error, efficiency_error : ndarray
        The Monte Carlo standard errors of those four.
    failures : ndarray
        The trials that were not fitted, with the axes (estimator, parent, size).
    """

    quantities: tuple[str, ...] = setting()
    estimators: tuple[str, ...] = setting()
    parents: tuple[str, ...] = setting()
    sizes: tuple[int, ...] = setting()
    trials: int = setting()
    bias: Floats = output("bias", *_AXES)
    se: Floats = output("standard error", *_AXES)
    rmse: Floats = output("root mean square error", *_AXES)
    efficiency: Floats = output("efficiency", *_AXES)
    bias_error: Floats = output("Monte Carlo error of the bias", *_AXES)
    se_error: Floats = output("Monte Carlo error of the standard error", *_AXES)
    rmse_error: Floats = output("Monte Carlo error of the root mean square error", *_AXES)
    efficiency_error: Floats = output("Monte Carlo error of the efficiency", *_AXES)
    failures: NDArray[np.int64] = output("number of trials not fitted", _ESTIMATOR, _PARENT, _SIZE)

    def __repr__(self) -> str:
        labels = self.quantities, self.estimators, self.parents, self.sizes
        columns = self.bias, self.se, self.rmse, self.rmse_error, self.efficiency
        rows = (
            [
                *(names[i] for names, i in zip(labels, index, strict=True)),
                *(column[index] for column in columns),
                self.failures[index[1:]],
            ]
            for index in np.ndindex(self.rmse.shape)
            if not np.isnan(self.rmse[index]) or self.failures[index[1:]]
        )
        header = [
            "quantity",
            "estimator",
            "parent",
            "n",
            "BIAS",
            "SE",
            "RMSE",
            "+-",
            "efficiency",
            "failures",
        ]
        return format_table(header, rows, 3)

    @property
    @derived("worst RMSE", _QUANTITY, _ESTIMATOR, _SIZE)
    def worst_rmse(self) -> Floats:
        """The largest RMSE over the parents, with the axes (quantity, estimator, size)."""
        return np.asarray(self.rmse.max(axis=2))

    @property
    @derived("average RMSE", _QUANTITY, _ESTIMATOR, _SIZE)
    def average_rmse(self) -> Floats:
        """The mean RMSE over the parents, with the axes (quantity, estimator, size)."""
        return np.asarray(self.rmse.mean(axis=2))

    @answers(Output("most robust estimator", (_QUANTITY, _SIZE)))
    def most_robust(self, by: str = "minimax") -> NDArray[Any]:
        """Name the estimator of least worst ("minimax") or "average" RMSE (Kuczera 1982).

        The axes are (quantity, size). The name is "" where no estimator has a figure.
        """
        check_choice("by", by, ("minimax", "average"))
        score = self.worst_rmse if by == "minimax" else self.average_rmse
        names = np.array(self.estimators)[np.nan_to_num(score, nan=np.inf).argmin(axis=1)]
        return np.where(np.isnan(score).all(axis=1), "", names)
