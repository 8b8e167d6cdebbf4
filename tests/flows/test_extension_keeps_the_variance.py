import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import hydrocore as hc

LOGS = np.random.default_rng(0).multivariate_normal([4, 3], [[0.06, 0.06], [0.06, 0.07]], 80)
INDEX = pd.Series(10 ** LOGS[:, 0], pd.RangeIndex(1941, 2021, name="year"))
SHORT = pd.Series(10 ** LOGS[:, 1], INDEX.index).loc[2001:]


def test_the_example_of_bulletin_17c(shared_data):
    reference = json.loads((shared_data / "reference/flows.json").read_text())["record_extension"]
    data, expected = reference["data"], reference["move3"]
    index = pd.Series(data["etowah"], pd.RangeIndex(1892, 2005, name="year"))
    short = pd.Series(data["suwanee"], pd.RangeIndex(1985, 2005, name="year"))
    found = hc.flows.extend_record(short, index)
    assert_allclose(found.values.loc[1972:1984], expected["estimates"], 1e-10)
    assert_allclose(found.equivalent_years, expected["equivalent_years_for_variance"])
    fit = hc.frequency.bulletin17c(found, low_outlier_threshold=0)
    assert fit.n == 33
    filled = hc.flows.extend_record(short, index, method="move1").values
    assert_allclose(filled.loc[:1984], reference["move1"]["estimates_1892_to_1984"], 1e-10)


def test_move1_maps_standard_scores_by_year():
    found = hc.flows.extend_record(
        SHORT[::-1], INDEX.sample(frac=1, random_state=0), method="move1"
    )
    (x, y), earlier = LOGS[60:].T, LOGS[:60, 0]
    expected = y.mean() + (earlier - x.mean()) * y.std() / x.std()
    assert_allclose(np.log10(found.values.sort_index()), np.r_[expected, y])


def test_move3_has_the_mean_of_the_regression_over_all_years():
    found = hc.flows.extend_record(SHORT, INDEX)
    line = np.polyfit(*LOGS[60:].T, 1)
    assert_allclose(np.log10(found.values).mean(), np.polyval(line, LOGS[:, 0].mean()))
    assert found.values.count() == round(found.equivalent_years) > 30


def test_an_unrelated_gauge_is_not_used_in_silence():
    unrelated = INDEX[::-1].set_axis(INDEX.index)
    with pytest.warns(hc.CautionWarning, match="WEAK_CORRELATION"):
        hc.flows.extend_record(SHORT, unrelated, method="move1")
    with pytest.raises(ValueError, match="too few years"):
        hc.flows.extend_record(SHORT[:6], INDEX)


def test_years_must_mean_the_same_in_both_records():
    days = pd.date_range("1980", "2020", inclusive="left")
    flow = pd.Series(np.random.default_rng(0).lognormal(size=days.size), days)
    annual = hc.frequency.annual_maxima
    with pytest.raises(ValueError, match="different months"):
        hc.flows.extend_record(annual(flow["2000":]), annual(flow, start_month=10))
    both = (annual(each, start_month=10) for each in (flow["2000":], flow))
    assert hc.flows.extend_record(*both).n_shared == 19
    dated = flow[flow.groupby(days.year).idxmax()]
    with pytest.raises(ValueError, match="by year"):
        hc.flows.extend_record(dated[20:], dated)


def test_records_whose_years_cannot_be_compared_are_not_paired_in_silence():
    with pytest.raises(ValueError, match="lined up by year"):
        hc.flows.extend_record(SHORT, INDEX.to_xarray())
    days = pd.date_range("1990", "2020", inclusive="left", name="time")
    flow = pd.Series(np.random.default_rng(0).lognormal(size=days.size), days)
    annual = hc.frequency.annual_maxima
    with pytest.raises(ValueError, match="lined up by year"):
        hc.flows.extend_record(annual(flow.values, days), annual(flow))
    grid = flow.to_xarray().expand_dims(site=["a", "b"]).chunk(site=1)
    with pytest.warns(UserWarning, match="start_month"):
        hc.flows.extend_record(annual(grid), annual(grid, start_month=10))
