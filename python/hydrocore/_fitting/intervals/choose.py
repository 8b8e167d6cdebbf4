"""Which interval methods suit a fit, and the running of one."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, fraction, seed_of, whole_number
from hydrocore._base.limits import MOST_RESAMPLES, check_room
from hydrocore._base.status import Status, check_errors, per_series, report, statuses, warn
from hydrocore._base.typing import Errors, Floats, Seed
from hydrocore._base.workers import thread_count
from hydrocore._batch.progress import Progress, progress_bar
from hydrocore._distributions.distribution import Tail
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals import pivot
from hydrocore._fitting.intervals.normal import delta_limits, frequency_factor_limits
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.intervals.target import Target

if TYPE_CHECKING:
    from hydrocore._fitting.result import Fit

_DEFAULT_RESAMPLES = {"pivot": 4000, "parametric": 1000, "resample": 1000}
# The chi-square cut-off is raised by this over n. It is the Bartlett factor of the 100-year level,
# found by simulation, and differs little among the families of three parameters.
_BARTLETT = 3.5
_BY_FACTOR = ("normal", "lognormal", "logistic", "gumbel", "gumbel_min", "pearson3", "logpearson3")


def methods_for(fit: "Fit", for_level: bool) -> list[str]:
    """List the methods that apply, the default first."""
    plan, family, record = fit._plan, FAMILIES[fit.family], fit._record
    simple = record is None or not record.companions
    has_length = record is not None or np.any(fit.n)
    methods = []
    if plan.method == "mle":
        smooth = not family.discrete or (
            not for_level and (plan.family != "binomial" or "n" in plan.fixed)
        )
        movable = not for_level or any(
            name not in plan.fixed for name in family.parameters[:2] if name != "shape"
        )
        methods += ["corrected_profile", "profile"] * (smooth and movable and not plan.zeros)
    if record is not None:
        methods += ["parametric_bca", "parametric_percentile"] * simple + [
            "resample_bca",
            "resample_percentile",
        ]
    if simple and has_length and plan.method != "points" and pivot.applies(plan, fit.dist.params):
        has_shape = bool(({"shape", "skew"} - set(plan.fixed)) & set(family.parameters))
        slow = (
            plan.method == "least_squares"
            or any(plan.trim)
            or (plan.method == "mle" and len(family.parameters) == 3)
        )
        methods.insert(len(methods) if has_shape and slow else 0, "pivot")
    if plan.method == "mle" and not ((family.discrete or plan.zeros) and for_level):
        methods.append("delta")
    if (
        for_level
        and plan.method == "moments"
        and plan.family in _BY_FACTOR
        and has_length
        and not (plan.held or plan.zeros or plan.real_space)
    ):
        methods += ["frequency_factor"] + ["frequency_factor_textbook"] * (plan.family == "gumbel")
    return methods


def _limits(
    fit: "Fit",
    method: str,
    target: Target,
    draws: tuple[int, int],
    workers: int,
    progress: Progress,
) -> tuple[Floats, Floats, Any]:
    if method == "pivot":
        return pivot.pivot_limits(fit._plan, fit.dist, fit.n, target, draws, workers, progress)
    if method == "delta":
        return *delta_limits(fit.dist, np.asarray(fit.cov), target), 0
    if method.startswith("frequency_factor"):
        return *frequency_factor_limits(fit.dist, fit.n, target, method.endswith("textbook")), 0
    arguments = *fit._for_core(workers, progress), target.for_core()
    if method.endswith("profile"):
        found = _core.profile_interval(*arguments, _BARTLETT * (method != "profile"))
        return found.lower, found.upper, 0
    out = _core.bootstrap_interval(
        *arguments, draws, method.startswith("parametric"), method.endswith("bca")
    )
    return out.lower, out.upper, out.failed


def _explain(status: Status) -> str:
    return (
        "the search for a limit failed, or most refits did; try another method or a simpler family"
    )


def interval(
    fit: "Fit",
    return_period: ArrayLike | None,
    parameter: str | None,
    level: float,
    method: str | None,
    tail: Tail,
    resamples: int | None,
    rng: Seed,
    errors: Errors,
    workers: int | None,
    progress: bool,
) -> Interval:
    """Carry out `Fit.interval`."""
    check_errors(errors)
    check_choice("tail", tail, ("upper", "lower"))
    level, batch = fraction("level", level), np.shape(fit.status)
    if (return_period is None) == (parameter is None):
        raise TypeError("give either return_period or parameter=")
    if return_period is not None:
        probabilities = fit._probabilities(return_period)
        asked = np.shape(return_period)
        target = Target(
            -1,
            probabilities.reshape(int(np.prod(asked)), *probabilities.shape[len(asked) :]),
            tail == "upper",
            level,
        )
    else:
        check_choice("parameter", parameter, [name for name in fit.params if name not in fit.fixed])
        asked, target = (
            (),
            Target(
                list(fit.params).index(str(parameter)),
                np.empty((0,) + (1,) * len(batch)),
                True,
                level,
            ),
        )

    methods = methods_for(fit, parameter is None)
    if not methods:
        raise ValueError("this fit has no data and no length n, so it has no interval")
    method = methods[0] if method is None else method
    check_choice("method, for this fit,", method, methods)
    default = _DEFAULT_RESAMPLES.get(method.partition("_")[0], 0)
    count = default and whole_number(
        "resamples",
        default if resamples is None else resamples,
        int(np.ceil(2 / (1 - level) - 1e-9)),
        MOST_RESAMPLES,
    )
    check_room("resamples", 8 * count * np.prod(asked, dtype=float))
    with progress_bar(progress, f"{method} interval") as show:
        lower, upper, failed = _limits(
            fit, method, target, (count, seed_of(rng)), thread_count(workers), show
        )

    estimate = target.of(fit.dist)
    lost = (np.isnan(lower + 0 * np.sign(upper)) & ~np.isnan(estimate)).any(axis=0)
    codes = np.where(lost, Status.NOT_CONVERGED, Status.OK).astype(np.uint8)
    report(codes, errors, "omit", f"the {method} interval", _explain)
    failed = np.broadcast_to(failed, batch).astype(np.int64)
    doubtful = np.count_nonzero(~lost & (failed > (1 - level) * count))
    if doubtful and errors != "ignore":
        warn(
            f"over {1 - level:.0%} of the simulated samples failed for {doubtful} of "
            f"{codes.size} series, so their limits are in doubt; see Interval.failed"
        )
    low, middle, high = (
        per_series(np.reshape(part, asked + batch)) for part in (lower, estimate, upper)
    )
    return Interval(
        low,
        middle,
        high,
        level,
        method,
        statuses(np.where(fit.ok, codes, fit.status).astype(np.uint8)),
        count,
        per_series(failed),
        _periods=np.array(return_period),
    )
