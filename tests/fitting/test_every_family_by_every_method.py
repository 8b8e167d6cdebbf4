import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import hydrocore as hc
from support.families import CONTINUOUS, DISCRETE, FAMILIES, typical
from support.pairs import METHODS, PAIRS, required

every_pair = pytest.mark.parametrize(("family", "method"), PAIRS)
PROBABILITIES = [0.05, 0.5, 0.95]


def families_with(method):
    return [family for family, other in PAIRS if other == method]


def in_logs(family, x):
    return {"lognormal": np.log, "logpearson3": np.log10}.get(family, np.asarray)(x)


def of_logs(dist):
    """The distribution of the logarithms, for the families that are defined by them."""
    values = dist.params.values()
    if dist.name == "lognormal":
        return hc.distribution("normal", **dict(zip(("loc", "scale"), values, strict=True)))
    if dist.name == "logpearson3":
        return hc.distribution(
            "pearson3", **dict(zip(("mean", "std", "skew"), values, strict=True))
        )
    return dist


def test_the_manual_lists_exactly_the_pairs_that_exist():
    for family, method in set(itertools.product(FAMILIES, METHODS)) - set(PAIRS):
        listed = ", ".join(repr(other) for name, other in PAIRS if name == family)
        with pytest.raises(ValueError, match=f"for {family}; got") as caught:
            hc.fit([1, 2, 3, 5, 8, 13], family, method)
        assert set(listed.split(", ")) == set(
            str(caught.value).split(" of ")[1].split(" for ")[0].split(", ")
        )


@every_pair
def test_known_parameters_are_recovered(family, method):
    # Evenly spread probabilities make a large sample with no sampling error to speak of.
    count = 20_000 if method == "least_squares" else 100_000
    x = typical(family).ppf(np.random.default_rng(0).permutation(np.arange(count) + 0.5) / count)
    fit = hc.fit(x, family, method, **required(family, method))
    assert fit.params == pytest.approx(FAMILIES[family].typical, rel=5e-3, abs=3e-3)


@every_pair
def test_a_series_is_fitted_the_same_alone_as_in_a_batch(family, method):
    x = typical(family).rvs((60, 11), rng=1)
    x[40:, 3], x[::4, 9], x[:, 5] = np.nan, np.nan, x[0, 5]
    options = {"errors": "ignore", **required(family, method)}
    batch = hc.fit(x, family, method, **options)
    assert batch.status[5] == hc.Status.CONSTANT
    assert batch.ok.sum() >= 5
    for column in range(11):
        alone = hc.fit(x[:, column], family, method, **options)
        assert alone.status == batch.status[column]
        assert_array_equal(
            [*alone.params.values(), alone.loglik],
            [value[column] for value in (*batch.params.values(), batch.loglik)],
        )


@pytest.mark.parametrize(("family", "method"), [pair for pair in PAIRS if pair[0] in CONTINUOUS])
@pytest.mark.parametrize("factor", [1e-30, 3e40])
def test_units_do_not_matter(family, method, factor):
    x = typical(family).rvs(150, rng=2)
    shift = (
        1e4
        if {"loc", "mean"} & set(FAMILIES[family].typical) and not required(family, method)
        else 0
    )
    plain = hc.fit(x, family, method, **required(family, method))
    changed = hc.fit(factor * (x + shift), family, method, **required(family, method, factor))
    assert_allclose(
        changed.dist.ppf(PROBABILITIES) / factor - shift, plain.dist.ppf(PROBABILITIES), 1e-8
    )
    assert_allclose(changed.loglik + 150 * np.log(factor), plain.loglik, 1e-8)


@pytest.mark.parametrize("family", CONTINUOUS)
@pytest.mark.filterwarnings("ignore::hydrocore.CautionWarning")
def test_the_fit_has_the_samples_lmoments(family):
    x = typical(family).rvs((40, 300), rng=3)
    fit, count = hc.fit(x, family, errors="ignore"), len(FAMILIES[family].typical)
    assert fit.ok.mean() > (0.5 if count > 3 else 0.95)
    dist, values = (of_logs(fit.dist), np.log10(x)) if family == "logpearson3" else (fit.dist, x)
    expected = stats.lmoment(values, range(1, count + 1), standardize=False)
    error = (dist.lmoments(count) - expected) / stats.lmoment(values, 2)
    assert np.abs(error[:, fit.ok]).max() < 1e-10
    for given in (
        hc.fit_lmoments(expected, family, errors="ignore"),
        hc.fit_lmoments(hc.lmoment_ratios(values, 5), family, ratios=True, errors="ignore"),
    ):
        assert_allclose(given.return_level(100), fit.return_level(100), 1e-8)


@pytest.mark.parametrize(
    "family", [name for name in families_with("moments") if name in CONTINUOUS]
)
@pytest.mark.parametrize("trim", [(2, 0), 1])
def test_the_fit_has_the_samples_trimmed_lmoments(family, trim):
    x, count = typical(family).rvs(80, rng=4), len(FAMILIES[family].typical)
    fitted = of_logs(hc.fit(x, family, trim=trim).dist).lmoments(count, trim=trim)
    assert_allclose(fitted, hc.lmoments(in_logs(family, x), count, trim=trim), 1e-9)


@pytest.mark.parametrize("family", families_with("moments"))
def test_the_fit_has_the_samples_moments(family):
    x, count = typical(family).rvs((40, 100), rng=5), len(FAMILIES[family].typical)
    for space in ("log", "real") if family in ("lognormal", "logpearson3") else (None,):
        fit = hc.fit(x, family, "moments", space=space, errors="ignore")
        assert fit.ok.mean() > 0.9
        dist, values = (of_logs(fit.dist), in_logs(family, x)) if space == "log" else (fit.dist, x)
        expected = {
            "mean": values.mean(0),
            "std": values.std(0, ddof=1),
            "skew": stats.skew(values, bias=False),
        }
        for name in list(expected)[: 1 if family in DISCRETE else count]:  # n is rounded
            assert_allclose(getattr(dist, name)()[fit.ok], expected[name][fit.ok], 1e-10, 1e-11)
        given = hc.fit_moments(family, **expected, space=space, errors="ignore")
        assert_allclose(given.dist.ppf(0.9), fit.dist.ppf(0.9), 1e-9)


@pytest.mark.parametrize(
    "family", [name for name in CONTINUOUS if len(FAMILIES[name].typical) <= 3]
)
def test_points_give_the_distribution_back(family):
    dist, truth = typical(family), FAMILIES[family].typical
    p = np.array([0.9, 0.2, 0.995][: len(truth)])
    assert hc.match_points(dist.ppf(p), p, family).params == pytest.approx(truth, rel=1e-9)
    for name in list(truth)[:: 2 if len(truth) > 1 else None] if len(truth) > 1 else ():
        fit = hc.match_points(
            dist.isf(p[1:]), p[1:], family, exceedance=True, fixed={name: truth[name]}
        )
        assert fit.params == pytest.approx(truth, rel=1e-9)


@pytest.mark.parametrize(
    ("family", "method"),
    [
        (name, method)
        for name, method in PAIRS
        if method in METHODS[:4] and (method == "mle" or len(FAMILIES[name].typical) <= 3)
    ],
)
def test_fixed_parameters_are_held_and_the_rest_recovered(family, method):
    truth, x = FAMILIES[family].typical, typical(family).ppf((np.arange(3000) + 0.5) / 3000)
    for name, value in truth.items():
        fixed = {name: value, **required(family, method).get("fixed", {})}
        if (family, method, name) == ("binomial", "mle", "p"):
            fixed["n"] = 12
        fit = hc.fit(x, family, method, fixed=fixed)
        assert fit.params[name] == value
        assert fit.params == pytest.approx(truth, rel=0.02, abs=0.02)
        assert fit.aic == pytest.approx(2 * (len(truth) - len(fixed)) - 2 * fit.loglik)
