"""Fitting a family to data."""

from functools import partial

from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._arguments import check_choice, whole_number
from hydrocore._batch.docstrings import batched
from hydrocore._batch.series import as_series
from hydrocore._batch.status import check_errors, per_series, report, statuses
from hydrocore._distributions.distribution import Distribution
from hydrocore._distributions.families import find_family
from hydrocore._fitting.causes import explain_fit
from hydrocore._fitting.record import keep
from hydrocore._fitting.result import Fit
from hydrocore._typing import Errors, NanPolicy

_METHODS = dict(_core.Method.__members__)


@batched
def fit(
    x: ArrayLike,
    family: str,
    method: str = "lmoments",
    *,
    ddof: int = 1,
    axis: int = 0,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
) -> Fit:
    """Fit a distribution to one series, or to each of many.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    family : {"gumbel", "gev"}
        See `distribution` for the parameters.
    method : {"lmoments", "moments", "mle"}, default "lmoments"
        "lmoments" (also "pwm") matches the unbiased sample L-moments (Hosking 1990), and
        "moments" the mean, standard deviation and skew. Both solve their equations to rounding.
        "mle" maximises the likelihood by Newton's method, for the GEV over shapes above -1.
    ddof : {1, 0}, default 1
        For "moments": the variance divides by n - ddof.
    {batch}

    Returns
    -------
    Fit

    Examples
    --------
    >>> peaks = hc.distribution("gev", loc=1000, scale=300, shape=0.1).rvs((50, 20, 30), rng=1)
    >>> fit = hc.fit(peaks, "gev", method="mle")
    >>> fit.return_level([10, 100]).shape
    (2, 20, 30)
    """
    spec = find_family(family)
    method = "lmoments" if method == "pwm" else method
    check_choice("method", method, spec.methods)
    check_errors(errors)
    ddof = whole_number("ddof", ddof, 0, 1)
    series = as_series(x, axis, groups, nan_policy, workers)

    n, codes, values, excludes, loglik, cov = _core.fit(
        series, spec.name, len(spec.parameters), _METHODS[method], ddof
    )
    report(
        codes, errors, nan_policy, f"{spec.name} by {method}", partial(explain_fit, spec, method)
    )
    params = dict(zip(spec.parameters, values if codes.ndim else values.tolist(), strict=True))
    likelihood = method == "mle"
    return Fit(
        Distribution(spec.name, params, workers),
        method,
        per_series(n),
        statuses(codes),
        per_series(excludes),
        keep(series),
        loglik if likelihood else None,
        cov if likelihood else None,
    )
