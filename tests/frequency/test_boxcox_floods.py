import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import hydrocore as hc


def test_levels_are_those_of_the_textbook_steps(discharges):
    y, lam = stats.boxcox(discharges)
    exact = special.inv_boxcox(y.mean() + stats.norm.isf([0.5, 0.01]) * y.std(ddof=1), lam)
    for unit in (1, 1e-40, 1e40):
        fit = hc.frequency.fit_boxcox(discharges * unit)
        assert_allclose(fit.return_level([2, 100]), exact * unit, 1e-6)
        assert_allclose(fit.return_period(fit.return_level(100)), 100)
    logs = hc.fit(discharges, "lognormal", "moments")
    assert hc.frequency.fit_boxcox(discharges, 0).return_level(10, "lower") == pytest.approx(
        logs.return_level(10, "lower")
    )


def test_a_level_that_no_flow_gives_is_infinite_with_a_caution(discharges):
    with pytest.warns(hc.CautionWarning, match="FAR_BEYOND_DATA"):
        assert hc.frequency.fit_boxcox(discharges, -2).return_level(1000) == np.inf
    with pytest.raises(hc.FitError, match="positive"):
        hc.frequency.fit_boxcox([0, 3, 5, 9])
