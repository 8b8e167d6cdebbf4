import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import hydrocore as hc
from hydrocore import timeseries

T = np.arange(96)


def monthly(*shape):
    x = (
        np.random.default_rng(0).standard_normal((*shape, 96))
        + 0.05 * T
        + 3 * np.sin(2 * np.pi * T / 12 + 1)
    )
    x[..., [5, 40, 41]] = np.nan
    return x


def test_linear_trend_agrees_with_scipy():
    x, time = monthly(), 1950 + T**1.1
    trend, expected = (
        timeseries.linear_trend(x, time),
        stats.linregress(time[~np.isnan(x)], x[~np.isnan(x)]),
    )
    assert_allclose(
        [trend.slope, trend.intercept, trend.stderr, trend.pvalue],
        [expected.slope, expected.intercept, expected.stderr, expected.pvalue],
        1e-10,
    )
    assert trend.restore([0, 1], [0, 0]) == pytest.approx(
        [expected.intercept, expected.intercept + 1]
    )


@pytest.mark.parametrize("count", [2, 6])
def test_harmonics_agree_with_nested_regressions(count):
    x = monthly()
    fit, keep = timeseries.harmonic(x, 12, count), ~np.isnan(x)

    def residuals(orders):
        design = np.array(
            [
                np.ones(96),
                *(wave(2 * np.pi * i * T / 12) for i in orders for wave in (np.sin, np.cos)),
            ]
        ).T[keep]
        coef, _, rank, _ = np.linalg.lstsq(design, x[keep], rcond=1e-9)
        return x[keep] - design @ coef, 93 - rank

    orders = np.arange(1, count + 1)
    waves = fit.amplitude @ np.sin(2 * np.pi * orders[:, None] * T / 12 + fit.phase[:, None])
    rest, df = residuals(orders)
    assert_allclose((x - fit.mean - waves)[keep], rest, 0, 1e-12)
    for i in orders:
        without, more = residuals(orders[orders != i])
        assert fit.pvalue[i - 1] == pytest.approx(
            stats.f.sf((without @ without / (rest @ rest) - 1) * df / (more - df), more - df, df)
        )
    with pytest.raises(hc.FitError, match="ask for fewer"):
        timeseries.harmonic(x, 12, 7)


def test_standardising_agrees_with_pandas():
    x, month = pd.Series(monthly()), (T + 9) % 12 + 1
    by_month = x.groupby(month)
    result = timeseries.standardize(x.to_numpy(), month)
    assert_allclose(
        result.remainder, (x - by_month.transform("mean")) / by_month.transform("std"), 0, 1e-13
    )
    assert_allclose(
        result.restore([0.0, 1.0], [3, 1]),
        [by_month.mean()[3], by_month.mean()[1] + by_month.std()[1]],
    )
    with pytest.raises(hc.FitError, match="CONSTANT"):
        timeseries.standardize([1, 0, 2, 0, 3, 0], 2)


def test_differences_agree_with_pandas_and_go_on():
    x = monthly()
    assert_allclose(timeseries.difference(x, 12, 2).remainder, pd.Series(x).diff(12).diff(12))
    future = timeseries.difference(x, 12, 2).remainder[80:]
    assert_allclose(timeseries.difference(x[:80], 12, 2).extend(future), x[80:], 0, 1e-12)


@pytest.mark.parametrize(
    "take",
    [
        timeseries.linear_trend,
        lambda x, **k: timeseries.harmonic(x, 12, **k),
        timeseries.standardize,
        lambda x, **k: timeseries.difference(x, 12, 2, **k),
        timeseries.difference,
    ],
)
def test_each_has_an_inverse_in_any_layout(take):
    x = monthly(3)
    part = take(x, axis=1)
    assert_allclose(part.restore(part.remainder), x, 0, 1e-12)
    assert_allclose(take(x[1]).remainder, part.remainder[1], 0, 1e-13)
    table = take(x.T.ravel(), groups=np.tile([2, 0, 1], 96))
    assert_allclose(table.remainder, part.remainder.T.ravel(), 0, 1e-13)
    assert_allclose(table.restore(table.remainder), x.T.ravel(), 0, 1e-12)
