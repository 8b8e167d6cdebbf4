"""Bayesian design floods: credible limits, and the level that allows for a short record."""

from hydrocore._base.naming import publish as _publish
from hydrocore.bayes._posterior import posterior
from hydrocore.bayes._result import Posterior

__all__ = ["Posterior", "posterior"]

_publish(__name__)
