"""Limits of a forecast that allow for the error of the fitted coefficients."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hydrocore import _core
from hydrocore._base.status import Status, report
from hydrocore._base.typing import Floats
from hydrocore.timeseries._order import Order
from hydrocore.timeseries._prediction import Prediction

_FEWEST_EFFECTIVE_DRAWS = 50
_TOO_VAGUE = "the record leaves so many coefficients too vague to average over; lower the order"


def with_parameter_uncertainty(
    known: Prediction,
    model: tuple[Any, Order, list[Floats], list[Floats]],
    sigma: Floats,
    coming: Mapping[str, Floats],
    explained: Any,
) -> Prediction:
    """Replace the errors and limits of a forecast that took its coefficients as known.

    `explained` is the part of it that comes from the mean and the `coming` regressors.
    """
    shape = (len(known.mean), *sigma.shape)
    if known.mean.shape != shape:
        raise ValueError(f"with parameter_uncertainty, exog must broadcast to the shape {shape}")
    regressors = np.array([np.broadcast_to(values, shape) for values in coming.values()])
    out = _core.predictive_arima(*model, sigma, regressors, shape[0], (1 - known.level) / 2)

    unsettled = out.effective_draws < _FEWEST_EFFECTIVE_DRAWS
    codes = np.asarray(unsettled * Status.NOT_CONVERGED, np.uint8)
    report(codes, None, "omit", "allowing for the coefficients", lambda _: _TOO_VAGUE)
    unit = np.where(unsettled, np.nan, sigma)
    bias = explained + unit * out.mean - known.mean
    return replace(
        known,
        stderr=np.hypot(unit * np.sqrt(out.variance), bias),
        lower=explained + unit * out.lower,
        upper=explained + unit * out.upper,
        parameter_uncertainty=True,
    )
