"""The separation of baseflow."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array, whole_number
from hydrocore._base.declared import result
from hydrocore._base.outputs import Kind, axis_labels, declared, output, setting
from hydrocore._base.roles import PER_SERIES, SEQUENCE_TIMES, SERIES
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
    warn,
)
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._base.units import DATA
from hydrocore._batch.alignment import from_columns
from hydrocore._batch.calls import batched
from hydrocore._batch.result import STATUS, AsArray, WithStatus
from hydrocore._batch.series import as_series
from hydrocore._batch.spacing import evenly
from hydrocore._batch.times import DAY

# The options of each method, with their defaults for daily flows. The first depends on the step.
_OPTIONS: dict[str, dict[str, Any]] = {
    "lyne_hollick": {"alpha": 0.925, "passes": 3},
    "eckhardt": {"recession": 0.98, "bfi_max": 0.8},
    "ukih": {"block": 5},
}
_CAUSES = CAUSES | {
    Status.TOO_FEW: "no stretch between gaps is long enough: Lyne-Hollick needs 31 values, and the "
    "UK method two turning points",
    Status.CONSTANT: "every flow is zero, so there is no index",
    Status.OUT_OF_SUPPORT: "a flow is negative or infinite; replace codes by NaN",
    Status.NO_SOLUTION: "a parameter is NaN, or the sum of the flows is beyond float64",
}


@result
class Baseflow(WithStatus, AsArray):
    """The baseflow of each series.

    Attributes
    ----------
    values : ndarray
        In the shape of the data, with NaN where the method gives none.
    bfi : float or ndarray
        The baseflow index: the sum of the baseflow over that of the flow, where there is both.
    n : int or ndarray
        The number of steps that have a baseflow.
    method : str
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    values: Floats = output("baseflow", units=DATA, kind=Kind.LIKE_DATA)
    bfi: PerSeries = output("baseflow index")
    n: PerSeries = output("number of steps that have a baseflow")
    method: str = setting()
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()

    def __repr__(self) -> str:
        index = f"shape={np.shape(self.bfi)}" if np.ndim(self.bfi) else f"bfi={self.bfi:.4g}"
        return f"Baseflow({self.method!r}, {index})"


def _share(name: str, value: Any) -> Floats:
    share = float_array(name, value)
    if np.any((share <= 0) | (share >= 1)):
        raise ValueError(f"{name} must lie between 0 and 1")
    return share


@batched(x=SERIES, time=SEQUENCE_TIMES, alpha=PER_SERIES, recession=PER_SERIES, bfi_max=PER_SERIES)
def baseflow(
    x: ArrayLike,
    time: ArrayLike | None = None,
    *,
    method: Literal["lyne_hollick", "eckhardt", "ukih"] = "lyne_hollick",
    alpha: ArrayLike | None = None,
    passes: int | None = None,
    recession: ArrayLike | None = None,
    bfi_max: ArrayLike | None = None,
    block: int | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Baseflow:
    """Separate the baseflow of a record. The defaults are for daily flows.

    Parameters
    ----------
    x : array_like
        One record, or an array of them.
    {time}
    method : {"lyne_hollick", "eckhardt", "ukih"}, default "lyne_hollick"
        - "lyne_hollick": quickflow is fᵢ = alpha fᵢ₋₁ + (1 + alpha)(qᵢ - qᵢ₋₁) / 2, in passes of
          alternate directions, with 30 values mirrored at each end (Ladson and others 2013).
        - "eckhardt": bᵢ = ((1 - B) a bᵢ₋₁ + (1 - a) B qᵢ) / (1 - a B), up to qᵢ, for the
          recession constant a and the largest index B (Eckhardt 2005).
        - "ukih": straight lines through those minima of blocks of which 0.9 is not above either
          neighbour (Institute of Hydrology 1980).

        The first and last take each stretch between gaps alone. The second starts at the first
        flow, and after a gap goes on from the last baseflow.
    alpha : array_like, default 0.925
    passes : int, default 3
    recession : array_like, default 0.98
    bfi_max : array_like, default 0.8
        Eckhardt gives 0.8 for a perennial river on a porous aquifer, 0.5 for an ephemeral one,
        and 0.25 on hard rock.
    block : int, default 5
    {batch}

    Returns
    -------
    Baseflow

    Examples
    --------
    >>> flow = 10 + 50 * 0.7 ** (np.arange(200) % 20)
    >>> hc.flows.baseflow(flow, method="ukih")
    Baseflow('ukih', bfi=0.5573)
    """
    check_errors(errors)
    check_choice("method", method, _OPTIONS)
    every = {
        "alpha": alpha,
        "passes": passes,
        "recession": recession,
        "bfi_max": bfi_max,
        "block": block,
    }
    given = {name: value for name, value in every.items() if value is not None}
    if spare := given.keys() - _OPTIONS[method].keys():
        raise ValueError(f"{min(spare)} does not apply to the method {method!r}")
    options, by_step = _OPTIONS[method] | given, next(iter(_OPTIONS[method]))
    series = as_series(x, axis, groups, nan_policy, workers)
    spaced, placement = evenly(series, time, "baseflow")
    clock = placement.clock
    if clock.dated and (clock.unit, clock.step) != ("second", DAY) and by_step not in given:
        warn(
            f"the default {by_step} is for daily flows, and these are not; give {by_step}=",
            UserWarning,
        )

    constant = np.array(0.5) if method == "ukih" else _share(by_step, options[by_step])
    counted = "block" if method == "ukih" else "passes"
    count = whole_number(counted, options.get(counted, 1), 1, 100_000)
    largest = _share("bfi_max", options.get("bfi_max", 0.5))
    out = _core.separate_baseflow(spaced, _core.Separation[method], constant, largest, count)
    base, flow, steps = out.sums
    codes = first_failure([out.status > 0, flow == 0], [out.status, Status.CONSTANT])
    report(codes, errors, nan_policy, "baseflow", _CAUSES.__getitem__)
    columns = np.moveaxis(out.baseflow.reshape(*codes.shape, spaced.longest), -1, 0)
    with np.errstate(invalid="ignore"):
        index = np.asarray(base / flow)
    return Baseflow(
        placement.collect(from_columns(columns, spaced), series),
        per_series(index),
        per_series(np.asarray(np.nan_to_num(steps)).astype(np.int64)),
        method,
        statuses(codes),
        series.labels,
    )
