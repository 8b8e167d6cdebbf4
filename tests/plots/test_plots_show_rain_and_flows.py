import numpy as np
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import hydrocore as hc


def test_design_curves_pass_through_the_fits():
    hours = np.array([0.25, 1, 6, 24])
    depths = np.random.default_rng(0).gumbel(20, 6, (40, 4)) * hours**0.3
    curves = hc.rainfall.idf(depths, hours)
    line, dots = hc.plot.idf(curves, [10], of="depth", ax=Figure().subplots()).lines
    assert_allclose(line.get_ydata(), curves.depth(10, line.get_xdata()))
    assert_allclose(dots.get_ydata(), depths.ravel())


def test_a_duration_curve_ends_where_the_river_is_dry():
    curve = hc.flows.duration_curve(np.arange(-19, 80).clip(0), [0.5, 0.1, 0.9])
    (line,) = hc.plot.duration_curve(curve, ax=Figure().subplots()).lines
    assert_allclose(line.get_xydata(), [[10, 70], [50, 30], [90, np.nan]])
