"""Tests for trends and jumps."""

from hydrocore._base.naming import publish as _publish
from hydrocore.trend._field import FieldSignificance, field_significance
from hydrocore.trend._kendall import MannKendall, mann_kendall
from hydrocore.trend._sequence import Pettitt, pettitt, turning_points

__all__ = [
    "FieldSignificance",
    "MannKendall",
    "Pettitt",
    "field_significance",
    "mann_kendall",
    "pettitt",
    "turning_points",
]

_publish(__name__)
