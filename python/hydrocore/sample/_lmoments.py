"""Sample L-moments and probability-weighted moments."""

from typing import Any, Literal

from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, whole_number
from hydrocore._base.outputs import Axis, Output
from hydrocore._base.positions import PlottingPosition, position_constants
from hydrocore._base.roles import EXTREMES, SERIES
from hydrocore._base.status import CAUSES, Status
from hydrocore._base.trimming import Trim, trim_counts
from hydrocore._base.typing import Dim, Errors, NanPolicy
from hydrocore._base.units import DATA
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.statistic import finish_statistic, statistic
from hydrocore._distributions.distribution import ORDER, ratio_units

WEIGHTED_MOMENT = Output("probability-weighted moment", (Axis("order", start=0),), DATA)
_TRIMMED_CAUSES = CAUSES | {Status.CONSTANT: "all values left after trimming are equal"}


def _lmoments(
    task: str,
    series: Series,
    nmom: int,
    trim: Trim,
    position: PlottingPosition | None,
    errors: Errors,
    full_output: bool,
) -> Any:
    nmom = whole_number("nmom", nmom, 1, _core.highest_order)
    low, high = trim_counts(trim)
    constants = None if position is None else position_constants(position)
    if constants and low + high:
        raise ValueError("trim needs the unbiased estimator; leave plotting_position out")
    out = _core.lmoments(series, nmom, constants, task == "lmoment_ratios", low, high)
    needs = f"at least {nmom + low + high} values; lower nmom or use a longer record"
    causes = _TRIMMED_CAUSES if low + high else CAUSES
    return finish_statistic(
        (out.n, out.status, out.values), series, task, needs, errors, full_output, causes
    )


@statistic(Output("L-moment", (ORDER,), DATA), x=EXTREMES)
def lmoments(
    x: ArrayLike,
    nmom: int = 4,
    *,
    trim: Trim = 0,
    plotting_position: PlottingPosition | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the sample L-moments λ1, λ2, ... (Hosking 1990).

    Each is the mean of the sorted values times a Legendre polynomial in their rank.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    nmom : int, default 4
        How many, at most 24.
    trim : int or (smallest, largest), default 0
        For trimmed L-moments (Elamir and Seheult 2003), the numbers s and t of values to give no
        weight at each end, at most 100; one integer serves for both. Then
        λr = Σ (-1)^k C(r - 1, k) E[X(r + s - k : r + s + t)] / r, over k from 0 to r - 1.
    plotting_position : str or (a, b), optional
        Estimate F by (i - a) / (n + b) for the i-th smallest value, as `pwm` describes. The
        default is the unbiased estimator, the only one that a shift of the data leaves unchanged.
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(nmom,) + batch shape``.

    Examples
    --------
    >>> hc.lmoments([1, 2, 4, 8, 16]).round(6)
    array([6.2, 3.6, 1.6, 0.6])
    >>> hc.lmoments([1, 2, 4, 8, 1e9], 2, trim=1).round(6)
    array([4.6, 1.8])
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return _lmoments("lmoments", series, nmom, trim, plotting_position, errors, full_output)


@statistic(lambda given: Output("L-moment ratio", (ORDER,), ratio_units(given["nmom"])), x=EXTREMES)
def lmoment_ratios(
    x: ArrayLike,
    nmom: int = 4,
    *,
    trim: Trim = 0,
    plotting_position: PlottingPosition | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute λ1, λ2 and the ratios τr = λr / λ2 from r = 3 (Hosking 1990).

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    nmom : int, default 4
        How many, at most 24.
    trim : int or (smallest, largest), default 0
        As in `lmoments`.
    plotting_position : str or (a, b), optional
        As in `lmoments`.
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(nmom,) + batch shape``. The L-CV is the second row over the first.

    Examples
    --------
    >>> hc.lmoment_ratios([1, 2, 4, 8, 16]).round(3)
    array([6.2  , 3.6  , 0.444, 0.167])
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return _lmoments("lmoment_ratios", series, nmom, trim, plotting_position, errors, full_output)


@statistic(WEIGHTED_MOMENT, x=SERIES)
def pwm(
    x: ArrayLike,
    nmom: int = 4,
    *,
    kind: Literal["a", "b"] = "b",
    plotting_position: PlottingPosition | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute probability-weighted moments of orders 0 to nmom - 1 (Greenwood and others 1979).

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    nmom : int, default 4
        How many, at most 24.
    kind : {"b", "a"}, default "b"
        b_r estimates E[X F^r], and a_r estimates E[X (1 - F)^r].
    plotting_position : str or (a, b), optional
        Estimate F by (i - a) / (n + b) for the i-th smallest value. Names are "landwehr"
        (0.35, 0), "weibull", "gringorten", "cunnane", "hazen", "blom", "beard", "chegodayev",
        "adamowski" and "california". By default the unbiased estimator is used, in which the
        weight of b_r is C(i - 1, r) / C(n - 1, r).
    {batch}
    {full_output}

    Returns
    -------
    ndarray
        Shape ``(nmom,) + batch shape``.

    Examples
    --------
    >>> hc.pwm([1, 2, 4, 8, 16], 3).round(3)
    array([6.2  , 4.9  , 4.133])
    """
    check_choice("kind", kind, ("a", "b"))
    series = as_series(x, axis, groups, nan_policy, workers)
    nmom = whole_number("nmom", nmom, 1, _core.highest_order)
    constants = None if plotting_position is None else position_constants(plotting_position)
    out = _core.pwm(series, nmom, constants, kind == "a")
    needs = f"at least {nmom} values; lower nmom or use a longer record"
    return finish_statistic(
        (out.n, out.status, out.values), series, "pwm", needs, errors, full_output
    )
