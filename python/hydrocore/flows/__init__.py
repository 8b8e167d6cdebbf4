"""The regime of a river: its duration curve, its baseflow, and a longer record of its peaks."""

from hydrocore._base.naming import publish as _publish
from hydrocore.flows._aggregate import Aggregated, aggregate
from hydrocore.flows._baseflow import Baseflow, baseflow
from hydrocore.flows._duration import DurationCurve, duration_curve
from hydrocore.flows._extension import ExtendedRecord, extend_record

__all__ = [
    "Aggregated",
    "Baseflow",
    "DurationCurve",
    "ExtendedRecord",
    "aggregate",
    "baseflow",
    "duration_curve",
    "extend_record",
]

_publish(__name__)
