"""The choice of an interval method, and the running of it."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, fraction, seed_of, whole_number
from hydrocore._base.limits import MOST_RESAMPLES, check_room
from hydrocore._base.origin import Tail, check_tail
from hydrocore._base.status import Status, check_errors, per_series, report, statuses, warn
from hydrocore._base.typing import Errors, Seed
from hydrocore._base.workers import thread_count
from hydrocore._batch.progress import progress_bar
from hydrocore._fitting.intervals.methods import METHODS, Request, methods_for
from hydrocore._fitting.intervals.result import Interval, listed_periods
from hydrocore._fitting.intervals.target import Target

if TYPE_CHECKING:
    from hydrocore._fitting.result import Fit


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
        asked = probabilities.shape[: probabilities.ndim - len(batch)]
        target = Target(
            -1,
            probabilities.reshape(int(np.prod(asked)), *probabilities.shape[len(asked) :]),
            check_tail(fit._origin, tail) == "upper",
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
    if METHODS[method].needs_data and fit._record is not None:
        fit._record.full_companions()  # a fit that was saved without its data says so here
    if fit._doubt:
        warn(fit._doubt, UserWarning)
    default = METHODS[method].resamples
    count = default and whole_number(
        "resamples",
        default if resamples is None else resamples,
        int(np.ceil(2 / (1 - level) - 1e-9)),
        MOST_RESAMPLES,
    )
    check_room("resamples", 8 * count * np.prod(asked, dtype=float))
    with progress_bar(progress, f"{method} interval") as show:
        request = Request(target, (count, seed_of(rng)), thread_count(workers), show)
        lower, upper, failed = METHODS[method].limits(fit, request)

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
        _periods=listed_periods(return_period),
    )
