"""The table of interval methods, and which of them suit a fit."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from hydrocore import _core
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals.normal import delta_limits, frequency_factor_limits
from hydrocore._fitting.intervals.pivot.limits import pivot_limits
from hydrocore._fitting.intervals.pivot.scheme import has_free_shape, scheme_of
from hydrocore._fitting.intervals.pivot.simulation import KEPT_A_SAMPLE, USUAL_SAMPLES
from hydrocore._fitting.intervals.profile import Correction, profiling
from hydrocore._fitting.intervals.target import Limits, Request
from hydrocore._fitting.plan import SHAPES, Plan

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
    "pivot_with_rate",
    "adjusted_profile",
    "adjusted_profile_with_rate",
    "profile_with_rate",
    "profile_with_prior",
    "interpolated_pivot",
]
Applies = Callable[["Fit", bool], bool]


class Method(NamedTuple):
    """One way to find confidence limits."""

    name: IntervalMethod
    applies: Applies
    """Takes the fit, and whether the limits are for a level and not a parameter."""
    limits: Callable[["Fit", Request], Limits]
    needs_data: bool = True
    resamples: int = 0
    """By default; 0 if it simulates nothing."""
    kept_a_sample: int = 0
    """The numbers that it holds in memory for each, besides the levels."""
    holds_level: bool = True
    """Whether it covers as often as it states, on short records too."""
    is_formula: bool = False
    """Whether it is a published formula, whose limits are left as they are."""


_FORMULA: dict[str, Any] = {"needs_data": False, "holds_level": False, "is_formula": True}


def _has_data(fit: "Fit", for_level: bool) -> bool:
    return fit._record is not None


def _has_length(fit: "Fit") -> bool:
    return fit._record is not None or bool(np.any(fit.n))


def _is_plain_sample(fit: "Fit") -> bool:
    """Say whether samples drawn from the fit are like its data: without weights or censoring."""
    return fit._record is None or not fit._record.companions


def _pivot_applies(fit: "Fit", for_level: bool) -> bool:
    return _is_plain_sample(fit) and _has_length(fit) and scheme_of(fit._plan) is not None


def _searches_shapes(fit: "Fit") -> bool:
    """Say whether a pivot is so dear that records of different lengths should share it."""
    scheme = scheme_of(fit._plan)
    return scheme is not None and has_free_shape(scheme.plan)


def _interpolation_applies(fit: "Fit", for_level: bool) -> bool:
    return _pivot_applies(fit, for_level) and _searches_shapes(fit)


def _profile_applies(fit: "Fit", for_level: bool) -> bool:
    plan, family = fit._plan, FAMILIES[fit.family]
    if plan.method != "mle" or plan.zeros:
        return False
    if not for_level:
        return set(family.whole_numbers) <= set(plan.fixed)
    movable = set(family.parameters[:2]) - {"shape", *plan.fixed}
    return not family.discrete and bool(movable)


def _level_profile_applies(fit: "Fit", for_level: bool) -> bool:
    return for_level and _profile_applies(fit, for_level)


def _prior_applies(fit: "Fit", for_level: bool) -> bool:
    return fit._plan.prior is not None and _profile_applies(fit, for_level)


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
    return pivot_limits(fit._plan, fit.dist, fit.n, request, with_rate=False, interpolate=False)


def _shared_pivot(fit: "Fit", request: Request, with_rate: bool = False) -> Limits:
    return pivot_limits(fit._plan, fit.dist, fit.n, request, with_rate, _searches_shapes(fit))


def _profile(
    fit: "Fit", request: Request, correction: Correction, with_rate: bool = False
) -> Limits:
    series, fitted = fit._for_core(request.workers, request.progress)
    terms = profiling(correction, fit.dist, request.target, with_rate)
    out = _core.profile_interval(series, fitted, request.target.for_core(), terms)
    return Limits(out.lower, out.upper, at_end=out.at_end > 0)


def _profile_with_prior(fit: "Fit", request: Request) -> Limits:
    with_rate = fit.rate is not None and request.target.parameter < 0
    return _profile(fit, request, "corrected", with_rate)


def _bootstrap(fit: "Fit", request: Request, parametric: bool, accelerated: bool) -> Limits:
    series, fitted = fit._for_core(request.workers, request.progress)
    out = _core.bootstrap_interval(
        series, fitted, request.target.for_core(), request.draws, parametric, accelerated
    )
    return Limits(out.lower, out.upper, out.failed)


def _parametric_percentile(fit: "Fit", request: Request) -> Limits:
    target, draws, workers, progress = request
    out = _core.parametric_interval(
        fit._plan, list(fit.params.values()), fit.n, target.for_core(), draws, workers, progress
    )
    return Limits(out.lower, out.upper, out.failed)


def _delta(fit: "Fit", request: Request) -> Limits:
    return Limits(*delta_limits(fit.dist, np.asarray(fit.cov), request.target))


def _factor(fit: "Fit", request: Request) -> Limits:
    return Limits(*frequency_factor_limits(fit.dist, fit.n, request.target))


def _textbook(fit: "Fit", request: Request) -> Limits:
    skew = FAMILIES[fit.family].textbook_skew
    return Limits(*frequency_factor_limits(fit.dist, fit.n, request.target, skew))


def _for_peaks(method: Method, name: IntervalMethod) -> Method:
    """Make the method that also allows for an uncertain rate."""

    def applies(fit: "Fit", for_level: bool) -> bool:
        return for_level and fit.rate is not None and method.applies(fit, for_level)

    limits: Any = method.limits
    return method._replace(name=name, applies=applies, limits=partial(limits, with_rate=True))


def _bootstrap_method(
    name: IntervalMethod, applies: Applies, limits: Any, **options: Any
) -> Method:
    return Method(name, applies, limits, resamples=1000, holds_level=False, **options)


_PIVOT = Method(
    "pivot",
    _pivot_applies,
    _pivot,
    needs_data=False,
    resamples=USUAL_SAMPLES,
    kept_a_sample=KEPT_A_SAMPLE,
)
_CORRECTED = Method(
    "corrected_profile", _profile_applies, partial(_profile, correction="corrected")
)
_PROFILE = Method("profile", _profile_applies, partial(_profile, correction="none"))
_PIVOTS = (
    _for_peaks(_PIVOT._replace(limits=_shared_pivot), "pivot_with_rate"),
    _PIVOT._replace(
        name="interpolated_pivot", applies=_interpolation_applies, limits=_shared_pivot
    ),
    _PIVOT,
)
_ADJUSTED = Method(
    "adjusted_profile", _level_profile_applies, partial(_profile, correction="adjusted")
)
_FIRST_PROFILES = (
    Method("profile_with_prior", _prior_applies, _profile_with_prior),
    _for_peaks(_ADJUSTED, "adjusted_profile_with_rate"),
)
_OTHERS = (
    _for_peaks(_PROFILE, "profile_with_rate"),
    _PROFILE,
    _bootstrap_method(
        "parametric_bca",
        _parametric_applies,
        partial(_bootstrap, parametric=True, accelerated=True),
    ),
    _bootstrap_method(
        "parametric_percentile", _parametric_applies, _parametric_percentile, needs_data=False
    ),
    _bootstrap_method(
        "resample_bca", _has_data, partial(_bootstrap, parametric=False, accelerated=True)
    ),
    _bootstrap_method(
        "resample_percentile", _has_data, partial(_bootstrap, parametric=False, accelerated=False)
    ),
    Method("delta", _delta_applies, _delta, **_FORMULA),
    Method("frequency_factor", _factor_applies, _factor, **_FORMULA),
    Method("frequency_factor_textbook", _textbook_applies, _textbook, **_FORMULA),
)
METHODS: dict[str, Method] = {
    method.name: method for method in (*_PIVOTS, *_FIRST_PROFILES, _ADJUSTED, _CORRECTED, *_OTHERS)
}


def _profile_is_quicker(plan: Plan) -> bool:
    """Say whether a pivot would need likelihood fits of three parameters at many shapes."""
    many_shapes = len(FAMILIES[plan.family].parameters) == 3 and SHAPES.isdisjoint(plan.fixed)
    return plan.method == "mle" and (many_shapes or plan.shape_by_series or bool(plan.prior))


def methods_for(fit: "Fit", for_level: bool) -> list[str]:
    """List the methods that apply, the default first."""
    is_lopsided = FAMILIES[fit.family].profile_is_lopsided or not _is_plain_sample(fit)
    corrected = (_ADJUSTED, _CORRECTED) if is_lopsided else (_CORRECTED, _ADJUSTED)
    profiles = (*_FIRST_PROFILES, *corrected)
    first = (*profiles, *_PIVOTS) if _profile_is_quicker(fit._plan) else (*_PIVOTS, *profiles)
    return [method.name for method in (*first, *_OTHERS) if method.applies(fit, for_level)]
