"""Tests for trends and jumps."""

from hydrocore._naming import publish as _publish
from hydrocore._trend.kendall import MannKendall, mann_kendall
from hydrocore._trend.sequence import Pettitt, pettitt, turning_points

__all__ = ["MannKendall", "Pettitt", "mann_kendall", "pettitt", "turning_points"]

_publish(__name__)
