import numpy as np
import pytest
from scipy import stats

import hydrocore as hc
from hydrocore.calibration import bias, hmle, kge, nse, rae, rme


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: kge([1, 2, 6], [3, 3, 3]), "the simulated values are all equal.*use nse"),
        (lambda: kge([3, 3, 3], [1, 2, 6]), "the observed values are all equal.*drms"),
        (lambda: nse([3, 3, 3], [1, 2, 6]), "the observed values are all equal.*drms"),
        (lambda: kge([-1, 0, 1], [1, 2, 6]), "the observed mean is 0.*use nse"),
        (lambda: kge([1, 2, 6], [-1, 0, 1], version=2012), "the simulated mean is 0.*2009"),
        (lambda: bias([-1, 0, 1], [1, 2, 6], relative=True), "the observed mean is 0.*=False"),
        (lambda: rme([0, 2, 3], [1, 2, 6]), "an observed value is 0"),
        (lambda: rae([1, 2, 3], [0, 2, 6]), "a simulated value is 0"),
        (lambda: rae([1, 2, 3], [np.inf, 2, 6]), "an observed or simulated value is infinite"),
        (lambda: hmle([3, 3, 3], [1, 2, 6]), "the observed flows.*all equal.*lam="),
    ],
)
def test_a_score_says_which_series_is_at_fault(call, words):
    with pytest.raises(hc.FitError, match=rf"\): {words}") as caught:
        call()
    assert "; or " not in str(caught.value)


def test_a_batch_of_scores_names_each_cause():
    with pytest.warns(hc.FitWarning, match="2 CONSTANT: the observed .*; or the simulated"):
        kge([[3, 1], [3, 2], [3, 6]], [[1, 3], [2, 3], [6, 3]])


def test_bulletin17c_on_a_dry_river():
    with pytest.raises(hc.FitError, match=r"TOO_FEW.*all, or nearly all, zeros"):
        hc.frequency.bulletin17c(np.zeros(20))
    with pytest.raises(hc.FitError, match="peaks above zero and the low outliers are all equal"):
        hc.frequency.bulletin17c(np.r_[np.zeros(20), 2, 2, 2])
    fit = hc.frequency.bulletin17c(np.c_[np.zeros(20), -np.ones(20)], errors="ignore")
    assert fit.status.tolist() == [hc.Status.TOO_FEW, hc.Status.OUT_OF_SUPPORT]


def peaks_over(threshold):
    time = np.arange("2000-01-01", "2001-01-01", dtype="datetime64[D]")
    flow = np.random.default_rng(0).gamma(2, size=(time.size, *np.shape(threshold)))
    return hc.frequency.peaks_over_threshold(flow, time, threshold)


@pytest.mark.parametrize("family", ["gpd", stats.expon])
@pytest.mark.parametrize("threshold", [1000, -1])
def test_too_few_peaks_blame_the_threshold(family, threshold):
    with pytest.raises(hc.FitError, match="over the threshold; lower it, or raise it"):
        hc.fit(peaks_over(threshold), family, "mle")


def test_one_series_of_a_batch_has_no_peak():
    with pytest.warns(hc.FitWarning, match="1 TOO_FEW: too few peaks"):
        fit = hc.fit(peaks_over([4, 1000]), "gpd")
    assert "over the threshold" in fit.explain(1)
