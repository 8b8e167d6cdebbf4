"""Where the large-sample tests and limits of time series are known to miss their level."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from hydrocore._base.cautions import Caution, cautions_of, flagged, warn_of_cautions
from hydrocore._base.typing import Errors, PerSeries
from hydrocore.significance._result import HypothesisTest

_NEAR_SIGNIFICANT = 0.1


def flagged_test(doubtful: Any, pvalue: Any) -> PerSeries:
    """Return the cautions of a test that rejects too often for the doubtful series."""
    return cautions_of(flagged({Caution.NOT_CALIBRATED: doubtful & ~np.isnan(pvalue)}))


def warn_of_false_rejections(
    tests: Iterable[HypothesisTest], subject: str, reason: str, errors: Errors = None
) -> None:
    """Warn once of such tests, where the p-value is low: only then can they mislead."""
    low = [np.not_equal(test.cautions, 0) & (test.pvalue < _NEAR_SIGNIFICANT) for test in tests]
    flags = flagged({Caution.NOT_CALIBRATED: np.any(low, axis=0)})
    reasons = {Caution.NOT_CALIBRATED: f"it can reject too often {reason}"}
    warn_of_cautions(flags, subject, errors, reasons)


def warn_of_narrow_fill(n: Any, has_gap: Any, has_moving_average: bool) -> None:
    """Warn where a record is too short for its coefficients to pass as known."""
    short = n < (100 if has_moving_average else 30)
    reason = "the limits take the coefficients as known, and are too narrow for so short a record"
    warn_of_cautions(
        flagged({Caution.NOT_CALIBRATED: short & has_gap}),
        "the limits of the filled values",
        reasons={Caution.NOT_CALIBRATED: reason},
    )
