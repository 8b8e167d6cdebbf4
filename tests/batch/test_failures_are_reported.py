import pickle

import numpy as np
import pytest

import hydrocore as hc
from support.kernels import KERNELS, assert_same_bits, pick
from support.twins import gev_sample

every_kernel = pytest.mark.parametrize("kernel", KERNELS.values(), ids=KERNELS)
DEGENERATE = {
    "all missing": ([np.nan] * 30, hc.Status.TOO_FEW),
    "all zero": ([0] * 30, hc.Status.CONSTANT),
    "constant but for rounding": ([0.3] * 29 + [0.1 + 0.2], hc.Status.CONSTANT),
    "one value": ([3] + [np.nan] * 29, hc.Status.TOO_FEW),
    "one flood": ([0] * 29 + [5], hc.Status.NO_SOLUTION),
    "infinite": ([*range(29), np.inf], hc.Status.OUT_OF_SUPPORT),
    "minus infinite": ([-np.inf, *range(29)], hc.Status.OUT_OF_SUPPORT),
}


@pytest.mark.parametrize("method", ["lmoments", "moments", "mle"])
@pytest.mark.parametrize(("values", "status"), DEGENERATE.values(), ids=DEGENERATE)
def test_a_degenerate_cell_gets_a_status_and_spares_its_neighbours(method, values, status):
    kernel, x = KERNELS[f"gev-{method}"], gev_sample((30, 20))
    expected = kernel(x)
    x[:, 5] = values
    result = kernel(x)
    assert result[2][5] == status
    assert np.isnan(result[0][:, 5]).all()
    others = np.arange(20) != 5
    assert_same_bits(pick(result, others), pick(expected, others))
    with pytest.raises(hc.FitError, match=status.name) as caught:
        hc.fit(values, "gev", method)
    assert pickle.loads(pickle.dumps(caught.value)).status == status


@every_kernel
@pytest.mark.parametrize("length", [30, 5000])
def test_infinity_and_emptiness_fail_in_every_function(kernel, length):
    x = gev_sample((length, 3))
    x[7, 0], x[:, 1] = np.inf, np.nan
    values, n, status = kernel(x)
    assert status.tolist() == [hc.Status.OUT_OF_SUPPORT, hc.Status.TOO_FEW, hc.Status.OK]
    assert n.tolist() == [length, 0, length]
    assert np.isnan(values[:, :2]).all()
    assert kernel([])[2] == hc.Status.TOO_FEW


def test_a_batch_gives_one_warning_with_counts_at_the_callers_line():
    x = gev_sample((30, 6))
    x[:, :2], x[:, 2] = 0, np.nan
    with pytest.warns(hc.FitWarning, match=r"(?s)3 of 6.*1 TOO_FEW.*2 CONSTANT") as caught:
        fit = hc.fit(x, "gev")
    assert [warning.filename for warning in caught] == [__file__]
    assert fit.ok.tolist() == [False] * 3 + [True] * 3
    assert "equal" in fit.explain(0)
    assert np.isnan(fit.return_level(100)[:3]).all()


def test_errors_overrides_the_default():
    with pytest.raises(hc.FitError, match="2 of 2"):
        hc.fit(np.ones((9, 2)), "gumbel", errors="raise")
    with pytest.warns(hc.FitWarning):
        assert hc.fit(np.ones(9), "gumbel", errors="warn").status is hc.Status.CONSTANT


@every_kernel
@pytest.mark.parametrize("length", [30, 5000])
def test_nan_policies(kernel, length):
    x = gev_sample((length, 2))
    x[3, 0] = np.nan
    values, _, status = kernel(x, nan_policy="propagate", errors=None)
    assert status.tolist() == [hc.Status.MISSING, hc.Status.OK]
    assert np.isnan(values[:, 0]).all()
    with pytest.raises(ValueError, match="missing values"):
        kernel(x, nan_policy="raise")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"family": "weibul"}, ValueError, "family must be one of.*'gev'"),
        ({"method": "best"}, ValueError, "method.*'mle'"),
        ({"axis": 1}, ValueError, "axis"),
        ({"axis": 0.0}, TypeError, "axis"),
        ({"nan_policy": "drop"}, ValueError, "nan_policy.*'omit'"),
        ({"errors": "quiet"}, ValueError, "errors.*'ignore'"),
        ({"workers": 0}, ValueError, "workers"),
        ({"groups": [1, 2]}, ValueError, "groups"),
        ({"groups": [1, 1, np.nan, 2]}, ValueError, "groups.*missing"),
        ({"groups": ["a", "a", None, "b"]}, TypeError, "groups"),
        ({"groups": ["a", "a", np.nan, "b"]}, ValueError, "groups.*missing"),
        ({"x": ["1", "2", "3"]}, TypeError, "x must hold real"),
        ({"x": [1j, 2, 3]}, TypeError, "x must hold real"),
        ({"x": [[1, 2], [3]]}, ValueError, "groups="),
        ({"x": 3.0}, ValueError, "x must be a series"),
    ],
)
def test_a_bad_argument_is_named(options, error, message):
    with pytest.raises(error, match=message):
        hc.fit(**{"x": [1, 2, 4, 8], "family": "gev", **options})
