"""Compare the exact ARMA likelihood fit with that of statsmodels, on awkward series.

python -m benchmarks.studies.arma_optimum [SERIES]
"""

import sys
import warnings

import numpy as np
from scipy import signal
from statsmodels.tsa.arima.model import ARIMA

import hydrocore as hc


def coefficients(rng, order, near_unit_root):
    partials = rng.uniform(-0.9, 0.9, order)
    partials[: int(near_unit_root)] = rng.uniform(0.97, 0.999)
    phi = np.empty(0)
    for partial in partials:
        phi = np.append(phi - partial * phi[::-1], partial)
    return np.r_[1, -phi]


def main(count=500):
    rng, shortfalls = np.random.default_rng(0), []
    for index in range(int(count)):
        p, q = divmod(index % 8 + 1, 3)
        ar, ma = coefficients(rng, p, index % 5 == 0), coefficients(rng, q, index % 7 == 0)
        x = 10 + signal.lfilter(ma, ar, rng.standard_normal(1000 + rng.integers(60, 300)))[1000:]
        x[rng.random(x.size) < 0.1 * (index % 3 == 0)] = np.nan
        ours = hc.timeseries.arima(x, (p, 0, q), errors="ignore")
        with warnings.catch_warnings(action="ignore"):
            theirs = ARIMA(x, order=(p, 0, q)).fit(cov_type="none")
        shortfalls.append(theirs.llf - ours.loglik)
        if not shortfalls[-1] <= 1e-4:
            print(
                f"series {index}, {ours.status.name}, {shortfalls[-1]:.2g} lower: {ours}; theirs "
                f"{theirs.params.round(4)}"
            )
    print(f"no more than 1e-4 lower: {np.mean(np.less_equal(shortfalls, 1e-4)):.1%}")
    print(f"more than 1e-4 higher: {np.mean(np.less(shortfalls, -1e-4)):.1%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
