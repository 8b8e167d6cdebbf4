import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from numpy.testing import assert_allclose, assert_array_equal

import hydrocore as hc
from hydrocore.calibration import calibrate

DAYS = np.arange(200)
BOUNDS = [(10, 300), (5, 100)]


def recession(p):
    return p[0] * np.exp(-np.divide.outer(DAYS, p[1])) + 1


def record(seed=0):
    return recession([100, 30]) * np.random.default_rng(seed).normal(1, 0.1, 200)


@pytest.fixture(scope="module")
def example():
    return runpy.run_path(str(Path(__file__).parents[2] / "examples/calibrate_rainfall_runoff.py"))


def test_drms_finds_the_least_squares_fit_after_the_warmup():
    observed = record()
    observed[:10], observed[50] = 1e6, np.nan
    direct = hc.regression.nonlinear(
        lambda t, a, k: a * np.exp(-t / k) + 1, DAYS[10:], observed[10:], [90, 20]
    )
    fit = calibrate(recession, observed, BOUNDS, "drms", warmup=10)
    assert_allclose(fit.params, direct.coef, 1e-3)
    assert (fit.converged, fit.at_bound, fit.lam) == (True, (), None)


@pytest.mark.parametrize(
    "objective", ["hmle", "nse", "kge", "rme", "rae", lambda o, s: np.abs(o - s).max()]
)
def test_exact_data_give_back_the_parameters(objective):
    assert_allclose(
        calibrate(recession, recession([100, 30]), BOUNDS, objective, vectorized=True).params,
        [100, 30],
        1e-5,
    )


def test_a_seed_repeats_whether_or_not_the_model_is_vectorised():
    first, second = (
        calibrate(recession, record(), BOUNDS, vectorized=flag, rng=3) for flag in (True, False)
    )
    assert_array_equal(first.params, second.params)


@pytest.mark.parametrize("vectorized", [False, True])
def test_failed_runs_lose(vectorized):
    def fragile(p):
        if np.any(p[0] > 200):
            raise RuntimeError("unstable")
        return np.where(p[1] > 60, np.nan, recession(p))

    fit = calibrate(fragile, record(), BOUNDS, vectorized=vectorized)
    assert 0 < fit.failed < fit.runs
    assert_allclose(fit.params, calibrate(recession, record(), BOUNDS).params, 1e-3)


def test_faults_are_reported():
    with pytest.raises(hc.FitError, match="ZeroDivisionError"):
        calibrate(lambda p: 1 / 0, record(), BOUNDS)
    with pytest.raises(ValueError, match="shape"):
        calibrate(lambda p: recession(p)[1:], record(), BOUNDS)
    with pytest.raises(hc.FitError, match="offset="):
        calibrate(recession, record() * (DAYS > 0), BOUNDS)
    with pytest.warns(hc.FitWarning, match="settled"):
        assert not calibrate(recession, record(), BOUNDS, generations=2).converged
    assert calibrate(recession, record(), [(10, 80), (5, 100)]).at_bound == (0,)


@pytest.mark.slow
def test_hmle_is_more_accurate_than_drms_when_errors_grow_with_flow():
    options = {"hmle": {"expected": recession([100, 30])}, "drms": {}}
    errors = {
        name: np.sqrt(
            np.mean(
                [
                    (
                        calibrate(
                            recession,
                            record(seed),
                            BOUNDS,
                            name,
                            vectorized=True,
                            tolerance=1e-4,
                            **more,
                        ).params
                        / [100, 30]
                        - 1
                    )
                    ** 2
                    for seed in range(20)
                ],
                axis=0,
            )
        )
        for name, more in options.items()
    }
    assert (errors["hmle"] < errors["drms"]).all()


@pytest.mark.slow
def test_the_example_recovers_its_model(example):
    model, observed = example["synthetic_record"](500)
    fits = example["calibrate_both"](model, observed, 100, 1e-2)
    assert fits[1].params["quick_days"] == pytest.approx(2.5, rel=0.15)
    assert abs(fits[1].lam) < 0.3
    figure = example["plot_residuals"](observed, fits, 100)
    assert [len(ax.lines[0].get_xdata()) for ax in figure.axes] == [400, 400]
    pyplot.close(figure)


@pytest.mark.slow
def test_the_example_calibrates_on_a_real_catchment(example, shared_data):
    _, rain, evaporation, flow = (
        pd.read_csv(shared_data / "records/catchment/hymod_input.csv", sep=";").to_numpy().T
    )
    depth = flow.astype(float) * 86400 / 1.783e6
    by_drms, by_hmle = example["calibrate_both"](
        example["make_model"](rain, evaporation), depth, 366, 1e-2
    )
    assert hc.calibration.nse(depth, by_drms.simulated) > 0.6
    assert by_hmle.value < hc.calibration.hmle(depth, by_drms.simulated).value
