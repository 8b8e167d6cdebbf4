import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import hydrocore as hc
from hydrocore.frequency import combine

pytestmark = pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
SNOW = hc.distribution("gev", loc=300, scale=50, shape=-0.1).rvs((50, 4), rng=0)
RAIN = hc.distribution("gev", loc=180, scale=70, shape=0.2).rvs((40, 4), rng=1)


def test_the_level_solves_the_product_with_peaks_too():
    snow, rain = hc.fit(SNOW[:, 0], "gev"), hc.fit(RAIN[:, 0], "gumbel", rate=0.7)
    first, second = snow.dist.to_scipy(), rain.dist.to_scipy()
    exact = optimize.brentq(lambda z: first.cdf(z) * np.exp(-0.7 * second.sf(z)) - 0.99, 200, 2000)
    both = combine({"snow": snow, "rain": rain})
    assert both.return_level(100) == pytest.approx(exact, rel=1e-12)
    assert both.return_period(exact) == pytest.approx(100)
    lower, _, upper = both.interval([2, 100])
    assert np.all(np.diff([lower, both.return_level([2, 100]), upper], axis=0) > 0)


def test_a_population_that_never_matters_changes_nothing():
    main = hc.fit(RAIN[:, 0] + 1000, "gev", "mle")
    both = combine([main, hc.fit(SNOW[:, 0] / 100, "gumbel")])
    assert_allclose(tuple(both.interval([10, 100])), tuple(main.interval([10, 100])), 1e-9)


def test_two_equal_gumbels_have_the_limits_of_a_doubled_record():
    x = stats.gumbel_r.rvs(100, 20, (400, 2), random_state=0)
    both = combine([hc.fit(each, "gumbel", "mle") for each in x.T]).interval(100)
    pooled = hc.fit(x.ravel(), "gumbel", "mle").interval(1 / (1 - 0.99**0.5))
    assert both.upper - both.estimate == pytest.approx(pooled.upper - pooled.estimate, rel=0.1)
    assert both.lower < pooled.lower


def labelled(values, order="abcd", **attrs):
    array = xr.DataArray(values, {"site": list("abcd")}, ("year", "site"), attrs=attrs)
    return array.sel(site=list(order))


def test_fits_are_matched_by_label_and_may_be_lazy_or_saved():
    plain = combine([hc.fit(SNOW, "gev", "mle"), hc.fit(RAIN, "gumbel")])
    snow = hc.fit(labelled(SNOW), "gev", "mle")
    both = combine([snow, hc.fit(labelled(RAIN, "dbca").T, "gumbel", dim="year")])
    assert_array_equal(both.interval(100).upper, plain.interval(100).upper)
    tables = [pd.DataFrame(each, columns=list("abcd")) for each in (SNOW, RAIN)]
    by_pandas = combine(
        [hc.fit(tables[0], "gev", "mle"), hc.fit(tables[1][list("dcab")], "gumbel")]
    )
    assert_array_equal(by_pandas.interval(100).upper, plain.interval(100).upper)
    chunked = [labelled(each).chunk(site=2) for each in (SNOW, RAIN)]
    lazy = combine([hc.fit(chunked[0], "gev", "mle"), hc.fit(chunked[1], "gumbel")])
    assert lazy.return_level(100).chunks
    for again in (lazy, lazy.compute(), hc.load(both.to_dataset()), hc.load(plain.to_dataset())):
        assert_array_equal(again.return_level(100), plain.return_level(100))
    for again in (lazy.compute(), hc.load(both.to_dataset(data=True))):
        assert_array_equal(again.interval(100).upper, plain.interval(100).upper)


def test_fits_that_do_not_go_together_are_refused():
    snow = hc.fit(labelled(SNOW, units="m3/s"), "gev")
    with pytest.raises(ValueError, match="units"):
        combine([snow, hc.fit(labelled(RAIN, units="ft3/s"), "gev")])
    with pytest.raises(ValueError, match="same series"):
        combine([hc.fit(SNOW, "gev"), hc.fit(RAIN[:, :3], "gev")])
    with pytest.raises(TypeError, match="continuous fit"):
        combine([hc.fit(SNOW, "gev"), RAIN])


def test_a_failed_population_fails_its_series_alone():
    rain = RAIN.copy()
    rain[:, 2] = 0
    both = combine([hc.frequency.bulletin17c(SNOW), hc.fit(rain, "gev", errors="ignore")])
    assert both.status.tolist() == [0, 0, hc.Status.CONSTANT, 0]
    assert np.isnan(both.interval(50).upper).tolist() == [False, False, True, False]


def test_the_reference_seasons(shared_data):
    reference = json.loads((shared_data / "reference/copula.json").read_text())
    seasons = (
        reference["data"][f"wildcat_{each}"] for each in ("october_to_april", "may_to_september")
    )
    both, levels = (
        combine([hc.fit(each, "gev") for each in seasons]),
        reference["two_populations"]["level"],
    )
    assert_allclose(both.return_level(list(map(float, levels))), list(levels.values()), 1e-7)
