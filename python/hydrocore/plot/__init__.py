"""Plots that take and return Matplotlib axes. They need the extra ``plot``."""

from hydrocore._base.naming import publish as _publish
from hydrocore.plot._bulletin17c import bulletin17c_curve
from hydrocore.plot._choice import lmoment_diagram, threshold_diagnostics
from hydrocore.plot._data import frequencies, lag_scatter, probability_paper
from hydrocore.plot._fits import frequency_curve, histogram, qq
from hydrocore.plot._rain_and_flows import duration_curve, idf
from hydrocore.plot._regional import growth_curve, langbein_chart, site_diagram
from hydrocore.plot._regression import regression
from hydrocore.plot._series import correlogram, forecast, residual_diagnostics, trend

__all__ = [
    "bulletin17c_curve",
    "correlogram",
    "duration_curve",
    "forecast",
    "frequencies",
    "frequency_curve",
    "growth_curve",
    "histogram",
    "idf",
    "lag_scatter",
    "langbein_chart",
    "lmoment_diagram",
    "probability_paper",
    "qq",
    "regression",
    "residual_diagnostics",
    "site_diagram",
    "threshold_diagnostics",
    "trend",
]

_publish(__name__)
