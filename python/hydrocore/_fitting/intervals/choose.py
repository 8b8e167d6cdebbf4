"""The choice of an interval method, and the running of it."""

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, fraction, seed_of, whole_number
from hydrocore._base.cautions import Caution, cautions_of, flagged, warn_of_cautions
from hydrocore._base.limits import MOST_RESAMPLES, check_room
from hydrocore._base.origin import Tail, check_tail
from hydrocore._base.status import Status, check_errors, per_series, report, statuses, warn
from hydrocore._base.typing import Errors, Floats, Seed
from hydrocore._base.workers import thread_count
from hydrocore._batch.progress import progress_bar
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals.finish import REASONS, Bounded, check_asked, finish_levels
from hydrocore._fitting.intervals.methods import METHODS, Method, methods_for
from hydrocore._fitting.intervals.result import Interval, listed_periods
from hydrocore._fitting.intervals.target import Limits, Request, Target

if TYPE_CHECKING:
    from hydrocore._fitting.result import Fit

_MOST_UNASKED = 100_000  # resamples


class Options(NamedTuple):
    """The arguments of `Fit.interval` that say how to work."""

    method: str | None
    nonnegative: bool | None
    resamples: int | None
    rng: Seed
    errors: Errors
    workers: int | None
    progress: bool


def explain_lost(status: Status) -> str:
    """Say why a series that has a fit has no limits."""
    return (
        "the search for a limit failed, or most refits did; try another method or a simpler family"
    )


def _target(
    fit: "Fit", return_period: ArrayLike | None, parameter: str | None, level: float, tail: Tail
) -> tuple[Target, tuple[int, ...]]:
    """Return what the limits are for, and the shape of what was asked."""
    batch_axes = np.ndim(fit.status)
    if (return_period is None) == (parameter is None):
        raise TypeError("give either return_period or parameter=")
    if return_period is None:
        check_choice("parameter", parameter, [name for name in fit.params if name not in fit.fixed])
        place = list(fit.params).index(str(parameter))
        return Target(place, np.empty((0,) + (1,) * batch_axes), True, level), ()
    check_asked(return_period)
    probabilities = fit._probabilities(return_period)
    asked = probabilities.shape[: probabilities.ndim - batch_axes]
    rows = probabilities.reshape(math.prod(asked), *probabilities.shape[len(asked) :])
    return Target(-1, rows, check_tail(fit._origin, tail) == "upper", level), asked


def _sample_count(method: Method, resamples: int | None, level: float) -> int:
    if not method.resamples:
        return 0
    fewest = math.ceil(2 / (1 - level) - 1e-6)  # one beyond each limit
    if resamples is None:
        resamples = method.resamples if method.resamples >= fewest else 4 * fewest
        if resamples > _MOST_UNASKED:
            raise ValueError(
                f"a level of {level} is too near 1 for the {method.name} method, which would need "
                f"over {fewest} resamples; lower the level, or use a profile"
            )
    if fewest > MOST_RESAMPLES:
        raise ValueError(f"a level of {level} is too near 1 for limits by simulation")
    return whole_number("resamples", resamples, fewest, MOST_RESAMPLES)


def _judged(
    fit: "Fit",
    target: Target,
    limits: Limits,
    estimate: Floats,
    nonnegative: bool | None,
    as_published: bool,
) -> Bounded:
    """Add the cautions that bear on these limits."""
    lower, upper = limits.lower, limits.upper
    if target.parameter >= 0:
        unset = limits.at_end | (np.isinf(lower) | np.isinf(upper)).any(axis=0)
        return Bounded(lower, estimate, upper, flagged({Caution.UNSET_LIMIT: unset}, fit.cautions))
    # The peaks say nothing of a level under their threshold.
    at_threshold: Any = False
    if fit.rate is not None and fit._plan.knows_lower_bound and target.upper:
        at_threshold = (lower <= fit.dist.support()[0]).any(axis=0)
    flags = flagged({Caution.UNSET_LIMIT: at_threshold}, fit._bearing_on_tail(target.upper))
    if fit._plan.zeros:
        nonnegative = True
    return finish_levels(
        Bounded(lower, estimate, upper, flags), fit._extent, nonnegative, as_published
    )


def _shortfall(fit: "Fit", method: Method, is_default: bool) -> tuple[Any, str]:
    """Say for which series the limits are known not to hold their level, and why."""
    if fit._plan.prior is not None:
        return True, "these limits take the prior as true, and often miss a shape far from it"
    if is_default and not method.holds_level:
        return True, "only a bootstrap serves this fit, and it covers less often than it states"
    shortest = FAMILIES[fit.family].shortest_for_profile
    is_profile = method.needs_data and method.holds_level
    return is_default and is_profile and not fit.fixed and np.less(fit.n, shortest), (
        f"under {shortest} values, the likelihood's limits for a {fit.family} are too narrow; "
        "those of an L-moment fit are not"
    )


def interval(
    fit: "Fit",
    return_period: ArrayLike | None,
    parameter: str | None,
    level: float,
    tail: Tail,
    options: Options,
) -> Interval:
    """Carry out `Fit.interval`."""
    errors = options.errors
    check_errors(errors)
    check_choice("tail", tail, ("upper", "lower"))
    level, batch = fraction("level", level), np.shape(fit.status)
    target, asked = _target(fit, return_period, parameter, level, tail)

    names = methods_for(fit, parameter is None)
    if not names:
        raise ValueError("this fit has no data and no length n, so it has no interval")
    name = names[0] if options.method is None else options.method
    check_choice("method, for this fit,", name, names)
    method = METHODS[name]
    if method.needs_data and fit._record is not None:
        fit._record.full_companions()  # a fit that was saved without its data says so here
    if fit._doubt:
        warn(fit._doubt, UserWarning)
    count = _sample_count(method, options.resamples, level)
    check_room("resamples", count * (method.kept_a_sample + 8 * math.prod(asked)))
    with progress_bar(options.progress, f"{name} interval") as show:
        draws = count, seed_of(options.rng)
        limits = method.limits(fit, Request(target, draws, thread_count(options.workers), show))

    estimate = target.of(fit.dist)
    lost = ((np.isnan(limits.lower) | np.isnan(limits.upper)) & ~np.isnan(estimate)).any(axis=0)
    codes = np.where(lost, Status.NOT_CONVERGED, Status.OK).astype(np.uint8)
    report(codes, errors, "omit", f"the {name} interval", explain_lost)
    failed = np.broadcast_to(limits.failed, batch).astype(np.int64)
    doubtful = np.count_nonzero(~lost & (failed > (1 - level) * count))
    if doubtful and errors != "ignore":
        warn(
            f"over {1 - level:.0%} of the simulated samples failed for {doubtful} of "
            f"{codes.size} series, so their limits are in doubt; see Interval.failed"
        )

    found = _judged(fit, target, limits, estimate, options.nonnegative, method.is_formula)
    falls_short, reason = _shortfall(fit, method, options.method is None)
    flags = flagged({Caution.NOT_CALIBRATED: falls_short}, found.cautions)
    flags = np.where(fit.ok & ~lost, flags, np.uint16(0))
    reasons = REASONS | {Caution.NOT_CALIBRATED: reason}
    warn_of_cautions(flags, "the limits", errors, reasons)
    low, middle, high = (per_series(np.reshape(part, asked + batch)) for part in found[:3])
    return Interval(
        low,
        middle,
        high,
        level,
        name,
        statuses(np.where(fit.ok, codes, fit.status).astype(np.uint8)),
        count,
        per_series(failed),
        _periods=listed_periods(return_period),
        _cautions=cautions_of(flags),
    )
