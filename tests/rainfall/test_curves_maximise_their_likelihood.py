import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import optimize, stats

import hydrocore as hc

HOURS = np.array([1 / 6, 0.5, 1, 3, 12, 24])


def parent(loc_over_scale=3, scale0=6, shape=0.1, eta=0.75, theta=0.1, eta2=0, tau=0):
    level = scale0 * (HOURS + theta) ** -eta
    scale = level * (HOURS + theta) ** -eta2 + tau
    return stats.genextreme(-shape, loc_over_scale * (level + tau), scale)


def maxima(seed, years=40, **params):
    rng = np.random.default_rng(seed)
    normal = 0.8 * rng.normal(size=(years, 1)) + 0.6 * rng.normal(size=(years, HOURS.size))
    return parent(**params).ppf(stats.norm.cdf(normal))


@pytest.mark.parametrize("name", ["montreal", "helliniko", "uccle", "denver_july"])
def test_the_reference_sites(shared_data, name):
    reference = json.loads((shared_data / "reference/idf.json").read_text())
    site = reference["sites"][name]
    hours = site["durations_hours"]
    if name == "denver_july":
        values = 0.254 * np.array(reference["sliding_maxima"][name]["maxima"])
    else:
        values = pd.DataFrame(map(pd.Series, site.get("intensity", site.get("depth")))).to_numpy(
            float
        )
    for model, expected in site["fits"].items():
        found = hc.rainfall.idf(values.T if name == "helliniko" else values, hours, model=model)
        assert_allclose(-found.loglik, expected["nllh"], rtol=0, atol=1e-8)
        names = list(expected["estimate"])
        assert_allclose(
            [found.params[k] for k in names], list(expected["estimate"].values()), 1e-5, 1e-7
        )
        limits = found.interval(100, hours, method="independent", errors="ignore")
        assert_allclose(limits.estimate, expected["intensity"]["100"], 1e-6)
        close = 3e-3 if (name, model) == ("uccle", "offset_multiscaling") else 1e-4
        errors = (limits.upper - limits.estimate) / stats.norm.ppf(0.975)
        assert_allclose(errors, expected["intensity_100_se_independent"], close)
        if "se_sandwich" in expected:
            assert_allclose([found.stderr[k] for k in names], expected["se_sandwich"], close)


@pytest.mark.parametrize("model", ["offset", "offset_multiscaling_flattening"])
def test_a_search_does_not_improve_the_fit(model):
    x = maxima(0, eta2=0.05, tau=0.2)
    x[::7, 0] = np.nan
    found = hc.rainfall.idf(x, HOURS, model=model)

    def loss(values):
        return -np.nansum(parent(**dict(zip(found.params, values, strict=True))).logpdf(x))

    start = list(found.params.values())
    assert_allclose(loss(start), -found.loglik)
    best = optimize.minimize(loss, start, method="Nelder-Mead", options={"maxfev": 150})
    assert best.fun > -found.loglik - 1e-8


def test_copies_of_a_year_add_nothing_to_the_sandwich():
    column = maxima(1)[:, 2]
    found = hc.rainfall.idf(column[:, None] * HOURS**-0.7, HOURS, model="simple_scaling")
    alone = hc.fit(column, "gev", "mle")
    assert_allclose(found.intensity(100, 1), alone.return_level(100), 1e-6)
    limits, own = found.interval(100, 1), alone.interval(100)
    assert_allclose(limits.lower, own.lower, 0.1)
    assert_allclose(limits.upper, own.upper, 0.4)


def test_depths_intensities_and_labels_give_the_same_curves(tmp_path):
    x = maxima(2)
    expected = hc.rainfall.idf(x, HOURS).depth(50, 2)
    table = pd.DataFrame(x * HOURS, columns=["10min", "30min", "1h", "3h", "12h", "1D"])
    assert_allclose(hc.rainfall.idf(table.iloc[:, ::-1]).depth(50, "2h"), expected)
    minutes = xr.Variable("duration", 60 * HOURS, {"units": "min"})
    cube = xr.DataArray(
        np.stack([x.T / 60, x.T / 30]),
        {"site": ["a", "b"], "duration": minutes},
        ["site", "duration", "year"],
        attrs={"units": "mm/min"},
    )
    hc.rainfall.idf(cube).to_dataset().to_netcdf(tmp_path / "idf.nc")
    for curves in (hc.load(tmp_path / "idf.nc"), hc.rainfall.idf(cube.chunk(site=1))):
        assert_allclose(curves.depth(50, 2), [expected, 2 * expected])
    with pytest.raises(ValueError, match="kind="):
        hc.rainfall.idf(x, HOURS, kind="depth")


def test_separate_curves_are_separate_fits_and_say_when_they_cross():
    x = maxima(3)
    found = hc.rainfall.idf(x, HOURS, model="gumbel")
    assert_allclose(found.intensity(20, HOURS), hc.fit(x, "gumbel", "lmoments").return_level(20))
    assert_allclose(
        found.interval(20, HOURS).upper, hc.fit(x, "gumbel", "lmoments").interval(20).upper
    )
    x[0, 4] *= 12
    crossed = hc.rainfall.idf(x, HOURS, model="gev")
    with pytest.warns(hc.CautionWarning, match="CURVES_CROSS"):
        crossed.depth(100, 12)


def test_a_bad_site_has_a_status():
    x = np.stack([maxima(4)] * 3, axis=-1)
    x[1:, :, 0], x[3, 2, 1] = np.nan, -999
    found = hc.rainfall.idf(x, HOURS, errors="ignore")
    assert found.status.tolist() == [hc.Status.TOO_FEW, hc.Status.OUT_OF_SUPPORT, hc.Status.OK]
    assert np.isnan(found.interval(10, 1).upper).tolist() == [True, True, False]
