"""The corrections of the Mann-Kendall test for serial correlation, and where each one fails."""

from typing import Any, Literal

import numpy as np

from hydrocore import _core
from hydrocore._base.arguments import check_choice
from hydrocore._base.cautions import Caution, Flags, Reasons, flagged

Correction = Literal["auto", "hamed_rao", "yue_wang", "prewhiten", "trend_free", "hirsch_slack"]
_BY_LAGS = ("hamed_rao", "yue_wang")
_PLAIN = ("auto", *_BY_LAGS, "prewhiten", "trend_free")
_SEASONAL = ("auto", "hirsch_slack")
_TIES = (
    "so many values are equal that Sen's slope, or a limit of it, is 0 whatever the trend; the "
    "p-value still holds, but take the trend's size from a regression"
)


def check_correction(
    correction: Correction | None, period: int, has_labels: bool, nlags: int | None
) -> None:
    """Check that a correction goes with the season and the lags."""
    if correction is not None:
        check_choice("correction", correction, (*_PLAIN, "hirsch_slack"))
        if has_labels:
            raise ValueError(
                f"correction={correction!r} needs season as the number of steps in a cycle, such "
                "as season=12; labels do not say which values follow each other"
            )
        check_choice(
            f"correction, {'with' if period > 1 else 'without'} a season,",
            correction,
            _SEASONAL if period > 1 else _PLAIN,
        )
    if nlags is not None and correction not in _BY_LAGS:
        raise ValueError('nlags applies to the corrections "hamed_rao" and "yue_wang"')


def _misses_its_size(correction: Correction | None, out: "_core._Kendall", last_lag: int) -> Any:
    """Say where a published correction rejects over 7% of AR(1) series at the 5% level."""
    n, r = out.n, out.lag_one
    if correction == "yue_wang":
        # Each lag adds noise to the variance, and those beyond the last are left out of it.
        return (n < 60 * last_lag) | (np.maximum(r, 0) ** (last_lag + 1) > 0.07)
    if correction == "prewhiten":
        # Gaps bias r low, so that too little correlation is taken out.
        gapped = r * (1 - out.adjacent) > 0.03
        return (r > 0.85) | ((r > 0.5) & (n * (1 - r) < 12)) | gapped
    if correction == "hirsch_slack":  # it takes one cycle to be independent of the next
        return r > 0.6
    return correction in ("hamed_rao", "trend_free")


def kendall_cautions(correction: Correction | None, out: "_core._Kendall", last_lag: int) -> Flags:
    """Return the kernel's cautions, and those of the correction, for series with an answer."""
    failing = (out.status == 0) & _misses_its_size(correction, out, last_lag)
    return flagged({Caution.NOT_CALIBRATED: failing}, np.nan_to_num(out.cautions))


def kendall_reasons(correction: Correction | None) -> Reasons:
    """Return the words for the test's cautions."""
    failing = (
        "the record is too short, or too persistent for its length, for the p-value and the limits "
        "to be sure of their level"
        if correction == "auto"
        else f'the "{correction}" correction finds trends too often in series like this; use '
        'correction="auto"'
    )
    return {Caution.TIES: _TIES, Caution.NOT_CALIBRATED: failing}
