"""Time series: correlation, components, ARIMA models and Markov chains."""

from hydrocore._base.naming import publish as _publish
from hydrocore.timeseries._arima import arima, arma
from hydrocore.timeseries._components import Harmonics, LinearTrend, harmonic, linear_trend
from hydrocore.timeseries._correlation import (
    acf,
    acf_band,
    autocovariance,
    ccf,
    pacf,
    serial_correlation,
)
from hydrocore.timeseries._differences import Differenced, difference
from hydrocore.timeseries._markov import MarkovChain, markov_chain
from hydrocore.timeseries._model import Arima
from hydrocore.timeseries._portmanteau import portmanteau
from hydrocore.timeseries._prediction import Prediction
from hydrocore.timeseries._seasons import Standardized, standardize
from hydrocore.timeseries._selection import ArimaSelection, select_arima

__all__ = [
    "Arima",
    "ArimaSelection",
    "Differenced",
    "Harmonics",
    "LinearTrend",
    "MarkovChain",
    "Prediction",
    "Standardized",
    "acf",
    "acf_band",
    "arima",
    "arma",
    "autocovariance",
    "ccf",
    "difference",
    "harmonic",
    "linear_trend",
    "markov_chain",
    "pacf",
    "portmanteau",
    "select_arima",
    "serial_correlation",
    "standardize",
]

_publish(__name__)
