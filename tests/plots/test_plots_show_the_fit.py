import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import stats

import hydrocore as hc
from support.families import typical


def new_axes(rows=1):
    return Figure().subplots(rows)


@pytest.mark.parametrize(
    ("family", "paper"), [("gumbel", "gumbel"), ("normal", "normal"), ("lognormal", None)]
)
def test_a_family_is_straight_on_its_own_paper(discharges, family, paper):
    fit = hc.fit(discharges, family)
    ax = hc.plot.frequency_curve(fit, paper, ax=new_axes())
    x, y = ax.lines[0].get_data()
    assert_allclose(np.diff(np.log(y) if paper is None else y, 2), 0, atol=1e-8)
    ticks = dict(
        zip((label.get_text() for label in ax.get_xticklabels()), ax.get_xticks(), strict=True)
    )
    assert np.interp(ticks["100"], x, y) == pytest.approx(fit.return_level(100), rel=1e-3)
    assert_allclose(ax.lines[1].get_ydata(), np.sort(discharges))
    assert len(ax.collections) == 1


def test_a_historical_flood_is_placed_in_its_whole_period(discharges):
    fit = hc.fit(np.r_[discharges, 9000, np.full(163, np.nan)], "gev", "mle", censored=(None, 5000))
    ax = hc.plot.frequency_curve(fit, plotting_position="weibull", ax=new_axes())
    assert 1 / stats.gumbel_r.sf(ax.lines[1].get_xdata()[-1]) == pytest.approx(201)


def test_histogram_and_qq(discharges):
    fit = hc.fit(discharges, "gev")
    bars = hc.plot.histogram(fit, ax=new_axes()).patches
    assert sum(bar.get_height() * bar.get_width() for bar in bars) == pytest.approx(1)
    points = hc.plot.qq(fit, ax=new_axes()).lines[0]
    assert_allclose(fit.dist.cdf(points.get_xdata()), (np.arange(36) + 0.6) / 36.2)


def test_the_lmoment_diagram_has_the_logistic_curve():
    t3, t4 = hc.plot.lmoment_diagram([0.1, np.nan], [0.2, 0.1], ax=new_axes()).lines[0].get_data()
    assert_allclose(t4, (1 + 5 * t3**2) / 6)


def test_threshold_diagnostics_give_the_mean_excess():
    x = typical("gpd").rvs(600, rng=0)
    u, mean = hc.plot.threshold_diagnostics(x, axes=new_axes(3))[0].lines[0].get_data()
    assert_allclose(mean, [np.mean(x[x > each] - each) for each in u])


def test_a_batch_must_be_narrowed_to_one_series():
    fit = hc.fit(typical("gev").rvs((30, 2), rng=0), "gev")
    with pytest.raises(ValueError, match="select"):
        hc.plot.qq(fit, ax=new_axes())
    assert len(hc.plot.qq(fit.select(1), ax=new_axes()).lines[0].get_xdata()) == 30


def test_a_correlogram_shows_the_correlations_and_their_band(discharges):
    ax = hc.plot.correlogram(discharges, 3, partial=True, ax=new_axes())
    assert_allclose(ax.lines[1].get_ydata(), [0.22182138, -0.24788796, -0.13345592], atol=1e-8)
    assert ax.patches[0].get_height() == pytest.approx(2 * 1.959964 / 6)


def test_forecast_and_residual_plots_show_the_model(discharges):
    model = hc.timeseries.arima(discharges, (1, 0, 0))
    x, y = hc.plot.forecast(model, 2, time=np.arange(1950, 1986), ax=new_axes()).lines[1].get_data()
    assert_allclose(x, [1986, 1987])
    assert_allclose(y - model.mean, (discharges[-1] - model.mean) * model.ar ** [1, 2])
    panels = hc.plot.residual_diagnostics(model, axes=new_axes(4))
    assert np.mean(panels[0].lines[1].get_ydata() ** 2) == pytest.approx(1)


def test_the_trend_line_has_sens_slope(discharges):
    x, y = hc.plot.trend(discharges, ax=new_axes()).lines[1].get_data()
    assert_allclose(np.diff(y) / np.diff(x), stats.theilslopes(discharges).slope)
