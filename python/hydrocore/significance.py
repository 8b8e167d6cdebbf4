"""Tests of hypotheses. Each returns a `HypothesisTest`."""

from hydrocore._naming import publish as _publish
from hydrocore._significance.fit_tests import goodness_of_fit
from hydrocore._significance.result import HypothesisTest

__all__ = ["HypothesisTest", "goodness_of_fit"]

_publish(__name__)
