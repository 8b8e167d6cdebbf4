"""No state of a result, or of an array that it refers to, leads a kernel outside an array."""

import contextlib
import itertools
import pickle
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import hydrocore as hc
from hydrocore import _core
from hydrocore._batch.series import as_series
from hydrocore._distributions.families import FAMILIES
from hydrocore._fitting.plan import Plan
from hydrocore.timeseries._order import Order

X = np.random.default_rng(0).gumbel(10, 2, 40)
LABELS = np.arange(40) % 2
SERIES = as_series(X, 0, None, "omit", 1)
GROUPED = as_series(X, 0, LABELS, "omit", 1)
ONE = np.ones(())


def refused(what):
    return pytest.raises(ValueError, match=f"{what}.* does not suit")


def large_fit(masked=False):
    x = np.random.default_rng(1).gumbel(10, 2, 140_000)
    data = np.ma.array(x, mask=np.zeros(x.size, bool), shrink=False) if masked else x
    fit = hc.fit(data, "gumbel", groups=np.arange(x.size) // 70_000)
    return x, fit, stats.gumbel_r.logpdf(x.reshape(2, -1).T, **fit.params).sum(axis=0)


@pytest.mark.filterwarnings("ignore:Setting the:DeprecationWarning")
@pytest.mark.parametrize(("name", "value"), [("shape", (2, -1)), ("dtype", np.complex128)])
def test_a_borrowed_array_may_be_reshaped_or_retyped(name, value):
    x, fit, loglik = large_fit()
    setattr(x, name, value)
    assert_allclose(fit.loglik, loglik)


@pytest.mark.parametrize("masked", [False, True])
def test_a_borrowed_array_cannot_be_resized_until_the_fit_is_gone(masked):
    x, fit, loglik = large_fit(masked)
    with pytest.raises(ValueError, match="cannot resize"):
        x.resize(3, refcheck=False)
    assert_allclose(fit.loglik, loglik)
    del fit
    x.resize(3, refcheck=False)


def with_groups(**changes):
    changes = {name: np.array(value) for name, value in changes.items()}
    return GROUPED._replace(grouping=GROUPED.grouping._replace(**changes))


@pytest.mark.parametrize(
    ("series", "what"),
    [
        (GROUPED._replace(axis=-1), "axis"),
        (GROUPED._replace(axis=1), "axis"),
        (GROUPED._replace(mask=np.zeros(3, bool)), "shape of the mask"),
        (GROUPED._replace(mask=[False] * 40), "type of the mask"),
        (GROUPED._replace(values=X[:30]), "order of the rows"),
        (with_groups(labels=[0, 1, 2]), "number of groups"),
        (with_groups(lengths=[20]), "number of groups"),
        (with_groups(starts=[-1, 20]), "start of a group"),
        (with_groups(lengths=[20, 21]), "length of a group"),
        (with_groups(lengths=[20, 2**63 - 1]), "length of a group"),
        (with_groups(lengths=[-1, 20]), "length of a group"),
        (with_groups(order=np.arange(39)), "length of a group"),
        (with_groups(order=np.arange(40) - 1), "order of the rows"),
    ],
)
def test_an_altered_record_in_a_pickle(series, what):
    fit = hc.fit(X, "gumbel", groups=LABELS)
    altered = replace(fit, _record=fit._record._replace(series=series))
    with refused(what):
        _ = pickle.loads(pickle.dumps(altered)).loglik


def test_resized_labels_of_groups():
    fit = hc.fit(X, "gumbel", groups=LABELS)
    fit.groups.resize(10**5, refcheck=False)
    with refused("number of groups"):
        _ = fit.loglik


@pytest.mark.parametrize(
    "ask",
    [
        lambda fit: fit.loglik,
        lambda fit: fit.return_level(10),
        lambda fit: fit.dist.mean(),
        lambda fit: fit.dist.lmoments(),
        lambda fit: fit.interval(10, method="resample_percentile"),
        lambda fit: fit.interval(10, method="parametric_percentile"),
        lambda fit: hc.significance.goodness_of_fit(fit),
    ],
)
def test_a_parameter_too_few(ask):
    fit = hc.fit(X, "gev")
    del fit.dist.params["shape"]
    with refused("number of parameters"):
        ask(fit)


@pytest.mark.parametrize(
    ("changes", "what"),
    [
        ({"held": (3,)}, "fixed parameters"),
        ({"held": (-1,)}, "fixed parameters"),
        ({"held": (0,)}, "fixed values"),
        ({"trim": (-5, 0)}, "trim"),
        ({"real_space": True}, "method"),
        ({"method": "points"}, "method"),
        ({"family": "wakeby", "method": "mle"}, "method"),
        ({"family": "kappa"}, "number of parameters"),
        ({"zeros": True}, "number of parameters"),
    ],
)
def test_an_altered_plan(changes, what):
    with refused(what):
        _core.fit(SERIES, Plan("gev", False, "lmoments")._replace(**changes), 3, [], [])


@pytest.mark.parametrize("family", FAMILIES)
def test_every_plan_runs_or_is_refused(family):
    count = len(FAMILIES[family].parameters)
    series = SERIES._replace(values=X.round())
    for method, held, real_space, trim in itertools.product(
        _core.Method.__members__, [(), (0,), (count - 1,)], [False, True], [(0, 0), (1, 1)]
    ):
        plan = Plan(family, False, method, held, real_space=real_space, trim=trim)
        with contextlib.suppress(ValueError):
            assert _core.fit(series, plan, count, [ONE / 4] * len(held), []).n == 40


@pytest.mark.parametrize("n", [-3, np.nan, 1e30])
def test_an_altered_length(n):
    with refused("length n"):
        _core.parametric_interval(
            Plan("gumbel", False, "moments"), [ONE, ONE], n, (0, [], True, 0.9), (99, 0), 1, None
        )


def test_an_altered_length_of_a_site():
    sites = hc.regional.sites(np.random.default_rng(0).gumbel(10, 2, (30, 5)))
    sites.n[0] = -4
    with refused("site's record"):
        hc.regional.heterogeneity(sites, 20)


@pytest.mark.parametrize(
    ("order", "what"),
    [
        (Order(5, 0, 5), "number of coefficients"),
        (Order(-1, 0, 0), "order"),
        (Order(1, 0, 0, period=0), "period"),
    ],
)
def test_an_altered_arima_order(order, what):
    with refused(what):
        _ = replace(hc.timeseries.arima(X, (1, 0, 0)), _order=order).residuals


def test_an_edited_dataset():
    saved = hc.fit(X, "gumbel").to_dataset(data=True)
    saved.attrs["hydrocore_result"] = saved.hydrocore_result.replace('"gumbel"', '"kappa"')
    saved = saved.drop_vars("hydrocore_settings")
    with refused("number of parameters"):
        hc.load(saved).return_level(10)


NO_RECORDS, NO_SKEW = [None] * 5, (_core.SkewUse.station, ONE, ONE)
MLE = Plan("gumbel", False, "mle"), [], [], [ONE, ONE]


@pytest.mark.parametrize(
    ("kernel", "arguments", "what"),
    [
        ("period_extremes", (GROUPED, True, 2, [0], np.arange(40)), "number of periods"),
        ("period_extremes", (GROUPED, True, 2, [0, 0], np.arange(39)), "number of times"),
        ("threshold_peaks", (SERIES, ONE, (1, X[1:], True, 0, 0, None, 0), 0), "number of times"),
        ("kruskal_wallis", (SERIES, LABELS + 1, 2), "number of a sample"),
        ("count_transitions", (SERIES, 2, [ONE] * 3), "number of edges"),
        ("walk_chains", (np.ones((1, 2, 2)), np.ones((3, 1))), "transitions"),
        ("regress", (SERIES, [X], None, np.eye(3), True, [], False, None), "covariance"),
        ("regress", (SERIES, [X], None, None, True, [ONE] * 9, False, None), "columns"),
        ("fit_covariates", (SERIES, ("gev", [[X], [], [], []], []), [ONE]), "number of parameters"),
        ("fit_bulletin17c", (SERIES, NO_RECORDS, NO_SKEW, ONE, 0), "p-values"),
        ("hirsch_stedinger", (SERIES, NO_RECORDS, 39), "years"),
        ("profile_interval", (SERIES, MLE, (2, [], True, 0.9), (0, [], False)), "parameter"),
        (
            "apply_arima",
            (SERIES, Order(0, 0, 0), [], [ONE], _core.ArimaOutput.filled, 39),
            "length",
        ),
        ("correlogram", (SERIES, _core.Correlogram.acf, -1), "lags"),
    ],
)
def test_sizes_that_a_kernel_trusts(kernel, arguments, what):
    with refused(what):
        getattr(_core, kernel)(*arguments)
