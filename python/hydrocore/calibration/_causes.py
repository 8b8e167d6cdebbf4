"""Why a simulation has no score, in words."""

from typing import Any

import numpy as np

from hydrocore import _core
from hydrocore._base.status import CAUSES, Status
from hydrocore._base.typing import Codes
from hydrocore.calibration._scoring import Pairs

_INFINITE = "an observed or simulated value is infinite; replace it by NaN if it is missing"
_FLAT_RECORD = (
    "the observed values are all equal, and the score divides by their spread; use a longer "
    "record, or drms"
)
_FLAT_SIMULATION = (
    "the simulated values are all equal, so they have no correlation with the observed ones; "
    "check the model, or use nse"
)
_ZERO_DIVISOR = {
    "bias": "the observed mean is 0, and a relative bias divides by it; use relative=False",
    "kge": "the observed mean is 0, and the score divides by it; use nse",
    "rme": "an observed value is 0, and the score divides by it; set those to NaN, or use drms",
    "rae": "a simulated value is 0, and the score divides by it; use drms",
}
_ZERO_SIMULATED_MEAN = (
    "the simulated mean is 0, and the version of 2012 divides by it; use version=2009"
)


def is_flat(errors: Any) -> Any:
    """Say whether each record is constant, from the rows of the objective `errors`."""
    return errors.observed_std <= 2.3e-16 * np.abs(errors.observed_mean)


def causes_of(name: str, pairs: Pairs, codes: Codes) -> dict[Status, str]:
    """Word each status by what is true of the series that have it."""
    if not np.count_nonzero(codes):
        return CAUSES
    errors = pairs.score(_core.Objective.errors)
    flat, infinite = is_flat(errors), errors.status == Status.OUT_OF_SUPPORT
    of_simulation = ~infinite & (name == "kge") & (errors.observed_mean != 0)
    suspects = {
        Status.CONSTANT: {_FLAT_RECORD: flat, _FLAT_SIMULATION: ~flat},
        Status.OUT_OF_SUPPORT: {
            _INFINITE: infinite,
            _ZERO_SIMULATED_MEAN: of_simulation,
            _ZERO_DIVISOR.get(name, CAUSES[Status.NO_SOLUTION]): ~infinite & ~of_simulation,
        },
    }
    return CAUSES | {
        status: "; or ".join(
            text for text, holds in texts.items() if np.any(holds & (codes == status))
        )
        for status, texts in suspects.items()
    }
