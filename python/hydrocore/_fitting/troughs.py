"""The fit of peaks that lie below a threshold."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice
from hydrocore._base.cautions import Caution, cautions_of, quietly, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.outputs import WHOLE, declared, output
from hydrocore._base.roles import LEVELS, ONE_SERIES, PERIODS, EndsInBatch, ahead_of_batch
from hydrocore._base.status import per_series
from hydrocore._base.typing import PerSeries
from hydrocore._base.units import DATA
from hydrocore._batch.members import answers, gives
from hydrocore._batch.result import CAUTIONS, COUNT, STATUS, WithCautions
from hydrocore._distributions.distribution import format_params
from hydrocore._distributions.outputs import FAMILY, PARAMETERS, RATE, RETURN_LEVEL, RETURN_PERIOD
from hydrocore._fitting.extent import Extent
from hydrocore._fitting.intervals.finish import REASONS, Bounded, finish_levels
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.result import Fit


def _check_tail(tail: str) -> None:
    check_choice("tail, for peaks below a threshold,", tail, ("lower",))


@result
class TroughFit(WithCautions):
    """A "gpd" of the depths of peaks below a threshold. Its levels are low values, not depths.

    Attributes
    ----------
    excesses : Fit
        The fit of the threshold less each peak. Plots take this.
    threshold : float or ndarray
    n : int or ndarray
    status : Status or ndarray
    """

    excesses: Fit = output()
    threshold: PerSeries = output("threshold", units=DATA)
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        return f"TroughFit({format_params({'threshold': self.threshold})}, {self.excesses!r})"

    @property
    @gives(FAMILY)
    def _family(self) -> str:
        return self.excesses.family

    @property
    def _record(self) -> None:
        raise TypeError("for peaks below a threshold, give the fit of their depths: fit.excesses")

    @property
    @gives(PARAMETERS)
    def params(self) -> dict[str, PerSeries]:
        """The parameters of the depths."""
        return self.excesses.params

    @property
    @gives(RATE)
    def rate(self) -> PerSeries:
        """The number of peaks a year."""
        return self.excesses.rate

    @property
    def _extent(self) -> Extent:
        deepest: Any = self.excesses._extent and self.excesses._extent.largest
        return Extent(self.threshold - deepest, self.threshold)

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def return_level(self, return_period: ArrayLike, tail: str = "lower") -> PerSeries:
        """Return the level that the flow falls below once in so many years, on average.

        Examples
        --------
        >>> days = np.arange("2000-01-01", "2020-01-01", dtype="datetime64[D]")
        >>> flow = hc.distribution("normal", loc=50, scale=10).rvs(days.size, rng=0)
        >>> lows = hc.frequency.peaks_over_threshold(flow, days, 25, tail="lower")
        >>> hc.fit(lows, "gpd").return_level(10) < 18
        True
        """
        _check_tail(tail)
        with quietly():
            levels = self.threshold - self.excesses.return_level(return_period)
        warn_of_cautions(self.cautions | self._extent.judge_levels(levels), "the levels")
        return per_series(np.asarray(levels))

    @answers(RETURN_PERIOD, x=LEVELS)
    def return_period(self, x: ArrayLike, tail: str = "lower") -> PerSeries:
        """Return the inverse of `return_level`; NaN above the threshold."""
        _check_tail(tail)
        depths: Any = EndsInBatch(self.threshold - ahead_of_batch("x", x, np.ndim(self.status)))
        return self.excesses.return_period(depths)

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def interval(
        self,
        return_period: ArrayLike,
        level: float = 0.95,
        *,
        method: Any = None,
        tail: str = "lower",
        nonnegative: bool | None = None,
        resamples: int | None = None,
        rng: Any = 0,
        errors: Any = None,
        workers: int | None = None,
        progress: bool = False,
    ) -> Interval:
        """Return confidence limits for `return_level`. The arguments are as in `Fit.interval`."""
        _check_tail(tail)
        work: Any = {"resamples": resamples, "rng": rng, "workers": workers, "progress": progress}
        with quietly():
            depths = self.excesses.interval(
                return_period, level, method=method, errors=errors, **work
            )
        upper, estimate, lower = (np.asarray(self.threshold - each) for each in depths)
        flags = np.asarray(depths.cautions, np.uint16) & ~np.uint16(Caution.BELOW_ZERO)
        found = finish_levels(Bounded(lower, estimate, upper, flags), self._extent, nonnegative)
        warn_of_cautions(found.cautions, "the limits", errors, REASONS)
        lower, estimate, upper = (per_series(np.asarray(each)) for each in found[:3])
        changed: dict[str, Any] = {"lower": lower, "estimate": estimate, "upper": upper}
        return replace(depths, **changed, _cautions=cautions_of(found.cautions))

    def _for_tests_of_fit(self) -> Fit:
        return self.excesses

    @answers(WHOLE, index=ONE_SERIES)
    def explain(self, index: Any = ()) -> str:
        """Give the cause of one series' status, or of each of its cautions, and a remedy."""
        return self.excesses.explain(index)
