import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special

import hydrocore as hc
from support.families import DISCRETE, typical
from support.pairs import PAIRS, required

EPHEMERAL = [0, 0, 12, 30, 45, 60, 80, 150]


@pytest.mark.parametrize(
    ("x", "family", "method", "options", "message"),
    [
        (range(1, 11), "gpd", "mle", {"fixed": {"loc": 0}}, "NO_SOLUTION.*L-moments"),
        ([1, 1.1, 1.3, 1.6, 2, 3, 5, 9, 20, 60], "pearson3", "mle", {}, "NO_SOLUTION.*L-moments"),
        (
            [1, 9, 10, 10.1, 10.2, 10.3, 11, 20],
            "kappa",
            "lmoments",
            {},
            r"NO_SOLUTION.*\(1 \+ 5 t3\^2\) / 6",
        ),
        (EPHEMERAL, "logpearson3", "moments", {}, 'OUT_OF_SUPPORT.*zeros="mass".*bulletin17c'),
        (EPHEMERAL, "gamma", "mle", {}, 'OUT_OF_SUPPORT.*zeros="mass"'),
        ([-1, *EPHEMERAL], "gev", "lmoments", {"zeros": "mass"}, "OUT_OF_SUPPORT.*negative"),
        ([0, 0, 0, 1, 2], "gev", "lmoments", {"zeros": "mass"}, "TOO_FEW.*above zero"),
        (EPHEMERAL, "gpd", "lmoments", {"fixed": {"loc": 5}}, "OUT_OF_SUPPORT.*fixed"),
        (EPHEMERAL, "pearson3", "mle", {"fixed": {"skew": 2.5}}, "NO_SOLUTION"),
        ([1, 2.5, 3], "poisson", "mle", {}, "OUT_OF_SUPPORT.*whole"),
        ([0, 2, 3], "geometric", "moments", {}, "OUT_OF_SUPPORT"),
        ([-50, 1, 2, 3, 4, 5], "weibull3", "lmoments", {}, "NO_SOLUTION.*-0.1699"),
    ],
)
def test_the_cause_and_remedy_are_given(x, family, method, options, message):
    with pytest.raises(hc.FitError, match=message):
        hc.fit(x, family, method, **options)


@pytest.mark.parametrize(("family", "method"), PAIRS)
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_degenerate_cells_never_give_a_number(family, method):
    x = np.zeros((30, 5))
    x[:, 0], x[1:, 2], x[0, 2], x[0, 3], x[0, 4] = np.nan, np.nan, 5, np.inf, 5
    fit = hc.fit(x, family, method, errors="ignore", **required(family, method, 0))
    failing = slice(None) if len(fit.params) - len(fit.fixed) > 2 else slice(4)
    assert not fit.ok[failing].any()
    assert np.isnan([*fit.params.values(), fit.loglik, fit.return_level(10)])[:, failing].all()


@pytest.mark.parametrize(
    "family", ["gpd", "glo", "gno", "pearson3", "weibull3", "logpearson3", "wakeby"]
)
def test_the_flag_marks_just_the_fits_that_exclude_an_observation(family):
    x = np.random.default_rng(0).lognormal(0, 1, (12, 400)) ** np.linspace(0.5, 2, 400)
    fit = hc.fit(x, family, errors="ignore")
    low, high = fit.dist.support()
    outside = (x.min(axis=0) < low) | (x.max(axis=0) > high)
    assert outside.any()
    assert_array_equal(fit.excludes_data, outside)
    assert_array_equal(fit.loglik == -np.inf, outside)


@pytest.mark.parametrize(("family", "method"), [pair for pair in PAIRS if pair[0] not in DISCRETE])
@pytest.mark.parametrize("length", [90, 400])
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_zeros_become_a_mass_beside_the_fit_of_the_rest(family, method, length):
    flows = np.abs(typical(family).rvs(length, rng=6))
    x = np.insert(flows, np.arange(0, length, 10), 0)
    plain = hc.fit(flows, family, method, **required(family, method))
    fit = hc.fit(np.c_[x, x], family, method, zeros="mass", **required(family, method))
    assert {name: value[0] for name, value in fit.params.items()} == pytest.approx(
        plain.params | {"p_zero": 1 / 11}, rel=1e-12
    )
    assert fit.n[0] == x.size
    assert_allclose(fit.return_level(110), plain.return_level(100), 1e-11)
    assert_array_equal(fit.return_level(20, tail="lower"), 0)
    assert_allclose(
        fit.loglik, plain.loglik + length * np.log(10 / 11) - length / 10 * np.log(11), 1e-11
    )


def test_the_share_of_zeros_has_a_binomial_standard_error():
    fit = hc.fit(EPHEMERAL, "gamma", "mle", zeros="mass")
    assert fit.stderr["p_zero"] == pytest.approx(np.sqrt(0.25 * 0.75 / 8))
    assert fit.aic == pytest.approx(6 - 2 * fit.loglik)


@pytest.mark.parametrize(
    ("family", "params"), [("gamma", {"scale": 2, "shape": 3}), ("gumbel", {"loc": 1, "scale": 2})]
)
def test_a_distribution_with_a_mass_at_zero(family, params):
    dist, rest = (
        hc.distribution(family, **params, p_zero=0.3),
        hc.distribution(family, **params).to_scipy(),
    )
    assert_allclose(dist.cdf([-1, 0, 4]), [0, *(0.3 + 0.7 * rest.cdf([0, 4]))], 1e-13)
    assert dist.ppf(0.3) == 0 == dist.support()[0]
    assert dist.to_scipy().cdf(0) == dist.cdf(0)

    def expect(function):
        return 0.7 * integrate.quad(lambda x: function(x) * rest.pdf(x), 0, 150, epsabs=1e-11)[0]

    mean = expect(lambda x: x)
    central = [expect(lambda x, k=k: (x - mean) ** k) + dist.cdf(0) * (-mean) ** k for k in (2, 3)]
    assert_allclose(
        [dist.mean(), dist.var(), dist.skew() * dist.std() ** 3], [mean, *central], 1e-9
    )
    lmoments = [
        expect(lambda x, r=r: x * special.eval_sh_legendre(r, 0.3 + 0.7 * rest.cdf(x)))
        for r in range(4)
    ]
    assert_allclose(dist.lmoments(), lmoments, 1e-9)
