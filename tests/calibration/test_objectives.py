import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, signal, special

import hydrocore as hc
from hydrocore import calibration
from support.textbook import RAIN, RUNOFF

TWINS = {
    "drms": lambda o, s: np.sqrt(np.mean((s - o) ** 2)),
    "bias": lambda o, s: np.mean(s - o),
    "nse": lambda o, s: 1 - np.sum((s - o) ** 2) / np.sum((o - o.mean()) ** 2),
    "kge": lambda o, s: (
        1
        - np.linalg.norm(
            np.array([np.corrcoef(o, s)[0, 1], s.std() / o.std(), s.mean() / o.mean()]) - 1
        )
    ),
    "rme": lambda o, s: np.sqrt(np.sum(((o - s) / o) ** 2)) / o.size,
    "rae": lambda o, s: np.mean(np.abs((o - s) / s)),
}


def ensemble(n=400, members=37, lam=0.4, seed=0):
    rng = np.random.default_rng(seed)
    flow = np.exp(rng.normal(3, 0.8, n))
    return flow, flow[:, None] + 0.1 * flow[:, None] ** (1 - lam) * rng.normal(size=(n, members))


def log_hmle(observed, simulated, lam):
    logs = 2 * (lam - 1) * np.log(observed)
    return special.logsumexp(logs - logs.mean(), b=(observed - simulated) ** 2 / observed.size)


@pytest.mark.parametrize("name", TWINS)
@pytest.mark.parametrize("n", [5, 400])
def test_scores_match_their_formulas_and_skip_unobserved_times(name, n):
    observed, simulated = ensemble(n)
    expected = [TWINS[name](observed[1:], each) for each in simulated[1:].T]
    observed[0] = simulated[0, 3] = np.nan
    simulated[2, 5] = simulated[:, 6] = expected[5] = expected[6] = np.nan
    score = getattr(calibration, name)
    assert_allclose(score(observed, simulated), expected, 1e-11)
    assert_array_equal(
        score(observed, simulated.T.copy(), axis=1), score(np.tile(observed, (37, 1)).T, simulated)
    )
    assert np.isnan(score(observed, simulated[:, 6]))


@pytest.mark.parametrize("name", ["nse", "kge"])
def test_efficiencies_are_free_of_units_and_refuse_a_flat_record(name):
    observed, simulated = ensemble()
    score = getattr(calibration, name)
    for unit in (1e-200, 1e200):
        assert_allclose(score(observed * unit, simulated * unit), score(observed, simulated), 1e-13)
    with pytest.raises(hc.FitError, match="CONSTANT"):
        score(np.full(400, 0.1), simulated[:, 0])


def test_kge_components():
    observed, simulated = ensemble()
    assert_allclose(
        calibration.kge(observed, 2 * observed, version=2012, components=True),
        [0, 1, 1, 2],
        0,
        1e-14,
    )
    with pytest.raises(ValueError, match="observed"):
        calibration.kge(observed[:-1], simulated)


def test_nse_of_a_real_run(shared_data):
    xr = pytest.importorskip("xarray")
    with xr.open_dataset(shared_data / "records/catchment/raven_gr4j_hydrographs.nc") as run:
        assert calibration.nse(run.q_obs.values, run.q_sim.values) == pytest.approx(
            [0.2146514421], abs=1e-10
        )


def test_hmle_of_runoff_against_its_regression():
    line = -13.2 + 0.648 * RAIN
    assert_allclose(
        [calibration.hmle(RUNOFF, line, lam).value for lam in (1, 0)],
        [7.72924200, 32.27000238],
        0,
        1e-8,
    )
    least = calibration.hmle(RUNOFF, line)
    assert_allclose([least.value, least.lam], [7.61627713, 1.129635], 1e-6)


@pytest.mark.parametrize("lam", [-1, 0.3, 1, 2.5])
def test_hmle_is_the_minimum_even_where_the_product_of_weights_overflows(lam):
    observed, simulated = (1e9 * each for each in ensemble(20_000, 2, lam))
    ours = calibration.hmle(observed, simulated)
    theirs = optimize.minimize_scalar(
        lambda each: log_hmle(observed, simulated[:, 1], each), (0, 1)
    )
    assert ours.lam[1] == pytest.approx(theirs.x, abs=1e-6)
    assert np.log(ours.value[1]) == pytest.approx(theirs.fun, abs=1e-11)


@pytest.mark.parametrize("lam", [0, 0.3, 0.7, 1])
def test_lambda_is_recovered_from_ten_years(lam):
    truth, noisy = ensemble(3650, 50, lam)
    found = calibration.hmle(noisy, truth, expected=truth)
    assert np.abs(found.lam - lam).max() < 0.05


def test_hmle_reports_its_special_cases():
    perfect = calibration.hmle(RUNOFF, RUNOFF)
    assert (perfect.value, perfect.perfect, perfect.at_bound) == (0, True, False)
    assert np.isnan(perfect.lam)
    bound = calibration.hmle(RUNOFF, RUNOFF + (RUNOFF.max() == RUNOFF))
    assert (bound.lam, bound.at_bound) == (-3, True)
    dry = np.r_[0, RUNOFF[1:]]
    with pytest.raises(hc.FitError, match="offset="):
        calibration.hmle(dry, RUNOFF)
    assert np.log(calibration.hmle(dry, RAIN, 0.2, offset=0.5).value) == pytest.approx(
        log_hmle(dry + 0.5, RAIN + 0.5, 0.2)
    )


def test_nash_cascade_is_recovered_from_its_own_runoff():
    step, rain = 0.01, np.repeat([2.0, 6, 1], 100)
    s_curve = special.gammainc(3.5, np.arange(8000) * step / 1.7)
    runoff = signal.convolve(rain, np.diff(s_curve, prepend=0)).clip(0)
    cascade = calibration.nash_cascade(rain, np.c_[runoff, 5 * runoff], step)
    assert_allclose([cascade.n, cascade.k], [[3.5] * 2, [1.7] * 2], 1e-5)
    assert_allclose(
        calibration.unit_hydrograph_moments(rain, runoff, step, 3),
        special.poch(3.5, np.arange(4)) * 1.7 ** np.arange(4),
        1e-5,
    )
    with pytest.raises(hc.FitError, match="later"):
        calibration.nash_cascade(runoff, rain, step)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_a_wide_ensemble_read_in_place_gives_the_same_bits(dtype):
    observed, simulated = ensemble(45, 2100)
    observed[3] = simulated[3, 0] = simulated[4, 1] = np.nan
    simulated[3, 2] = simulated[5, -1] = np.inf
    first, last = (
        calibration.nse(observed, simulated.astype(dtype, order), errors="ignore", full_output=True)
        for order in "CF"
    )
    assert first.status[[0, 1, 2, -1]].tolist() == [0, 6, 3, 3]
    for name in ("values", "n", "status"):
        assert_array_equal(getattr(first, name), getattr(last, name))
