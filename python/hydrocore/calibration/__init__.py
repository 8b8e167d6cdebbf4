"""Objectives, the calibration of models, and the unit hydrograph by moments."""

from hydrocore._base.naming import publish as _publish
from hydrocore.calibration._calibrate import Calibration, calibrate
from hydrocore.calibration._hmle import Hmle, hmle
from hydrocore.calibration._nash import NashCascade, nash_cascade, unit_hydrograph_moments
from hydrocore.calibration._objectives import bias, drms, kge, nse, rae, rme

__all__ = [
    "Calibration",
    "Hmle",
    "NashCascade",
    "bias",
    "calibrate",
    "drms",
    "hmle",
    "kge",
    "nash_cascade",
    "nse",
    "rae",
    "rme",
    "unit_hydrograph_moments",
]

_publish(__name__)
