"""Design rainfall: annual maxima over many durations, and intensity-duration-frequency curves."""

from hydrocore._base.naming import publish as _publish
from hydrocore.rainfall._curves import IdfCurves
from hydrocore.rainfall._idf import idf
from hydrocore.rainfall._sliding import SlidingMaxima, sliding_maxima

__all__ = ["IdfCurves", "SlidingMaxima", "idf", "sliding_maxima"]

_publish(__name__)
