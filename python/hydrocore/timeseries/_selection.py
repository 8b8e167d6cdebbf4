"""Choice of an ARIMA model's order."""

import itertools
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hydrocore._base.arguments import check_choice, whole_number
from hydrocore._base.declared import result
from hydrocore._base.outputs import WHOLE, Axis, output, setting
from hydrocore._base.roles import COLUMNS, SEQUENCE_TIMES, SERIES
from hydrocore._base.status import check_errors, report
from hydrocore._base.tables import format_table
from hydrocore._base.typing import Dim, Errors, Floats, NanPolicy
from hydrocore._base.units import OTHER
from hydrocore._batch.calls import batched
from hydrocore._batch.members import derived, gives
from hydrocore._batch.progress import part, progress_bar
from hydrocore._batch.result import Result
from hydrocore._batch.series import as_series
from hydrocore.timeseries._arima import ARIMA_CAUSES, prepared, run_arima
from hydrocore.timeseries._model import Arima, Exog
from hydrocore.timeseries._order import make_order

_MODEL = Axis("model", lambda selection: list(map(str, selection.models)))


@result
class ArimaSelection(Result):
    """Models of several orders. For one series, the repr is a table with the best first.

    Attributes
    ----------
    models : dict
        Each `Arima` by its (p, d, q).
    scores : ndarray
        The criterion, of shape ``(models,) + batch shape``; NaN where a fit failed.
    criterion : str
    """

    models: dict[tuple[int, int, int], Arima] = output()
    scores: Floats = output("criterion", _MODEL, units=OTHER)
    criterion: str = setting()

    def __repr__(self) -> str:
        if self.scores.ndim > 1:
            return f"ArimaSelection({len(self.models)} orders, shape={self.scores.shape[1:]})"
        orders = list(self.models)
        return format_table(
            ["order", self.criterion],
            ([orders[i], self.scores[i]] for i in np.argsort(self.scores)),
            7,
        )

    @property
    @derived("best order", Axis("part", list("pdq")))
    def order(self) -> NDArray[Any]:
        """Each series' best (p, d, q), on the first axis; -1 if none could be fitted."""
        best = np.array(list(self.models)).T[
            :, np.nan_to_num(self.scores, nan=np.inf).argmin(axis=0)
        ]
        return np.where(np.isnan(self.scores).all(axis=0), -1, best)

    @property
    @gives(WHOLE)
    def best(self) -> Arima:
        """The best model of a single series."""
        if self.scores.ndim > 1:
            raise ValueError(
                "the series of a batch differ in their best order; see order and models"
            )
        return list(self.models.values())[int(np.argsort(self.scores)[0])]


@batched(x=SERIES, time=SEQUENCE_TIMES, exog=COLUMNS)
def select_arima(
    x: ArrayLike,
    max_p: int = 2,
    max_q: int = 2,
    *,
    d: int = 0,
    seasonal_order: tuple[int, int, int, int] | None = None,
    criterion: Literal["aic", "bic", "aic_variance"] = "aic",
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
) -> ArimaSelection:
    """Fit every order up to (max_p, d, max_q) by likelihood, and rank them.

    Parameters
    ----------
    x : array_like
        One series, or an array of them.
    max_p, max_q : int, default 2
    d : int, default 0
        It is not chosen, since likelihoods of different differences cannot be compared.
    criterion : {"aic", "bic", "aic_variance"}, default "aic"
    seasonal_order, mean, exog
        As in `arima`, the same for every model.
    {time}
    {batch}
    {progress}

    Returns
    -------
    ArimaSelection

    Examples
    --------
    >>> x = hc.timeseries.arma(ar=[0.6, -0.4]).simulate(500, rng=0)
    >>> hc.timeseries.select_arima(x, criterion="bic").best.order
    (2, 0, 0)
    """
    check_errors(errors)
    check_choice("criterion", criterion, ("aic", "bic", "aic_variance"))
    data = prepared(as_series(x, axis, groups, nan_policy, workers), exog, time, "select_arima")
    pairs = itertools.product(
        range(whole_number("max_p", max_p, 0, 20) + 1),
        range(whole_number("max_q", max_q, 0, 20) + 1),
    )
    orders = [make_order((p, d, q), seasonal_order, mean) for p, q in pairs]
    with progress_bar(progress, "select_arima") as show:
        models = [
            run_arima(data, order, "mle", "ignore", part(show, i, len(orders)))
            for i, order in enumerate(orders)
        ]
    codes = np.asarray(
        np.where(np.any([model.ok for model in models], axis=0), 0, models[0].status), np.uint8
    )
    report(codes, errors, nan_policy, "every order", ARIMA_CAUSES.__getitem__)
    return ArimaSelection(
        {model.order: model for model in models},
        np.array([getattr(model, criterion) for model in models]),
        criterion,
    )
