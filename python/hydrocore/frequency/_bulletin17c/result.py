"""The result of a Bulletin 17C analysis."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import fraction
from hydrocore._base.cautions import Flags, cautions_of, in_repr, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.limits import check_room
from hydrocore._base.outputs import Axis, Kind, declared, kept_data, output, setting
from hydrocore._base.roles import LEVELS, PERIODS, ahead_of_batch
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Errors, Floats, PerSeries
from hydrocore._base.units import DATA
from hydrocore._base.workers import thread_count
from hydrocore._batch.alignment import from_columns
from hydrocore._batch.members import answers, derived, gives
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.result import CAUTIONS, COUNT, STATUS, Grouped, WithCautions
from hydrocore._distributions.distribution import Distribution, format_params
from hydrocore._distributions.outputs import FAMILY, PARAMETERS, RETURN_LEVEL, RETURN_PERIOD
from hydrocore._distributions.periods import checked_periods
from hydrocore._fitting.extent import EXTENT, Extent, bearing_on_tail
from hydrocore._fitting.intervals.finish import Bounded, check_asked, finish_levels
from hydrocore._fitting.intervals.result import Interval, listed_periods
from hydrocore.frequency._bulletin17c.records import Records, skew_for_core

_LIMIT_CAUSES = CAUSES | {
    Status.NO_SOLUTION: "the record is too short or too censored for the covariance of its moments"
    "; the levels stand, but limits need more years above the low outliers"
}


@result
class Bulletin17C(Grouped, WithCautions):
    """A log-Pearson III fit by expected moments, of one station or of each of many.

    Attributes
    ----------
    dist : Distribution
    station_skew, station_skew_mse : float or ndarray
        Before any weighting with the regional skew.
    low_outlier_threshold : float or ndarray
        Peaks below it are censored; 0 if there is none.
    n_low_outliers : int or ndarray
        The number of years below it, zeros included.
    low_outlier_pvalues : ndarray
        Of the multiple Grubbs-Beck test, from the smallest peak up to the median.
    n : int or ndarray
        The number of years of which anything is known.
    status : Status or ndarray
    cautions : Caution or ndarray
    """

    dist: Distribution = output()
    station_skew: PerSeries = output("skew of the station")
    station_skew_mse: PerSeries = output("mean square error of the skew of the station")
    low_outlier_threshold: PerSeries = output("threshold of the low outliers", units=DATA)
    n_low_outliers: PerSeries = output("number of low outliers")
    low_outlier_pvalues: Floats = output(
        "p-value of the Grubbs-Beck test", Axis("rank", start=1), in_table=False
    )
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    _records: Records = kept_data()
    _skew: tuple[Any, Any] = output()  # the regional skew and its mean square error
    _tested: Any = output()
    _skew_use: str = setting(default="station", kw_only=True)
    _extent: Extent | None = declared(EXTENT, default=None, kw_only=True)
    _dry_share: Any = output("share of the gauged years with no flow", default=0.0, kw_only=True)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        if np.ndim(self.n):
            return (
                f"Bulletin17C(shape={self.n.shape}, ok={np.count_nonzero(self.ok)} of "
                f"{self.n.size}{in_repr(self.cautions)})"
            )
        return (
            f"Bulletin17C({format_params(self.params)}, n={self.n}, "
            f"n_low_outliers={self.n_low_outliers}{in_repr(self.cautions)})"
        )

    @property
    @gives(FAMILY)
    def _family(self) -> str:
        return self.dist.name

    @property
    @gives(PARAMETERS)
    def params(self) -> dict[str, PerSeries]:
        """The moments of log10 of the flow, by name."""
        return dict(self.dist.params)

    @property
    @derived("probability of exceeding", kind=Kind.LIKE_DATA)
    def plotting_positions(self) -> Floats:
        """Hirsch and Stedinger's probabilities of exceedance, in the shape of the peaks.

        A year that is known only to lie below some flow has NaN.
        """
        series = self._records.series
        return from_columns(
            _core.hirsch_stedinger(series, self._records.for_core(), series.longest), series
        )

    def _bearing_on_floods(self) -> Flags:
        return bearing_on_tail(self.cautions, self.dist, self._extent, upper=True)

    def _is_dry(self, periods: Floats) -> Any:
        """Say whether the river is dry in most years, and flows less often than once a period."""
        return (self._dry_share > 0.5) & (1 / periods >= 1 - self._dry_share)

    def _levels(self, return_period: ArrayLike) -> tuple[Floats, Flags]:
        """Return the floods, and the cautions that bear on them."""
        periods = checked_periods(self.dist._ahead_of_batch("return_period", return_period))
        levels = np.where(self._is_dry(periods), 0.0, self.dist.return_level(return_period))
        flags = self._bearing_on_floods()
        return levels, flags if self._extent is None else flags | self._extent.judge_levels(levels)

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def return_level(self, return_period: ArrayLike) -> PerSeries:
        """Return the flood that is exceeded with probability 1 / T, as `Fit.return_level` does.

        The curve says nothing below the low outliers' threshold, so a flood there has a caution.
        If the river is dry in most years, a flood in the dry part of the record is 0.
        """
        levels, flags = self._levels(return_period)
        warn_of_cautions(flags, "the levels")
        return per_series(levels)

    @answers(RETURN_PERIOD, x=LEVELS)
    def return_period(self, x: ArrayLike) -> PerSeries:
        """Return 1 / P(X > x), as `Fit.return_period` does."""
        flags = self._bearing_on_floods()
        if self._extent is not None:
            flags = flags | self._extent.judge_values(self.dist._ahead_of_batch("x", x))
        warn_of_cautions(flags, "the return periods")
        flowing = np.where(self._dry_share > 0.5, 1 - self._dry_share, 1.0)
        shortest = np.where(self.dist._ahead_of_batch("x", x) >= 0, 1 / flowing, 1.0)
        return per_series(np.maximum(self.dist.return_period(x), shortest))

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def interval(
        self,
        return_period: ArrayLike,
        level: float = 0.95,
        *,
        errors: Errors = None,
        workers: int | None = None,
        progress: bool = False,
    ) -> Interval:
        """Return the Bulletin's confidence limits (Cohn, Lane and Stedinger 2001).

        The arguments are those of `Fit.interval`. PeakFQ's default level is 0.90.

        Examples
        --------
        >>> peaks = hc.distribution("lognormal", mu=7, sigma=0.5).rvs(60, rng=0)
        >>> hc.frequency.bulletin17c(peaks).interval([10, 100], 0.9).upper.shape
        (2,)
        """
        check_errors(errors)
        check_asked(return_period)
        asked = checked_periods(
            ahead_of_batch("return_period", return_period, np.ndim(self.status))
        )
        (periods, places), level = np.unique(asked, return_inverse=True), fraction("level", level)
        check_room("return_period", 2 * periods.size * np.size(self.status))
        fitted = [*self.params.values(), self.low_outlier_threshold, self._tested]
        with progress_bar(progress, "interval") as show:
            series = self._records.series._replace(workers=thread_count(workers), progress=show)
            out = _core.bulletin17c_limits(
                series,
                self._records.for_core(),
                skew_for_core(self._skew_use, *self._skew),
                fitted,
                (1 / periods).tolist(),
                level,
            )
        report(
            np.where(self.ok, out.status, 0).astype(np.uint8),
            errors,
            "omit",
            "the limits",
            _LIMIT_CAUSES.__getitem__,
        )
        picks = (places.reshape(asked.shape), *np.indices(out.status.shape, sparse=True))
        lower, upper = (np.asarray(rows[picks]) for rows in (out.lower, out.upper))
        lower = np.where(self._is_dry(asked), 0 * lower, lower)
        levels, flags = self._levels(return_period)
        found = finish_levels(Bounded(lower, levels, upper, flags), self._extent, True)
        flags = found.cautions
        warn_of_cautions(flags, "the limits", errors)
        return Interval(
            per_series(found.lower),
            per_series(found.estimate),
            per_series(found.upper),
            level,
            "bulletin17c",
            statuses(np.where(self.ok, out.status, self.status).astype(np.uint8)),
            _periods=listed_periods(return_period),
            _cautions=cautions_of(flags),
        )
