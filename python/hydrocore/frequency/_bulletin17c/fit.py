"""The analysis of Bulletin 17C."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.cautions import cautions_of
from hydrocore._base.origin import origin_of
from hydrocore._base.roles import BOUNDS, EXTREMES, LEVEL_PER_SERIES, PER_SERIES, PER_VALUE
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._batch.calls import batched
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.series import as_series
from hydrocore._distributions.distribution import Distribution
from hydrocore._fitting.extent import Extent
from hydrocore.frequency._bulletin17c.records import read_records, skew_for_core
from hydrocore.frequency._bulletin17c.result import Bulletin17C

_WEIGHTINGS = ("bulletin", "peakfq", "hec_ssp")
_MOST_YEARS = 100_000
_CAUSES = CAUSES | {
    Status.TOO_FEW: "at least 3 measured peaks must lie above zero and above the low outliers; "
    "a record that is all, or nearly all, zeros has no flood curve: use a longer one",
    Status.CONSTANT: "the measured peaks above zero and the low outliers are all equal; check the "
    "record",
    Status.OUT_OF_SUPPORT: "a peak is negative or infinite, or has an infinite perception "
    "threshold; a zero is not below low_outlier_threshold; or the regional skew is missing",
    Status.NO_SOLUTION: "the record is too censored to give the error of its skew; use the "
    "station's or the regional skew alone",
    Status.NOT_CONVERGED: "the expected moments did not settle; check the intervals and thresholds",
}


def _skew_inputs(
    regional: ArrayLike | None, mse: ArrayLike | None, skew: str | None, weighting: str
) -> tuple[str, Floats, Floats]:
    skew = skew or ("station" if regional is None and mse is None else "weighted")
    check_choice("skew", skew, ("station", "weighted", "regional"))
    check_choice("weighting", weighting, _WEIGHTINGS)
    if skew == "station":
        return skew, np.zeros(()), np.ones(())
    if regional is None or mse is None:
        raise ValueError(f"a {skew} skew needs both regional_skew and regional_skew_mse")
    value, error = (
        float_array("regional_skew", regional).copy(),
        float_array("regional_skew_mse", mse).copy(),
    )
    if np.isinf(value).any() or ((error <= 0) | np.isinf(error)).any():
        raise ValueError("regional_skew must be finite, and regional_skew_mse positive")
    return weighting if skew == "weighted" else skew, value, error


@batched(
    peaks=EXTREMES,
    intervals=BOUNDS,
    perception=BOUNDS,
    historic=PER_VALUE,
    regional_skew=PER_SERIES,
    regional_skew_mse=PER_SERIES,
    low_outlier_threshold=LEVEL_PER_SERIES,
)
def bulletin17c(
    peaks: ArrayLike,
    *,
    intervals: tuple[ArrayLike | None, ArrayLike | None] | None = None,
    perception: ArrayLike | tuple[ArrayLike | None, ArrayLike | None] | None = None,
    historic: ArrayLike | None = None,
    regional_skew: ArrayLike | None = None,
    regional_skew_mse: ArrayLike | None = None,
    skew: Literal["station", "weighted", "regional"] | None = None,
    weighting: Literal["bulletin", "peakfq", "hec_ssp"] = "bulletin",
    low_outlier_threshold: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> Bulletin17C:
    """Fit the log-Pearson III by the expected moments algorithm (England and others 2018).

    This is not a USGS product. The manual says where it departs from PeakFQ.

    Parameters
    ----------
    peaks : array_like
        A position for each year, in any order, with NaN where no peak was measured. Zeros are
        low outliers.
    intervals : (low, high), optional
        Bounds, along the years, of peaks that are known only roughly; NaN elsewhere. They override
        the peak.
    perception : array_like or (low, high), optional
        For each year, the flow above which (and up to which) a peak would have been recorded; 0
        for a gauged year. A year with a threshold and no peak is known to lie below it.
    historic : array_like of bool, optional
        Marks the peaks outside the systematic record, which the low-outlier test leaves out.
    regional_skew, regional_skew_mse : array_like, optional
        One for each station, or for all. The second is the square of the standard error.
    skew : {"station", "weighted", "regional"}, optional
        By default "weighted" if a regional skew is given.
    weighting : {"bulletin", "peakfq", "hec_ssp"}, default "bulletin"
        By the inverse variances (PeakFQ's INV); with PeakFQ 7.5's allowance for censoring (HWN);
        or by the effective record length (ERL).
    low_outlier_threshold : array_like, optional
        Censor the peaks below this, and not those that the multiple Grubbs-Beck test finds. 0
        censors none, and NaN leaves a station to the test.
    {batch}
    {progress}

    Returns
    -------
    Bulletin17C

    Examples
    --------
    >>> peaks = [0, 15, 610, 740, 880, 950, 1100, 1240, 1390, 1700, 2150, 3020]
    >>> fit = hc.frequency.bulletin17c(peaks)
    >>> fit.n_low_outliers, fit.low_outlier_threshold
    (2, 610.0)
    """
    check_errors(errors)
    series = as_series(peaks, axis, groups, nan_policy, workers)
    if series.longest > _MOST_YEARS:
        raise ValueError(f"peaks may cover at most {_MOST_YEARS} years")
    records, skews = (
        read_records(series, intervals, perception, historic),
        _skew_inputs(regional_skew, regional_skew_mse, skew, weighting),
    )
    given = float_array(
        "low_outlier_threshold", np.nan if low_outlier_threshold is None else low_outlier_threshold
    ).copy()
    if ((given < 0) | np.isinf(given)).any():
        raise ValueError("low_outlier_threshold must be finite and not negative")
    with progress_bar(progress, "bulletin17c") as show:
        out = _core.fit_bulletin17c(
            records.series._replace(progress=show),
            records.for_core(),
            skew_for_core(*skews),
            given,
            series.longest // 2,
        )
    if np.count_nonzero(out.status):
        # With no flow at all, no threshold of low outliers could have taken the zeros out.
        extent = _core.describe(records.series, 0)
        dry = (extent.min == 0) & (extent.max == 0)
        out.status[dry & (out.status == Status.OUT_OF_SUPPORT)] = Status.TOO_FEW
    report(out.status, errors, nan_policy, "bulletin17c", _CAUSES.__getitem__)
    params = {
        "mean_log10": per_series(out.mean_log10),
        "std_log10": per_series(out.std_log10),
        "skew": per_series(out.skew),
    }
    regional, mse, tested = (
        np.broadcast_to(each, out.n.shape) for each in (*skews[1:], np.isnan(given))
    )
    return Bulletin17C(
        dist=Distribution("logpearson3", params, workers, _origin=origin_of(peaks)),
        station_skew=per_series(out.station_skew),
        station_skew_mse=per_series(out.station_skew_mse),
        low_outlier_threshold=per_series(out.threshold),
        n_low_outliers=per_series(np.nan_to_num(out.low_outliers).astype(np.int64)),
        low_outlier_pvalues=out.pvalues,
        n=per_series(out.n),
        status=statuses(out.status),
        _records=records,
        _skew=(regional, mse),
        _tested=tested,
        _skew_use=skews[0],
        _extent=Extent.of_rows(np.array([*out.extent, out.threshold])),
        _dry_share=per_series(out.dry_share),
        _cautions=cautions_of(np.nan_to_num(out.cautions).astype(np.uint16)),
        _groups=getattr(peaks, "groups", None)
        if origin_of(peaks) and groups is None
        else series.labels,
    )
