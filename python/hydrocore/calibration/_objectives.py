"""Scores of simulations against a record."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.outputs import Axis, Output
from hydrocore._base.roles import SERIES
from hydrocore._base.status import CAUSES, Status, per_series
from hydrocore._base.typing import Dim, Errors, NanPolicy
from hydrocore._base.units import DATA, ONE
from hydrocore._batch.statistic import finish_statistic, statistic
from hydrocore.calibration._causes import causes_of, is_flat
from hydrocore.calibration._scoring import Pairs, pair

_COMPONENT = Axis("component", ["kge", "correlation", "variability", "bias"])


def _finish(
    name: str, pairs: Pairs, n: Any, codes: Any, values: Any, errors: Errors, full_output: bool
) -> Any:
    codes = np.asarray(
        np.where(
            (codes == 0) & ~np.isfinite(values).all(axis=tuple(range(values.ndim - codes.ndim))),
            Status.OUT_OF_SUPPORT,
            codes,
        ),
        np.uint8,
    )
    results = n, codes, per_series(np.where(codes, np.nan, values))
    causes = CAUSES if errors == "ignore" else causes_of(name, pairs, codes)
    return finish_statistic(
        results, pairs.series, name, "an observation", errors, full_output, causes
    )


@statistic(Output("root mean square error", units=DATA), observed=SERIES, simulated=SERIES)
def drms(
    observed: ArrayLike,
    simulated: ArrayLike,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the root mean square error, sqrt(Σ (simulated - observed)² / n).

    Parameters
    ----------
    {pairs}
    {batch}
    {full_output}

    Examples
    --------
    >>> round(hc.calibration.drms([1, 2, 4, 5], [2, 2, 3, 7]), 4)
    1.2247
    """
    pairs = pair(observed, simulated, axis, groups, nan_policy, workers)
    out = pairs.score(_core.Objective.errors)
    return _finish("drms", pairs, out.n, out.status, out.rms_error, errors, full_output)


@statistic(Output("Nash-Sutcliffe efficiency"), observed=SERIES, simulated=SERIES)
def nse(
    observed: ArrayLike,
    simulated: ArrayLike,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the efficiency 1 - Σ (simulated - observed)² / Σ (observed - mean)².

    It is that of Nash and Sutcliffe (1970).

    Parameters
    ----------
    {pairs}
    {batch}
    {full_output}

    Examples
    --------
    >>> round(hc.calibration.nse([1, 2, 4, 5], [2, 2, 3, 7]), 4)
    0.4
    """
    pairs = pair(observed, simulated, axis, groups, nan_policy, workers)
    out = pairs.score(_core.Objective.errors)
    codes = np.where(is_flat(out), Status.CONSTANT, out.status)
    with np.errstate(all="ignore"):
        values = 1 - (out.rms_error / out.observed_std) ** 2
    return _finish("nse", pairs, out.n, codes, values, errors, full_output)


@statistic(
    lambda given: Output("bias", units=ONE if given["relative"] else DATA),
    observed=SERIES,
    simulated=SERIES,
)
def bias(
    observed: ArrayLike,
    simulated: ArrayLike,
    *,
    relative: bool = False,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the mean of simulated - observed.

    Parameters
    ----------
    {pairs}
    relative : bool, default False
        Divide by the observed mean.
    {batch}
    {full_output}

    Examples
    --------
    >>> round(hc.calibration.bias([1, 2, 4, 5], [2, 2, 3, 7]), 4)
    0.5
    """
    pairs = pair(observed, simulated, axis, groups, nan_policy, workers)
    out = pairs.score(_core.Objective.errors)
    with np.errstate(all="ignore"):
        values = out.mean_error / out.observed_mean if relative else out.mean_error
    return _finish("bias", pairs, out.n, out.status, values, errors, full_output)


@statistic(Output("Kling-Gupta efficiency", (_COMPONENT,)), observed=SERIES, simulated=SERIES)
def kge(
    observed: ArrayLike,
    simulated: ArrayLike,
    *,
    version: Literal[2009, 2012] = 2009,
    components: bool = False,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the efficiency 1 - sqrt((r - 1)² + (a - 1)² + (b - 1)²) of Gupta and others (2009).

    r is the correlation, and a and b are the simulated standard deviation and mean over the
    observed ones.

    Parameters
    ----------
    {pairs}
    version : {2009, 2012}, default 2009
        In that of Kling and others (2012), a is the ratio of the coefficients of variation.
    components : bool, default False
        Return the efficiency, r, a and b along a first axis.
    {batch}
    {full_output}

    Examples
    --------
    >>> round(hc.calibration.kge([1, 2, 4, 5], [2, 2, 3, 7]), 4)
    0.6198
    """
    pairs = pair(observed, simulated, axis, groups, nan_policy, workers)
    if version not in (2009, 2012):
        raise ValueError(f"version must be 2009 or 2012; got {version!r}")
    out = pairs.score(_core.Objective.kge)
    with np.errstate(all="ignore"):
        spread = out.std_ratio / out.mean_ratio if version == 2012 else out.std_ratio
        values = 1 - np.hypot(np.hypot(out.correlation - 1, spread - 1), out.mean_ratio - 1)
    return _finish(
        "kge",
        pairs,
        out.n,
        out.status,
        np.array([values, out.correlation, spread, out.mean_ratio]) if components else values,
        errors,
        full_output,
    )


@statistic(Output("relative mean error"), observed=SERIES, simulated=SERIES)
def rme(
    observed: ArrayLike,
    simulated: ArrayLike,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the relative mean error, sqrt(Σ ((observed - simulated) / observed)²) / n.

    As in the textbooks n is outside the root, so the score falls as a record grows.

    Parameters
    ----------
    {pairs}
    {batch}
    {full_output}

    Examples
    --------
    >>> round(hc.calibration.rme([1, 2, 4, 5], [2, 2, 3, 7]), 4)
    0.2764
    """
    pairs = pair(observed, simulated, axis, groups, nan_policy, workers)
    out = pairs.score(_core.Objective.rme)
    return _finish("rme", pairs, out.n, out.status, out.value, errors, full_output)


@statistic(Output("relative absolute error"), observed=SERIES, simulated=SERIES)
def rae(
    observed: ArrayLike,
    simulated: ArrayLike,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    full_output: bool = False,
) -> Any:
    """Compute the relative absolute error, Σ |(observed - simulated) / simulated| / n.

    As in the textbooks it divides by the simulated value.

    Parameters
    ----------
    {pairs}
    {batch}
    {full_output}

    Examples
    --------
    >>> round(hc.calibration.rae([1, 2, 4, 5], [2, 2, 3, 7]), 4)
    0.2798
    """
    pairs = pair(observed, simulated, axis, groups, nan_policy, workers)
    out = pairs.score(_core.Objective.rae)
    return _finish("rae", pairs, out.n, out.status, out.value, errors, full_output)
