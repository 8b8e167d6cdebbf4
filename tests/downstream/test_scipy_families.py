import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import stats

import hydrocore as hc
from hydrocore._distributions.forms import FORMS
from support.families import typical

P = np.array([0.01, 0.5, 0.99])


@pytest.fixture(scope="module")
def xclim_stats():
    with warnings.catch_warnings(action="ignore"):
        from xclim.indices import stats
    return stats


@pytest.mark.parametrize("family", FORMS)
def test_the_parameters_mean_our_fit_and_a_scipy_name_means_scipys(family):
    x, adapter = (
        typical(family).rvs(400, rng=0),
        pickle.loads(pickle.dumps(hc.scipy_family(family))),
    )
    ours, params = hc.fit(x, family).dist, adapter.lmom_fit(data=x)
    frozen = adapter(**params)
    assert_allclose(
        [frozen.ppf(P), frozen.pdf(ours.ppf(P))], [ours.ppf(P), ours.pdf(ours.ppf(P))], 1e-9
    )
    assert frozen.mean() == pytest.approx(ours.mean())
    assert_allclose(
        getattr(stats, adapter.name, adapter).isf(P, *params.values()), ours.isf(P), 1e-8
    )


def test_fit_holds_what_scipy_would_hold(discharges):
    gev = hc.scipy_family("gev")
    assert_allclose(gev.fit(discharges, 0.3, loc=1, scale=1), [-0.140436, 1103.438, 563.736], 1e-5)
    assert_allclose(gev.fit(discharges, fc=0), [0, 1146.936548, 600.152283])
    assert_allclose(
        hc.scipy_family("gamma").fit(discharges, floc=100), stats.gamma.fit(discharges, floc=100)
    )
    assert list(hc.scipy_family("kappa").lmom_fit(lmom_ratios=[1, 0.2, 0.15, 0.14])) == [
        "k",
        "h",
        "loc",
        "scale",
    ]
    with pytest.warns(hc.FitWarning):
        assert np.isnan(gev.fit(np.ones(9))).all()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("family", "theirs", "ours"),
    [
        ("gev", "PWM", "lmoments"),
        ("gev", "ML", "mle"),
        ("gumbel", "MM", "moments"),
        ("glo", "PWM", "lmoments"),
        ("gamma", "PWM", "lmoments"),
        ("kappa", "PWM", "lmoments"),
    ],
)
def test_xclim_gives_our_levels(xclim_stats, family, theirs, ours):
    x = typical("gev").rvs((60, 3), rng=1).astype("f4") + 50
    x[:, 2] = 5
    data = xr.DataArray(
        x,
        {"time": xr.date_range("1960", periods=60, freq="YS")},
        ("time", "site"),
        attrs={"units": "mm"},
    )
    adapter = hc.scipy_family(family)
    params = xclim_stats.fit(data.chunk(site=1), adapter, theirs)
    by_name = None if hasattr(stats, adapter.name) else adapter
    assert_allclose(
        xclim_stats.parametric_quantile(params, 0.99, by_name).squeeze(),
        hc.fit(x, family, ours).return_level(100),
        1e-6,
    )


def test_the_package_is_typed_and_imports_only_numpy():
    assert all((Path(hc.__file__).parent / name).exists() for name in ("py.typed", "_core.pyi"))
    code = (
        "import sys; before = set(sys.modules); import hydrocore; "
        "print(*{name.split('.')[0] for name in set(sys.modules) - before} - "
        "sys.stdlib_module_names)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert {name for name in loaded if not name.startswith(("_", "cython"))} == {
        "hydrocore",
        "numpy",
    }
