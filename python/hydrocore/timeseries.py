"""Time series: correlation, components, ARIMA models and Markov chains."""

from hydrocore._naming import publish as _publish
from hydrocore._timeseries.arima import arima, arma
from hydrocore._timeseries.components import Harmonics, LinearTrend, harmonic, linear_trend
from hydrocore._timeseries.correlation import (
    acf,
    acf_band,
    autocovariance,
    ccf,
    pacf,
    serial_correlation,
)
from hydrocore._timeseries.differences import Differenced, difference
from hydrocore._timeseries.markov import MarkovChain, markov_chain
from hydrocore._timeseries.model import Arima, Prediction
from hydrocore._timeseries.portmanteau import portmanteau
from hydrocore._timeseries.seasons import Standardized, standardize
from hydrocore._timeseries.selection import ArimaSelection, select_arima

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
