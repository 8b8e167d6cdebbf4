"""Statistical hydrology on a compiled core, for one record or a continent.

Examples
--------
>>> import hydrocore as hc
>>> peaks = [400, 1100, 900, 440, 3000, 2500, 760, 1250, 1340, 1390]
>>> round(hc.fit(peaks, "gumbel").return_level(100))
4045
"""

from hydrocore import (
    calibration,
    frequency,
    io,
    montecarlo,
    plot,
    regional,
    regression,
    sample,
    significance,
    timeseries,
    trend,
)
from hydrocore._batch.statistic import Statistic
from hydrocore._batch.status import FitError, FitWarning, Status
from hydrocore._config import Config, __version__, show_config
from hydrocore._custom.entropy import MaximumEntropy, maximum_entropy
from hydrocore._custom.fit import fit_custom
from hydrocore._custom.result import CustomFit
from hydrocore._distributions.distribution import Distribution, distribution
from hydrocore._downstream import scipy_family
from hydrocore._fitting.fit import fit
from hydrocore._fitting.given import fit_lmoments, fit_moments, match_points
from hydrocore._fitting.result import Fit
from hydrocore._intervals.result import Interval
from hydrocore._naming import publish as _publish
from hydrocore._statistics.description import Description, describe
from hydrocore._statistics.lmoments import lmoment_ratios, lmoments, pwm
from hydrocore._timeseries.correlation import acf, pacf

__all__ = [
    "Config",
    "CustomFit",
    "Description",
    "Distribution",
    "Fit",
    "FitError",
    "FitWarning",
    "Interval",
    "MaximumEntropy",
    "Statistic",
    "Status",
    "__version__",
    "acf",
    "calibration",
    "describe",
    "distribution",
    "fit",
    "fit_custom",
    "fit_lmoments",
    "fit_moments",
    "frequency",
    "io",
    "lmoment_ratios",
    "lmoments",
    "match_points",
    "maximum_entropy",
    "montecarlo",
    "pacf",
    "plot",
    "pwm",
    "regional",
    "regression",
    "sample",
    "scipy_family",
    "show_config",
    "significance",
    "timeseries",
    "trend",
]

_publish(__name__)
