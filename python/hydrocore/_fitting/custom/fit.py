"""Fitting a user's own density, or a distribution of SciPy's."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, whole_number
from hydrocore._base.origin import PEAKS, origin_of
from hydrocore._base.roles import EXTREMES, PER_SERIES
from hydrocore._base.status import (
    CAUSES,
    FitError,
    Status,
    check_errors,
    per_series,
    report,
    statuses,
    warn,
)
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._batch.calls import batched
from hydrocore._batch.series import as_series
from hydrocore._distributions.periods import checked_rate
from hydrocore._fitting.causes import FEW_PEAKS
from hydrocore._fitting.custom.density import ACCURACY
from hydrocore._fitting.custom.likelihood import by_likelihood
from hydrocore._fitting.custom.matching import MOST_MOMENTS, by_moments, solve
from hydrocore._fitting.custom.models import Model, as_model
from hydrocore._fitting.custom.result import CustomFit

Limits = tuple[float | None, float | None]


def _screen(model: Model, x: Floats, propagate: bool) -> None:
    for failed, status in (
        (propagate, Status.MISSING),
        (np.isinf(x).any(), Status.OUT_OF_SUPPORT),
        (x.size < max(2, len(model.free)), Status.TOO_FEW),
        ((x == x[:1]).all(), Status.CONSTANT),
    ):
        if failed:
            raise FitError(CAUSES[status], status)
    if not model.admits(x):
        raise FitError(
            "a value lies outside the support, or is not a whole number for a discrete model; "
            "check the record",
            Status.OUT_OF_SUPPORT,
        )


def _not_a_density(model: Model, x: Floats, theta: Floats, mass: float) -> str:
    remark = f"the fitted function integrates to {mass:.6g}, so it is not a density"
    if theta.size == 1:
        root = solve(model, x, theta, lambda t: np.log([model.mass(x, t)]), 1e-9)
        if root is not None:
            remark += f" (it is one at {model.free[0]}={root[0]:.6g})"
    return f"{remark}; dist is the function over its integral, and lacks the record's moments"


@batched(x=EXTREMES, rate=PER_SERIES)
def fit_custom(
    x: ArrayLike,
    model: Any,
    method: str = "mle",
    *,
    start: Mapping[str, float] | None = None,
    bounds: Mapping[str, Limits] | None = None,
    fixed: Mapping[str, float] | None = None,
    support: Limits | None = None,
    ddof: int = 1,
    rate: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
) -> CustomFit:
    """Fit your own density, or a SciPy distribution, by likelihood or by moments.

    Parameters
    ----------
    x : array_like
        One series, or an array of them. A batch is a loop in Python.
    model : callable or scipy.stats distribution
        A density ``f(x, **params)``, or a family such as ``scipy.stats.gamma``.
    method : {"mle", "moments"}, default "mle"
        "mle" maximises Σ ln f(x). "moments" equates ∫ x f(x) dx to the mean, then matches the
        variance, skew and kurtosis: one for each parameter, skipping any that they do not affect.
    start : dict, optional
        Guesses by name. A density needs one for each parameter that is not fixed.
    bounds : dict, optional
        (low, high) by name, with None for no limit. The fit must lie strictly inside.
    fixed : dict, optional
        Parameters to hold. The `loc` of a discrete distribution is held, by default at 0.
    support : (float, float), optional
        Where a density function applies; by default the whole line.
    ddof : {1, 0}, default 1
        For "moments": the variance divides by n - ddof.
    rate, axis, dim, groups, nan_policy, errors
        As for `fit`.

    Returns
    -------
    CustomFit

    Examples
    --------
    >>> def rayleigh(x, s):
    ...     return x / s**2 * np.exp(-0.5 * (x / s) ** 2)
    >>> fit = hc.fit_custom([3, 4, 5, 5, 5], rayleigh, start={"s": 1}, support=(0, None))
    >>> round(fit.params["s"] ** 2, 6)  # half the mean square
    10.0
    """
    check_choice("method", method, ("mle", "moments"))
    check_errors(errors)
    ddof = whole_number("ddof", ddof, 0, 1)
    spec = as_model(model, start, fixed, bounds, support)
    if method == "moments" and len(spec.free) > MOST_MOMENTS:
        raise ValueError(f'method="moments" fits up to {MOST_MOMENTS} parameters; use fixed=')
    series = as_series(x, axis, groups, nan_policy, 1)

    shape, size = series.batch_shape, len(spec.names)
    n, codes = np.zeros(shape, np.int64), np.zeros(shape, np.uint8)
    loglik, mass = np.full(shape, np.nan), np.full(shape, np.nan)
    values, cov = np.full((size, *shape), np.nan), np.full((size, size, *shape), np.nan)
    dists, causes = np.full(shape, None), np.full(shape, CAUSES[Status.OK], dtype=object)
    chosen = np.eye(size)[:, [spec.names.index(name) for name in spec.free]]
    remark, origin = "", origin_of(x)
    for index in np.ndindex(shape):
        whole = series.column(index)
        record = whole[~np.isnan(whole)]
        n[index] = record.size
        column: Any = (..., *index)
        with np.errstate(all="ignore"):
            try:
                _screen(spec, record, nan_policy != "omit" and record.size < whole.size)
                if method == "mle":
                    theta, free_cov = by_likelihood(spec, record)
                    cov[column] = chosen @ free_cov @ chosen.T
                else:
                    theta = by_moments(spec, record, ddof)
            except FitError as error:
                codes[index], causes[index] = error.status, str(error)
                if error.status == Status.TOO_FEW and origin == PEAKS:
                    causes[index] = FEW_PEAKS
                continue
            values[column] = list(spec.params(theta).values())
            dists[index] = spec.freeze(record, theta)
            mass[index] = total = spec.mass(record, theta)
            logs = spec.log_density(record, theta) - np.log(total)
            loglik[index] = np.where(np.isnan(logs), -np.inf, logs).sum()
            if not remark and not abs(total - 1) < 10 * ACCURACY:
                remark = _not_a_density(spec, record, theta, total)

    name = getattr(model, "name", getattr(model, "__name__", "the model"))
    report(codes, errors, nan_policy, f"{name} by {method}", lambda s: causes[codes == s][0])
    if remark and errors != "ignore":
        warn(f"for at least one series, {remark}" if shape else remark)
    return CustomFit(
        method,
        {name: per_series(row) for name, row in zip(spec.names, values, strict=True)},
        per_series(n),
        statuses(codes),
        per_series(dists),
        per_series(loglik),
        cov if method == "mle" else None,
        per_series(mass),
        series.labels,
        len(spec.free),
        causes.astype(str),
        checked_rate(getattr(x, "rate", None) if rate is None and origin else rate, shape),
        _origin=origin,
    )
