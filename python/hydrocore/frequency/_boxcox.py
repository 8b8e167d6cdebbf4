"""Design floods by the Box-Cox transformation."""

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.cautions import warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.origin import UPPER, Origin, Tail, check_annual, check_tail, origin_of
from hydrocore._base.outputs import declared, output
from hydrocore._base.roles import EXTREMES, LEVELS, PER_SERIES, PERIODS, ahead_of_batch
from hydrocore._base.status import Status, check_errors, first_failure, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, NanPolicy, PerSeries
from hydrocore._base.units import DATA
from hydrocore._batch.alignment import floats_of, per_value
from hydrocore._batch.calls import batched
from hydrocore._batch.members import answers
from hydrocore._batch.result import COUNT, STATUS, Grouped, WithStatus
from hydrocore._batch.series import as_series
from hydrocore._distributions.distribution import Distribution, format_params
from hydrocore._distributions.outputs import ORIGIN, RATE, RETURN_LEVEL, RETURN_PERIOD
from hydrocore._distributions.periods import chance_a_value
from hydrocore._fitting.extent import EXTENT, Extent
from hydrocore._fitting.peaks import terms_of_peaks
from hydrocore.sample._boxcox import BOXCOX_CAUSES

_BY_PEAKS = "give the result of peaks_over_threshold itself"


@result
class BoxCoxFit(Grouped, WithStatus):
    """A normal distribution of y = ((x / median)^λ - 1) / λ.

    Dividing by the median keeps the digits of y, and changes no level.

    Attributes
    ----------
    lam : float or ndarray
    median : float or ndarray
        Of the record.
    mean, std : float or ndarray
        Of y. The variance divides by n - 1.
    n : int or ndarray
    status : Status or ndarray
    rate : float or ndarray or None
        The number of values a year, for peaks over a threshold.
    """

    lam: PerSeries = output("Box-Cox power")
    median: PerSeries = output("median", units=DATA)
    mean: PerSeries = output("mean of the transformed values")
    std: PerSeries = output("standard deviation of the transformed values")
    n: PerSeries = declared(COUNT)
    status: PerSeries = declared(STATUS)
    rate: PerSeries = declared(RATE)
    _extent: Extent = declared(EXTENT)
    _origin: Origin | None = declared(ORIGIN)

    def __repr__(self) -> str:
        names = ("lam", "median", "mean", "std")
        return f"BoxCoxFit({format_params({name: getattr(self, name) for name in names})})"

    def _normal(self, tail: Tail) -> tuple[Distribution, Tail]:
        check_choice("tail", tail, ("upper", "lower"))
        if self.rate is None:
            check_annual(self._origin, _BY_PEAKS)
        normal = Distribution("normal", {"loc": self.mean, "scale": self.std})
        return normal, check_tail(self._origin, tail)

    @answers(RETURN_LEVEL, return_period=PERIODS)
    def return_level(self, return_period: ArrayLike, tail: Tail = UPPER) -> PerSeries:
        """Return the level whose y is mean + K std, for the normal deviate K of the period.

        Where that y is beyond what any flow gives, the level is 0 or, with a caution, infinite.
        The arguments are those of `Fit.return_level`.
        """
        from scipy import special

        normal, tail = self._normal(tail)
        y = normal._quantile(chance_a_value(return_period, self.rate, self.ok), tail)
        beyond = np.where(np.less(self.lam, 0), np.inf, 0.0)
        levels = np.where(self.lam * y <= -1, beyond, self.median * special.inv_boxcox(y, self.lam))
        warn_of_cautions(self._extent.judge_levels(levels), "the levels")
        return per_series(levels)

    @answers(RETURN_PERIOD, x=LEVELS)
    def return_period(self, x: ArrayLike, tail: Tail = UPPER) -> PerSeries:
        """Return the inverse of `return_level`; NaN for a negative level."""
        from scipy import special

        normal, tail = self._normal(tail)
        y = special.boxcox(ahead_of_batch("x", x, np.ndim(self.status)) / self.median, self.lam)
        chance = (normal.sf if tail == "upper" else normal.cdf)(y)
        with np.errstate(divide="ignore", over="ignore"):
            return per_series(
                np.divide(1 / (1.0 if self.rate is None else np.asarray(self.rate)), chance)
            )


@batched(x=EXTREMES, lam=PER_SERIES)
def fit_boxcox(
    x: ArrayLike,
    lam: ArrayLike | None = None,
    *,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> BoxCoxFit:
    """Make a record nearly normal by a power (Box and Cox 1964), and fit that by moments.

    Parameters
    ----------
    x : array_like
        One series of positive values, or an array of them.
    lam : array_like, optional
        The power, for all series or for each. By default that of `hc.sample.boxcox_lambda`.
    {batch}

    Returns
    -------
    BoxCoxFit

    Examples
    --------
    >>> peaks = [400, 1100, 900, 440, 3000, 2500, 760, 1250]
    >>> hc.frequency.fit_boxcox(peaks).return_level([10, 100]).round(-1)
    array([2680., 6940.])
    """
    from scipy import special

    check_errors(errors)
    series = as_series(x, axis, groups, nan_policy, workers)
    likeliest, record = _core.boxcox_lambda(series), _core.describe(series, 1)
    power = (
        likeliest.value
        if lam is None
        else np.broadcast_to(float_array("lam", lam), series.batch_shape)
    )
    with np.errstate(all="ignore"):
        y = special.boxcox(
            floats_of(series) / per_value(record.median, series), per_value(power, series)
        )
    moments = _core.describe(series._replace(values=y, mask=None), 1)
    codes = first_failure(
        [likeliest.status > 0, ~(moments.std > 0)], [likeliest.status, Status.NO_SOLUTION]
    )
    report(codes, errors, nan_policy, "fit_boxcox", BOXCOX_CAUSES.__getitem__)
    numbers = power, record.median, moments.mean, moments.std, record.min, record.max
    power, median, mean, std, *ends = (
        per_series(np.where(codes, np.nan, each)) for each in numbers
    )
    origin = origin_of(x)
    return BoxCoxFit(
        power,
        median,
        mean,
        std,
        per_series(record.n),
        statuses(codes),
        terms_of_peaks(x, None, None, None)[1],
        Extent(*ends),
        origin,
        _groups=getattr(x, "groups", None) if origin and groups is None else series.labels,
    )
