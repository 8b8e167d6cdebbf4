"""Nash's theorem of moments, and the cascade of linear reservoirs."""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array, real_number, whole_number
from hydrocore._base.declared import result
from hydrocore._base.outputs import Axis, Output, declared, output
from hydrocore._base.roles import Role, Use
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Dim, Errors, Floats, PerSeries
from hydrocore._batch.calls import batched
from hydrocore._batch.members import derived
from hydrocore._batch.result import STATUS, WithStatus
from hydrocore._distributions.distribution import Distribution
from hydrocore.sample._function_moments import function_moments

_EVENT = Role(Use.SERIES, apart=lambda _: True, in_sequence=True)
Kind = Literal["linear", "steps", "discrete"]
_CAUSES = CAUSES | {
    Status.OUT_OF_SUPPORT: "rain and runoff must have no gaps or negative values, and a positive "
    "total",
    Status.NO_SOLUTION: "the runoff is not both later and more spread out than the rain",
}


def _central(
    name: str, values: ArrayLike, step: float, order: int, kind: Kind, axis: int
) -> tuple[Any, Floats]:
    check_choice(f"{name}_kind", kind, ("linear", "steps", "discrete"))
    heights = np.moveaxis(float_array(name, values), axis, 0)
    heights = np.where(heights < 0, np.nan, heights)
    times = step * np.arange(len(heights) + (kind == "steps"))
    centroid = function_moments(heights, times, 1, kind=kind, errors="ignore")[1]
    return centroid, function_moments(
        heights, times, order, about="mean", kind=kind, errors="ignore"
    )


def _response(
    rain: ArrayLike,
    runoff: ArrayLike,
    step: float,
    order: int,
    rain_kind: Kind,
    runoff_kind: Kind,
    axis: int,
) -> tuple[Any, list[Any]]:
    """Return the unit hydrograph's centroid and central moments."""
    step = real_number("step", step, 1e-300)
    (start, given), (end, seen) = (
        _central("rain", rain, step, order, rain_kind, axis),
        _central("runoff", runoff, step, order, runoff_kind, axis),
    )
    moments: list[Any] = []
    for r in range(order + 1):
        moments.append(
            seen[r] * given[0] - sum(math.comb(r, j) * given[r - j] * moments[j] for j in range(r))
        )
    return end - start, moments


@batched(Output("moment", (Axis("order", start=0),)), rain=_EVENT, runoff=_EVENT)
def unit_hydrograph_moments(
    rain: ArrayLike,
    runoff: ArrayLike,
    step: float = 1.0,
    order: int = 2,
    *,
    central: bool = False,
    rain_kind: Kind = "steps",
    runoff_kind: Kind = "linear",
    axis: int = 0,
    dim: Dim = None,
    errors: Errors = None,
) -> Floats:
    """Compute the moments of the instantaneous unit hydrograph (Nash 1959).

    With P, Q and U the moments of the rain, the runoff and the unit hydrograph, each of area 1,
    Q(r) = Σ C(r, j) P(r - j) U(j).

    Parameters
    ----------
    rain, runoff : array_like
        Effective rainfall and direct runoff from the same moment, in any units and of any lengths.
        Further axes are a batch of events.
    step : float, default 1
        The time between values.
    order : int, default 2
    central : bool, default False
        Take the moments about the centroid, and not about time 0.
    rain_kind, runoff_kind : {"steps", "linear", "discrete"}
        A value is a mean over its step, as rain is by default; an ordinate of a curve, as runoff
        is; or a pulse at its time.
    axis, errors
        As in `hc.fit`.

    Returns
    -------
    ndarray
        Shape ``(order + 1,) + batch shape``, from order 0.

    Examples
    --------
    >>> hc.calibration.unit_hydrograph_moments([10], [0, 3, 6, 3, 0], order=1).round(6)
    array([1. , 1.5])
    """
    check_errors(errors)
    order = whole_number("order", order, 0, 20)
    lag, moments = _response(rain, runoff, step, order, rain_kind, runoff_kind, axis)
    report(
        np.asarray(np.isnan(lag) * Status.OUT_OF_SUPPORT, np.uint8),
        errors,
        "omit",
        "unit_hydrograph_moments",
        _CAUSES.__getitem__,
    )
    if central:
        return np.array(moments)
    return np.array(
        [
            sum(math.comb(r, j) * lag ** (r - j) * moments[j] for j in range(r + 1))
            for r in range(order + 1)
        ]
    )


@result
class NashCascade(WithStatus):
    """A chain of equal linear reservoirs.

    Attributes
    ----------
    n : float or ndarray
        The number of reservoirs, which need not be whole.
    k : float or ndarray
        The storage constant of each, in the units of the time step.
    status : Status or ndarray
    """

    n: PerSeries = output("number of reservoirs")
    k: PerSeries = output("storage constant")
    status: PerSeries = declared(STATUS)

    @property
    @derived()
    def dist(self) -> Distribution:
        """The gamma distribution whose `pdf` is the unit hydrograph, and `cdf` the S-curve."""
        return Distribution("gamma", {"scale": self.k, "shape": self.n})


@batched(rain=_EVENT, runoff=_EVENT)
def nash_cascade(
    rain: ArrayLike,
    runoff: ArrayLike,
    step: float = 1.0,
    *,
    rain_kind: Kind = "steps",
    runoff_kind: Kind = "linear",
    axis: int = 0,
    dim: Dim = None,
    errors: Errors = None,
) -> NashCascade:
    """Fit Nash's cascade, whose unit hydrograph has the centroid n k and the variance n k².

    The arguments are those of `unit_hydrograph_moments`.

    Examples
    --------
    >>> cascade = hc.calibration.nash_cascade([10], [0, 3, 6, 3, 0])
    >>> round(cascade.n, 4), round(cascade.k, 4)
    (3.8571, 0.3889)
    """
    check_errors(errors)
    lag, (_, _, variance) = _response(rain, runoff, step, 2, rain_kind, runoff_kind, axis)
    codes = first_failure(
        [np.isnan(lag), (lag <= 0) | (variance <= 0)], [Status.OUT_OF_SUPPORT, Status.NO_SOLUTION]
    )
    report(codes, errors, "omit", "nash_cascade", _CAUSES.__getitem__)
    lag = np.where(codes, np.nan, lag)
    k = variance / lag
    return NashCascade(per_series(lag / k), per_series(k), statuses(codes))
