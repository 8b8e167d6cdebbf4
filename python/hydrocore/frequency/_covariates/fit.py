"""Extremes whose distribution changes with covariates, such as time or global temperature."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.cautions import cautions_of
from hydrocore._base.roles import COLUMNS, EXTREMES, PER_SERIES
from hydrocore._base.status import check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._batch.alignment import gaps_of, named_columns, per_value
from hydrocore._batch.calls import batched
from hydrocore._batch.progress import progress_bar
from hydrocore._batch.record import keep
from hydrocore._batch.series import as_series
from hydrocore._fitting.extent import Extent
from hydrocore._fitting.fit import run_fit
from hydrocore._fitting.plan import make_plan
from hydrocore.frequency._covariates.limits import model_for_core
from hydrocore.frequency._covariates.result import COVARIATE_CAUSES, CovariateFit
from hydrocore.frequency._peaks import PeaksOverThreshold

Covariates = Mapping[str, ArrayLike] | None


def _threshold_terms(threshold: Any, of_loc: Mapping[str, Floats]) -> dict[str, Floats]:
    names = ["loc", *(f"loc_{name}" for name in of_loc)]
    terms = threshold if isinstance(threshold, Mapping) else {"loc": threshold}
    if threshold is None or set(terms) != set(names):
        raise ValueError(
            "a gpd's location is its threshold, which is not estimated: give threshold= a "
            f"value for each of {names}"
        )
    return {name: float_array("threshold", terms[name]) for name in names}


@batched(x=EXTREMES, loc=COLUMNS, log_scale=COLUMNS, threshold=PER_SERIES, rate=PER_SERIES)
def fit_covariates(
    x: ArrayLike,
    family: Literal["gev", "gumbel", "gpd"] = "gev",
    *,
    loc: Covariates = None,
    log_scale: Covariates = None,
    threshold: ArrayLike | Mapping[str, ArrayLike] | None = None,
    rate: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> CovariateFit:
    """Fit by likelihood, with loc and ln(scale) linear in covariates (Coles 2001).

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    family : {"gev", "gumbel", "gpd"}, default "gev"
    loc, log_scale : dict, optional
        Covariates by name, at most 8 in all. Each has a value for each position on the sample
        axis, or broadcasts to `x`. A value whose covariate is missing counts as missing.
    threshold : array_like or dict, optional
        The location of a "gpd", unless `x` is from `peaks_over_threshold`. With covariates in
        `loc`, a dict of its coefficients, such as ``{"loc": 30, "loc_year": 0.1}``.
    rate : array_like, optional
        As in `hc.fit`.
    {batch}
    {progress}

    Returns
    -------
    CovariateFit

    Examples
    --------
    >>> year = np.arange(80)
    >>> x = hc.distribution("gumbel", loc=100 + 0.5 * year, scale=20).rvs(rng=0)
    >>> fit = hc.frequency.fit_covariates(x, "gumbel", loc={"year": year})
    >>> bool(fit.likelihood_ratio.pvalue < 0.01)
    True
    >>> fit.return_level([10, 100], at={"year": [0, 40, 80]}).shape
    (2, 3)
    """
    check_choice("family", family, ("gev", "gumbel", "gpd"))
    check_errors(errors)
    if isinstance(x, PeaksOverThreshold):
        rate = x.rate if rate is None else rate
        threshold = x.threshold if threshold is None and family == "gpd" else threshold
    series = as_series(x, axis, groups, nan_policy, workers)
    of_loc, of_scale = (
        named_columns("loc", loc, series),
        named_columns("log_scale", log_scale, series),
    )
    if not 0 < len(of_loc) + len(of_scale) <= _core.most_covariates:
        raise ValueError(
            f"loc and log_scale must have from 1 to {_core.most_covariates} covariates in all"
        )
    unknown = np.isnan(sum(0 * column for column in (*of_loc.values(), *of_scale.values())))
    if np.any(unknown):
        series = series._replace(mask=gaps_of(series) | unknown)

    given: dict[str, Floats] = {}
    if family == "gpd":
        given = _threshold_terms(threshold, of_loc)
        line = sum(
            per_value(term, series) * column
            for term, column in zip(given.values(), (np.ones(()), *of_loc.values()), strict=True)
        )
        series = series._replace(values=series.values - line)
    elif threshold is not None:
        raise ValueError('threshold applies to the family "gpd"')
    estimated = {} if given else of_loc
    record = keep(series, (*estimated.values(), *of_scale.values()))
    stationary = run_fit(
        record._replace(companions=()),
        *make_plan(family, "mle", fixed={"loc": 0} if given else None),
        "ignore",
        workers,
        rate,
        source=x,
    )

    with progress_bar(progress, "fit") as show:
        out = _core.fit_covariates(
            series._replace(progress=show),
            model_for_core(family, record, len(estimated)),
            list(stationary.params.values()),
        )
    report(
        out.status, errors, nan_policy, f"{family} with covariates", COVARIATE_CAUSES.__getitem__
    )

    values = out.coefficients
    cov = out.covariance.reshape(len(values), *values.shape)
    if given:  # the threshold's coefficients take the place of loc, with no variance
        values = np.array([*(values[0] + term for term in given.values()), *values[1:]])
        places = [0] * len(given) + list(range(1, len(cov)))
        cov = cov[places][:, places]
    names = [
        "loc",
        *(f"loc_{name}" for name in of_loc),
        "log_scale",
        *(f"log_scale_{name}" for name in of_scale),
        "shape",
    ]
    params = dict(zip(names, map(per_series, values), strict=False))
    return CovariateFit(
        params=params,
        cov=cov,
        loglik=per_series(out.loglik),
        n=per_series(out.n),
        status=statuses(out.status),
        stationary=stationary,
        _covariates=(tuple(of_loc), tuple(of_scale)),
        _slopes=len(estimated) + len(of_scale),
        _record=record,
        _extent=Extent.of_rows(out.extents[:2]),
        _ranges=tuple(map(Extent.of_rows, np.split(out.extents, len(out.extents) // 2)[1:])),
        _cautions=cautions_of(out.cautions),
    )
