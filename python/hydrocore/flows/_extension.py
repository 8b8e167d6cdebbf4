"""Lengthening a short record of peaks from a longer one nearby."""

from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice
from hydrocore._base.cautions import Caution, cautions_of, flagged, in_repr, warn_of_cautions
from hydrocore._base.declared import result
from hydrocore._base.outputs import Kind, axis_labels, declared, output, setting
from hydrocore._base.roles import ORDER_TIMES, OTHER_SERIES, SERIES
from hydrocore._base.status import (
    CAUSES,
    Status,
    check_errors,
    first_failure,
    per_series,
    report,
    statuses,
)
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy, PerSeries
from hydrocore._base.units import DATA, OTHER
from hydrocore._batch.alignment import floats_of, from_columns, full, paired_with, to_columns
from hydrocore._batch.calls import batched
from hydrocore._batch.result import CAUTIONS, STATUS, AsArray, WithCautions
from hydrocore._batch.series import as_series
from hydrocore._batch.spacing import in_order
from hydrocore.flows._pairing import by_their_years, check_dates, on_all_years

_FEWEST_SHARED = {"move1": 5, "move3": 10}
_LEAST_CORRELATION = 0.8  # Bulletin 17C's
_CAUSES = CAUSES | {
    Status.TOO_FEW: "the two records share too few years: MOVE.3 needs 10, and MOVE.1 needs 5",
    Status.OUT_OF_SUPPORT: "a value is zero, negative or infinite, and so has no logarithm",
    Status.NO_SOLUTION: "no line gives the added years the mean and variance that MOVE.3 wants; "
    "the index gauge adds too little, so use the short record as it is",
}


@result
class ExtendedRecord(WithCautions, AsArray):
    """A short record with estimates for some of the years that it lacks.

    `hc.frequency.bulletin17c` and `hc.fit` take it as it is.

    Attributes
    ----------
    values : ndarray
        The observed and the estimated values, in the shape of the data.
    is_estimate : ndarray
    n_shared, n_added : int or ndarray
    correlation : float or ndarray
        Of the logarithms, in the shared years.
    equivalent_years : float or ndarray
        The observed years that would give the variance as well, by Matalas and Jacobs (1964).
    intercept, slope : float or ndarray
        Of the line log10(estimate) = intercept + slope log10(index). NaN if no year is added.
    method : str
    status : Status or ndarray
    groups : ndarray or None
        The sorted labels along the first batch axis, if ``groups=`` was given.
    """

    values: Floats = output("observed or estimated value", units=DATA, kind=Kind.LIKE_DATA)
    is_estimate: NDArray[np.bool_] = output("whether it is an estimate", kind=Kind.LIKE_DATA)
    n_shared: PerSeries = output("number of shared years")
    n_added: PerSeries = output("number of added years")
    correlation: PerSeries = output("correlation of the logarithms")
    equivalent_years: PerSeries = output("equivalent years of record")
    intercept: PerSeries = output("intercept", units=OTHER)
    slope: PerSeries = output("slope")
    method: str = setting()
    status: PerSeries = declared(STATUS)
    groups: NDArray[Any] | None = axis_labels()
    _cautions: Any = declared(CAUTIONS, default=0, kw_only=True)

    def __repr__(self) -> str:
        head = f"shape={np.shape(self.status)}"
        if not np.ndim(self.status):
            head = f"n_shared={self.n_shared}, n_added={self.n_added}"
            head += f", correlation={self.correlation:.3f}"
        return f"ExtendedRecord({self.method!r}, {head}{in_repr(self.cautions)})"


def _sum(values: Any) -> Any:
    """Add along the first axis strictly in order, so that gaps and neighbours change no bit."""
    return np.cumsum(values, axis=0)[-1] if len(values) else np.sum(values, axis=0)


class _Moments(NamedTuple):
    n: Any
    mean: Any
    squares: Any
    """Of the deviations from the mean."""

    @classmethod
    def of(cls, values: Floats, chosen: Any) -> "_Moments":
        n = chosen.sum(axis=0).astype(float)
        mean = _sum(np.where(chosen, values, 0)) / np.maximum(n, 1)
        return cls(n, mean, _sum(np.where(chosen, values - mean, 0) ** 2))


def _equivalent_years(n1: Any, n2: Any, r: Any) -> Any:
    """Return those of the variance, as in Appendix 8 of Bulletin 17C."""
    g, h, w = n1 * n2 * (n1 - 4) / ((n1 - 3) * (n1 - 2)), 2 * n2 / (n1 - 3), (n2 + 2) / (n1 - 5)
    a = w * (n1 - 6) * (n1 - 8) + (n1 - 4) * (g - h * (n1 - 4) - 4)
    b = 6 * w * (n1 - 6) + 2 * (n1**2 - n1 - 14) + (n1 - 4) * (h * (n1 - 5) - 2 * (n1 + 3) - 2 * g)
    c = 2 * (n1 + 1) + 3 * w - (n1 + 1) * (2 * n1 + n2 - 2) * (n1 - 3) / (n1 - 1)
    c += (n1 - 4) * (h + 2 * (n1 + 1) + g)
    gain = n2 * (a * r**4 + b * r**2 + c) / ((n1 + n2 - 1) ** 2 * (n1 - 3))
    return 1 + 2 / (2 / (n1 - 1) + gain)


def _long_term(y: _Moments, x: _Moments, extra: _Moments, r: Any) -> tuple[Any, Any]:
    """Return Matalas and Jacobs's mean and variance of the short record over all the years."""
    n1, n2, slope, shift = y.n, extra.n, r * np.sqrt(y.squares / x.squares), extra.mean - x.mean
    noise = n2 * (n1 - 4) / ((n1 - 3) * (n1 - 2)) * (1 - r**2) * y.squares
    squares = y.squares + slope**2 * (extra.squares + n1 * n2 * shift**2 / (n1 + n2)) + noise
    return y.mean + n2 * slope * shift / (n1 + n2), squares / (n1 + n2 - 1)


def _move3_line(y: _Moments, added: _Moments, mean: Any, variance: Any) -> tuple[Any, Any]:
    """Return the mean and the slope that give all the values together this mean and variance."""
    own_mean = mean + y.n * (mean - y.mean) / added.n
    squares = (y.n + added.n - 1) * variance - y.squares
    squares -= y.n * (y.mean - mean) ** 2 + added.n * (own_mean - mean) ** 2
    return own_mean, np.sqrt(squares / added.squares)


@batched(short=SERIES, index=OTHER_SERIES, time=ORDER_TIMES, before=on_all_years)
def extend_record(
    short: ArrayLike,
    index: ArrayLike,
    time: ArrayLike | None = None,
    *,
    method: Literal["move1", "move3"] = "move3",
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> ExtendedRecord:
    """Estimate a gauge's missing years from an index gauge, by maintenance of variance.

    The line is in logarithms. Unlike a regression, it keeps the spread of the record.

    Parameters
    ----------
    short, index : array_like
        The two records. Labelled ones, and annual series, are lined up by their years. Bare arrays
        have a row for each year of either, in order, with NaN for those that they lack.
    time : array_like, optional
        The year of each row, if they are not in order.
    method : {"move3", "move1"}, default "move3"
        "move3" is Bulletin 17C's (Vogel and Stedinger 1985). It adds the latest years only, as
        many as the index gauge is worth, so confidence limits from the result are fair. "move1"
        (Hirsch 1982) fills every year, and so limits from it are too narrow.
    {batch}

    Returns
    -------
    ExtendedRecord

    Examples
    --------
    >>> index = hc.distribution("lognormal", mu=8, sigma=0.5).rvs(80, rng=0)
    >>> short = index / 10 * hc.distribution("lognormal", mu=0, sigma=0.2).rvs(80, rng=1)
    >>> short[:60] = np.nan
    >>> longer = hc.flows.extend_record(short, index)
    >>> hc.frequency.bulletin17c(longer).n == 20 + longer.n_added
    True
    """
    check_errors(errors)
    check_choice("method", method, _FEWEST_SHARED)
    check_choice("nan_policy, as gaps are what is filled,", nan_policy, ("omit",))
    if hasattr(short, "left_out") and hasattr(index, "left_out"):
        short, index = by_their_years(short, index)
    read = partial(as_series, axis=axis, groups=groups, nan_policy=nan_policy, workers=workers)
    series, other, flipped = paired_with(short, index, read)
    check_dates(series, time)
    pair = floats_of(series), full(other, series)
    ordered, placement = in_order(series, time, "extend_record")
    observed, nearby = (
        to_columns(placement.spread(each, series), ordered)
        for each in pair[:: -1 if flipped else 1]
    )

    with np.errstate(all="ignore"):
        y, x = np.log10(observed), np.log10(nearby)
        shared, spare = ~np.isnan(y + x), np.isnan(observed) & ~np.isnan(x)
        of_y, of_x, extra = _Moments.of(y, shared), _Moments.of(x, shared), _Moments.of(x, spare)
        products = _sum(np.where(shared, (y - of_y.mean) * (x - of_x.mean), 0))
        r = np.clip(products / np.sqrt(of_y.squares * of_x.squares), -1, 1)
        worth = np.where(of_y.n > 5, _equivalent_years(of_y.n, extra.n, r), np.nan)
        added, centre, level, slope = (
            spare,
            of_x.mean,
            of_y.mean,
            np.sqrt(of_y.squares / of_x.squares),
        )
        if method == "move3":
            added = spare & (np.cumsum(spare[::-1], axis=0)[::-1] <= np.rint(worth) - of_y.n)
            of_added = _Moments.of(x, added)
            level, slope = _move3_line(of_y, of_added, *_long_term(of_y, of_x, extra, r))
            centre = of_added.mean
        slope = np.where(added.any(axis=0), np.copysign(slope, r), np.nan)
        intercept = level - slope * centre
        estimates = 10 ** (intercept + slope * x)

    is_wrong = ((observed <= 0) | (nearby <= 0) | np.isinf(observed) | np.isinf(nearby)).any(axis=0)
    is_lost = (added & ~np.isfinite(estimates * slope)).any(axis=0)
    codes = first_failure(
        [
            is_wrong,
            of_y.n < _FEWEST_SHARED[method],
            ~(np.minimum(of_y.squares, of_x.squares) > 1e-24),
            is_lost,
        ],
        [Status.OUT_OF_SUPPORT, Status.TOO_FEW, Status.CONSTANT, Status.NO_SOLUTION],
    )
    report(codes, errors, nan_policy, "extend_record", _CAUSES.__getitem__)
    flags = flagged({Caution.WEAK_CORRELATION: (codes == 0) & (r < _LEAST_CORRELATION)})
    warn_of_cautions(flags, "the extended record", errors)
    added = added & (codes == 0)
    filled = np.where(codes, np.nan, np.where(added, estimates, observed))
    values, marks = (
        placement.collect(from_columns(each, ordered), series) for each in (filled, 1.0 * added)
    )
    correlation, worth, intercept, slope = (
        per_series(np.where(codes, np.nan, each)) for each in (r, worth, intercept, slope)
    )
    n_shared, n_added = (per_series(np.asarray(each.sum(axis=0))) for each in (shared, added))
    return ExtendedRecord(
        values,
        marks > 0,
        n_shared,
        n_added,
        correlation,
        worth,
        intercept,
        slope,
        method,
        statuses(codes),
        series.labels,
        _cautions=cautions_of(flags),
    )
