"""Every batched function gives a right answer, a status or a clear error, whatever the series."""

import inspect
import traceback
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc
from support.api import public_members
from support.calls import CALLS, OTHER_CALLS, N, numbers

EVERY_CALL = CALLS | OTHER_CALLS
RNG = np.random.default_rng(20)
X = RNG.gumbel(60, 15, (N, 3)).round()
GAPS = RNG.random(X.shape) < 0.1
WITH_NAN = np.where(GAPS, np.nan, X)
UNALIGNED = np.frombuffer(b"\0" + X.tobytes(), offset=1).reshape(X.shape)
SAME_VALUES = {
    "integer": (X.astype("i2"), X),
    "unsigned": (X.astype("u1"), X),
    "float32": (X.astype("f4"), X),
    "byte-swapped": (X.astype(X.dtype.newbyteorder()), X),
    "negative strides": (X[::-1, ::-1].copy()[::-1, ::-1], X),
    "unaligned and read-only": (UNALIGNED, X),
    "masked": (np.ma.array(np.where(GAPS, np.inf, X), mask=GAPS), WITH_NAN),
    "masked integer": (np.ma.array(X.astype(int), mask=GAPS), WITH_NAN),
}


def with_value(value):
    x = X.copy()
    x[7, 1] = value
    return x


AWKWARD = {
    "no series": X[:, :0],
    **{f"{n} values": X[:n] for n in range(7)},
    "all missing": np.full_like(X, np.nan),
    "mostly missing": np.where(RNG.random(X.shape) < 0.9, np.nan, X),
    "constant": np.full_like(X, 6.5),
    "zeros": np.zeros_like(X),
    "two levels": 4.0 + 3 * (X > 60),
    "one apart": np.where(np.arange(N)[:, None] == [0, 17, N - 1], 9.0, 4.0),
    "tied": X // 20 + 1,
    "straight": np.arange(1.0, N + 1)[:, None] * [1, -1, 0.1],
    "both signs": X - 60,
    "offset": X + 1e15,
    "huge": X * 1e300,
    "largest": X * 1e306,
    "huge of both signs": (X - 60) * 2e306,
    "tiny": X * 1e-300,
    "subnormal": X * 5e-324,
    "wide range": 10.0 ** RNG.uniform(-300, 300, X.shape),
    "outlier": with_value(1e200),
    "infinite": with_value(np.inf),
    "minus infinite": with_value(-np.inf),
}
# What is undefined for some sound series, as each docstring says.
MAY_BE_NAN = {
    "describe": "cv skew kurtosis kurtosis_coefficient variance std mode stderr_mean stderr_std "
    "stderr_skew lcv",
    "peaks_per_year": "values",
    "point_process": "cov",
    "peaks_over_threshold": "values",
    "bulletin17c": "low_outlier_pvalues",
    "fit_covariates": "cov",
    "markov_chain": "transition",
    "events": "start end length severity peak",
    "extend_record": "values intercept slope",
    **dict.fromkeys(("spi", "spei", "ssi", "baseflow", "eckhardt", "ukih"), "values"),
}


def is_ours(error):
    """A message of NumPy's or SciPy's would mean that a check of ours is missing."""
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return "hydrocore" in frame.filename and frame.line.startswith("raise")


def outcome(name, x):
    """The numbers of the result, or the text of the error."""
    with warnings.catch_warnings(action="ignore", category=hc.FitWarning):
        warnings.simplefilter("ignore", hc.CautionWarning)
        try:
            return numbers(EVERY_CALL[name](x))
        except ValueError as error:
            if not is_ours(error):
                raise
            return str(error)


def test_the_list_of_calls_is_complete():
    batched = {
        name.rpartition(".")[2]
        for name, member in public_members().items()
        if inspect.isfunction(member) and "axis" in inspect.signature(member).parameters
    }
    assert batched <= set(EVERY_CALL)


@pytest.mark.parametrize("name", EVERY_CALL)
def test_the_form_of_the_array_does_not_matter(name):
    assert isinstance(outcome(name, X), dict)
    for form, (given, plain) in SAME_VALUES.items():
        before = given.copy()
        np.testing.assert_equal(outcome(name, given), outcome(name, plain), err_msg=form)
        assert_array_equal(given, before)


@pytest.mark.parametrize("name", EVERY_CALL)
def test_no_ok_stands_beside_a_nan(name):
    faults = []
    for kind, batch in AWKWARD.items():
        for x in (batch, *batch.T[1:2]):
            found = outcome(name, x)
            if isinstance(found, str) or "status" not in found:
                continue
            ok = np.asarray(found["status"]) == hc.Status.OK
            faults += [
                f"{kind}: {field}"
                for field, values in found.items()
                if field not in MAY_BE_NAN.get(name, "").split()
                and np.ndim(values) >= ok.ndim
                and (np.isnan(values) & ok).any()
            ]
    assert not faults, ", ".join(dict.fromkeys(faults))


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("value", [np.inf, -np.inf])
def test_infinity_fails_its_own_series_alone(name, value):
    found, clean = outcome(name, with_value(value)), outcome(name, X)
    if "status" in found:
        assert hc.Status.OUT_OF_SUPPORT in found["status"][..., 1]
    for field, values in clean.items():
        if np.shape(values)[-1:] == (3,) and np.shape(found[field]) == np.shape(values):
            assert_array_equal(found[field][..., ::2], values[..., ::2], err_msg=field)


@pytest.mark.parametrize("name", EVERY_CALL)
@pytest.mark.parametrize("exponent", [-1000, -520, 520, 1000])
def test_extreme_units_give_the_scaled_answer_or_a_status(name, exponent):
    """A field that goes as a power of the unit at ordinary sizes must do so at any size."""
    base, found = outcome(name, X), outcome(name, np.ldexp(X, exponent))
    ordinary = {k: outcome(name, np.ldexp(X, k)) for k in (-30, 30)}
    if any(isinstance(each, str) for each in (found, *ordinary.values())):
        return
    ok = np.asarray(found.get("status", 0)) == hc.Status.OK
    for field in set(base) - {"status", "n", "exceedance"}:
        for power in (0, 1):
            if (
                all(
                    np.shape(each[field]) == np.shape(base[field])
                    and np.allclose(np.ldexp(1.0 * each[field], -k * power), base[field], 1e-7, 0)
                    for k, each in ordinary.items()
                )
                and np.ndim(base[field]) >= ok.ndim
            ):
                scaled = np.ldexp(1.0 * found[field], -exponent * power)
                assert_allclose(np.where(ok, scaled, base[field]), base[field], 1e-6, err_msg=field)
                break


@pytest.mark.parametrize("name", ["fit", "fit_covariates", "linear", "arima", "linear_trend"])
@pytest.mark.parametrize("exponent", [-1000, -520, 520, 1000])
def test_a_standard_error_that_leaves_the_range_of_floats_is_not_passed_off(name, exponent):
    def stderr(k):
        found = CALLS[name](np.ldexp(X, k), errors="ignore").stderr
        return np.array(list(found.values()) if isinstance(found, dict) else found)

    base, found = stderr(0), stderr(exponent)
    power = np.log2(stderr(1) / base).round().astype(int)
    assert (np.isnan(found) | np.isclose(np.ldexp(found, -exponent * power), base)).all()
