"""Non-linear least squares, by SciPy's trust-region method."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import float_array
from hydrocore._base.declared import result
from hydrocore._base.outputs import output, setting
from hydrocore._base.roles import (
    PER_VALUE,
    POINT,
    ROWS,
    SERIES,
    Role,
    Use,
    ahead_of_batch,
    for_all_series,
)
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._batch.alignment import full, weights_of
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers
from hydrocore._batch.series import as_series
from hydrocore._fitting.intervals.result import Interval
from hydrocore.regression._estimates import (
    FOR_EACH_POINT,
    PREDICTION,
    Band,
    Estimates,
    any_point,
)

_CAUSES = CAUSES | {
    Status.TOO_FEW: "there must be more complete rows than parameters",
    Status.OUT_OF_SUPPORT: "a value is infinite, or the model is not finite at start",
    Status.NO_SOLUTION: "the data do not settle every parameter; simplify the model or change "
    "start",
    Status.NOT_CONVERGED: "the search did not settle; change start, or give bounds",
}


@result
class NonlinearRegression(Estimates):
    """A fitted curve. Its fields are those of a `Regression`.

    Standard errors and limits come from the model made linear about the fit.
    """

    _model: Callable[..., ArrayLike] = setting()
    _range: Floats = setting()  # of all the rows; older files have no other
    _own_ranges: Floats | None = output(default=None, kw_only=True)  # of those that a series used

    @answers(PREDICTION, x=Role(Use.ASKED, axis=POINT._replace(start=0)), weights=FOR_EACH_POINT)
    def predict(
        self,
        x: ArrayLike,
        level: float = 0.95,
        kind: Band = "prediction",
        *,
        weights: ArrayLike = 1.0,
    ) -> Interval:
        """Predict at new points, as `Regression.predict` does."""
        points = for_all_series("x", x)
        batch, curves = np.shape(self.n), []
        low, high = (
            self._range[..., *[None] * len(batch)] if self._own_ranges is None else self._own_ranges
        )
        placed = points[..., *[None] * len(batch)]
        outside = {"x": any_point((placed < low) | (placed > high), batch)}
        for index in np.ndindex(batch):
            coef, stderr = self.coef[:, *index], self.stderr[:, *index]
            steps = 1e-4 * stderr + 1e-7 * np.abs(coef) + 1e-300
            slopes = np.array(
                [
                    np.subtract(self._model(points, *(coef + h)), self._model(points, *(coef - h)))
                    / (2 * h.sum())
                    for h in np.diag(steps)
                ]
            )
            curves.append(
                (
                    self._model(points, *coef),
                    np.einsum("i...,ij,j...->...", slopes, self.cov[:, :, *index], slopes),
                )
            )
        stacked = np.moveaxis(np.array(curves, float), 0, -1)
        mean, variance = stacked.reshape(stacked.shape[:-1] + batch)
        weight = ahead_of_batch("weights", weights, len(batch))
        return self._band(mean, variance, level, kind, weight, outside)


def _extent(rows: Floats) -> Floats:
    return np.array([np.fmin.reduce(rows, initial=np.inf), np.fmax.reduce(rows, initial=-np.inf)])


def _fit_one(
    model: Callable[..., Any],
    x: Floats,
    y: Floats,
    weights: Floats,
    start: Floats,
    bounds: Floats,
) -> tuple[Status, Any]:
    from scipy import optimize

    if y.size <= start.size:
        return Status.TOO_FEW, None
    if not np.isfinite(y).all():
        return Status.OUT_OF_SUPPORT, None
    if np.ptp(y) == 0:
        return Status.CONSTANT, None
    total = np.sum(weights * (y - np.average(y, weights=weights)) ** 2)
    roots, unit = np.sqrt(weights / total), np.where(start == 0, 1, np.abs(start))

    def residuals(scaled: Floats) -> Floats:
        return np.asarray(roots * (model(x, *(scaled * unit)) - y))

    if not np.isfinite(residuals(start / unit)).all():
        return Status.OUT_OF_SUPPORT, None
    found: Any = optimize.least_squares(
        residuals,
        start / unit,
        "3-point",
        tuple(bounds / unit),
        x_scale="jac",
        ftol=1e-14,
        xtol=1e-14,
        gtol=1e-14,
        max_nfev=1000 * start.size,
    )
    norms = np.linalg.norm(found.jac, axis=0)
    if not found.success:
        return Status.NOT_CONVERGED, None
    if not (np.isfinite(norms) & (norms > 0)).all():
        return Status.NO_SOLUTION, None
    _, sizes, directions = np.linalg.svd(found.jac / norms, full_matrices=False)
    if sizes[-1] < 1e-8:
        return Status.NO_SOLUTION, None
    share, root = 2 * found.cost, directions / sizes[:, None] / norms * unit
    variance = share / (y.size - start.size)
    return Status.OK, (
        found.x * unit,
        root.T @ root * variance,
        np.sqrt(variance * total),
        1 - share,
    )


@batched(y=SERIES, x=ROWS, weights=PER_VALUE)
def nonlinear(
    model: Callable[..., ArrayLike],
    x: ArrayLike,
    y: ArrayLike,
    start: Sequence[float] | Mapping[str, float],
    *,
    bounds: Sequence[tuple[float, float]] | None = None,
    weights: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> NonlinearRegression:
    """Find the parameters nearest `start` that minimise Σ w (y - model(x, *parameters))².

    The model is Python code, so responses are fitted one after another.

    Parameters
    ----------
    model : callable
    x : array_like
        A value, or a row of them, for each observation.
    y : array_like
        One response, or an array of them.
    start : sequence or dict
        First guesses in the model's order. A dict also names the parameters.
    bounds : sequence of (low, high), optional
    weights : array_like, optional
    {batch}

    Returns
    -------
    NonlinearRegression

    Examples
    --------
    >>> stage, flow = [1, 2, 3, 4, 5], [2.1, 5.6, 10.5, 15.9, 22.4]
    >>> hc.regression.nonlinear(lambda h, a, b: a * h**b, stage, flow, [1, 1]).coef.round(2)
    array([2.01, 1.5 ])
    """
    check_errors(errors)
    series = as_series(y, axis, groups, nan_policy, workers)
    names = (
        tuple(start)
        if isinstance(start, Mapping)
        else tuple(f"p{j + 1}" for j in range(len(start)))
    )
    first, points = (
        float_array("start", list(start.values()) if isinstance(start, Mapping) else start),
        float_array("x", x),
    )
    limits = float_array("bounds", [(-np.inf, np.inf)] * first.size if bounds is None else bounds).T
    if limits.shape != (2, first.size) or not np.all(
        (limits[0] <= first) & (first <= limits[1]) & np.isfinite(first)
    ):
        raise ValueError("start must be finite, and within one pair of bounds for each parameter")
    if points.shape[:1] != (series.values.shape[series.axis],):
        raise ValueError("x must have a value, or a row, for each observation")
    weighting = series._replace(
        values=full(weights_of(1.0 if weights is None else weights, series), series), mask=None
    )
    batch = series.batch_shape
    n, codes = np.zeros(batch, np.int64), np.zeros(batch, np.uint8)
    coef, cov, sigma, r_squared = parts = [
        np.full(first.shape * rank + batch, np.nan) for rank in (1, 2, 0, 0)
    ]
    ranges = np.empty((2, *points.shape[1:], *batch))
    for index in np.ndindex(batch):
        own = points if series.grouping is None else points[series.grouping.rows(index[0])]
        values, weight = series.column(index), weighting.column(index)
        complete = ~np.isnan(values) & ~np.isnan(own).any(axis=tuple(range(1, own.ndim)))
        used = complete & (weight > 0)
        n[index], codes[index] = used.sum(), Status.MISSING
        ranges[..., *index] = _extent(own[used])
        if nan_policy == "omit" or complete.all():
            with np.errstate(all="ignore"):
                codes[index], found = _fit_one(
                    model, own[used], values[used], weight[used], first, limits
                )
            for part, value in zip(parts, found or (), strict=False):
                part[..., *index] = value
    report(codes, errors, nan_policy, "the regression", _CAUSES.__getitem__)
    return NonlinearRegression(
        coef,
        cov,
        names,
        per_series(sigma),
        per_series(r_squared),
        per_series(np.where(codes, np.nan, n - first.size)),
        per_series(n),
        statuses(codes),
        series.labels,
        model,
        _extent(points),
        _own_ranges=ranges,
    )
