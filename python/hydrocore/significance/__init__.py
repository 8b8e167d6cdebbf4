"""Tests of hypotheses. Each returns a `HypothesisTest`."""

from hydrocore._base.naming import publish as _publish
from hydrocore.significance._association import (
    correlation_test,
    correlation_test_from_stats,
    kendall_tau,
)
from hydrocore.significance._classes import chi_square, kruskal_wallis
from hydrocore.significance._fit_tests import goodness_of_fit
from hydrocore.significance._means import t_test, t_test_from_stats
from hydrocore.significance._result import HypothesisTest
from hydrocore.significance._statistics import from_statistic

__all__ = [
    "HypothesisTest",
    "chi_square",
    "correlation_test",
    "correlation_test_from_stats",
    "from_statistic",
    "goodness_of_fit",
    "kendall_tau",
    "kruskal_wallis",
    "t_test",
    "t_test_from_stats",
]

_publish(__name__)
