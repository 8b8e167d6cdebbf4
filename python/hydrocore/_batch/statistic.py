"""The result of a batched statistic."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Codes, Errors, Indices, PerSeries
from hydrocore._batch.series import Series
from hydrocore._labels.result import WithStatus


@dataclass(frozen=True, eq=False)
class Statistic(WithStatus):
    """A statistic with the count and status of each series, as ``full_output=True`` returns it.

    Attributes
    ----------
    values : ndarray or float
        What the function returns by default.
    n : int or ndarray
        The number of values that are not missing.
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels, if ``groups=`` was given.
    """

    values: PerSeries
    n: PerSeries
    status: PerSeries
    groups: NDArray[Any] | None


def finish_statistic(
    results: tuple[Indices, Codes, PerSeries],
    series: Series,
    task: str,
    needs: str,
    errors: Errors,
    full_output: bool,
    causes: Mapping[Status, str] = CAUSES,
) -> Any:
    """Report failures, and return the values or the whole `Statistic`."""
    check_errors(errors)
    n, codes, values = results

    def explain(status: Status) -> str:
        return f"the series needs {needs}" if status == Status.TOO_FEW else causes[status]

    report(codes, errors, series.nan_policy, task, explain)
    if full_output:
        return Statistic(values, per_series(n), statuses(codes), series.labels)
    return values
