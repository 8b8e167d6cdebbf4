import numpy as np
import pytest
from scipy import signal

import hydrocore as hc

T = hc.timeseries
NOISE = np.random.default_rng(0).normal(size=(200, 60))
PERSISTENT = signal.lfilter([1], [1, -0.8], NOISE, axis=0)
FLAG = hc.Caution.NOT_CALIBRATED


def test_an_extra_term_that_can_cancel_another_is_flagged():
    with pytest.warns(hc.CautionWarning, match="cancel"):
        tests = T.arima(NOISE, (1, 0, 0)).overfit()
    assert (tests["ma"].cautions == FLAG).all()
    assert not tests["ar"].cautions.any()
    assert not T.arima(PERSISTENT[:, 0], (1, 0, 0)).overfit()["ma"].cautions


def test_many_lags_of_a_short_record_are_flagged():
    wave = np.sin(np.arange(40))
    with pytest.warns(hc.CautionWarning, match="lower nlags"):
        assert T.portmanteau(wave[:25]).cautions == FLAG
    assert T.portmanteau(wave[:25], errors="ignore").cautions == FLAG
    assert not T.portmanteau(wave).cautions


def test_few_transitions_are_flagged():
    with pytest.warns(hc.CautionWarning, match="few transitions"):
        assert T.markov_chain(np.arange(20), 2).independence_test().cautions == FLAG
    assert not T.markov_chain(np.arange(100), 2).independence_test().cautions


def test_filling_a_short_record_warns_of_its_limits():
    x = np.where(np.arange(200) == 7, np.nan, PERSISTENT[:, 0])
    with pytest.warns(hc.CautionWarning, match="too narrow"):
        T.arima(x[:20], (1, 0, 0)).fill()
    T.arima(x, (1, 0, 0)).fill()
    T.arima(x[8:28], (1, 0, 0)).fill()
