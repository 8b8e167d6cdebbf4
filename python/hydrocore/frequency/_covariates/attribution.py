"""How much likelier, and how much stronger, an event is in one climate than in another."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array, fraction, seed_of, whole_number
from hydrocore._base.cautions import Caution, cautions_of, flagged, in_repr, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.limits import MOST_RESAMPLES
from hydrocore._base.origin import Tail, check_annual
from hydrocore._base.outputs import declared, output, setting
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Floats, PerSeries
from hydrocore._base.units import DATA, YEARS
from hydrocore._batch.members import derived
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.result import CAUTIONS, STATUS, WithCautions
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.intervals.choose import Options
from hydrocore._fitting.intervals.target import Target
from hydrocore.frequency._covariates import limits
from hydrocore.frequency._covariates.resampling import percentiles, refits

if TYPE_CHECKING:
    from hydrocore.frequency._covariates.result import CovariateFit

AttributionMethod = Literal["corrected_profile", "profile", "bootstrap"]
_USUAL_RESAMPLES = 1000
_CAUSES = CAUSES | {
    Status.OUT_OF_SUPPORT: "the event is NaN, under the threshold, or beyond the fitted bound in "
    "both climates; include it in the record",
    Status.NOT_CONVERGED: "the search for a limit failed, or most refits did; try fewer "
    "covariates, or another method",
}
_REASONS = {
    Caution.UNSET_LIMIT: "a limit of the probability ratio is 0 or infinite: the record does not "
    "rule out that the event is impossible in one climate",
    Caution.NOT_CALIBRATED: "percentiles of a bootstrap cover less often than they state",
}


@result
class Attribution(WithCautions):
    """The change in an event from a climate of comparison (`against`) to its own (`at`).

    Attributes
    ----------
    event : float or ndarray
    probability_ratio, probability_ratio_lower, probability_ratio_upper : float or ndarray
        The event's chance in its own climate over that in the other. Any of them may be infinite.
    intensity_change, intensity_change_lower, intensity_change_upper : float or ndarray
        The event, less the level that is as rare in the other climate.
    return_period, return_period_against : float or ndarray
        The event's, in each climate.
    level : float
    method : str
    status : Status or ndarray
    failed : int or ndarray
        How many of a bootstrap's samples could not be fitted.
    """

    event: PerSeries = output("event", units=DATA)
    probability_ratio: PerSeries = output("probability ratio")
    probability_ratio_lower: PerSeries = output("lower limit of the probability ratio")
    probability_ratio_upper: PerSeries = output("upper limit of the probability ratio")
    intensity_change: PerSeries = output("change in intensity", units=DATA)
    intensity_change_lower: PerSeries = output("lower limit of the change", units=DATA)
    intensity_change_upper: PerSeries = output("upper limit of the change", units=DATA)
    return_period: PerSeries = output("return period of the event", units=YEARS)
    return_period_against: PerSeries = output("return period in the other climate", units=YEARS)
    level: float = setting()
    method: str = setting()
    status: PerSeries = declared(STATUS)
    failed: PerSeries = output("number of resamples that failed")
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        head = f"shape={np.shape(self.status)}"
        if not np.ndim(self.status):
            head = ", ".join(
                "{}={:.4g} ({:.4g} to {:.4g})".format(
                    name, *(getattr(self, name + end) for end in ("", "_lower", "_upper"))
                )
                for name in ("probability_ratio", "intensity_change")
            )
        notes = f"level={self.level:g}, method={self.method!r}{in_repr(self.cautions)}"
        return f"Attribution({head}, {notes})"

    def _in_percent(self, change: Any) -> PerSeries:
        other = np.subtract(self.event, change)
        with np.errstate(divide="ignore", invalid="ignore"):
            percent = np.where(other <= 0, np.inf, 100 * change / other)
        return per_series(np.where(np.greater(self.event, 0), percent, np.nan))

    @property
    @derived("change in intensity, per cent", column="percent_change")
    def percent_change(self) -> PerSeries:
        """The change, in per cent of the other climate's level. It suits rain, and not °C."""
        return self._in_percent(self.intensity_change)

    @property
    @derived("lower limit of the change, per cent", column="percent_change_lower")
    def percent_change_lower(self) -> PerSeries:
        """The lower limit of `percent_change`."""
        return self._in_percent(self.intensity_change_lower)

    @property
    @derived("upper limit of the change, per cent", column="percent_change_upper")
    def percent_change_upper(self) -> PerSeries:
        """The upper limit of `percent_change`."""
        return self._in_percent(self.intensity_change_upper)


def _for_each_series(name: str, value: Any, batch: tuple[int, ...]) -> Floats:
    array = float_array(name, value)
    try:
        return np.broadcast_to(array, batch)
    except ValueError:
        raise ValueError(
            f"{name} must be one number, or have the batch shape {batch}; got shape {array.shape}"
        ) from None


def _effect(
    fit: "CovariateFit",
    params: Mapping[str, Any],
    climates: Mapping[str, Floats],
    event: Floats,
    tail: Tail,
) -> tuple[Floats, Floats]:
    """Return the event's chance in the two climates, and the level as rare in the second."""
    own, other = (fit._at(params, {k: v[i] for k, v in climates.items()}) for i in (0, 1))
    chances = np.array([(each.sf if tail == "upper" else each.cdf)(event) for each in (own, other)])
    if fit._names[2]:
        return chances, np.asarray(other._quantile(chances[0], tail))
    # With one shape the standardised value carries over, even from beyond a bound.
    logs = FAMILIES[fit.family].logarithms
    (loc, scale, *_), (other_loc, other_scale, *_) = own.params.values(), other.params.values()
    with np.errstate(all="ignore"):
        level = other_loc + other_scale * ((logs.log(event) if logs else event) - loc) / scale
        return chances, np.asarray(logs.base**level if logs else level)


def _ratio(chances: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.asarray(chances[0] / chances[1])


def _bootstrap(
    fit: "CovariateFit",
    climates: Mapping[str, Floats],
    event: Floats,
    tail: Tail,
    level: float,
    options: Options,
) -> tuple[Floats, Any]:
    """Return the four limits as the core would, and the count of failed refits."""
    fewest = int(np.ceil(2 / (1 - level) - 1e-6))
    count = _USUAL_RESAMPLES if options.resamples is None else options.resamples
    count = whole_number("resamples", count, fewest, MOST_RESAMPLES)
    rows, failed = np.full((4, event.size), np.nan), np.zeros(event.size, np.int64)
    shares = np.array([1 - level, 1 + level]) / 2
    for block, params in refits(fit, count, seed_of(options.rng), options.workers):
        own = {name: each.reshape(2, -1)[:, block] for name, each in climates.items()}
        chances, counterparts = _effect(fit, params, own, event.reshape(-1)[block], tail)
        failed[block] = np.isnan(counterparts).sum(axis=0)
        rows[:, block] = *percentiles(counterparts, shares), *percentiles(_ratio(chances), shares)
    rows[:, 2 * failed > count] = np.nan
    return rows.reshape(4, *event.shape), failed.reshape(event.shape)


def attribution(
    fit: "CovariateFit",
    event: ArrayLike,
    at: Any,
    against: Any,
    level: float,
    tail: Tail,
    options: Options,
) -> Attribution:
    """Carry out `CovariateFit.attribution`."""
    check_errors(options.errors)
    level, batch, method = fraction("level", level), np.shape(fit.status), str(options.method)
    check_choice("method", options.method, get_args(AttributionMethod))
    if options.resamples is not None and method != "bootstrap":
        raise ValueError('resamples applies to method="bootstrap"')
    fit._check_names(at)
    fit._check_names(against)
    if not fit._slopes:
        raise ValueError("an attribution needs a fit that has estimated the effect of a covariate")
    if fit._rate is None:
        check_annual(fit._origin, "fit the result of peaks_over_threshold itself, or give rate=")
    value = _for_each_series("event", event, batch)
    climates = {
        name: np.array([_for_each_series(name, each[name], batch) for each in (at, against)])
        for name in at
    }
    chances, counterpart = _effect(fit, fit.params, climates, value, tail)
    ratio, failed = _ratio(chances), np.zeros(batch, np.int64)
    if method == "bootstrap":
        rows, failed = _bootstrap(fit, climates, value, tail, level, options)
    else:
        target = Target(-1, np.empty(0), tail == "upper", level)
        with progress_bar(options.progress, "attribution") as show:
            rows = _core.attribution_limits(
                *limits.data_for_core(fit, options.workers, show),
                limits.climates_for_core(fit, climates),
                value,
                target.for_core(),
                limits.profile_terms(fit, method, target),
            )

    unknown = np.isnan(ratio) | (value < fit._floor(climates)).any(axis=0)
    codes = first_failure(
        [~np.asarray(fit.ok), unknown, np.isnan(rows).any(axis=0)],
        [Status.OK, Status.OUT_OF_SUPPORT, Status.NOT_CONVERGED],
    )
    report(codes, options.errors, "omit", "the attribution", _CAUSES.__getitem__)
    has_answer = fit.ok & ~unknown
    doubts = {
        Caution.UNSET_LIMIT: (rows[2] == 0) | np.isinf(rows).any(axis=0),
        Caution.NOT_CALIBRATED: method == "bootstrap",
    }
    flags = np.where(has_answer, flagged(doubts, fit._cautions_at(climates)), np.uint16(0))
    warn_of_cautions(flags, "the attribution", options.errors, _REASONS)
    with np.errstate(divide="ignore", over="ignore"):
        periods = 1 / (chances * (1.0 if fit._rate is None else fit._rate))
    numbers = (
        value,
        ratio,
        *rows[2:],
        value - counterpart,
        value - rows[1],
        value - rows[0],
        *periods,
    )
    fields: Any = (per_series(np.where(has_answer, each, np.nan)) for each in numbers)
    others: dict[str, Any] = {
        "level": level,
        "method": method,
        "status": statuses(np.where(fit.ok, codes, fit.status).astype(np.uint8)),
        "failed": per_series(failed),
    }
    return Attribution(*fields, **others, _cautions=cautions_of(flags))
