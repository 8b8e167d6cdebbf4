import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

import hydrocore as hc


@pytest.mark.parametrize(
    ("family", "method", "params", "level"),
    [
        ("gumbel", "moments", ["1140.519970", "647.374104"], "4118.5375"),
        ("gumbel", "pwm", ["1132.932182", "660.519605"], None),
        ("gumbel", "mle", ["1146.936548", "600.152283"], "3907.7266"),
        ("gev", "lmoments", ["1101.505379", "589.330693", "0.11146602"], "4643.2957"),
        ("gev", "mle", ["1103.438", "563.736", "0.140436"], "4748.10"),
        ("logpearson3", "moments", ["3.11783873", "0.23969527", "-0.11168519"], "4525.8247"),
    ],
)
def test_36_annual_discharges_to_every_digit(discharges, family, method, params, level):
    fit = hc.fit(discharges, family, method)
    for value, digits in zip(
        [*fit.params.values(), fit.return_level(100)], [*params, level], strict=True
    ):
        if digits:
            assert f"{value:.{len(digits.partition('.')[2])}f}" == digits


def test_likelihood_of_36_annual_discharges(discharges):
    assert hc.fit(discharges, "gev", "mle").loglik == pytest.approx(-287.885984, abs=5e-7)


# R's name, ours, and how far its approximations can move a quantile, in units of l2.
LMOM = {
    "exp": ("gpd", 1e-12),
    "gam": ("gamma", 3e-4),
    "gev": ("gev", 5e-5),
    "glo": ("glo", 1e-12),
    "gno": ("gno", 1e-4),
    "gpa": ("gpd", 1e-12),
    "gum": ("gumbel", 1e-12),
    "kap": ("kappa", 1e-3),
    "ln3": ("lognormal3", 1e-4),
    "nor": ("normal", 1e-12),
    "pe3": ("pearson3", 2e-4),
    "wak": ("wakeby", 1e-9),
    "wei": ("weibull3", 5e-5),
}


@pytest.mark.parametrize("key", LMOM)
def test_lmoment_fits_agree_with_r(shared_data, key):
    reference = json.loads((shared_data / "reference/lmom.json").read_text())
    family, tolerance = LMOM[key]
    for record in reference["records"].values():
        expected = record["fits"][key]
        fit = hc.fit(
            record["x"], family, fixed={"shape": 0} if key == "exp" else None, errors="ignore"
        )
        if key == "ln3" and "error" in expected:  # ours may be bounded above, and R's may not
            assert fit.params["shape"] < 0
        elif "error" in expected or (key == "wak" and 0 in expected["para"].values()):
            assert fit.status == hc.Status.NO_SOLUTION
            assert key != "wak" or "try gpd" in fit.explain()
        else:
            levels = fit.dist.ppf(reference["probabilities"])
            assert_allclose(levels, expected["quantiles"], 0, tolerance * record["samlmu"]["l_2"])
            assert_allclose(fit.dist.cdf(record["cdf_at"]), expected["cdf"], 0, tolerance)
            assert_parameters_within_stated_accuracy(key, fit.params, expected["para"])


def assert_parameters_within_stated_accuracy(key, ours, theirs):
    if key == "gev":
        assert ours["shape"] == pytest.approx(-theirs["k"], abs=3e-7)
    elif key == "gno":
        assert ours["shape"] == pytest.approx(-theirs["k"], rel=2.3e-6)
    elif key == "gam":
        assert ours["shape"] == pytest.approx(theirs["alpha"], rel=5e-5)
    elif key == "pe3":
        assert ours["skew"] ** 2 == pytest.approx(theirs["gamma"] ** 2, rel=3e-5)


def test_threshold_excesses_agree_with_r(shared_data):
    reference = json.loads((shared_data / "reference/mle.json").read_text())["rain"]
    rain = np.loadtxt(shared_data / reference["data"], delimiter=",", skiprows=1, usecols=1)
    fit, expected = (
        hc.fit(rain[rain > 30], "gpd", "mle", fixed={"loc": 30}),
        reference["gpd"]["converged"],
    )
    assert fit.params == pytest.approx({"loc": 30} | expected["estimate"], rel=1e-6)
    assert fit.loglik == pytest.approx(-expected["nllh"], abs=1e-8)
    assert_allclose(fit.cov[1:, 1:], expected["cov"], 2e-4)
    assert fit.return_level(36500 * fit.n / rain.size) == pytest.approx(
        expected["level_100"], rel=1e-6
    )


def test_textbook_fits_to_given_figures():
    gumbel = hc.match_points([2000, 2250], [0.98, 0.99], "gumbel")
    assert gumbel.params == pytest.approx({"loc": 602.87898, "scale": 358.05817}, abs=5e-6)
    assert gumbel.dist.sf(2500) == pytest.approx(0.00498731, abs=5e-9)
    exponential = hc.match_points(1.5, 0.2, "exponential", exceedance=True)
    assert 1 / exponential.params["scale"] == pytest.approx(1.07295861, abs=5e-9)
    weibull = hc.fit(
        [0.2, 0.3, 0.45, 0.05, 0.6, 0.07, 0.02, 0.65, 0.15, 0.01], "weibull", "moments"
    )
    assert weibull.params == pytest.approx({"scale": 0.25396581, "shape": 1.03988773}, abs=5e-9)
    assert weibull.dist.cdf(0.1) == pytest.approx(0.31571730, abs=5e-9)
    loc, scale = hc.fit_moments("gumbel", mean=665.37, std=346.9).params.values()
    assert (f"{1 / scale:.8f}", f"{loc:.4f}") == ("0.00369717", "509.2465")
    pearson = hc.fit_moments("pearson3", mean=665.37, std=346.9, skew=0.76)
    assert pearson.dist.support()[0] == pytest.approx(-247.5247, abs=5e-5)


@pytest.mark.parametrize("site", ["portpirie", "fremantle"])
@pytest.mark.parametrize("family", ["gev", "gumbel"])
def test_likelihood_fits_agree_with_r(shared_data, site, family):
    reference = json.loads((shared_data / "reference/mle.json").read_text())[site]
    x = np.loadtxt(shared_data / reference["data"], delimiter=",", skiprows=1, usecols=1)
    fit, expected = hc.fit(x, family, "mle"), reference[family]["converged"]
    assert fit.params == pytest.approx(expected["estimate"], abs=1e-6)
    assert fit.loglik == pytest.approx(-expected["nllh"], abs=1e-8)
    assert fit.stderr == pytest.approx(expected["se"], rel=1e-4)
    assert_allclose(fit.cov, expected["cov"], 1e-3)
    assert fit.return_level(100) == pytest.approx(expected["level_100"], rel=1e-6)
