"""Tests of hypotheses. Each returns a `HypothesisTest`."""

from hydrocore._naming import publish as _publish
from hydrocore._significance.association import (
    correlation_test,
    correlation_test_from_stats,
    kendall_tau,
)
from hydrocore._significance.classes import chi_square, kruskal_wallis
from hydrocore._significance.fit_tests import goodness_of_fit
from hydrocore._significance.means import t_test, t_test_from_stats
from hydrocore._significance.result import HypothesisTest

__all__ = [
    "HypothesisTest",
    "chi_square",
    "correlation_test",
    "correlation_test_from_stats",
    "goodness_of_fit",
    "kendall_tau",
    "kruskal_wallis",
    "t_test",
    "t_test_from_stats",
]

_publish(__name__)
