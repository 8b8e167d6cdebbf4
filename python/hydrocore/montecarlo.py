"""Monte Carlo studies of estimators."""

from hydrocore._montecarlo.result import Study
from hydrocore._montecarlo.study import study
from hydrocore._naming import publish as _publish

__all__ = ["Study", "study"]

_publish(__name__)
