"""The standardised indices of precipitation, water balance and streamflow."""

from collections.abc import Sequence
from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, fraction, real_number, whole_number
from hydrocore._base.roles import SEQUENCE_TIMES, SERIES
from hydrocore._base.status import Status, check_errors, first_failure, report
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._batch.calls import batched
from hydrocore._batch.series import Series, as_series
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.plan import make_plan
from hydrocore.drought._index import (
    MONTH_CAUSES,
    DroughtIndex,
    IndexMethod,
    IndexRules,
    MonthFits,
    ZeroRule,
    index_of,
)
from hydrocore.drought._sums import Monthly, by_calendar_month

_LONGEST_SCALE = 600
Years = tuple[int, int] | None


def _by_thom(scale: Floats, shape: Floats) -> list[Floats]:
    """Turn a likelihood fit into Thom's (1958). Both depend only on the mean and on A."""
    from scipy import special

    with np.errstate(all="ignore"):
        # A = ln(mean) - mean(ln x) = ln(shape) - digamma(shape), which cancels at a large shape.
        series = (1 + (1 - 0.1 / shape**2) / (6 * shape)) / (2 * shape)
        gap = np.where(shape > 500, series, np.log(shape) - special.digamma(shape))
        thom = (1 + np.sqrt(1 + 4 * gap / 3)) / (4 * gap)
        return [scale * shape / thom, thom]


def _fitted(rules: IndexRules, sums: Floats, codes: Any, min_count: int, workers: int) -> MonthFits:
    estimator = "lmoments" if rules.method.endswith("lmoments") else "mle"
    is_zero = sums == 0 if rules.zeros else np.zeros((0, *sums.shape[1:]), bool)
    wet = as_series(
        np.where(is_zero, np.nan, sums) if is_zero.any() else sums, 0, None, "omit", workers
    )
    count = len(FAMILIES[rules.family].parameters)
    out = _core.fit(wet, make_plan(rules.family, estimator)[0], count, [], [])
    codes = first_failure(
        [codes > 0, out.n < min_count, out.status > 0], [codes, Status.TOO_FEW, out.status]
    )
    params = list(np.where(codes, np.nan, out.parameters))
    zeros = is_zero.sum(axis=0)
    return MonthFits(
        _by_thom(*params) if rules.method == "gamma_thom" else params, out.n + zeros, zeros, codes
    )


def _calibration_years(calibration: Years, record: Monthly) -> tuple[int, int]:
    first, last = int(record.months[0] // 12), int(record.months[-1] // 12)
    if calibration is None:
        return first, last
    if isinstance(calibration, str) or np.shape(calibration) != (2,):
        raise ValueError(f"calibration must be (first year, last year); got {calibration!r}")
    start, end = (whole_number("each year of calibration", each, -(10**6)) for each in calibration)
    if not first <= start <= end <= last:
        raise ValueError(
            f"calibration must be years in order, within the record's {first} to {last}; got "
            f"{start} to {end}"
        )
    return start, end


def _index(
    name: str,
    series: Series,
    scale: Any,
    time: Any,
    calibration: Years,
    method: str,
    zeros: str | None,
    clip: float | None,
    min_count: int,
    min_coverage: float,
    errors: Errors,
) -> DroughtIndex:
    check_errors(errors)
    is_signed = name == "spei"
    methods = [each for each in get_args(IndexMethod) if not (is_signed and "gamma" in each)]
    check_choice("method", method, methods)
    if not is_signed:
        check_choice("zeros", zeros, get_args(ZeroRule))
    given = list(scale) if np.ndim(scale) else [scale]
    scales = tuple(whole_number("scale", each, 1, _LONGEST_SCALE) for each in given)
    if not 0 < len(scales) == len(set(scales)):
        raise ValueError("scale must be a number of months, or a list of different ones")
    if clip is not None and not (clip := real_number("clip", clip)) > 0:
        raise ValueError("clip must be above 0, as 3.09 is")
    coverage = fraction("min_coverage", min_coverage, closed=True)
    rules = IndexRules(name, method, scales, bool(np.ndim(scale)), zeros, clip, coverage)

    record = rules.monthly(series, time)
    years, first = _calibration_years(calibration, record), record.months[0] // 12
    sums = by_calendar_month(record, np.array(scales))
    calibrated = sums[years[0] - first : years[1] - first + 1]
    fits = _fitted(
        rules, calibrated, record.status, whole_number("min_count", min_count, 3), series.workers
    )
    if not series.batch_shape and fits.status.all():  # one record that has no index at all
        report(
            fits.status[0, 0, ...],
            errors,
            series.nan_policy,
            f"the {name}",
            MONTH_CAUSES.__getitem__,
        )
    else:
        task = f"the {name}, with a series for each calendar month,"
        report(fits.status, errors, series.nan_policy, task, MONTH_CAUSES.__getitem__)
    return index_of(rules._replace(step=record.step), record, sums, fits, years, series, errors)


@batched(x=SERIES, time=SEQUENCE_TIMES)
def spi(
    x: ArrayLike,
    scale: int | Sequence[int],
    time: ArrayLike | None = None,
    *,
    calibration: Years = None,
    method: IndexMethod = "gamma_thom",
    zeros: ZeroRule = "classic",
    clip: float | None = None,
    min_count: int = 10,
    min_coverage: float = 1.0,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> DroughtIndex:
    """Compute the standardised precipitation index (McKee and others 1993).

    For each calendar month, a distribution G is fitted to the positive sums of the last `scale`
    months. With a share q of zeros, the index is the normal quantile of q + (1 - q) G(sum).

    Parameters
    ----------
    x : array_like
        Monthly precipitation, or daily or finer values, which are added up by month.
    scale : int or sequence of int
        The number of months in each sum.
    time : array_like
        The date of each position, in any order and any calendar. Labelled data bring their own.
    calibration : (int, int), optional
        The first and last year in which the fitted sums end. By default the whole record.
    method : str, default "gamma_thom"
        "gamma_thom" is the WMO's rule. The others are "gamma_mle", "gamma_lmoments",
        "pearson3_lmoments" and "glo_lmoments".
    zeros : {"classic", "stagge"}, default "classic"
        With m zeros in n sums, a zero has the probability m / n, so a month that is usually dry
        reads as wet. Stagge and others (2015) give it (m + 1) / (2n + 2), with q = m / (n + 1).
    clip : float, optional
        Keep the index within plus and minus this, such as 3.09.
    min_count : int, default 10
        A calendar month with fewer positive sums has the status `TOO_FEW`.
    min_coverage : float, default 1
        A month of daily values is missing unless it has this share of them. Its total is scaled up
        for the rest.
    {batch}

    Returns
    -------
    DroughtIndex

    Examples
    --------
    >>> months = np.arange("1980-01", "2020-01", dtype="datetime64[M]")
    >>> rain = hc.distribution("gamma", scale=30, shape=2).rvs((months.size, 5), rng=0)
    >>> hc.drought.spi(rain, [3, 12], months, calibration=(1981, 2010)).values.shape
    (480, 2, 5)
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return _index(
        "spi",
        series,
        scale,
        time,
        calibration,
        method,
        zeros,
        clip,
        min_count,
        min_coverage,
        errors,
    )


@batched(x=SERIES, time=SEQUENCE_TIMES)
def spei(
    x: ArrayLike,
    scale: int | Sequence[int],
    time: ArrayLike | None = None,
    *,
    calibration: Years = None,
    method: IndexMethod = "glo_lmoments",
    clip: float | None = None,
    min_count: int = 10,
    min_coverage: float = 1.0,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> DroughtIndex:
    """Compute the standardised precipitation-evapotranspiration index (Vicente-Serrano 2010).

    It is `spi` of a water balance, whose zeros and negative values are ordinary data.

    Parameters
    ----------
    x : array_like
        Precipitation less potential evapotranspiration, monthly or finer.
    method : {"glo_lmoments", "pearson3_lmoments"}, default "glo_lmoments"
        The first is the index's "log-logistic".
    scale, time, calibration, clip, min_count, min_coverage
        As in `spi`.
    {batch}

    Returns
    -------
    DroughtIndex

    Examples
    --------
    >>> months = np.arange("1980-01", "2020-01", dtype="datetime64[M]")
    >>> balance = hc.distribution("normal", loc=-20, scale=30).rvs(months.size, rng=0)
    >>> round(float(np.nanstd(hc.drought.spei(balance, 6, months).values)), 1)
    1.0
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return _index(
        "spei",
        series,
        scale,
        time,
        calibration,
        method,
        None,
        clip,
        min_count,
        min_coverage,
        errors,
    )


@batched(x=SERIES, time=SEQUENCE_TIMES)
def ssi(
    x: ArrayLike,
    scale: int | Sequence[int],
    time: ArrayLike | None = None,
    *,
    calibration: Years = None,
    method: IndexMethod = "gamma_mle",
    zeros: ZeroRule = "classic",
    clip: float | None = None,
    min_count: int = 10,
    min_coverage: float = 1.0,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> DroughtIndex:
    """Compute the standardised streamflow index: `spi` of monthly mean flows.

    Parameters
    ----------
    x : array_like
        Monthly mean flows, or daily or finer values, which are averaged by month.
    method : str, default "gamma_mle"
    scale, time, calibration, zeros, clip, min_count, min_coverage
        As in `spi`.
    {batch}

    Returns
    -------
    DroughtIndex

    Examples
    --------
    >>> days = np.arange("1990-01-01", "2020-01-01", dtype="datetime64[D]")
    >>> flow = hc.distribution("lognormal", mu=3, sigma=1).rvs(days.size, rng=0)
    >>> hc.drought.ssi(flow, 1, days).values.shape
    (360,)
    """
    series = as_series(x, axis, groups, nan_policy, workers)
    return _index(
        "ssi",
        series,
        scale,
        time,
        calibration,
        method,
        zeros,
        clip,
        min_count,
        min_coverage,
        errors,
    )
