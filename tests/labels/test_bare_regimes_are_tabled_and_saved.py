import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

import hydrocore as hc
from support.calls import numbers

DAYS = np.arange("2000", "2012", dtype="datetime64[D]")
X = np.random.default_rng(0).gamma(2, 3, (DAYS.size, 2))
CALLS = {
    "spi": lambda x, days: hc.drought.spi(x, 3, days),
    "spi at two scales": lambda x, days: hc.drought.spi(x, [3, 6], days),
    "events": lambda x, days: hc.drought.events(x, 0.5, days),
    "sliding_maxima": lambda x, days: hc.rainfall.sliding_maxima(x, [24, 48], days),
    **{
        model: lambda x, days, model=model: hc.rainfall.idf(
            hc.rainfall.sliding_maxima(x, [24, 48, 96], days), model=model, errors="ignore"
        )
        for model in ("simple_scaling", "gumbel")
    },
    "aggregate": lambda x, days: hc.flows.aggregate(x, days),
    "duration_curve": lambda x, days: hc.flows.duration_curve(x, [0.1, 0.5], days),
    "by month": lambda x, days: hc.flows.duration_curve(x, [0.1, 0.5], days, by="month"),
    "baseflow": lambda x, days: hc.flows.baseflow(x, days),
    "extend_record": lambda x, _: hc.flows.extend_record(x[:50], 2 * x[:50]),
}


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("x", [X, X[:, 0]], ids=["batch", "one"])
def test_arrays_and_labels_give_one_table_and_come_back(name, x):
    bare = CALLS[name](x, DAYS)
    labels = {"time": DAYS.astype("M8[ns]")}
    labelled = CALLS[name](xr.DataArray(x, labels, ["time", "site"][: x.ndim]), None)
    assert_array_equal(*(each.to_frame().select_dtypes("number") for each in (bare, labelled)))
    np.testing.assert_equal(numbers(hc.load(bare.to_dataset())), numbers(bare))
