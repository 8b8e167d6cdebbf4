"""Confidence limits of a fit with covariates, and the corrections for short records."""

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
from hydrocore._batch.progress import Progress, progress_bar
from hydrocore._batch.record import Record
from hydrocore._batch.series import Series
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals.choose import Options
from hydrocore._fitting.intervals.finish import REASONS, Bounded, check_asked, finish_levels
from hydrocore._fitting.intervals.normal import delta_stderr
from hydrocore._fitting.intervals.profile import profiling
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.intervals.target import Target, normal_deviate
from hydrocore.frequency._covariates.model import Names, as_rows, model_for_core, start_of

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
_FOR_SHAPE_SLOPES = 3.0
_CAUSES = CAUSES | {
    Status.NOT_CONVERGED: "the search for a limit failed; try fewer covariates, or a gumbel"
}


def ratio_factor(family: str, estimated: Names, n: Any) -> Floats:
    """Return the Bartlett factor of the likelihood ratio, as fitted to simulated 5% points."""
    has_free_bound = len(FAMILIES[family].parameters) == 3 and family != "gpd"
    term = 2.5 if not has_free_bound else 5.0 if estimated[1] else 7.0
    term += 0.6 * sum(map(len, estimated)) + _FOR_SHAPE_SLOPES * bool(estimated[2])
    return np.asarray(1 + term / np.maximum(n, 1))


def _model_of(fit: "CovariateFit", record: Record) -> Any:
    process = (fit.stationary.params["loc"], fit._steps_a_year) if fit._is_process else ()
    return model_for_core(fit.family, record, fit._with_slopes, process)


def _coefficients(fit: "CovariateFit") -> list[Any]:
    """Return those that the core estimated; it took the threshold from the values."""
    values = [fit.params[name] for name in fit._estimated_names]
    return [0.0, *values[1:]] if fit._has_threshold else values


def unchanged_record(fit: "CovariateFit") -> Record:
    """Return the data. A second fit shows whether an array that was not copied has changed."""
    record = fit._record
    if record is None or isinstance(record.series.values, Absent):
        raise ValueError(
            "this needs the data, which the saved result lacks; save it with "
            'to_dataset(data=True), or for the limits of a level give method="delta"'
        )
    if record.borrowed:
        again = _core.fit_covariates(
            record.series, _model_of(fit, record), start_of(fit.stationary, fit._is_process)
        )
        if not np.all(np.isclose(again.loglik, fit.loglik, rtol=1e-9) | ~np.asarray(fit.ok)):
            raise RuntimeError(
                "an array was changed after it was fitted; fit it again, or fit a copy"
            )
    return record


def data_for_core(fit: "CovariateFit", workers: int | None, show: Progress) -> tuple[Series, Any]:
    """Return the series and the model."""
    record = unchanged_record(fit)
    series = record.series._replace(workers=thread_count(workers), progress=show)
    return series, _model_of(fit, record)


def _points(fit: "CovariateFit", values: Mapping[str, Floats]) -> list[Floats]:
    """List the rows of the first covariate that has a slope, then those of the next."""
    names = sum(fit._with_slopes, ())
    return [row for name in names for row in as_rows(values[name], np.ndim(fit.status))]


def climates_for_core(fit: "CovariateFit", values: Mapping[str, Floats]) -> Any:
    """Return the coefficients, and the covariates and threshold of each row of the values."""
    dist = fit._at(fit.params, values)
    thresholds = np.broadcast_to(fit._threshold(dist), dist.batch_shape)
    return _coefficients(fit), _points(fit, values), list(thresholds)


def chosen_method(fit: "CovariateFit", method: str | None, with_delta: bool = True) -> str:
    """Check a method, or return the default."""
    methods = get_args(CovariateMethod)[2 * (fit._rate is None) : None if with_delta else -1]
    check_choice("method, for this fit,", methods[0] if method is None else method, methods)
    return str(method or methods[0])


def profile_terms(fit: "CovariateFit", method: str, target: Target) -> Any:
    """Return the corrections of a profile, as the core takes them."""
    correction: Any = "none" if method.startswith("profile") else method.split("_")[0]
    logarithms = FAMILIES[fit.family].logarithms
    # The constant of a shape that has slopes belongs to covariates of 0, which may be far away.
    shape = fit.stationary.params if fit._names[2] else fit.params
    shape = np.nan_to_num(shape.get("shape", shape.get("skew", 0.0)))
    family = logarithms.parent if logarithms else fit.family
    standard = Distribution(
        family, dict(zip(FAMILIES[family].parameters, (0.0, 1.0, shape), strict=False))
    )
    return profiling(correction, standard, target, method.endswith("with_rate"), fit._slopes)


def finished(
    fit: "CovariateFit",
    found: Bounded,
    threshold: Any,
    is_asked: Any,
    level: float,
    method: str,
    options: Options,
) -> Interval:
    """Report limits that were lost, and judge the rest by their excess over any threshold."""
    lower, estimate, upper, flags = found
    asked = tuple(range(np.ndim(estimate) - np.ndim(fit.status)))
    lost = ((np.isnan(lower) | np.isnan(upper)) & fit.ok & is_asked).any(axis=asked)
    codes = first_failure(
        [lost], [Status.NO_SOLUTION if method == "delta" else Status.NOT_CONVERGED]
    )
    report(codes, options.errors, "omit", f"the {method} interval", _CAUSES.__getitem__)
    excesses = Bounded(lower - threshold, estimate - threshold, upper - threshold, flags)
    cut = finish_levels(excesses, fit._extent, options.nonnegative, method == "delta")
    flags = np.where(fit.ok & ~lost, cut.cautions, np.uint16(0))
    warn_of_cautions(flags, "the limits", options.errors, REASONS)
    return Interval(
        per_series(cut.lower + threshold),
        per_series(estimate if fit._has_threshold else cut.estimate),
        per_series(cut.upper + threshold),
        level,
        method,
        statuses(np.where(fit.ok, codes, fit.status).astype(np.uint8)),
        _cautions=cautions_of(flags),
    )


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
    method = chosen_method(fit, options.method)
    probabilities, dist = fit._probabilities(return_period), fit._at(fit.params, values)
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
        lower, upper = (estimate + side * normal_deviate(level) * stderr for side in (-1, 1))
    else:
        target = Target(-1, as_rows(probabilities, len(batch)), tail == "upper", level)
        with progress_bar(options.progress, f"{method} interval") as show:
            out = _core.covariate_limits(
                *data_for_core(fit, options.workers, show),
                _coefficients(fit),
                _points(fit, values),
                target.for_core(),
                profile_terms(fit, method, target),
            )
        periods = probabilities.shape[: probabilities.ndim - len(batch)]
        # With no slope but the threshold's, the excess is the same at every point.
        points = estimate.shape[len(periods) : len(asked)]
        shape = (*periods, *(points if fit._slopes else [1] * len(points)), *batch)
        lower, upper = (
            np.broadcast_to(each.reshape(shape) + threshold, estimate.shape)
            for each in (out.lower, out.upper)
        )

    at_threshold = fit._has_threshold and np.asarray(lower == threshold).any(axis=asked)
    flags = flagged({Caution.UNSET_LIMIT: at_threshold}, fit._cautions_at(values))
    found = Bounded(lower, estimate, upper, flags)
    return finished(fit, found, threshold, ~np.isnan(estimate), level, method, options)
