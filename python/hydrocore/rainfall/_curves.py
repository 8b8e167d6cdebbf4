"""Fitted intensity-duration-frequency curves."""

import math
from dataclasses import replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, fraction
from hydrocore._base.cautions import (
    Caution,
    Flags,
    cautions_of,
    flagged,
    in_repr,
    quietly,
    warn_of_cautions,
)
from hydrocore._base.declared import result
from hydrocore._base.outputs import Axis, Output, axis_labels, declared, output, setting
from hydrocore._base.roles import PERIODS, EndsInBatch, Role, Use, ahead_of_batch
from hydrocore._base.status import Status, check_errors, first_failure, per_series, report, statuses
from hydrocore._base.typing import Errors, Floats, PerSeries
from hydrocore._base.units import DATA, HOURS, ONE, OTHER, Units
from hydrocore._batch.members import answers, gives
from hydrocore._batch.result import CAUTIONS, STATUS, Grouped, WithCautions
from hydrocore._distributions.distribution import Distribution, format_params
from hydrocore._distributions.outputs import COVARIANCE, LOGLIK, PARAMETERS, STANDARD_ERRORS
from hydrocore._distributions.periods import checked_periods
from hydrocore._fitting.fit import fit
from hydrocore._fitting.intervals.choose import explain_lost
from hydrocore._fitting.intervals.finish import check_asked
from hydrocore._fitting.intervals.normal import delta_stderr
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.intervals.target import normal_deviate
from hydrocore._fitting.result import Fit
from hydrocore.rainfall._durations import hours_in
from hydrocore.rainfall._joint import PARAMETERS as JOINT_PARAMETERS
from hydrocore.rainfall._joint import distribution_at, for_core
from hydrocore.rainfall._sliding import DURATION
from hydrocore.significance._tails import student_deviate

SEPARATE_MODELS = ("gumbel", "gev")
IdfMethod = Literal["composite_profile", "sandwich", "independent"]

_DURATIONS = Role(Use.ASKED, axis=Axis("duration"))
_OF = {
    "intensity": Output("design intensity", units=DATA / HOURS),
    "depth": Output("design depth", units=DATA),
}
_FAR_DURATION = 2.0  # times the longest, or over the shortest
_REASONS = {
    Caution.EXTRAPOLATION: "a duration lies far outside those that were fitted; numbers are hours",
    Caution.NOT_CALIBRATED: "limits from standard errors are too narrow; use the default method",
}
# Over the root of the years, these move the root of the deviance outwards and widen it. A record
# that lacks its largest storms has both too short a tail and too small a sandwich. By simulation.
_SHIFT, _SANDWICH_BIAS = 3.0, 2.1
_RARE_ODDS = 40  # they grow from nothing at the median to their full size here


def fit_separately(family: Any, method: Any, intensities: Floats, workers: int | None) -> Any:
    """Fit each duration of each site by itself."""
    return fit(intensities, family, method, errors="ignore", workers=workers)


def _parameter_units(curves: Any, name: Any) -> Units:
    own = {"loc": DATA / HOURS, "scale": DATA / HOURS, "tau": DATA / HOURS, "theta": HOURS}
    return OTHER if name == "scale0" else own.get(name, ONE)


@result
class IdfCurves(Grouped, WithCautions):
    """The intensity of rain at any duration and return period, for one site or each of many.

    Attributes
    ----------
    params : dict
        The model's parameters, for intensities an hour and durations in hours. Those of "gumbel"
        and "gev" have an axis of the durations.
    cov : ndarray or None
        Their covariance by the sandwich, which allows for the dependence among a year's maxima.
    loglik : float or ndarray or None
        As if all maxima were independent. It does not support an AIC or a likelihood ratio.
    durations : ndarray
        Those that were fitted, in hours and in order.
    n : int or ndarray
        The number of years.
    model, method : str
    status : Status or ndarray
    """

    params: dict[str, Any] = declared(replace(PARAMETERS, axes=(DURATION,), units=_parameter_units))
    cov: Floats | None = declared(COVARIANCE)
    loglik: PerSeries | None = declared(LOGLIK)
    durations: Floats = axis_labels(DURATION)
    n: PerSeries = output("number of years")
    model: str = setting()
    method: str = setting()
    status: PerSeries = declared(STATUS)
    _naive_cov: Floats | None = declared(COVARIANCE)
    _intensities: Floats = output(
        "annual maximum", Axis("record_year"), DURATION, units=DATA / HOURS
    )
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        return f"IdfCurves({self.model!r}, {format_params(self.params)}{in_repr(self.cautions)})"

    @property
    @gives(replace(STANDARD_ERRORS, units=_parameter_units))
    def stderr(self) -> dict[str, PerSeries] | None:
        """The standard errors from `cov`; 0 for a parameter on its bound."""
        if self.cov is None:
            return None
        return {name: per_series(np.sqrt(self.cov[i, i])) for i, name in enumerate(self.params)}

    def _between(self, fitted: Floats, hours: Floats) -> Floats:
        """Interpolate what has an axis of the fitted durations second, straight in logarithms."""
        logs = np.log(self.durations)
        if logs.size < 2:
            return np.where(np.isclose(hours, self.durations[0]), fitted, np.nan)
        right = np.clip(np.searchsorted(logs, np.log(hours)), 1, logs.size - 1)
        share = (np.log(hours) - logs[right - 1]) / (logs[right] - logs[right - 1])
        low, high = (np.take_along_axis(fitted, each[None], axis=1) for each in (right - 1, right))
        with np.errstate(all="ignore"):
            return np.asarray(low ** (1 - share) * high**share)

    def _at(self, chances: Floats, hours: Floats, params: Any = None) -> Floats:
        """Return the intensities as (chance, duration) + batch shape."""
        if self.model not in SEPARATE_MODELS:
            return np.asarray(distribution_at(params or self.params, hours).isf(chances[:, None]))
        return self._between(
            np.asarray(Distribution(self.model, self.params).isf(chances[:, None])), hours
        )

    def _judge(self, chances: Floats, hours: Floats | None = None) -> Flags:
        """Return the cautions. Curves cross if depth falls, or intensity rises, with duration."""
        own = self.durations.reshape(-1, *[1] * np.ndim(self.status))
        far: Any = False
        if hours is not None:
            far = ((hours > _FAR_DURATION * own[-1]) | (hours < own[0] / _FAR_DURATION)).any(axis=0)
            own = np.sort(np.concatenate((own + 0 * hours[:1], hours)), axis=0)
        curves = self._at(chances, own)
        with np.errstate(invalid="ignore"):
            margin = 1e-9 * np.abs(curves[:, 1:])
            crosses = (np.diff(curves, axis=1) > margin) | (
                np.diff(curves * own, axis=1) < -margin * own[1:]
            )
        doubts = {
            Caution.CURVES_CROSS: crosses.any(axis=(0, 1)),
            Caution.EXTRAPOLATION: far & self.ok,
        }
        return flagged(doubts, self.cautions)

    def _asked(self, return_period: Any, duration: Any) -> tuple[Floats, Floats, tuple[int, ...]]:
        """Return a row for each chance, a row for each duration, and the shape of the answer."""
        check_asked(return_period)
        batch, hours = np.shape(self.status), hours_in("duration", duration)
        given = return_period, EndsInBatch(hours) if isinstance(duration, EndsInBatch) else hours
        periods, hours = (ahead_of_batch("return_period", each, len(batch)) for each in given)
        shapes = [each.shape[: each.ndim - len(batch)] for each in (periods, hours)]
        periods, hours = (
            each.reshape(math.prod(own), *each.shape[len(own) :])
            for each, own in zip((periods, hours), shapes, strict=True)
        )
        return 1 / checked_periods(periods), hours, (*shapes[0], *shapes[1], *batch)

    def _design(self, return_period: Any, duration: Any, as_depth: bool) -> PerSeries:
        chances, hours, shape = self._asked(return_period, duration)
        warn_of_cautions(self._judge(chances, hours), "the curves", None, _REASONS)
        return per_series((self._at(chances, hours) * (hours if as_depth else 1)).reshape(shape))

    @answers(_OF["intensity"], return_period=PERIODS, duration=_DURATIONS)
    def intensity(self, return_period: ArrayLike, duration: Any) -> PerSeries:
        """Return the mean intensity, an hour, that is passed in a year with the probability 1 / T.

        Parameters
        ----------
        return_period : array_like
        duration : array_like
            Numbers of hours, timedeltas, or texts such as "10min". Curves of "gumbel" and "gev"
            are straight between the fitted durations, on logarithmic axes.

        Returns
        -------
        float or ndarray
            The axes of `return_period` come first, then those of `duration`, then the batch axes.
        """
        return self._design(return_period, duration, False)

    @answers(_OF["depth"], return_period=PERIODS, duration=_DURATIONS)
    def depth(self, return_period: ArrayLike, duration: Any) -> PerSeries:
        """Return `intensity` times the duration."""
        return self._design(return_period, duration, True)

    def _joint_limits(
        self, chances: Floats, hours: Floats, level: float, method: str, workers: int | None
    ) -> tuple[Floats, Floats]:
        estimate = self._at(chances, hours)
        with np.errstate(all="ignore"):
            sandwich, naive = (
                delta_stderr(
                    lambda params: self._at(chances, hours, params), self.params, np.asarray(cov)
                )
                for cov in (self.cov, self._naive_cov)
            )
        if method != "composite_profile":
            half = normal_deviate(level) * (sandwich if method == "sandwich" else naive)
            return estimate - half, estimate + half
        # The deviance is scaled by the ratio of the variances (Pace, Salvan and Sartori 2011).
        years = np.maximum(self.n, 2)
        rarity = np.clip(np.log(1 / chances - 1) / np.log(_RARE_ODDS), -1, 1)[:, None]
        shift, widening = (each * rarity / np.sqrt(years) for each in (_SHIFT, _SANDWICH_BIAS))
        root = student_deviate(level, years - 1) * (1 + np.abs(widening))
        with np.errstate(invalid="ignore"):
            goals = [
                sandwich / naive * np.maximum(root + side * shift, root / 4) for side in (-1, 1)
            ]
        columns = np.broadcast_arrays(chances[:, None], hours, *goals)
        targets = [[each[place] for each in columns] for place in np.ndindex(estimate.shape[:2])]
        rows = _core.idf_limits(
            *for_core(self.model, self._intensities, self.durations, workers),
            [self.params.get(name, 0.0) for name in JOINT_PARAMETERS],
            targets,
        )
        lower, upper = rows.reshape(2, *estimate.shape)
        return lower, upper

    def _separate_limits(
        self, chances: Floats, hours: Floats, level: float, method: Any, workers: int | None
    ) -> tuple[Floats, Floats, Interval]:
        each: Fit = fit_separately(self.model, self.method, self._intensities, workers)
        periods: Any = EndsInBatch(1 / chances[:, None])
        with quietly():
            found = each.interval(periods, level, method=method, errors="ignore", workers=workers)
        return (
            self._between(np.asarray(found.lower), hours),
            self._between(np.asarray(found.upper), hours),
            found,
        )

    @answers(
        lambda _, given: _OF.get(given["of"], Output()), return_period=PERIODS, duration=_DURATIONS
    )
    def interval(
        self,
        return_period: ArrayLike,
        duration: Any,
        level: float = 0.95,
        *,
        of: Literal["intensity", "depth"] = "intensity",
        method: str | None = None,
        errors: Errors = None,
        workers: int | None = None,
    ) -> Interval:
        """Return confidence limits for `intensity`, or for `depth`.

        Parameters
        ----------
        return_period, duration
            As in `intensity`.
        level : float, default 0.95
        of : {"intensity", "depth"}, default "intensity"
        method : str, optional
            - "composite_profile", the default: the profile likelihood, with its cut-off scaled for
              the dependence among a year's maxima, and corrected for a short record.
            - "sandwich": so many standard errors either side, from `cov`. It is too narrow.
            - "independent": the same as if all maxima were independent. It is for maxima whose
              years are not known.

            For "gumbel" and "gev", those of `Fit.interval`.
        errors, workers
            As in `hc.fit`.

        Returns
        -------
        Interval
        """
        check_errors(errors)
        check_choice("of", of, _OF)
        level, (chances, hours, shape) = (
            fraction("level", level),
            self._asked(return_period, duration),
        )
        flags = self._judge(chances, hours)
        if self.model in SEPARATE_MODELS:
            lower, upper, own = self._separate_limits(chances, hours, level, method, workers)
            method, flags = own.method, flags | np.bitwise_or.reduce(own.cautions, axis=0)
        else:
            method = "composite_profile" if method is None else method
            check_choice("method", method, get_args(IdfMethod))
            lower, upper = self._joint_limits(chances, hours, level, method, workers)
            flags = flagged({Caution.NOT_CALIBRATED: method != "composite_profile"}, flags)
        estimate = self._at(chances, hours)
        lost = ((np.isnan(lower) | np.isnan(upper)) & ~np.isnan(estimate)).any(axis=(0, 1))
        codes = first_failure([lost], [Status.NOT_CONVERGED])
        report(codes, errors, "omit", f"the {method} interval", explain_lost)
        doubts = {
            Caution.UNSET_LIMIT: (upper / 100 > np.abs(estimate)).any(axis=(0, 1)),
            Caution.BELOW_ZERO: (lower < 0).any(axis=(0, 1)),
        }
        flags = np.where(self.ok & ~lost, flagged(doubts, flags), np.uint16(0))
        warn_of_cautions(flags, "the limits", errors, _REASONS)
        factor = np.where(self.ok, hours if of == "depth" else 1.0, np.nan)
        low, middle, high = (
            per_series((each * factor).reshape(shape)) for each in (lower, estimate, upper)
        )
        status = statuses(np.where(self.ok, codes, self.status).astype(np.uint8))
        return Interval(low, middle, high, level, method, status, _cautions=cautions_of(flags))
