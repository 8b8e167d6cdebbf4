import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc

TIME = pd.date_range("2001", "2004", freq="30min", inclusive="left", name="time")
RAIN = pd.Series(np.random.default_rng(0).gamma(0.02, 10, TIME.size), TIME)


def test_the_reference_gauges(shared_data):
    expected = json.loads((shared_data / "reference/idf.json").read_text())["sliding_maxima"]
    own = expected["philadelphia"]
    rain = pd.read_csv(shared_data / own["data"])
    time = rain["time"].to_numpy("M8[h]")
    found = hc.rainfall.sliding_maxima(rain["hundredths_inch"].values, own["durations_hours"], time)
    assert_array_equal(found.depth[1:-1], own["maxima"])
    assert np.isnan(found.depth[[0, -1]]).all()

    own = expected["denver_july"]
    rain = pd.read_csv(shared_data / own["data"])
    time = pd.to_datetime(rain[["year", "day", "hour"]].assign(month=7, hour=rain["hour"] - 1))
    found = hc.rainfall.sliding_maxima(
        rain["hundredths_inch"].values,
        own["durations_hours"],
        time.values,
        start_month=7,
        end_month=7,
    )
    assert_array_equal(found.depth, own["maxima"])


def test_no_window_crosses_a_gap_and_one_may_cross_the_new_year():
    rain = RAIN.copy()
    rain.iloc[[999, 1000, 1001]] = 500, np.nan, 400
    rain.loc[["2002-12-31 23:30", "2003-01-01 00:00"]] = 300
    found = hc.rainfall.sliding_maxima(
        rain.dropna().sample(frac=1, random_state=0), ["1D", "30min", 2]
    )
    for steps in (48, 1, 4):
        expected = rain.rolling(steps).sum().groupby(TIME.year).max()
        assert_allclose(found.depth[steps / 2], expected)
        assert_allclose(found.intensity[steps / 2], expected / (steps / 2))


def test_rates_become_depths_and_short_windows_are_corrected():
    depths = hc.rainfall.sliding_maxima(RAIN.values, [0.5, 1, 6], TIME).depth
    rates = xr.DataArray(2 * RAIN, attrs={"units": "mm/h"})
    found = hc.rainfall.sliding_maxima(rates, [0.5, 1, 6], correction=True)
    assert_allclose(found.depth, depths * [1.14, 1.07, 1])
    assert found.depth.attrs["units"] == "mm"


def test_what_is_unclear_is_refused():
    with pytest.raises(ValueError, match="whole number"):
        hc.rainfall.sliding_maxima(RAIN, ["45min"])
    with pytest.raises(TypeError, match="depth or"):
        hc.fit(hc.rainfall.sliding_maxima(RAIN.values, [1], TIME), "gumbel")


@pytest.mark.parametrize(
    ("units", "factor"), [("kg/(m2 s)", 1 / 1800), ("mm/3h", 6), ("mm/days", 48)]
)
def test_other_spellings_of_a_rate(units, factor):
    found = hc.rainfall.sliding_maxima(xr.DataArray(factor * RAIN, attrs={"units": units}), [0.5])
    assert_allclose(found.depth[:, 0], RAIN.groupby(TIME.year).max())
    with pytest.warns(UserWarning, match="taken as depths"):
        hc.rainfall.sliding_maxima(xr.DataArray(RAIN, attrs={"units": "mm/Tag"}), [1])
