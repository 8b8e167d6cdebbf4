"""The maximum-likelihood objective for errors that grow with the flow."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import float_array, real_number
from hydrocore._base.declared import result
from hydrocore._base.outputs import axis_labels, declared, output
from hydrocore._base.roles import LEVEL_PER_VALUE, PER_SERIES, SERIES
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, NanPolicy, PerSeries
from hydrocore._base.units import DATA
from hydrocore._batch.calls import batched
from hydrocore._batch.result import COUNT, STATUS, WithStatus
from hydrocore.calibration._scoring import aligned, pair

_CAUSES = CAUSES | {
    Status.TOO_FEW: "there is no observation",
    Status.CONSTANT: "the observed flows, or those of expected=, are all equal, so the weights do "
    "not depend on lam; give lam=",
    Status.OUT_OF_SUPPORT: "a value is infinite; or the weights need positive, finite flows: for "
    "zero flows give offset=, such as 1% of the mean flow",
    Status.NO_SOLUTION: "the weights or errors are beyond the range of float64; narrow "
    "lam_bounds, or give offset=",
}


@result
class Hmle(WithStatus):
    """The HMLE of one simulation, or of each of many.

    Attributes
    ----------
    value, lam : float or ndarray
    perfect : bool or ndarray
        Whether every error is 0. The value is then 0 for any `lam`, which is NaN unless given.
    at_bound : bool or ndarray
        Whether `lam` ran to one of its bounds, so that the value is not a true minimum.
    n : int or ndarray
        The number of observations.
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    value: PerSeries = output("HMLE", units=DATA**2)
    lam: PerSeries = output("power of the weights")
    perfect: PerSeries = output("whether every error is 0")
    at_bound: PerSeries = output("whether the power is at a bound")
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()

    def __repr__(self) -> str:
        if np.ndim(self.value):
            return (
                f"Hmle(shape={self.value.shape}, perfect={self.perfect.sum()}, "
                f"at_bound={self.at_bound.sum()})"
            )
        flags = ", perfect=True" * self.perfect + ", at_bound=True" * self.at_bound
        return f"Hmle(value={self.value:.6g}, lam={self.lam:.6g}{flags})"


@batched(observed=SERIES, simulated=SERIES, lam=PER_SERIES, expected=LEVEL_PER_VALUE)
def hmle(
    observed: ArrayLike,
    simulated: ArrayLike,
    lam: ArrayLike | None = None,
    *,
    expected: ArrayLike | None = None,
    offset: float = 0.0,
    lam_bounds: tuple[float, float] = (-3.0, 3.0),
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Hmle:
    """Compute Σ w e² / (n (Π w)^(1/n)), with w = flow^(2 (λ - 1)) (Sorooshian and Dracup 1980).

    Minimising it maximises the likelihood of normal errors e whose spread grows as flow^(1 - λ).

    Parameters
    ----------
    {pairs}
    lam : array_like, optional
        λ. At 1 the value is the mean square error. By default it is the λ with the least value.
    expected : array_like, optional
        The true flows, for the weights; by default the observed ones, whose own errors bias λ.
    offset : float, default 0
        Added to the flows in the weights, which must be positive.
    lam_bounds : (float, float), default (-3, 3)
    {batch}

    Returns
    -------
    Hmle

    Examples
    --------
    >>> hc.calibration.hmle([1, 4, 16], [1.1, 3.8, 16.4])
    Hmle(value=0.04, lam=0.5)
    """
    check_errors(errors)
    pairs = pair(observed, simulated, axis, groups, nan_policy, workers)
    limits = float_array("lam_bounds", lam_bounds)
    if limits.shape != (2,) or not -np.inf < limits[0] < limits[1] < np.inf:
        raise ValueError("lam_bounds must be two finite, rising numbers")
    lowest, highest = limits if lam is None else [float_array("lam", lam)] * 2
    if not np.isfinite(lowest).all():
        raise ValueError("lam must be finite")
    flows = None if expected is None else aligned("expected", expected, pairs.series)
    out = pairs.score(_core.Objective.hmle, flows, real_number("offset", offset), lowest, highest)
    report(out.status, errors, nan_policy, "hmle", _CAUSES.__getitem__)
    perfect = out.value == 0
    found = np.where(perfect & (lam is None), np.nan, out.lam)
    at_bound = ((found == lowest) | (found == highest)) & (lam is None)
    return Hmle(
        value=per_series(out.value),
        lam=per_series(found),
        perfect=per_series(perfect),
        at_bound=per_series(at_bound),
        n=per_series(out.n),
        status=statuses(out.status),
        groups=pairs.series.labels,
    )
