"""Monte Carlo studies of estimators."""

from hydrocore._base.naming import publish as _publish
from hydrocore.montecarlo._result import Study
from hydrocore.montecarlo._study import study

__all__ = ["Study", "study"]

_publish(__name__)
