"""The result of a batched statistic."""

from collections.abc import Callable, Mapping
from typing import Any, Literal, ParamSpec, Protocol, overload

from numpy.typing import NDArray

from hydrocore._base.declared import result
from hydrocore._base.outputs import Kind, axis_labels, declared, output
from hydrocore._base.roles import Role
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Codes, Errors, Indices, PerSeries
from hydrocore._base.units import ASKED
from hydrocore._batch.calls import Returns, batched
from hydrocore._batch.result import COUNT, STATUS, WithStatus
from hydrocore._batch.series import Series


@result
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

    values: PerSeries = output("{}", units=ASKED, kind=Kind.AS_ASKED)
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()


_Arguments = ParamSpec("_Arguments")


class _Summary(Protocol[_Arguments]):
    @overload
    def __call__(self, *args: Any, full_output: Literal[True], **kwargs: Any) -> Statistic: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> PerSeries: ...


def statistic(
    returns: Returns, **roles: Role
) -> Callable[[Callable[_Arguments, Any]], _Summary[_Arguments]]:
    """Apply `batched` to what returns an array, or with ``full_output`` a `Statistic`."""
    decorate: Any = batched(returns, in_pieces=None, before=None, **roles)
    return decorate  # type: ignore[no-any-return]


def finish_statistic(
    results: tuple[Indices, Codes, Any],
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
