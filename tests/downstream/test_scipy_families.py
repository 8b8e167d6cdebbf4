import pickle
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy import integrate, stats

import hydrocore as hc
from hydrocore._distributions.families import FAMILIES
from support.families import typical

P = np.array([0.01, 0.5, 0.99])


@pytest.fixture(scope="module")
def xclim_stats():
    with warnings.catch_warnings(action="ignore"):
        from xclim.indices import stats
    return stats


@pytest.mark.parametrize("family", [name for name in FAMILIES if FAMILIES[name].form])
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


SHIFTED = {
    "gamma": stats.gamma(4, 20, 3),
    "lognormal": stats.lognorm(0.5, 20, 3),
    "exponential": stats.expon(20, 3),
    "weibull": stats.weibull_min(2, 20, 3),
}


@pytest.mark.parametrize("family", SHIFTED)
def test_a_free_loc_is_scipys(family):
    truth = SHIFTED[family]
    x = truth.rvs(500, random_state=0)
    adapter = pickle.loads(pickle.dumps(hc.scipy_family(family, free_loc=True)))
    ours, theirs = adapter.fit(x), truth.dist.fit(x, *truth.args[:-2], loc=20, scale=3)
    assert_allclose(ours, theirs, 1e-3)
    assert truth.dist.nnlf(ours, x) <= truth.dist.nnlf(theirs, x) + 1e-9
    assert adapter(*ours).dist.fit(x) == ours
    assert_allclose(adapter.fit(x, floc=10), truth.dist.fit(x, floc=10), 1e-4)
    assert hc.scipy_family(family).fit(x)[-2] == 0


@pytest.mark.parametrize("family", SHIFTED)
def test_a_free_loc_matches_one_more_lmoment(family):
    truth, adapter = SHIFTED[family], hc.scipy_family(family, free_loc=True)
    x = truth.rvs(500, random_state=0)
    params, count = adapter.lmom_fit(x), len(truth.args)
    fitted = truth.dist(**params)
    weights = [lambda p: 1, lambda p: 2 * p - 1, lambda p: 6 * p * (p - 1) + 1][:count]
    found = [integrate.quad(lambda p, w=w: w(p) * fitted.ppf(p), 0, 1)[0] for w in weights]
    assert_allclose(found, stats.lmoment(x, range(1, count + 1), standardize=False), 1e-6)
    assert adapter.lmom_fit(lmom_ratios=stats.lmoment(x)) == pytest.approx(params)


@pytest.mark.parametrize(
    ("family", "held"),
    [
        ("gamma", {"fa": 4}),
        ("lognormal", {"fs": 0.5}),
        ("weibull", {"fscale": 3}),
        ("exponential", {"fscale": 3}),
    ],
)
def test_a_free_loc_goes_with_held_values(family, held):
    truth = SHIFTED[family]
    x = truth.rvs(500, random_state=0)
    theirs = truth.dist.fit(x, loc=20, **held)
    assert_allclose(hc.scipy_family(family, free_loc=True).fit(x, **held), theirs, 1e-3)


@pytest.mark.parametrize("family", ["gamma", "lognormal", "weibull"])
@pytest.mark.parametrize("method", ["mle", "mm", "pwm"])
def test_a_free_loc_never_falls_back(family, method):
    x = 100 - stats.lognorm(0.6).rvs(500, random_state=0)
    with pytest.warns(hc.FitWarning):
        assert np.isnan(hc.scipy_family(family, free_loc=True).fit(x, method=method)).all()


def test_fscale_is_held_or_refused():
    x = stats.lognorm(0.5, 0, 30).rvs(200, random_state=0)
    assert_allclose(
        hc.scipy_family("lognormal").fit(x, fscale=25), stats.lognorm.fit(x, floc=0, fscale=25)
    )
    skew, _, std = stats.pearson3.fit(np.log10(x), floc=np.log10(25))
    assert_allclose(hc.scipy_family("logpearson3").fit(x, fscale=25), [skew, std, 0, 25], 1e-3)
    for adapter in (hc.scipy_family("wakeby"), hc.scipy_family("gamma", free_loc=True)):
        with pytest.raises(TypeError, match="fscale"):
            adapter.fit(x, method="pwm", fscale=2)
    with pytest.raises(ValueError, match="free_loc"):
        hc.scipy_family("logpearson3", free_loc=True)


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
