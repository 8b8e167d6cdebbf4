"""The status of each series, and how failures reach the user."""

import enum
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from hydrocore._base.arguments import check_choice
from hydrocore._base.tasks import current_task, first_to_tell
from hydrocore._base.typing import Codes, Errors, PerSeries


class Status(enum.IntEnum):
    """Why a series has a result, or has NaN instead.

    A batch holds these as an array of codes, which compares with the members.

    Examples
    --------
    >>> fit = hc.fit([[1, 5], [2, 5], [4, 5]], "gumbel", errors="ignore")
    >>> fit.status == hc.Status.CONSTANT
    array([False,  True])
    """

    OK = 0
    TOO_FEW = 1
    """Too few values for what was asked."""
    CONSTANT = 2
    """All values are equal."""
    OUT_OF_SUPPORT = 3
    """A value is infinite, or one that the family cannot take."""
    NO_SOLUTION = 4
    """The method's equations have no solution for this series."""
    NOT_CONVERGED = 5
    """The iteration did not settle."""
    MISSING = 6
    """A value is missing, under ``nan_policy="propagate"``."""


class FitError(ValueError):
    """A series could not be fitted or summarised. The message gives the cause and a remedy.

    Attributes
    ----------
    status : Status
        The cause; for a batch, that of its first failed series.
    """

    def __init__(self, message: str, status: Status = Status.NO_SOLUTION) -> None:
        super().__init__(message)
        self.status = status


class FitWarning(RuntimeWarning):
    """Some series of a batch have NaN for a result. The message counts them by cause."""


CAUSES = {
    Status.OK: "nothing is wrong",
    Status.TOO_FEW: "the series has too few values; use a longer record",
    Status.CONSTANT: "all values are equal; check the record",
    Status.OUT_OF_SUPPORT: "the series has an infinite value; replace it by NaN if it is missing",
    Status.NO_SOLUTION: "the result is beyond the range of float64; rescale the data",
    Status.NOT_CONVERGED: "the iteration did not converge; check the record for outliers",
    Status.MISSING: 'the series has a missing value; nan_policy="omit" leaves those out',
}

_MEMBERS = tuple(Status)
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


def per_series(array: Any) -> PerSeries:
    """Return a Python scalar for one series, and the array for a batch."""
    is_boxed = getattr(array, "ndim", None) == 0
    return array.item() if is_boxed else array  # type: ignore[no-any-return]


def statuses(codes: Codes) -> PerSeries:
    """Return a `Status` for one series, and the array of codes for a batch."""
    return codes if codes.ndim else _MEMBERS[codes.item()]  # type: ignore[return-value]


def first_failure(conditions: Sequence[Any], causes: Sequence[Any]) -> Codes:
    """Give each series the cause whose condition is the first to hold, or `OK`."""
    # NumPy 1 cannot mix members with arrays of codes.
    return np.select(
        list(conditions), [np.asarray(cause, np.uint8) for cause in causes], np.uint8(0)
    )


def check_errors(errors: Errors) -> None:
    """Check the argument ``errors``."""
    if errors is not None:
        check_choice("errors", errors, ("raise", "warn", "ignore"))


def warn(message: str, category: type[Warning] = FitWarning) -> None:
    """Warn at the line where the user's code called into the package; once for a lazy call."""
    if task := current_task():
        if task.trial and category is FitWarning:
            return
        # Chunks differ in their counts, and not in what they have to say.
        if not first_to_tell(task, re.sub(r"\d+", "", message)):
            return
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def report(
    codes: Codes, errors: Errors, nan_policy: str, task: str, explain: Callable[[Status], str]
) -> None:
    """Raise or warn about failed series, as ``errors`` and ``nan_policy`` ask."""
    if not (np.count_nonzero(codes) if codes.ndim else codes.item()):
        return
    counts = {status: int(np.count_nonzero(codes == status)) for status in _MEMBERS[1:]}
    if nan_policy == "raise" and counts[Status.MISSING]:
        raise ValueError('x has missing values, and nan_policy is "raise"')
    del counts[Status.MISSING]  # the user asked for these
    if errors == "ignore" or not any(counts.values()):
        return
    first = _MEMBERS[codes.flat[np.argmax((codes != Status.OK) & (codes != Status.MISSING))]]
    if codes.ndim:
        causes = "".join(
            f"\n  {count} {status.name}: {explain(status)}"
            for status, count in counts.items()
            if count
        )
        message = f"{task} failed for {sum(counts.values())} of {codes.size} series:{causes}"
    else:
        message = f"{task} failed ({first.name}): {explain(first)}"
    if errors == "raise" or (errors is None and not codes.ndim):
        raise FitError(message, first)
    chunk = current_task()
    if chunk is None:
        warn(message)
    elif not chunk.trial and sum(first_to_tell(chunk, s) for s, count in counts.items() if count):
        warn(f"{message}\nThat is in one chunk; others may fail likewise, and status shows where.")
