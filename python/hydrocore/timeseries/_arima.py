"""Making ARIMA models: from data, or from their coefficients."""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from hydrocore import _core
from hydrocore._base.arguments import check_choice, float_array
from hydrocore._base.outputs import SETTING, Axis
from hydrocore._base.roles import COLUMNS, OTHER_SERIES, SEQUENCE_TIMES, SERIES, Role, Use
from hydrocore._base.status import CAUSES, Status, check_errors, per_series, report, statuses
from hydrocore._base.typing import Dim, Errors, NanPolicy
from hydrocore._batch.alignment import named_columns
from hydrocore._batch.calls import batched
from hydrocore._batch.progress import Progress, progress_bar
from hydrocore._batch.record import keep
from hydrocore._batch.series import Series, as_series
from hydrocore._batch.spacing import Placement, by_position, evenly
from hydrocore.timeseries._model import Arima, Exog, Prepared
from hydrocore.timeseries._order import Order, make_order

METHODS = ("mle", "css", "moments")
ARIMA_CAUSES = CAUSES | {
    Status.TOO_FEW: "the series is too short for this order; lower the order",
    Status.CONSTANT: "nothing is left after differencing and regression; difference less",
    Status.NO_SOLUTION: "no stationary, invertible model fits, the regressors repeat each other, "
    'or the variance is beyond float64; difference the series, lower the order, or use "mle"',
    Status.NOT_CONVERGED: "the search did not settle, as happens at a unit root; difference the "
    "series or lower the order",
}


def prepared(series: Series, exog: Exog, time: Any, task: str) -> Prepared:
    """Put the data and their regressors on equal steps, and keep them."""
    columns = named_columns("exog", exog, series)
    series, placement = evenly(series, time, task)
    record = keep(series, tuple(placement.spread(column, series) for column in columns.values()))
    return Prepared(record, tuple(columns), placement)


def run_arima(
    data: Prepared,
    order: Order,
    method: str,
    errors: Errors,
    progress: Progress = None,
) -> Arima:
    """Fit data whose arguments have been checked."""
    check_choice("method", method, METHODS)
    if method == "moments" and order.seasonal_p + order.seasonal_q:
        raise ValueError('seasonal coefficients need the method "mle" or "css"')
    record, exog, placement = data
    if repeated := set(exog) & set(order.names):
        raise ValueError(
            f"a regressor must not have the name of a coefficient; got {min(repeated)!r}"
        )
    series = record.series._replace(progress=progress)
    out = _core.fit_arima(series, order, record.full_companions(), _core.ArimaMethod[method])
    report(out.status, errors, series.nan_policy, f"ARIMA{order}", ARIMA_CAUSES.__getitem__)
    values = out.coefficients
    values.flags.writeable = False
    return Arima(
        sigma2=per_series(out.sigma2),
        loglik=per_series(out.loglik),
        n=per_series(out.terms.astype(np.int64)),
        cov=out.covariance.reshape(len(values), *values.shape),
        status=statuses(out.status),
        method=method,
        _order=order,
        _coefficients=values,
        _exog=exog,
        _record=record,
        _placement=placement,
        _groups=series.labels,
    )


@batched(x=SERIES, time=SEQUENCE_TIMES, exog=COLUMNS)
def arima(
    x: ArrayLike,
    order: tuple[int, int, int],
    seasonal_order: tuple[int, int, int, int] | None = None,
    *,
    method: Literal["mle", "css", "moments"] = "mle",
    mean: bool | None = None,
    exog: Exog = None,
    time: ArrayLike | None = None,
    axis: int = 0,
    dim: Dim = None,
    groups: ArrayLike | None = None,
    nan_policy: NanPolicy = "omit",
    errors: Errors = None,
    workers: int | None = None,
    progress: bool = False,
) -> Arima:
    """Fit a stationary, invertible ARMA model to the differenced series (Box and Jenkins 1976).

    Parameters
    ----------
    x : array_like
        One series, or an array of them. Gaps keep their place.
    order : (p, d, q)
    seasonal_order : (P, D, Q, period), optional
    method : {"mle", "css", "moments"}, default "mle"
        The exact Gaussian likelihood, by a Kalman filter; conditional least squares; or matching
        the autocovariances, which for an autoregression is the Yule-Walker fit.
    mean : bool, optional
        Whether to fit a mean. By default one is fitted unless the series is differenced.
    exog : dict, optional
        Regressors by name, each with a value for each position. The model is then of the errors.
    {time}
    {batch}
    {progress}

    Returns
    -------
    Arima

    Examples
    --------
    >>> x = hc.timeseries.arma(ar=[0.7], ma=[0.3], mean=100).simulate(5000, rng=0)
    >>> model = hc.timeseries.arima(x, (1, 0, 1))
    >>> model.ar.round(1), model.ma.round(1), round(model.mean)
    (array([0.7]), array([0.3]), 100)
    """
    check_errors(errors)
    data = prepared(as_series(x, axis, groups, nan_policy, workers), exog, time, "arima")
    with progress_bar(progress, "arima") as show:
        return run_arima(
            data,
            make_order(order, seasonal_order, mean),
            method,
            errors,
            show,
        )


_BY_LAG = Role(Use.LEADING, axis=Axis("lag"), in_sequence=True)


@batched(
    SETTING,
    mean=OTHER_SERIES,
    sigma2=OTHER_SERIES,
    ar=_BY_LAG,
    ma=_BY_LAG,
    seasonal_ar=_BY_LAG,
    seasonal_ma=_BY_LAG,
)
def arma(
    ar: ArrayLike = (),
    ma: ArrayLike = (),
    *,
    mean: ArrayLike = 0.0,
    sigma2: ArrayLike = 1.0,
    seasonal_ar: ArrayLike = (),
    seasonal_ma: ArrayLike = (),
    period: int = 1,
) -> Arima:
    """Make a stationary model from its coefficients, for its `acf`, `pacf` and `simulate`.

    The coefficients run along the first axis; any further axes broadcast to a batch.

    Examples
    --------
    >>> hc.timeseries.arma(ar=[0.5]).acf(3)
    array([1.   , 0.5  , 0.25 , 0.125])
    """
    parts = [
        np.atleast_1d(float_array("the coefficients", part))
        for part in (ar, ma, seasonal_ar, seasonal_ma)
    ]
    p, q, seasonal_p, seasonal_q = map(len, parts)
    order = make_order((p, 0, q), (seasonal_p, 0, seasonal_q, period), True)
    rows = np.array(
        np.broadcast_arrays(
            *(row for part in parts for row in part),
            float_array("mean", mean),
            float_array("sigma2", sigma2),
        )
    )
    if not (np.isfinite(rows).all() and (rows[-1] > 0).all()):
        raise ValueError("the coefficients must be finite, and sigma2 positive")
    batch = rows.shape[1:]
    blank: Any = np.full(batch, np.nan)
    record = keep(as_series(np.empty((0, *batch)), 0, None, "omit", None), ())
    model = Arima(
        per_series(rows[-1]),
        per_series(blank),
        per_series(np.zeros(batch, np.int64)),
        np.full((len(rows) - 1,) * 2 + batch, np.nan),
        statuses(np.zeros(batch, np.uint8)),
        "given",
        order,
        rows[:-1],
        (),
        record,
        _placement=Placement(by_position(record.series)),
    )
    if np.isnan(model.acf(0)).any():
        raise ValueError("the autoregressive coefficients must be those of a stationary process")
    return model
