"""Why an answer should be questioned, and how that reaches the user."""

import contextlib
import contextvars
import enum
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydrocore._base.status import warn
from hydrocore._base.tasks import current_task, first_to_tell
from hydrocore._base.typing import Errors, PerSeries


class Caution(enum.IntFlag):
    """Why a series' answer, though it has one, should be questioned.

    A batch holds these as an array of bits, with 0 for none.

    Examples
    --------
    >>> fit = hc.fit([3, 4, 4.5, 5, 6, 7, 9, 14, 40, 90, 300], "gev", "mle")
    >>> hc.Caution.NO_MEAN in fit.cautions
    True
    """

    EXCLUDES_DATA = 1
    """A bound of the fitted distribution leaves out an observation."""
    NO_MEAN = 2
    """The fitted tail is so heavy that there is no mean."""
    FAR_BEYOND_DATA = 4
    """A level lies over 10 times the record's range beyond it; for a fit, that of 100 years."""
    SECOND_MAXIMUM = 8
    """The likelihood is nearly as high, or higher, at quite other parameters."""
    UNSET_LIMIT = 16
    """The record does not set a limit: it is infinite, remote, or the end of the search."""
    CENSORED_LEVEL = 32
    """A level lies in the censored or zero part of the record."""
    TIES = 64
    """There are too many equal values for the method."""
    EXTRAPOLATION = 128
    """A covariate or predictor lies outside the range of the data."""
    BELOW_ZERO = 256
    """A level or a limit came out negative, though no value of the record is."""
    NOT_CALIBRATED = 512
    """The interval is known not to hold its level here, or the test its size."""
    AT_PRIOR_END = 1024
    """The posterior of the shape is heaped against an end of its prior."""
    CLUSTERED = 2048
    """Values over the threshold come in clusters, and were taken to be independent."""
    CURVES_CROSS = 4096
    """A design depth of rain falls with its duration, or an intensity rises."""
    WEAK_CORRELATION = 8192
    """An index gauge is too weakly correlated to lengthen a record."""


class CautionWarning(UserWarning):
    """A `Caution` bears on what was asked. The message counts the series by caution."""


Flags = NDArray[np.uint16]
Reasons = Mapping[Caution, str]

REASONS: Reasons = {
    Caution.EXCLUDES_DATA: "an observed value lies beyond the bound of the fitted distribution; "
    "try a likelihood fit or another family",
    Caution.NO_MEAN: "the fitted tail is so heavy that it has no mean; look for low outliers or "
    "two kinds of event, and try another family or method",
    Caution.FAR_BEYOND_DATA: "a level, or the fit's 100-year flood, lies over 10 times the range "
    "of the record beyond it, and rests on the fitted tail alone",
    Caution.SECOND_MAXIMUM: "the likelihood is nearly as high, or higher, at quite other "
    "parameters; look for ties or two kinds of event, and try L-moments",
    Caution.UNSET_LIMIT: "the record does not set one of the limits; use a longer record, regional "
    "information or fewer parameters",
    Caution.CENSORED_LEVEL: "a level lies in the censored or zero part of the record, which says "
    "only that it is there",
    Caution.TIES: "there are too many equal values for this method",
    Caution.EXTRAPOLATION: "a covariate lies far outside the range of the data",
    Caution.BELOW_ZERO: "a level is negative, though no value of the record is; try a family that "
    "starts at zero",
    Caution.NOT_CALIBRATED: "the method is known not to hold its stated level here; the manual "
    "gives the measured figure",
    Caution.AT_PRIOR_END: "the record pushes the shape against an end of its prior, which then "
    "decides the answer; look for outliers or two kinds of event, or try another family or prior",
    Caution.CLUSTERED: "the values over the threshold come in clusters, so levels are too high "
    'and limits too narrow; keep one of each cluster, with run="intervals"',
    Caution.CURVES_CROSS: "a design depth falls with its duration, or an intensity rises, as no "
    'rain can; try model="offset"',
    Caution.WEAK_CORRELATION: "the logarithms of the two records correlate by under 0.8; find a "
    "better index gauge",
}

_QUIET = contextvars.ContextVar("quiet", default=False)


def flagged(conditions: Mapping[Caution, Any], flags: Any = 0) -> Flags:
    """Add to the flags each caution whose condition holds. All of them broadcast together."""
    total = np.asarray(flags, np.uint16)
    for caution, holds in conditions.items():
        total = total | np.multiply(holds, np.uint16(caution), dtype=np.uint16)
    return np.asarray(total)


def cautions_of(flags: Any) -> PerSeries:
    """Return a `Caution` for one series, and the array of bits for a batch."""
    return flags if getattr(flags, "ndim", 0) else Caution(int(flags))  # type: ignore[return-value]


def in_words(flags: Any, reasons: Reasons = REASONS) -> list[str]:
    """Explain the cautions of one series. `reasons` may reword some of them."""
    return [reasons.get(each, REASONS[each]) for each in Caution(int(flags))]


def in_repr(flags: Any) -> str:
    """Write what a repr says of cautions, with its leading comma; nothing if there are none."""
    if not np.any(flags):
        return ""
    if np.ndim(flags):
        return f", cautions for {np.count_nonzero(flags)}"
    return f", cautions={Caution(int(flags)).name}"


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Give no warning of cautions inside, where the caller tells of them in its own way."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def warn_of_cautions(
    flags: Any, subject: str, errors: Errors = None, reasons: Reasons = REASONS
) -> None:
    """Give one warning for all the series that have flags; once for a lazy call."""
    if errors == "ignore" or _QUIET.get() or not np.count_nonzero(flags):
        return
    task = current_task()
    if task and (task.trial or not first_to_tell(task, CautionWarning)):
        return
    found = Caution(int(np.bitwise_or.reduce(flags, axis=None)))
    lines = zip(found, in_words(found, reasons), strict=True)
    if np.ndim(flags):
        head = (
            f"{subject} should be questioned for {np.count_nonzero(flags)} of {flags.size} series"
        )
        body = (
            f"{np.count_nonzero(flags & each.value)} {each.name}: {text}" for each, text in lines
        )
    else:
        head = f"{subject} should be questioned"
        body = (f"{each.name}: {text}" for each, text in lines)
    foot = "\nThat is in one chunk; others may have cautions too." if task else ""
    warn("\n  ".join([f"{head}:", *body]) + foot, CautionWarning)
