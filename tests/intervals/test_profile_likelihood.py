import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import hydrocore as hc
from support.families import CONTINUOUS, typical
from support.pairs import PAIRS, required

CUT = stats.chi2.ppf(0.95, 1) / 2
FITTED = [family for family, method in PAIRS if method == "mle"]


def test_36_annual_discharges(discharges):
    lower, estimate, upper = hc.fit(discharges, "gev", "mle").interval(100, method="profile")
    assert (round(lower, 1), round(estimate, 2), round(upper)) == (3242.4, 4748.10, 11730)


@pytest.mark.parametrize("site", ["portpirie", "fremantle"])
@pytest.mark.parametrize("family", ["gev", "gumbel"])
def test_sea_levels_agree_with_r(shared_data, site, family):
    reference = json.loads((shared_data / "reference/mle.json").read_text())[site]
    x = np.loadtxt(shared_data / reference["data"], delimiter=",", skiprows=1, usecols=1)
    fit, expected = hc.fit(x, family, "mle"), reference[family]["converged"]
    assert_allclose(
        tuple(fit.interval(100, method="profile"))[::2], expected["level_100_profile95"], 1e-6
    )
    lower, estimate, _ = fit.interval(100, method="delta")
    assert (estimate - lower) / 1.959964 == pytest.approx(expected["level_100_se_delta"], rel=1e-4)


@pytest.mark.parametrize("family", FITTED)
def test_a_parameter_held_at_its_limit_loses_the_cut_off(family):
    x = typical(family).rvs(300 if family == "kappa" else 120, rng=0)
    base = {"n": 12} if family == "binomial" else required(family, "mle").get("fixed", {})
    fit = hc.fit(x, family, "mle", fixed=base)
    for name in fit.params.keys() - base.keys():
        lower, estimate, upper = fit.interval(parameter=name, method="profile")
        assert lower < estimate < upper
        held = hc.fit(np.c_[x, x], family, "mle", fixed=base | {name: [lower, upper]})
        assert_allclose(fit.loglik - held.loglik, CUT, 1e-5)


@pytest.mark.parametrize(
    "family", [name for name in FITTED if name in CONTINUOUS and name != "kappa"]
)
@pytest.mark.parametrize(("period", "tail"), [(200, "upper"), (2, "upper"), (20, "lower")])
def test_a_level_held_at_its_limit_loses_the_cut_off(family, period, tail):
    x = typical(family).rvs(200, rng=1)
    fit = hc.fit(x, family, "mle", **required(family, "mle"))
    names = [name for name in fit.params if name not in fit.fixed]
    stderr = np.array([fit.stderr[name] for name in names])

    def moved(step):
        return hc.distribution(
            family,
            **fit.params
            | {
                name: fit.params[name] + change
                for name, change in zip(names, step * stderr, strict=True)
            },
        )

    lower, estimate, upper = fit.interval(period, method="profile", tail=tail)
    for limit in (lower, upper):
        result = optimize.minimize(
            lambda step: fit.loglik - np.maximum(moved(step).logpdf(x), -1e3).sum(),
            np.zeros(len(names)),
            method="SLSQP",
            constraints={
                "type": "eq",
                "fun": lambda step, at=limit: (
                    (moved(step).return_level(period, tail) - at) / (at - estimate)
                ),
            },
            bounds=[(-3.5, 6)] * len(names),
            tol=1e-10,
        )
        assert result.fun == pytest.approx(CUT, rel=1e-4)


def test_censored_values_narrow_the_limits(discharges):
    x = np.r_[discharges, 5200, np.full(149, np.nan)]
    fit = hc.fit(x, "gev", "mle", censored=(None, 4500))
    lower, _, upper = fit.interval(parameter="shape", method="profile")
    for limit in (lower, upper):
        held = hc.fit(x, "gev", "mle", censored=(None, 4500), fixed={"shape": limit})
        assert fit.loglik - held.loglik == pytest.approx(CUT, rel=1e-5)
    assert fit.interval(100).upper < 0.5 * hc.fit(discharges, "gev", "mle").interval(100).upper


def test_limits_are_found_for_short_records_and_do_not_depend_on_the_batch():
    x = typical("gev").rvs((20, 1500), rng=0)
    fit = hc.fit(x, "gev", "mle", errors="ignore")
    limits = fit.interval([2, 100], errors="ignore")
    assert limits.ok[fit.ok].mean() > 0.995
    assert ((limits.lower < limits.estimate) & (limits.estimate < limits.upper))[:, limits.ok].all()
    assert_array_equal(fit.select(7).interval([2, 100]).upper, limits.upper[:, 7])
