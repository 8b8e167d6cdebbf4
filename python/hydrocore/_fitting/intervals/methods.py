"""The table of interval methods, and which of them suit a fit."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from hydrocore import _core
from hydrocore._base.typing import Floats
from hydrocore._batch.progress import Progress
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals import pivot
from hydrocore._fitting.intervals.normal import delta_limits, frequency_factor_limits
from hydrocore._fitting.intervals.target import Target
from hydrocore._fitting.plan import Plan

if TYPE_CHECKING:
    from hydrocore._fitting.result import Fit

IntervalMethod = Literal[
    "pivot",
    "corrected_profile",
    "profile",
    "parametric_bca",
    "parametric_percentile",
    "resample_bca",
    "resample_percentile",
    "delta",
    "frequency_factor",
    "frequency_factor_textbook",
]
Limits = tuple[Floats, Floats, Any]
"""The lower and upper limits, and the count of simulated samples that failed."""

# The chi-square cut-off is raised by this over n. It is the Bartlett factor of the 100-year level,
# found by simulation, and differs little among the families of three parameters.
_BARTLETT = 3.5


class Request(NamedTuple):
    """What limits are wanted for, and how to work."""

    target: Target
    draws: tuple[int, int]
    """The number of samples to simulate, and the seed."""
    workers: int
    progress: Progress


class Method(NamedTuple):
    """One way to find confidence limits."""

    name: IntervalMethod
    applies: Callable[["Fit", bool], bool]
    """Takes the fit, and whether the limits are for a level and not a parameter."""
    limits: Callable[["Fit", Request], Limits]
    needs_data: bool
    resamples: int = 0
    """By default; 0 if it simulates nothing."""


def _has_data(fit: "Fit", for_level: bool) -> bool:
    return fit._record is not None


def _has_length(fit: "Fit") -> bool:
    return fit._record is not None or bool(np.any(fit.n))


def _is_plain_sample(fit: "Fit") -> bool:
    """Say whether samples drawn from the fit are like its data: without weights or censoring."""
    return fit._record is None or not fit._record.companions


def _pivot_applies(fit: "Fit", for_level: bool) -> bool:
    return _is_plain_sample(fit) and _has_length(fit) and pivot.applies(fit._plan)


def _profile_applies(fit: "Fit", for_level: bool) -> bool:
    plan, family = fit._plan, FAMILIES[fit.family]
    if plan.method != "mle" or plan.zeros:
        return False
    if not for_level:
        return set(family.whole_numbers) <= set(plan.fixed)
    movable = set(family.parameters[:2]) - {"shape", *plan.fixed}
    return not family.discrete and bool(movable)


def _parametric_applies(fit: "Fit", for_level: bool) -> bool:
    return _has_data(fit, for_level) and _is_plain_sample(fit)


def _delta_applies(fit: "Fit", for_level: bool) -> bool:
    has_steps = FAMILIES[fit.family].discrete or fit._plan.zeros
    return fit.method == "mle" and not (has_steps and for_level)


def _factor_applies(fit: "Fit", for_level: bool) -> bool:
    plan = fit._plan
    return (
        for_level
        and plan.method == "moments"
        and FAMILIES[fit.family].has_factor_limits
        and _has_length(fit)
        and not (plan.held or plan.zeros or plan.real_space)
    )


def _textbook_applies(fit: "Fit", for_level: bool) -> bool:
    return _factor_applies(fit, for_level) and FAMILIES[fit.family].textbook_skew is not None


def _pivot(fit: "Fit", request: Request) -> Limits:
    return pivot.pivot_limits(fit._plan, fit.dist, fit.n, *request)


def _profile(fit: "Fit", request: Request, correction: float) -> Limits:
    series, fitted = fit._for_core(request.workers, request.progress)
    out = _core.profile_interval(series, fitted, request.target.for_core(), correction)
    return out.lower, out.upper, 0


def _bootstrap(fit: "Fit", request: Request, parametric: bool, accelerated: bool) -> Limits:
    series, fitted = fit._for_core(request.workers, request.progress)
    out = _core.bootstrap_interval(
        series, fitted, request.target.for_core(), request.draws, parametric, accelerated
    )
    return out.lower, out.upper, out.failed


def _parametric_percentile(fit: "Fit", request: Request) -> Limits:
    target, draws, workers, progress = request
    out = _core.parametric_interval(
        fit._plan, list(fit.params.values()), fit.n, target.for_core(), draws, workers, progress
    )
    return out.lower, out.upper, out.failed


def _delta(fit: "Fit", request: Request) -> Limits:
    return *delta_limits(fit.dist, np.asarray(fit.cov), request.target), 0


def _factor(fit: "Fit", request: Request) -> Limits:
    return *frequency_factor_limits(fit.dist, fit.n, request.target), 0


def _textbook(fit: "Fit", request: Request) -> Limits:
    skew = FAMILIES[fit.family].textbook_skew
    return *frequency_factor_limits(fit.dist, fit.n, request.target, skew), 0


_PIVOT = Method("pivot", _pivot_applies, _pivot, needs_data=False, resamples=4000)
_REFITTING = (
    Method(
        "corrected_profile",
        _profile_applies,
        partial(_profile, correction=_BARTLETT),
        needs_data=True,
    ),
    Method("profile", _profile_applies, partial(_profile, correction=0.0), needs_data=True),
    Method(
        "parametric_bca",
        _parametric_applies,
        partial(_bootstrap, parametric=True, accelerated=True),
        needs_data=True,
        resamples=1000,
    ),
    Method(
        "parametric_percentile",
        _parametric_applies,
        _parametric_percentile,
        needs_data=False,
        resamples=1000,
    ),
    Method(
        "resample_bca",
        _has_data,
        partial(_bootstrap, parametric=False, accelerated=True),
        needs_data=True,
        resamples=1000,
    ),
    Method(
        "resample_percentile",
        _has_data,
        partial(_bootstrap, parametric=False, accelerated=False),
        needs_data=True,
        resamples=1000,
    ),
)
_NORMAL = (
    Method("delta", _delta_applies, _delta, needs_data=False),
    Method("frequency_factor", _factor_applies, _factor, needs_data=False),
    Method("frequency_factor_textbook", _textbook_applies, _textbook, needs_data=False),
)
METHODS: dict[str, Method] = {method.name: method for method in (_PIVOT, *_REFITTING, *_NORMAL)}


def _pivot_is_slow(plan: Plan) -> bool:
    slow_fits = (
        plan.method == "least_squares"
        or any(plan.trim)
        or (plan.method == "mle" and len(plan.parameters) == 3)
    )
    return plan.shape_by_series or (slow_fits and pivot.has_free_shape(plan))


def methods_for(fit: "Fit", for_level: bool) -> list[str]:
    """List the methods that apply, the default first."""
    ranked = (*_REFITTING, _PIVOT, *_NORMAL) if _pivot_is_slow(fit._plan) else METHODS.values()
    return [method.name for method in ranked if method.applies(fit, for_level)]
