"""Objectives, the calibration of models, and the unit hydrograph by moments."""

from hydrocore._calibration.calibrate import Calibration, calibrate
from hydrocore._calibration.hmle import Hmle, hmle
from hydrocore._calibration.nash import NashCascade, nash_cascade, unit_hydrograph_moments
from hydrocore._calibration.objectives import bias, drms, kge, nse, rae, rme
from hydrocore._naming import publish as _publish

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
