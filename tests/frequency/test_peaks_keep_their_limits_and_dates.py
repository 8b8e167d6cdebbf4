import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hydrocore as hc

DAYS = pd.date_range("1990", "2020", inclusive="left")
FLOW = pd.Series(np.random.default_rng(0).exponential(100, DAYS.size), DAYS)
WARMING = pd.Series(np.linspace(0, 1, DAYS.size), DAYS)
PEAKS = hc.frequency.peaks_over_threshold(FLOW, threshold=500)


def test_a_dated_covariate_is_read_at_the_dates_of_the_peaks():
    dated, bare = (
        hc.frequency.fit_covariates(PEAKS, "gpd", log_scale={"g": each})
        for each in (WARMING[::-1], WARMING[PEAKS.dates].to_numpy())
    )
    assert_allclose(dated.loglik, bare.loglik)
    with pytest.raises(ValueError, match="every peak"):
        hc.frequency.fit_covariates(PEAKS, "gpd", log_scale={"g": WARMING[:"2000"]})


def test_a_combined_level_under_the_threshold_of_peaks_is_unknown():
    rare = hc.fit(hc.frequency.peaks_over_threshold(FLOW, threshold=680), "gpd")
    low = hc.fit(np.random.default_rng(1).gumbel(300, 50, 30), "gumbel")
    with pytest.warns(hc.CautionWarning, match="CENSORED_LEVEL"):
        levels = hc.frequency.combine([rare, low]).return_level([1.5, 50])
    assert np.isnan(levels).tolist() == [True, False]


def test_a_gauge_that_runs_in_summer_is_not_taken_for_a_whole_year_in_silence():
    with pytest.warns(UserWarning, match="same months"):
        hc.frequency.point_process(FLOW[DAYS.month.isin([6, 7, 8])], threshold=400)


def test_a_design_life_needs_every_year():
    fit = hc.frequency.fit_covariates(FLOW.values[:60], "gumbel", loc={"g": np.arange(60)})
    with pytest.raises(ValueError, match="every year"):
        fit.design_life_level(0.1, {"g": [60, np.nan]})
