"""A posterior, and what can be asked of it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, fraction, whole_number
from hydrocore._base.cautions import Caution, cautions_of, flagged, in_repr, warn_of_cautions
from hydrocore._base.declared import result, storable
from hydrocore._base.limits import check_room
from hydrocore._base.origin import UPPER, Origin, Tail, check_annual, check_tail
from hydrocore._base.outputs import WHOLE, Axis, Output, declared, kept_data, output, setting
from hydrocore._base.roles import LEVELS, ONE_SERIES, PERIODS, ahead_of_batch
from hydrocore._base.status import Status, check_errors, per_series, report
from hydrocore._base.typing import Errors, Floats, PerSeries
from hydrocore._base.units import OTHER, YEARS, Units
from hydrocore._base.workers import thread_count
from hydrocore._batch.members import answers, gives
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.record import Record
from hydrocore._batch.result import CAUTIONS, COUNT, STATUS, Grouped, WithCautions, explained
from hydrocore._distributions.distribution import format_params
from hydrocore._distributions.families import FAMILIES
from hydrocore._distributions.outputs import (
    FAMILY,
    ORIGIN,
    PARAMETERS,
    RATE,
    RETURN_LEVEL,
    RETURN_PERIOD,
    parameter_units,
)
from hydrocore._distributions.periods import chance_a_value
from hydrocore._fitting.causes import explain_fit
from hydrocore._fitting.extent import EXTENT, Extent
from hydrocore._fitting.intervals.finish import REASONS, Bounded, check_asked, finish_levels
from hydrocore._fitting.intervals.result import Interval, listed_periods
from hydrocore._fitting.intervals.target import Target
from hydrocore._fitting.plan import Plan
from hydrocore.bayes._priors import PriorTerms

_CAUSES = {
    Status.NO_SOLUTION: "there is no posterior: half the values are equal and extreme, there are "
    "only two distinct ones, or the prior or a fixed value is NaN; fit the years that have a flow, "
    "or a family with fewer parameters",
    Status.NOT_CONVERGED: "too few of the draws were effective; look for a wild value or ties, or "
    "give a narrower prior",
}
_RATE = "peaks_per_year"
_FEWEST_BEYOND = 5  # effective draws beyond each limit


@storable
class Sampling(NamedTuple):
    """The least numbers of draws and of effective ones, and their seed."""

    draws: int
    effective: int
    seed: int


def explain_posterior(plan: Plan, status: Status, origin: Origin | None) -> str:
    """Say why a series has this status, and what to do."""
    if status == Status.OUT_OF_SUPPORT and FAMILIES[plan.family].logarithmic:
        return (
            "a value is zero, negative or infinite; make NaN of the years of zero flow, and give "
            "censored=(None, the least flow that is measured)"
        )
    if status == Status.OUT_OF_SUPPORT:
        return f"a value is infinite, or one that this {plan.family} cannot take"
    return _CAUSES.get(status) or explain_fit(plan, status, origin)


def _limits_for(found: "Posterior", given: Mapping[str, Any]) -> Output:
    name = given["parameter"]
    return RETURN_LEVEL if name is None else Output(name, units=parameter_units(found.family, name))


def _draw_units(found: "Posterior", name: Any) -> Units:
    return YEARS**-1 if name == _RATE else parameter_units(found.family, name)


@result
class Posterior(Grouped, WithCautions):
    """The posterior of a family's parameters, for one series or each of many.

    It keeps a copy of the data, and saves them. It keeps no draws: each question makes the same
    ones again, so ask for several return periods in one call.

    Attributes
    ----------
    params : dict
        The median of each parameter.
    n : int or ndarray
        The number of values, censored ones included.
    status : Status or ndarray
    cautions : Caution or ndarray
    draws : int or ndarray
        How many were taken.
    effective_draws : float or ndarray
        (Σw)² / Σw² for their weights w: about as many independent draws would be as good.
    rate : float or ndarray or None
        The counted number of values a year, for peaks over a threshold.
    shape_prior : str
        The name of the prior, or its kind.
    """

    params: dict[str, PerSeries] = declared(replace(PARAMETERS, long_name="median of {}"))
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    draws: PerSeries = output("number of draws")
    effective_draws: PerSeries = output("effective number of draws")
    rate: PerSeries = declared(RATE)
    shape_prior: str = setting()
    _plan: Plan = setting()
    _prior: PriorTerms = output("term of the prior", units=OTHER)
    _sampling: Sampling = setting()
    _proposal: Floats = output("term of the proposal", Axis("proposal_term"), units=OTHER)
    _record: Record = kept_data()
    _extent: Extent = declared(EXTENT)
    _origin: Origin | None = declared(ORIGIN)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    _IS_ITS_DATA = True

    def __repr__(self) -> str:
        head = f"Posterior({self.family!r}, {format_params(self.params)}"
        if isinstance(self.status, Status):
            rest = f"effective_draws={self.effective_draws:.0f}, status={self.status.name}"
            return f"{head}, n={self.n}, {rest}{in_repr(self.cautions)})"
        return (
            f"{head}, ok={np.count_nonzero(self.ok)} of {self.status.size}{in_repr(self.cautions)})"
        )

    @property
    @gives(FAMILY)
    def family(self) -> str:
        """The name of the family."""
        return self._plan.family

    @property
    def _family(self) -> str:
        return self._plan.family

    def _ask(
        self,
        kernel: Any,
        *question: Any,
        least_effective: int = 0,
        workers: int | None = None,
        progress: bool = False,
    ) -> Floats:
        """Make the draws again, with more of them if need be, and put a question to them."""
        record, sampling = self._record, self._sampling
        if least_effective > sampling.effective:
            sampling = Sampling(
                max(sampling.draws, least_effective), least_effective, sampling.seed
            )
        held = [self.params[name] for name in self._plan.fixed]
        model = self._plan, held, record.full_companions(), self._prior, self.rate is not None
        threads = thread_count(workers, not np.ndim(self.status))
        with progress_bar(progress, "posterior") as show:
            series = record.series._replace(workers=threads, progress=show)
            out = kernel(series, (*model, *sampling, list(self._proposal)), *question)
        lost = np.where(self.ok, out.status, 0).astype(np.uint8)
        report(lost, None, "omit", "drawing again", self._explain_status)
        return np.where(self.ok, out.values, np.nan)

    def _levels_wanted(
        self, return_period: ArrayLike, tail: Tail
    ) -> tuple[Target, tuple[int, ...]]:
        """Return the chances, a row each, and the shape of the answer."""
        check_choice("tail", tail, ("upper", "lower"))
        if self.rate is None:
            check_annual(self._origin, "give the result of peaks_over_threshold itself, or rate=")
        chances, batch = chance_a_value(return_period, self.rate, self.ok), np.shape(self.status)
        asked = chances.shape[: chances.ndim - len(batch)]
        check_room("return_period", 3.0 * math.prod(asked + batch))
        rows = chances.reshape(math.prod(asked), *chances.shape[len(asked) :])
        return Target(-1, rows, check_tail(self._origin, tail) == "upper", 0.0), asked + batch

    def _judged(self, levels: Floats) -> PerSeries:
        warn_of_cautions(self.cautions | self._extent.judge_levels(levels), "the levels")
        return per_series(levels)

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def return_level(
        self, return_period: ArrayLike, tail: Tail = UPPER, *, workers: int | None = None
    ) -> PerSeries:
        """Return the posterior median of the level that is passed with probability 1 / T.

        Parameters
        ----------
        return_period, tail
            As in `Fit.return_level`.
        workers : int, optional

        Returns
        -------
        float or ndarray
            The axes of `return_period` come first, then the batch axes.

        Examples
        --------
        >>> found = hc.bayes.posterior([310, 520, 415, 980, 640], "gumbel")
        >>> found.return_level([10, 100]).shape
        (2,)
        """
        target, shape = self._levels_wanted(return_period, tail)
        medians = self._ask(_core.posterior_quantiles, target.for_core(), [0.5], workers=workers)
        return self._judged(medians.reshape(shape))

    @answers(replace(RETURN_LEVEL, long_name="predictive level"), return_period=PERIODS)
    def predictive_level(
        self, return_period: ArrayLike, tail: Tail = UPPER, *, workers: int | None = None
    ) -> PerSeries:
        """Return the level z at which the posterior mean of P(X > z) is 1 / T.

        It allows for the shortness of the record, and so is passed about as often as it claims.
        A level from fitted parameters is passed more often.

        Parameters
        ----------
        return_period, tail
            As in `Fit.return_level`.
        workers : int, optional

        Returns
        -------
        float or ndarray
            The axes of `return_period` come first, then the batch axes.

        Examples
        --------
        >>> found = hc.bayes.posterior([310, 520, 415, 980, 640], "gumbel")
        >>> found.predictive_level(100) > found.return_level(100)
        True
        """
        target, shape = self._levels_wanted(return_period, tail)
        levels = self._ask(_core.predictive_levels, target.for_core(), workers=workers)
        return self._judged(levels.reshape(shape))

    @answers(RETURN_PERIOD, x=LEVELS)
    def predictive_period(
        self, x: ArrayLike, tail: Tail = UPPER, *, workers: int | None = None
    ) -> PerSeries:
        """Return the inverse of `predictive_level`: 1 over the posterior mean of P(X > x).

        Parameters
        ----------
        x, tail
            As in `Fit.return_period`.
        workers : int, optional

        Returns
        -------
        float or ndarray
            The axes of `x` come first, then the batch axes.

        Examples
        --------
        >>> found = hc.bayes.posterior([310, 520, 415, 980, 640], "gumbel")
        >>> round(found.predictive_period(found.predictive_level(100)))
        100
        """
        check_choice("tail", tail, ("upper", "lower"))
        upper, batch = check_tail(self._origin, tail) == "upper", np.shape(self.status)
        levels = ahead_of_batch("x", x, len(batch))
        asked = levels.shape[: levels.ndim - len(batch)]
        rows = levels.reshape(math.prod(asked), *levels.shape[len(asked) :])
        chances = self._ask(_core.predictive_chances, list(rows), upper, workers=workers)
        flags = self.cautions | self._extent.judge_values(levels)
        if self.rate is None:
            check_annual(self._origin, "give the result of peaks_over_threshold itself, or rate=")
        else:  # the peaks say nothing of a level under their threshold
            below = rows < (self.params["loc"] if "loc" in self._plan.fixed else -np.inf)
            chances = np.where(below, np.nan, chances * self.rate)
            flags = flagged({Caution.CENSORED_LEVEL: below.any(axis=0)}, flags)
        warn_of_cautions(flags, "the return periods")
        with np.errstate(divide="ignore", over="ignore"):
            return per_series((1 / chances).reshape(asked + batch))

    @answers(_limits_for, return_period=PERIODS)
    def interval(
        self,
        return_period: ArrayLike | None = None,
        level: float = 0.95,
        *,
        parameter: str | None = None,
        tail: Tail = UPPER,
        nonnegative: bool | None = None,
        errors: Errors = None,
        workers: int | None = None,
        progress: bool = False,
    ) -> Interval:
        """Return credible limits, with equal tails, for return levels or for a parameter.

        Parameters
        ----------
        return_period, level, parameter, tail, nonnegative, errors, workers, progress
            As in `Fit.interval`.

        Returns
        -------
        Interval
            Its estimate is the posterior median.

        Examples
        --------
        >>> found = hc.bayes.posterior([310, 520, 415, 980, 640], "gumbel")
        >>> lower, median, upper = found.interval(100, 0.9)
        >>> median == found.return_level(100)
        True
        """
        check_errors(errors)
        level, shape = fraction("level", level), np.shape(self.status)
        if (return_period is None) == (parameter is None):
            raise TypeError("give either return_period or parameter=")
        if return_period is None:
            free = [name for name in self.params if name not in self._plan.fixed]
            check_choice("parameter", parameter, free)
            target = Target(list(self.params).index(str(parameter)), np.empty(0), True, level)
        else:
            check_asked(return_period)
            target, shape = self._levels_wanted(return_period, tail)
        beyond = (1 - level) / 2
        needed = math.ceil(_FEWEST_BEYOND / beyond - 1e-6)
        if needed > _core.most_draws // 8:
            raise ValueError(f"a level of {level} is too near 1 for limits from draws")
        rows = self._ask(
            _core.posterior_quantiles,
            target.for_core(),
            [beyond, 0.5, 1 - beyond],
            least_effective=needed,
            workers=workers,
            progress=progress,
        )
        lower, median, upper = rows.reshape(3, *shape)
        found = Bounded(lower, median, upper, np.asarray(self.cautions, np.uint16))
        if parameter is None:
            found = finish_levels(found, self._extent, nonnegative)
        warn_of_cautions(found.cautions, "the limits", errors, REASONS)
        lower, median, upper = (per_series(np.asarray(each)) for each in found[:3])
        return Interval(
            lower,
            median,
            upper,
            level,
            "credible",
            self.status,
            _periods=listed_periods(return_period),
            _cautions=cautions_of(found.cautions),
        )

    @answers(Output("draw of {}", (Axis("draw", start=0),), _draw_units))
    def sample(self, size: int, *, workers: int | None = None) -> dict[str, Floats]:
        """Return draws of the parameters that have equal weight, in random order.

        They are chosen from at least `size` effective draws, and some occur more than once.

        Parameters
        ----------
        size : int
        workers : int, optional

        Returns
        -------
        dict
            By name, arrays of shape ``(size,) + batch shape``. Peaks also have "peaks_per_year".

        Examples
        --------
        >>> draws = hc.bayes.posterior([310, 520, 415, 980, 640], "gumbel").sample(500)
        >>> hc.distribution("gumbel", **draws).return_level(100).shape
        (500,)
        """
        size = whole_number("size", size, 1, _core.most_draws // 4)
        check_room("size", 2.0 * (len(self.params) + 1) * size * np.size(self.status))
        rows = self._ask(_core.sample_posterior, size, least_effective=size, workers=workers)
        *values, rates = np.split(rows, len(self.params) + 1)
        draws = dict(zip(self.params, values, strict=True))
        return draws if self.rate is None else draws | {_RATE: rates * self.rate}

    @answers(WHOLE, index=ONE_SERIES)
    def explain(self, index: Any = ()) -> str:
        """Give the cause of one series' status, or of each of its cautions, and a remedy.

        Examples
        --------
        >>> hc.bayes.posterior([5, 5, 5], "gumbel", errors="ignore").explain()
        'all values are equal; check the record'
        """
        return explained(self, index, self._explain_status)

    def _explain_status(self, status: Status) -> str:
        return explain_posterior(self._plan, status, self._origin)
