"""The result of a Monte Carlo study."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.arguments import check_choice
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Floats
from hydrocore._labels.result import Result


@dataclass(frozen=True, eq=False, repr=False)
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

    quantities: tuple[str, ...]
    estimators: tuple[str, ...]
    parents: tuple[str, ...]
    sizes: tuple[int, ...]
    trials: int
    bias: Floats
    se: Floats
    rmse: Floats
    efficiency: Floats
    bias_error: Floats
    se_error: Floats
    rmse_error: Floats
    efficiency_error: Floats
    failures: NDArray[np.int64]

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
    def worst_rmse(self) -> Floats:
        """The largest RMSE over the parents, with the axes (quantity, estimator, size)."""
        return np.asarray(self.rmse.max(axis=2))

    @property
    def average_rmse(self) -> Floats:
        """The mean RMSE over the parents, with the axes (quantity, estimator, size)."""
        return np.asarray(self.rmse.mean(axis=2))

    def most_robust(self, by: str = "minimax") -> NDArray[Any]:
        """Name the estimator of least worst ("minimax") or "average" RMSE (Kuczera 1982).

        The axes are (quantity, size). The name is "" where no estimator has a figure.
        """
        check_choice("by", by, ("minimax", "average"))
        score = self.worst_rmse if by == "minimax" else self.average_rmse
        names = np.array(self.estimators)[np.nan_to_num(score, nan=np.inf).argmin(axis=1)]
        return np.where(np.isnan(score).all(axis=1), "", names)
