"""The Box-Cox power transformation."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import float_array
from hydrocore._base.outputs import Output
from hydrocore._base.roles import OTHER_SERIES, SERIES
from hydrocore._base.status import CAUSES, Status, per_series, warn
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._base.units import OTHER
from hydrocore._batch.calls import batched
from hydrocore._batch.series import as_series
from hydrocore._batch.statistic import finish_statistic, statistic

BOXCOX_CAUSES = CAUSES | {
    Status.TOO_FEW: "the series needs at least 3 values",
    Status.OUT_OF_SUPPORT: "every value must be positive and finite; add a constant to a record "
    "with zeros",
}


@statistic(Output("Box-Cox power"), x=SERIES)
def boxcox_lambda(
    x: ArrayLike,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Find the power that makes a positive sample most nearly normal (Box and Cox 1964).

    It maximises the likelihood (λ - 1) Σ ln x - n ln std(y), where y is `boxcox` of x. There is
    one maximum; it is not confined to a range, and does not depend on the units of x.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    {batch}
    {full_output}

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> round(hc.sample.boxcox_lambda([400, 1100, 900, 440, 3000, 2500, 760, 1250]), 3)
    -0.16
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    out = _core.boxcox_lambda(series)
    results = out.n, out.status, per_series(out.value)
    return finish_statistic(
        results, series, "boxcox_lambda", "at least 3 values", errors, full_output, BOXCOX_CAUSES
    )


def _apply(
    function: Callable[..., Floats], name: str, given: ArrayLike, lam: ArrayLike, domain: str
) -> PerSeries:
    values, powers = float_array(name, given), float_array("lam", lam)
    if np.isinf(powers).any():
        raise ValueError("lam must be finite")
    try:
        np.broadcast_shapes(values.shape, powers.shape)
    except ValueError:
        raise ValueError(
            f"lam of shape {powers.shape} does not broadcast against {name} of shape {values.shape}"
        ) from None
    result = np.asarray(function(values, powers))
    if lost := np.count_nonzero(~(np.isfinite(result) | np.isnan(values) | np.isnan(powers))):
        warn(f"{lost} of {result.size} values have no finite result: {domain}, or they overflow")
    return per_series(result)


@batched(Output("transformed value", units=OTHER), x=OTHER_SERIES, lam=OTHER_SERIES)
def boxcox(x: ArrayLike, lam: ArrayLike) -> PerSeries:
    """Transform to y = (x^λ - 1) / λ, which is ln x at λ = 0 (Box and Cox 1964).

    Where x^λ is tiny, y rounds towards -1 / λ and loses digits: divide x by a typical value first.

    Parameters
    ----------
    x : array_like
        Positive values. Those without a finite result give one `FitWarning`; gaps stay gaps.
    lam : array_like
        The power, as from `boxcox_lambda`. It broadcasts against x.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> hc.sample.boxcox([1, 4, 9], 0.5).round(6)
    array([0., 2., 4.])
    """
    from scipy import special

    return _apply(special.boxcox, "x", x, lam, "x is not positive")


@batched(Output("value", units=OTHER), y=OTHER_SERIES, lam=OTHER_SERIES)
def inverse_boxcox(y: ArrayLike, lam: ArrayLike) -> PerSeries:
    """Transform back to x = (1 + λy)^(1/λ), which is exp(y) at λ = 0.

    Parameters
    ----------
    y : array_like
        Transformed values. Where 1 + λy is negative the result is NaN, with one `FitWarning`.
    lam : array_like
        The power. It broadcasts against y.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> hc.sample.inverse_boxcox([0, 2, 4], 0.5).round(6)
    array([1., 4., 9.])
    """
    from scipy import special

    return _apply(special.inv_boxcox, "y", y, lam, "1 + lam * y is not positive")
