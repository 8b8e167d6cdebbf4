"""Statistical hydrology on a compiled core, for one record or a continent.

Examples
--------
>>> import hydrocore as hc
>>> peaks = [400, 1100, 900, 440, 3000, 2500, 760, 1250, 1340, 1390]
>>> round(hc.fit(peaks, "gumbel").return_level(100))
4045
"""

from hydrocore import (
    bayes,
    calibration,
    drought,
    flows,
    frequency,
    io,
    montecarlo,
    plot,
    rainfall,
    regional,
    regression,
    sample,
    significance,
    timeseries,
    trend,
)
from hydrocore._base.cautions import Caution, CautionWarning
from hydrocore._base.naming import publish as _publish
from hydrocore._base.status import FitError, FitWarning, Status
from hydrocore._batch.statistic import Statistic
from hydrocore._config import Config, __version__, show_config
from hydrocore._distributions.distribution import Distribution, distribution
from hydrocore._fitting.custom.entropy import MaximumEntropy, maximum_entropy
from hydrocore._fitting.custom.fit import fit_custom
from hydrocore._fitting.custom.result import CustomFit
from hydrocore._fitting.fit import fit
from hydrocore._fitting.given import fit_lmoments, fit_moments, match_points
from hydrocore._fitting.intervals.result import Interval
from hydrocore._fitting.result import Fit
from hydrocore._fitting.scipy_family import scipy_family
from hydrocore._fitting.troughs import TroughFit
from hydrocore._storage.load import load
from hydrocore.sample._description import Description, describe
from hydrocore.sample._lmoments import lmoment_ratios, lmoments, pwm
from hydrocore.timeseries._correlation import acf, pacf

__all__ = [
    "Caution",
    "CautionWarning",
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
    "TroughFit",
    "__version__",
    "acf",
    "bayes",
    "calibration",
    "describe",
    "distribution",
    "drought",
    "fit",
    "fit_custom",
    "fit_lmoments",
    "fit_moments",
    "flows",
    "frequency",
    "io",
    "lmoment_ratios",
    "lmoments",
    "load",
    "match_points",
    "maximum_entropy",
    "montecarlo",
    "pacf",
    "plot",
    "pwm",
    "rainfall",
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
