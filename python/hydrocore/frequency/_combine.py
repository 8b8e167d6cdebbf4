"""The annual maximum of several populations of floods."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import fraction
from hydrocore._base.cautions import (
    Caution,
    Flags,
    cautions_of,
    flagged,
    in_repr,
    quietly,
    warn_of_cautions,
)
from hydrocore._base.declared import Absent, result
from hydrocore._base.origin import PEAKS, origin_of
from hydrocore._base.outputs import Axis, Kind, declared, output
from hydrocore._base.roles import (
    LEVELS,
    PERIODS,
    SERIES,
    EndsInBatch,
    ahead_of_batch,
    for_all_series,
)
from hydrocore._base.status import Status, check_errors, first_failure, per_series, report, statuses
from hydrocore._base.typing import Errors, Floats, PerSeries
from hydrocore._base.units import OTHER
from hydrocore._batch.alignment import floats_of, to_columns
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers
from hydrocore._batch.record import Record
from hydrocore._batch.result import CAUTIONS, STATUS, Grouped, WithCautions
from hydrocore._batch.series import Series
from hydrocore._distributions.families import FAMILIES
from hydrocore._distributions.outputs import RETURN_LEVEL, RETURN_PERIOD
from hydrocore._distributions.periods import checked_periods
from hydrocore._fitting.extent import Extent
from hydrocore._fitting.intervals.choose import explain_lost
from hydrocore._fitting.intervals.finish import REASONS, Bounded, check_asked, finish_levels
from hydrocore._fitting.intervals.result import Interval, listed_periods
from hydrocore._fitting.result import Fit
from hydrocore.frequency._bulletin17c.result import Bulletin17C

# Each population's limits are found where its hazard is the combined one times e^-these.
_RARER = np.arange(13) / 3
# Distances to the limits add in this power. Squares leave a lower limit too high, because a minor
# population's estimated hazard is skewed; the smaller power was found by simulation.
_POWERS = {-1: 1.2, 1: 2}
_MOST_POPULATIONS = 20
_OF_DATA = (Kind.LIKE_DATA, Kind.KEPT_DATA)
_NO_DATA = "this needs data that the combination did not keep; combine fits that have theirs"


def _rate_of(fit: Any) -> Any:
    return getattr(fit, "rate", None)


def _hazard(fit: Any, levels: Floats) -> Floats:
    """Return minus the log of the chance that a year's flood of this kind stays under a level."""
    chance, rate = np.asarray(fit.dist.sf(levels)), _rate_of(fit)
    with np.errstate(divide="ignore"):
        return np.asarray(-np.log1p(-chance) if rate is None else rate * chance)


def _level_at(fit: Any, hazard: Floats) -> Floats:
    rate = _rate_of(fit)
    with np.errstate(divide="ignore"):
        chance = -np.expm1(-hazard) if rate is None else np.minimum(hazard / rate, 1)
    return np.asarray(fit.dist.isf(chance))


def _solve(falling: Callable[[Floats], Floats], goal: Floats, low: Floats, high: Floats) -> Floats:
    """Find by bisection where a falling function meets the goal."""
    endless = np.isinf(high) & ~np.isnan(low)
    with np.errstate(invalid="ignore", over="ignore"):
        for _ in range(54):
            middle = (low + high) / 2
            is_short = falling(middle) > goal
            low, high = np.where(is_short, middle, low), np.where(is_short, high, middle)
    return np.where(endless, np.inf, high)


def _hazard_on(curve: Floats, hazard: Floats, levels: Floats) -> Floats:
    """Read the hazard at which a curve of limits has these levels, straight in its logarithm."""
    place = np.clip((curve <= levels).sum(axis=0, keepdims=True), 1, len(curve) - 1)
    low, high = (np.take_along_axis(curve, place - back, axis=0)[0] for back in (1, 0))
    with np.errstate(all="ignore"):
        share = np.nan_to_num(np.maximum((levels - low) / (high - low), 0))
        return np.asarray(hazard * np.exp(-(place[0] - 1 + share) * _RARER[1]))


def _packed(combined: "Combined") -> dict[str, Any]:
    """Part each fit from its data, which are padded to columns of one length."""
    columns: dict[str, list[Floats]] = {}
    for name, fit in combined.fits.items():
        record = fit._record if isinstance(fit, Fit) else None
        columns[name] = []
        if record is not None and not isinstance(record.series.values, Absent):
            arrays = floats_of(fit._data().series), *record.companions
            columns[name] = [to_columns(each, record.series) for each in arrays]
    longest = max((len(each) for own in columns.values() for each in own), default=0)
    packed = {}
    for name, fit in combined.fits.items():
        fields = {
            key: Absent(_NO_DATA)
            if each.kind in _OF_DATA and getattr(fit, key) is not None
            else getattr(fit, key)
            for key, each in fit._OUTPUTS.items()
        }
        if isinstance(fit, Fit):
            fields["_loglik"] = fit.loglik
            absent: Any = Absent(_NO_DATA)
            fields["_record"] = fit._record and Record(
                Series(absent, None, 0, None, "omit", 1), (), False
            )
        padded = (
            np.concatenate((each, np.full((longest - len(each), *each.shape[1:]), np.nan)))
            for each in columns[name]
        )
        packed[name] = (fit._of_fields(fields), *padded)
    return packed


def _unpacked(packed: dict[str, Any]) -> dict[str, Any]:
    fits = {}
    for name, (fit, *arrays) in packed.items():
        fits[name] = fit
        if arrays:
            series = Series(arrays[0], None, 0, None, "omit", 1)
            fits[name] = replace(fit, _record=Record(series, tuple(arrays[1:]), False))
    return fits


@result
class Combined(Grouped, WithCautions):
    """The annual maximum of independent populations of floods: F = F₁ F₂ ….

    Attributes
    ----------
    fits : dict
        The fit of each population, by its name or position.
    status : Status or ndarray
        The first failure among them.
    """

    fits: dict[str, Any] = output(
        "value", Axis("value", ragged=True), units=OTHER, packing=(_packed, _unpacked)
    )
    status: PerSeries = declared(STATUS)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        parts = ", ".join(f"{name}: {fit.dist.name}" for name, fit in self.fits.items())
        return f"Combined({parts}; shape={np.shape(self.status)}{in_repr(self.cautions)})"

    @property
    def _extent(self) -> Extent | None:
        extents = [getattr(fit, "_extent", None) for fit in self.fits.values()]
        if None in extents:
            return None
        least, largest = (np.array([each[i] for each in extents]) for i in (0, 1))  # type: ignore[index]
        return Extent(least.min(axis=0), largest.max(axis=0))

    @property
    def _floor(self) -> Any:
        """The highest threshold. Peaks say nothing of a level under theirs."""
        floors = [fit.dist.support()[0] for fit in self.fits.values() if _rate_of(fit) is not None]
        return np.max(floors, axis=0) if floors else -np.inf

    def _judge(self, levels: Floats) -> Flags:
        asked = tuple(range(levels.ndim - np.ndim(self.status)))
        unknown = self.ok & (~(levels > self._floor)).any(axis=asked) & np.isfinite(self._floor)
        return flagged({Caution.CENSORED_LEVEL: unknown}, self.cautions)

    def _total(self, levels: Floats) -> Floats:
        return np.asarray(sum(_hazard(fit, levels) for fit in self.fits.values()))

    def _level(self, hazard: Floats) -> Floats:
        # No population has more than the whole hazard, and one has at least its share.
        low, high = (
            np.max([_level_at(fit, each) for fit in self.fits.values()], axis=0)
            for each in (hazard, hazard / len(self.fits))
        )
        is_known = self._total(self._floor + 0 * hazard) > hazard
        return np.where(
            is_known | np.isinf(self._floor), _solve(self._total, hazard, low, high), np.nan
        )

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def return_level(self, return_period: ArrayLike) -> PerSeries:
        """Return the level that a year's largest flood, of any kind, passes with the chance 1 / T.

        The axes of `return_period` come first, then the batch axes.
        """
        periods = ahead_of_batch("return_period", return_period, np.ndim(self.status))
        levels, extent = self._level(-np.log1p(-1 / checked_periods(periods))), self._extent
        flags = self._judge(levels) | (0 if extent is None else extent.judge_levels(levels))
        warn_of_cautions(flags, "the levels")
        return per_series(levels)

    @answers(RETURN_PERIOD, x=LEVELS)
    def return_period(self, x: ArrayLike) -> PerSeries:
        """Return the inverse of `return_level`. The axes of `x` come first, then the batch axes."""
        levels = ahead_of_batch("x", x, np.ndim(self.status))
        warn_of_cautions(self._judge(levels), "the return periods")
        with np.errstate(divide="ignore", over="ignore"):
            return per_series(np.asarray(-1 / np.expm1(-self._total(levels))))

    def _own_limits(self, hazard: Floats, level: float, options: Any) -> list[Interval]:
        """Return each population's default limits, at this hazard and at smaller ones."""
        hazards, found = np.multiply.outer(np.exp(-_RARER), hazard), []
        for fit in self.fits.values():
            periods: Any = -1 / np.expm1(-hazards)
            if (rate := _rate_of(fit)) is not None:
                own = ahead_of_batch("return_period", hazards, np.ndim(self.status))
                periods = EndsInBatch(1 / np.fmin(own, 0.99 * np.where(rate > 0, rate, 1)))
            with quietly():
                found.append(fit.interval(periods, level=level, errors="ignore", **options))
        return found

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def interval(
        self,
        return_period: ArrayLike,
        level: float = 0.95,
        *,
        nonnegative: bool | None = None,
        errors: Errors = None,
        workers: int | None = None,
    ) -> Interval:
        """Return confidence limits for `return_level`, from each population's default limits.

        At any level the populations' hazards -ln F add up. Each hazard has limits, and the
        distances to them add in squares (Zou and Donner 2008), or nearly in full for a lower limit.

        Parameters
        ----------
        return_period : array_like
            The same for every series.
        level, nonnegative, errors, workers
            As in `Fit.interval`.

        Returns
        -------
        Interval
        """
        check_errors(errors)
        check_asked(return_period)
        level, batch = fraction("level", level), np.shape(self.status)
        asked = -np.log1p(-1 / checked_periods(for_all_series("return_period", return_period)))
        own = self._own_limits(asked, level, {"workers": workers})
        hazard = ahead_of_batch("return_period", asked, len(batch))
        estimate = self._level(hazard)

        def limit(side: int, curves: list[Floats]) -> Floats:
            def moved(levels: Floats) -> Floats:
                hazards = np.array([_hazard(fit, levels) for fit in self.fits.values()])
                limits = np.array([_hazard_on(curve, hazard, levels) for curve in curves])
                distances = np.maximum(side * (limits - hazards), 0)
                # Where a fit is sure to pass the level, the limits alone remain.
                plain = hazards.sum(axis=0) + side * np.linalg.norm(
                    distances, _POWERS[side], axis=0
                )
                return np.asarray(np.where(np.isnan(plain), limits.sum(axis=0), plain))

            highest = np.max(curves, axis=0)
            shared = highest[np.searchsorted(_RARER, np.log(len(curves)))]
            found = _solve(moved, hazard, highest[0], np.maximum(shared, estimate))
            return np.where(np.isnan(highest).any(axis=0), np.nan, found)

        lower = limit(-1, [np.asarray(each.lower) for each in own])
        upper = limit(1, [np.asarray(each.upper) for each in own])
        lost = self.ok & (np.isnan(lower + upper) & ~np.isnan(estimate)).any(
            axis=tuple(range(asked.ndim))
        )
        codes = first_failure([lost], [Status.NOT_CONVERGED])
        report(codes, errors, "omit", "the combined interval", explain_lost)
        doubts = np.bitwise_or.reduce([np.asarray(each.cautions, np.uint16) for each in own])
        flags = self._judge(np.where(lost, estimate, lower)) | (
            doubts & np.uint16(Caution.NOT_CALIBRATED)
        )
        found = finish_levels(Bounded(lower, estimate, upper, flags), self._extent, nonnegative)
        flags = np.where(self.ok & ~lost, found.cautions, np.uint16(0))
        warn_of_cautions(flags, "the limits", errors, REASONS)
        lower, estimate, upper = (per_series(np.asarray(each)) for each in found[:3])
        return Interval(
            lower,
            estimate,
            upper,
            level,
            "combined",
            statuses(np.where(self.ok, codes, self.status).astype(np.uint8)),
            _periods=listed_periods(return_period),
            _cautions=cautions_of(flags),
        )


def _check_population(name: str, fit: Any) -> None:
    if not isinstance(fit, Fit | Bulletin17C) or FAMILIES[fit.dist.name].discrete:
        raise TypeError(
            f"each of fits must be a continuous fit from hc.fit or bulletin17c; {name!r} is not"
        )
    origin = origin_of(fit.dist)
    if origin is not None and origin.kind in ("minima", "troughs"):
        raise ValueError(f"combine is for floods, and {name!r} is a fit of {origin.kind}")
    if origin == PEAKS and _rate_of(fit) is None:
        raise ValueError(f"{name!r} is a fit of peaks that has no rate; give it rate=")


@batched(fits=SERIES)
def _combine(fits: dict[str, Any]) -> Combined:
    for name, fit in fits.items():
        _check_population(name, fit)
    first, *others = fits.values()
    for fit in others:
        if np.shape(fit.status) != np.shape(first.status) or not np.array_equal(
            fit.groups, first.groups
        ):
            raise ValueError("the fits must be of the same series: their batches or groups differ")
    codes = [np.asarray(fit.status, np.uint8) for fit in fits.values()]
    status = first_failure([each > 0 for each in codes], codes)
    flags = np.bitwise_or.reduce(
        [
            fit._bearing_on_tail(True) if isinstance(fit, Fit) else np.uint16(fit.cautions)
            for fit in fits.values()
        ]
    )
    flags = np.where(status, np.uint16(0), flags)
    return Combined(fits, statuses(status), _groups=first.groups, _cautions=cautions_of(flags))


def combine(fits: Sequence[Any] | Mapping[str, Any]) -> Combined:
    """Combine populations of floods, such as those of snowmelt and of rain.

    Each kind occurs every year, independently of the others, so the annual maximum has the
    product of their distribution functions. That does not suit years that are each of one kind.

    Parameters
    ----------
    fits : sequence or dict
        Two or more results of `hc.fit` or `bulletin17c`, for the same series. Each is of its
        kind's annual maxima, or of its peaks over a threshold. For a kind that some years lack,
        use peaks, or give those years 0 and fit with ``zeros="mass"``.

    Returns
    -------
    Combined

    Examples
    --------
    >>> snow = hc.distribution("gumbel", loc=300, scale=40).rvs(50, rng=0)
    >>> rain = hc.distribution("gumbel", loc=150, scale=90).rvs(50, rng=1)
    >>> both = hc.frequency.combine([hc.fit(snow, "gumbel"), hc.fit(rain, "gumbel")])
    >>> lower, flood, upper = both.interval(100)
    >>> round(both.return_period(flood))
    100
    """
    if not isinstance(fits, Sequence | Mapping) or not 2 <= len(fits) <= _MOST_POPULATIONS:
        raise ValueError(f"fits must be a list or dict of 2 to {_MOST_POPULATIONS} fits")
    named = fits.items() if isinstance(fits, Mapping) else enumerate(fits)
    return _combine({str(name): fit for name, fit in named})
