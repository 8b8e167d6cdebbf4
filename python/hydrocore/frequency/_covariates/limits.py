"""Confidence limits of a fit with covariates, and the corrections for short records."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, fraction
from hydrocore._base.cautions import Caution, cautions_of, flagged, warn_of_cautions
from hydrocore._base.declared import Absent
from hydrocore._base.limits import check_room
from hydrocore._base.origin import Tail
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Floats
from hydrocore._base.workers import thread_count
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.record import Record
from hydrocore._fitting.intervals.choose import Options
from hydrocore._fitting.intervals.finish import REASONS, Bounded, check_asked, finish_levels
from hydrocore._fitting.intervals.normal import delta_stderr
from hydrocore._fitting.intervals.pivot.simulation import standard_distribution
from hydrocore._fitting.intervals.profile import profiling
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.intervals.target import Target, normal_deviate

if TYPE_CHECKING:
    from hydrocore.frequency._covariates.result import CovariateFit

CovariateMethod = Literal[
    "adjusted_profile_with_rate",
    "profile_with_rate",
    "adjusted_profile",
    "corrected_profile",
    "profile",
    "delta",
]
_CAUSES = CAUSES | {
    Status.NOT_CONVERGED: "the search for a limit failed; try fewer covariates, or a gumbel"
}


def ratio_factor(family: str, of_loc: int, of_scale: int, n: Any) -> Floats:
    """Return the Bartlett factor of the likelihood ratio, as fitted to simulated 5% points."""
    term = 0.6 * (of_loc + of_scale) + (2.5 if family != "gev" else 5.0 if of_scale else 7.0)
    return np.asarray(1 + term / np.maximum(n, 1))


def model_for_core(family: str, record: Record, of_loc: int) -> Any:
    """Return the family, and the covariates of loc and of the scale."""
    columns = record.full_companions()
    return family, columns[:of_loc], columns[of_loc:]


def _unchanged_record(fit: "CovariateFit") -> Record:
    """Return the data. A second fit shows whether an array that was not copied has changed."""
    record = fit._record
    if record is None or isinstance(record.series.values, Absent):
        raise ValueError(
            "profile limits need the data, which the saved result lacks; save it with "
            'to_dataset(data=True), or give method="delta"'
        )
    if record.borrowed:
        model = model_for_core(fit.family, record, len(fit._with_slopes[0]))
        again = _core.fit_covariates(record.series, model, list(fit.stationary.params.values()))
        if not np.all(np.isclose(again.loglik, fit.loglik, rtol=1e-9) | ~np.asarray(fit.ok)):
            raise RuntimeError(
                "an array was changed after it was fitted; fit it again, or fit a copy"
            )
    return record


def _profile(
    fit: "CovariateFit", values: Mapping[str, Floats], target: Target, method: str, options: Options
) -> tuple[Floats, Floats]:
    """Return limits, less any threshold, with a row for each period at each point."""
    record, batch_axes = _unchanged_record(fit), np.ndim(fit.status)
    of_loc, of_scale = fit._with_slopes
    coefficients = [
        0.0 if fit.stationary.fixed else fit.params["loc"],
        *(fit.params[f"loc_{name}"] for name in of_loc),
        fit.params["log_scale"],
        *(fit.params[f"log_scale_{name}"] for name in of_scale),
        *([fit.params["shape"]] if "shape" in fit.params else []),
    ]
    points = [row for name in (*of_loc, *of_scale) for row in _as_rows(values[name], batch_axes)]
    correction: Any = "none" if method.startswith("profile") else method.split("_")[0]
    standard = standard_distribution(fit.family, fit.params.get("shape", 0.0))
    terms = profiling(correction, standard, target, method.endswith("with_rate"), fit._slopes)
    with progress_bar(options.progress, f"{method} interval") as show:
        out = _core.covariate_limits(
            record.series._replace(workers=thread_count(options.workers), progress=show),
            model_for_core(fit.family, record, len(of_loc)),
            coefficients,
            points,
            target.for_core(),
            terms,
        )
    return out.lower, out.upper


def _as_rows(values: Floats, batch_axes: int) -> Floats:
    """Make one axis of those that come before the batch."""
    own = values.ndim - batch_axes
    return values.reshape(math.prod(values.shape[:own]), *values.shape[own:])


def interval(
    fit: "CovariateFit",
    return_period: ArrayLike,
    values: Mapping[str, Floats],
    level: float,
    tail: Tail,
    options: Options,
) -> Interval:
    """Carry out `CovariateFit.interval`."""
    check_errors(options.errors)
    check_asked(return_period)
    level, batch = fraction("level", level), np.shape(fit.status)
    methods = get_args(CovariateMethod)[2 * (fit.stationary.rate is None) :]
    method = methods[0] if options.method is None else options.method
    check_choice("method, for this fit,", method, methods)
    probabilities, dist = fit.stationary._probabilities(return_period), fit._at(fit.params, values)
    threshold = fit._threshold(dist)
    estimate = np.asarray(fit._level(dist, probabilities, tail))
    check_room("return_period", 8 * estimate.size)
    asked = tuple(range(estimate.ndim - len(batch)))

    if method == "delta":
        stderr = delta_stderr(
            lambda params: fit._level(fit._at(params, values), probabilities, tail),
            fit.params,
            fit.cov,
        )
        lower, upper = (
            estimate - threshold + side * normal_deviate(level) * stderr for side in (-1, 1)
        )
    else:
        target = Target(-1, _as_rows(probabilities, len(batch)), tail == "upper", level)
        periods = probabilities.shape[: probabilities.ndim - len(batch)]
        # With no slope but the threshold's, the excess is the same at every point.
        points = estimate.shape[len(periods) : len(asked)]
        shape = (*periods, *(points if fit._slopes else [1] * len(points)), *batch)
        lower, upper = (
            np.broadcast_to(each.reshape(shape), estimate.shape)
            for each in _profile(fit, values, target, method, options)
        )

    lost = ((np.isnan(lower) | np.isnan(upper)) & ~np.isnan(estimate)).any(axis=asked)
    codes = first_failure(
        [lost], [Status.NO_SOLUTION if method == "delta" else Status.NOT_CONVERGED]
    )
    report(codes, options.errors, "omit", f"the {method} interval", _CAUSES.__getitem__)
    at_threshold = bool(fit.stationary.fixed) and (lower == 0).any(axis=asked)
    flags = flagged({Caution.UNSET_LIMIT: at_threshold}, fit._cautions_at(values))
    found = finish_levels(
        Bounded(lower, estimate - threshold, upper, flags),
        fit._extent,
        options.nonnegative,
        method == "delta",
    )
    flags = np.where(fit.ok & ~lost, found.cautions, np.uint16(0))
    warn_of_cautions(flags, "the limits", options.errors, REASONS)
    return Interval(
        per_series(found.lower + threshold),
        per_series(estimate if fit.stationary.fixed else found.estimate),
        per_series(found.upper + threshold),
        level,
        method,
        statuses(np.where(fit.ok, codes, fit.status).astype(np.uint8)),
        _cautions=cautions_of(flags),
    )
