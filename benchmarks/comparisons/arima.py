"""ARIMA fits against statsforecast and statsmodels, on simulated series and on a real river."""

import warnings

import numpy as np
from statsforecast.models import ARIMA
from statsmodels.tsa.arima import model as statsmodels

import hydrocore as hc
from benchmarks.comparisons.records import copies, monthly_log_flow
from benchmarks.comparisons.timing import Row, agree, timed, timed_loop
from benchmarks.suite.inputs import ar1_series

LEADING = [
    f"{model}, 480 months of the Tippecanoe" for model in ("ARMA(1,1)", "ARIMA(1,0,1)(1,1,1)₁₂")
]


def _statsforecast(order, seasonal=(0, 0, 0)):
    def loglik(row):
        return ARIMA(order, 12, seasonal).fit(row).model_["loglik"]

    return loglik


def _statsmodels(order, seasonal=(0, 0, 0)):
    return lambda row: statsmodels.ARIMA(row, None, order, (*seasonal, 12)).fit().llf


def _rows(work, x, order, seasonal, target, peer_count):
    seasons = (*seasonal, 12) if any(seasonal) else None
    ours, fit = timed(lambda: hc.timeseries.arima(x, order, seasons, workers=1), x.shape[1])
    for name, peer_of in (("statsforecast", _statsforecast), ("statsmodels", _statsmodels)):
        with warnings.catch_warnings(action="ignore"):
            peer, answer = timed_loop(peer_of(order, seasonal), x, peer_count)
        short = np.max(fit.loglik[:peer_count] - answer)
        agree(np.minimum(fit.loglik[:peer_count], answer), answer, 0, 1e-2)
        note = f"The peer's log-likelihood is {short:.2g} lower" if short > 1e-2 else ""
        yield Row(
            work,
            ours,
            name,
            peer,
            target if name == "statsforecast" else None,
            note=note,
            usual=name == "statsmodels" and work in LEADING,
        )


def simulated():
    x = ar1_series(500, 1001)
    yield from _rows("ARMA(1,1), 1,000 values", x[1:] + 0.3 * x[:-1], (1, 0, 1), (0, 0, 0), 100, 8)


def tippecanoe():
    if (flow := monthly_log_flow()) is None:
        return
    by_month = flow.reshape(40, 12)
    standard = ((by_month - by_month.mean(axis=0)) / by_month.std(axis=0, ddof=1)).ravel()
    for p, q, target in ((1, 1, 250), (2, 1, 80), (2, 2, 40)):
        work = f"ARMA({p},{q}), 480 months of the Tippecanoe"
        yield from _rows(work, copies(standard, 50), (p, 0, q), (0, 0, 0), target, 1)
    for p in (0, 1):
        work = f"ARIMA(1,0,1)({p},1,1)₁₂, 480 months of the Tippecanoe"
        yield from _rows(work, copies(flow, 5), (1, 0, 1), (p, 1, 1), 25, 1)


CASES = [simulated, tippecanoe]
