import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy import stats

import hydrocore as hc


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@pytest.mark.parametrize(
    ("kind", "heights"),
    [
        ("count", [2, 5, 3]),
        ("relative", [0.2, 0.5, 0.3]),
        ("cumulative", [0.2, 0.7, 1]),
        ("density", [0.02, 0.05, 0.015]),
    ],
)
def test_bars_of_a_table_and_of_a_record(kind, heights):
    edges, values = [0, 10, 20, 40], [np.nan, *np.repeat([5, 15, 30], [2, 5, 3])]
    table = hc.sample.FrequencyTable(edges, [2, 5, 3])
    for ax in (hc.plot.frequencies(table, kind), hc.plot.frequencies(values, kind, edges)):
        bars = [(bar.get_x(), bar.get_width(), bar.get_height()) for bar in ax.patches]
        assert_allclose(bars, np.c_[edges[:-1], np.diff(edges), heights])


def test_probability_paper_says_what_it_cannot_show():
    ax = hc.plot.probability_paper(
        [30, 0, np.nan, 10, 20], "lognormal", plotting_position="weibull"
    )
    assert_allclose(ax.lines[0].get_xydata(), np.c_[stats.norm.ppf([0.4, 0.6, 0.8]), [10, 20, 30]])
    assert "1 are off the scale" in ax.get_legend().texts[0].get_text()


def test_lagged_pairs_go_by_time_and_skip_gaps():
    x = pd.Series([7, 1, 2, 4, 9], pd.Index([2005, 2000, 2001, 2002, 2006], name="year"))
    assert hc.plot.lag_scatter(x).lines[0].get_xydata().tolist() == [[1, 2], [2, 4], [7, 9]]
