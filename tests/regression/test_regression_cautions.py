import numpy as np
import pytest

import hydrocore as hc
from hydrocore.regression import ExtrapolationWarning, linear, nonlinear, stepwise

EXTRAPOLATION, NOT_CALIBRATED = hc.Caution.EXTRAPOLATION, hc.Caution.NOT_CALIBRATED
RNG = np.random.default_rng(0)
X = np.arange(20.0)
Y = 2 * X + RNG.normal(size=20)
COLUMNS = {"x": X, "noise": RNG.normal(size=20)}


def curve(x, y, **options):
    return nonlinear(lambda t, a, b: a + b * t, x, y, [1, 1], **options)


@pytest.mark.parametrize("regress", [linear, curve])
def test_each_series_knows_whether_it_extrapolates(regress):
    fit = regress(X, Y, groups=X // 10)
    with pytest.warns(hc.CautionWarning) as caught:
        limits = fit.predict([3, 5])
    assert [each.category for each in caught] == [ExtrapolationWarning]
    assert limits.cautions.tolist() == [0, EXTRAPOLATION]
    assert regress(X, Y).predict([3, 5]).cautions == 0


def test_a_failed_series_has_no_caution():
    fit = linear(X, np.c_[Y, np.nan * Y], errors="ignore")
    with pytest.warns(ExtrapolationWarning):
        assert fit.predict(30).cautions.tolist() == [EXTRAPOLATION, 0]


@pytest.mark.parametrize(
    "ask", [lambda fit: fit.interval(), lambda fit: fit.t_test(), lambda fit: fit.predict([3, 0])]
)
def test_stepwise_owns_up_to_the_choosing(ask):
    with pytest.warns(hc.CautionWarning, match="chosen from these data"):
        assert ask(stepwise(COLUMNS, Y)).cautions == NOT_CALIBRATED
    assert ask(stepwise(COLUMNS, Y, keep=list(COLUMNS))).cautions == 0


def test_a_stepwise_summary_says_so_without_a_warning():
    fit = stepwise(COLUMNS, Y)
    assert fit.cautions == NOT_CALIBRATED
    assert "too confident" in repr(fit)


def test_two_cautions_make_one_warning():
    with pytest.warns(ExtrapolationWarning, match="x lies outside.*chosen") as caught:
        limits = stepwise(COLUMNS, Y).predict([30, 0])
    assert (len(caught), limits.cautions) == (1, EXTRAPOLATION | NOT_CALIBRATED)


def test_a_slope_held_at_zero_is_flagged():
    with pytest.warns(hc.CautionWarning, match="held at 0"):
        limits = linear(X, np.c_[Y, -Y], nonnegative=True).interval()
    assert limits.cautions.tolist() == [0, NOT_CALIBRATED]
