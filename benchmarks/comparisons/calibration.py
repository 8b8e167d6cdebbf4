"""Objectives of an ensemble against their peers."""

import hydroeval
import numpy as np
from scipy import optimize

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed, timed_loop
from benchmarks.suite.inputs import ensemble

COUNT = 10_000


def hmle():
    observed, simulated = ensemble(COUNT)
    logs = np.log(observed) - np.log(observed).mean()

    def least(run):
        squares = (run - observed) ** 2 / observed.size
        return optimize.minimize_scalar(
            lambda lam: squares @ np.exp(2 * (lam - 1) * logs), bounds=(-3, 3)
        ).fun

    ours, result = timed(lambda: hc.calibration.hmle(observed, simulated, workers=1), COUNT)
    peer, answer = timed_loop(least, simulated, 500)
    agree(result.value, answer, 1e-8)
    yield Row("HMLE over λ, 3,650 days", ours, "NumPy and minimize_scalar", peer, 20, simulated)


def efficiencies():
    observed, simulated = ensemble(COUNT)
    for name in ("nse", "kge"):
        ours, result = timed(
            lambda name=name: getattr(hc.calibration, name)(observed, simulated, workers=1), COUNT
        )
        peer, answer = timed(
            lambda name=name: getattr(hydroeval, name)(simulated, observed[:, None]), COUNT
        )
        agree(result, np.atleast_2d(answer)[0], 1e-10)
        yield Row(f"{name.upper()}, 3,650 days", ours, "hydroeval", peer, 5, simulated)


CASES = [hmle, efficiencies]
