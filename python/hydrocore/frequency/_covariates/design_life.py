"""The level for a given risk over the years of a design life."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import float_array, fraction
from hydrocore._base.cautions import Caution, flagged, warn_of_cautions
from hydrocore._base.origin import Tail, check_annual
from hydrocore._base.roles import ahead_of_batch
from hydrocore._base.status import check_errors, per_series
from hydrocore._base.typing import Floats, PerSeries
from hydrocore._batch.progress import progress_bar
from hydrocore._fitting.intervals.choose import Options
from hydrocore._fitting.intervals.finish import Bounded
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.intervals.target import Target
from hydrocore.frequency._covariates import limits
from hydrocore.frequency._covariates.model import as_rows

if TYPE_CHECKING:
    from hydrocore.frequency._covariates.result import CovariateFit


def years_of(fit: "CovariateFit", at: Any) -> dict[str, Floats]:
    """Give the covariates one shape: the years, and then axes that broadcast to the batch."""
    fit._check_names(at)
    batch_axes, columns = np.ndim(fit.status), {}
    for name, given in at.items():
        column = float_array(name, given)
        if column.ndim not in (0, 1, 1 + batch_axes):
            raise ValueError(
                f"at[{name!r}] must have a value for each year, and then perhaps the batch axes; "
                f"got shape {column.shape}"
            )
        if column.ndim < 2 and not np.isfinite(column).all():
            raise ValueError(f"at[{name!r}] must have a finite value for every year")
        columns[name] = column.reshape(-1, *[1] * batch_axes) if column.ndim < 2 else column
    lengths = {len(column) for column in columns.values()}
    if len(lengths - {1}) > 1 or 0 in lengths or not lengths:
        raise ValueError(
            f"at must give each covariate for the same years, one or more; got {sorted(lengths)}. "
            "With no covariates, use hc.frequency.design_return_period"
        )
    if fit._rate is None:
        check_annual(fit._origin, "fit the result of peaks_over_threshold itself, or give rate=")
    return dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True))


def _under_threshold(fit: "CovariateFit", years: Mapping[str, Floats], levels: Floats) -> Any:
    """Say for each series whether a level is under the threshold of some year's peaks."""
    highest = np.max(fit._floor(years), axis=0)
    return as_rows(np.asarray(levels <= highest), np.ndim(fit.status)).any(axis=0)


def risk_of(fit: "CovariateFit", x: ArrayLike, at: Any, tail: Tail) -> PerSeries:
    """Carry out `CovariateFit.risk`."""
    years, batch_axes = years_of(fit, at), np.ndim(fit.status)
    levels, dist = ahead_of_batch("x", x, batch_axes), fit._at(fit.params, years)
    year_axis = levels.ndim - batch_axes
    chances = np.asarray(
        (dist.sf if tail == "upper" else dist.cdf)(np.expand_dims(levels, year_axis))
    )
    with np.errstate(divide="ignore"):
        hazards = -np.log1p(-chances) if fit._rate is None else fit._rate * chances
    unknown = _under_threshold(fit, years, levels)
    flags = flagged({Caution.CENSORED_LEVEL: unknown}, fit._cautions_at(years))
    warn_of_cautions(flags, "the risks")
    return per_series(np.asarray(-np.expm1(-hazards.sum(axis=year_axis))))


def design_life_level(
    fit: "CovariateFit",
    risk: ArrayLike,
    at: Any,
    expected: bool,
    level: float,
    tail: Tail,
    options: Options,
) -> Interval:
    """Carry out `CovariateFit.design_life_level`."""
    check_errors(options.errors)
    level, batch = fraction("level", level), np.shape(fit.status)
    method = limits.chosen_method(fit, options.method, with_delta=False)
    years, risks = years_of(fit, at), ahead_of_batch("risk", risk, len(batch))
    count = len(next(iter(years.values())))
    most = (count if fit._rate is None else np.inf) if expected else 1
    if not (risks.size and np.all((risks > 0) & (risks < most))):
        raise ValueError(f"risk must lie between 0 and {most}; got {risk!r}")
    shape = risks.shape[: risks.ndim - len(batch)] + batch
    with np.errstate(divide="ignore"):
        totals = as_rows(risks if expected else -np.log1p(-risks), len(batch))
        totals = totals / (1.0 if fit._rate is None else fit._rate)
    if not batch and fit.ok and fit._rate is not None and np.any(totals >= count):
        raise ValueError(
            "at this risk the level lies under the threshold of the peaks; lower one of them"
        )

    # The corrections for a short record are those of a level that has each year's mean chance.
    mean_chances = np.clip(-np.expm1(-totals / count), 1e-300, 1 - 1e-9)
    terms = limits.profile_terms(fit, method, Target(-1, mean_chances, tail == "upper", level))
    with progress_bar(options.progress, "design life") as show:
        rows = _core.design_life_limits(
            *limits.data_for_core(fit, options.workers, show),
            limits.climates_for_core(fit, years),
            Target(-1, totals, tail == "upper", level).for_core(),
            expected or fit._rate is not None,
            terms,
        )
    lower, estimate, upper = np.where(fit.ok, rows, np.nan).reshape(3, *shape)
    if (
        fit._has_threshold
    ):  # where most peaks would pass it, the lower limit is not above their threshold
        is_near = np.isnan(lower) & np.broadcast_to(
            totals > count / 3, (len(totals), *batch)
        ).reshape(shape)
        lower = np.where(is_near & ~np.isnan(estimate), np.min(fit._floor(years), axis=0), lower)
    unknown = {Caution.CENSORED_LEVEL: _under_threshold(fit, years, lower)}
    found = Bounded(lower, estimate, upper, flagged(unknown, fit._cautions_at(years)))
    is_given = ~np.isnan(sum(years.values(), np.zeros(1)).sum(axis=0))
    threshold = np.mean(
        fit._threshold(fit._at(fit.params, years)) + np.zeros((1,) * (1 + len(batch))), axis=0
    )
    return limits.finished(fit, found, threshold, is_given, level, method, options)
