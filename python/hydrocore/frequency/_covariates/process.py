"""The point-process model of the values over a threshold."""

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import float_array
from hydrocore._base.cautions import Caution, flagged
from hydrocore._base.roles import COLUMNS, LEVEL_PER_SERIES, ORDER_TIMES, PER_SERIES, SERIES
from hydrocore._base.status import check_errors, per_series
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._batch.alignment import floats_of, per_value
from hydrocore._batch.calls import batched
from hydrocore._batch.record import keep
from hydrocore._batch.series import Series, as_series
from hydrocore._distributions.periods import checked_rate
from hydrocore._fitting.fit import run_fit
from hydrocore._fitting.plan import make_plan
from hydrocore.frequency._clusters import (
    Run,
    Sequenced,
    check_listing,
    check_seasons,
    find_peaks,
    in_sequence,
)
from hydrocore.frequency._covariates.fit import Covariates, fit_model, with_covariates
from hydrocore.frequency._covariates.result import CovariateFit


def _steps_a_year(record: Sequenced) -> float:
    if record.timeline is None:
        raise TypeError(
            "point_process needs the dates of the record, or rate=, its number of values a year"
        )
    check_listing(record.timeline, "rate=, the listed values a year")
    check_seasons(record.timeline, "rate=, the steps of one season")
    return record.timeline.calendar.year / record.timeline.step


def _is_clustered(record: Sequenced, threshold: Floats) -> np.ndarray:
    """Say whether the extremal index is clearly, and materially, under 1."""
    found = _core.extremal_index(record.series, threshold, record.rules())
    margin = np.maximum(0.25, 2 / np.sqrt(np.maximum(found.exceedances, 1)))
    return np.asarray(record.by_series(found.by_intervals < 1 - margin))


def _peaks_alone(series: Series, record: Sequenced, threshold: Floats, run: Run) -> Floats:
    """Return the values, with all but the largest of each cluster lowered to the threshold."""
    values = floats_of(series)
    places = find_peaks(record, threshold, record.rules(run=run)).places
    is_peak = np.zeros(np.moveaxis(values, series.axis, 0).shape, bool)
    places = places.reshape(-1, *is_peak.shape[1:])
    found = np.nonzero(~np.isnan(places))
    rows, order = places[found].astype(np.int64), record.series.grouping.order  # type: ignore[union-attr]
    is_peak[(rows if order is None else order[rows], *found[1:])] = True
    kept = np.moveaxis(is_peak, 0, series.axis) | np.isinf(values)
    return np.where(kept, values, np.minimum(values, per_value(threshold, series)))


@batched(
    x=SERIES,
    time=ORDER_TIMES,
    threshold=LEVEL_PER_SERIES,
    loc=COLUMNS,
    log_scale=COLUMNS,
    shape=COLUMNS,
    factor=COLUMNS,
    rate=PER_SERIES,
)
def point_process(
    x: ArrayLike,
    time: ArrayLike | None = None,
    threshold: ArrayLike | None = None,
    *,
    loc: Covariates = None,
    log_scale: Covariates = None,
    shape: Covariates = None,
    factor: Covariates = None,
    run: Run = None,
    rate: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> CovariateFit:
    """Fit the GEV of annual maxima to all the values over a threshold (Smith 1989; Coles 2001).

    Values pass z at the yearly rate (1 + shape (z - loc) / scale)^(-1 / shape). Covariates so
    change how often the threshold is passed, as well as by how much.

    Parameters
    ----------
    x : array_like
        The whole record, such as daily rain; or an array of them.
    time : array_like, optional
        The date of each position. Labelled data bring their own.
    threshold : array_like
        One value, or one for each series.
    loc, log_scale, shape, factor : dict, optional
        As in `fit_covariates`, with a value for every time step.
    run : int or "intervals", optional
        Keep only the largest of each cluster, as `peaks_over_threshold` does. By default every
        value over the threshold counts, and a record whose values cluster has a caution.
    rate : array_like, optional
        The number of time steps a year; by default from the dates. For a gauge that runs in the
        flood season alone, give the steps of one season.
    {batch}
    {progress}

    Returns
    -------
    CovariateFit
        Of a "gev". Its `n` counts the peaks, and its `stationary` is their "gpd".

    Examples
    --------
    >>> days = np.arange("1970-01-01", "2020-01-01", dtype="datetime64[D]")
    >>> rain = hc.distribution("exponential", scale=8).rvs(days.size, rng=0)
    >>> fit = hc.frequency.point_process(rain, days, 35, loc={"day": np.arange(days.size)})
    >>> round(fit.return_level(100, at={"day": days.size}), -1)
    80.0
    """
    check_errors(errors)
    if threshold is None:
        raise TypeError("point_process needs threshold=")
    series = as_series(x, axis, groups, nan_policy, workers)
    series, columns = with_covariates(series, (loc, log_scale, shape, factor), fewest=0)
    batch = series.batch_shape
    level = np.broadcast_to(float_array("threshold", threshold), batch).copy()
    record = in_sequence(series, time, "rate=" if rate is None else None)
    steps = checked_rate(_steps_a_year(record) if rate is None else rate, batch)
    if np.any(steps == 0):
        raise ValueError("rate must be above 0")

    values = floats_of(series) if run is None else _peaks_alone(series, record, level, run)
    counted = _core.threshold_peaks(record.series, level, record.rules(run=run or 0), 0)
    with np.errstate(all="ignore"):
        peaks_a_year = steps * record.by_series(counted.count / counted.n)
    over = np.where(values > per_value(level, series), values, np.nan)
    peaks = series._replace(values=over, mask=None, nan_policy="omit")
    plan, held = make_plan("gpd", "mle", fixed={"loc": np.where(np.isinf(level), np.nan, level)})
    stationary = run_fit(keep(peaks, ()), plan, held, "ignore", workers, peaks_a_year)
    clustered = run is None and _is_clustered(record, level)
    return fit_model(
        "gev",
        keep(
            series._replace(values=values, mask=None), tuple(v for c in columns for v in c.values())
        ),
        tuple(map(tuple, columns)),
        stationary,
        errors,
        progress,
        steps_a_year=per_series(np.asarray(steps)),
        cautions=flagged({Caution.CLUSTERED: clustered}),
    )
