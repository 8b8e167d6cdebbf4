import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from hydrocore.trend import field_significance

FIELD = np.random.default_rng(0).random((8, 9)).round(2) ** 4
FIELD[2, 3:7] = np.nan
GRID = xr.DataArray(FIELD, {"lat": np.arange(8.0), "lon": np.arange(9.0)})


@pytest.mark.parametrize(("dependence", "method"), [("positive", "bh"), ("any", "by")])
def test_adjusted_pvalues_agree_with_scipy(dependence, method):
    tested = ~np.isnan(FIELD)
    theirs = stats.false_discovery_control(FIELD[tested], method=method)
    found = field_significance(FIELD, 0.1, dependence=dependence)
    assert_allclose(found.adjusted[tested], theirs)
    assert np.isnan(found.adjusted[~tested]).all()
    assert found.threshold == FIELD[tested][theirs <= 0.1].max()
    assert_array_equal(found.significant, found.threshold >= FIELD)
    assert (found.n, found.field_significant) == (68, True)


def test_labelled_and_lazy_fields_are_one_family():
    plain = field_significance(FIELD)
    expected = GRID.copy(data=plain.adjusted)
    for grid in (GRID, GRID.chunk(3)):
        found = field_significance(grid)
        xr.testing.assert_equal(found.adjusted, expected)
        assert (found.threshold, repr(found)) == (plain.threshold, repr(plain))
    loaded = hc.load(found.to_dataset())
    xr.testing.assert_equal(loaded.significant, expected <= 0.05)
    assert (loaded.threshold, loaded.field_significant) == (plain.threshold, True)
    assert field_significance(GRID.to_pandas()).adjusted.equals(expected.to_pandas())
    assert field_significance(GRID.to_series()).adjusted.equals(expected.to_series())
    assert_array_equal(field_significance(GRID.chunk(3).data).adjusted, plain.adjusted)


def test_the_result_of_a_test_gives_its_pvalues():
    x = xr.DataArray(np.random.default_rng(1).normal(size=(30, 60)), dims=("time", "site"))
    test = hc.trend.mann_kendall(x.chunk(site=30))
    found = field_significance(test)
    assert found.adjusted.dims == ("site",)
    assert_allclose(found.adjusted, stats.false_discovery_control(test.pvalue.values))
    assert (found.field_significant, found.threshold) == (False, 0)


@pytest.mark.parametrize("pvalues", [[0.1, 1.2], [-0.1], [np.nan], []])
def test_what_is_no_field_of_pvalues_is_refused(pvalues):
    with pytest.raises(ValueError, match="pvalues"):
        field_significance(pvalues)
