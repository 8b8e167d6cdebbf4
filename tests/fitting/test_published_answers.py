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


def test_lmoment_fits_agree_with_r(shared_data):
    reference = json.loads((shared_data / "reference/lmom.json").read_text())
    for record in reference["records"].values():
        for family, key, tolerance in (("gumbel", "gum", 1e-13), ("gev", "gev", 5e-6)):
            fit, expected = hc.fit(record["x"], family), record["fits"][key]
            levels = fit.dist.ppf(reference["probabilities"])
            assert_allclose(
                levels, expected["quantiles"], tolerance, tolerance * fit.params["scale"]
            )
            assert_allclose(fit.dist.cdf(record["cdf_at"]), expected["cdf"], 0, tolerance)
        assert fit.params["shape"] == pytest.approx(-expected["para"]["k"], abs=3e-7)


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
