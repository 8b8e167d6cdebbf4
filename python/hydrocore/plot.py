"""Plots that take and return Matplotlib axes. They need the extra ``plot``."""

from hydrocore._naming import publish as _publish
from hydrocore._plots.choice import lmoment_diagram, threshold_diagnostics
from hydrocore._plots.fits import frequency_curve, histogram, qq

__all__ = ["frequency_curve", "histogram", "lmoment_diagram", "qq", "threshold_diagnostics"]

_publish(__name__)
