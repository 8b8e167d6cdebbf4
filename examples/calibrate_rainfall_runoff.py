"""Calibrate a small rainfall-runoff model by DRMS and by HMLE, and plot the residuals of both.

python examples/calibrate_rainfall_runoff.py [FIGURE.png]
"""

import sys

import numpy as np
from scipy import signal

import hydrocore as hc

BOUNDS = {
    "capacity": (20, 600),
    "power": (0.3, 6),
    "quick_share": (0, 1),
    "quick_days": (0.5, 10),
    "slow_days": (10, 200),
}
TRUTH = {"capacity": 180, "power": 2.0, "quick_share": 0.6, "quick_days": 2.5, "slow_days": 50}


def make_model(rain, evaporation):
    """A soil store that spills into a quick and a slow reservoir. Units are mm and days."""

    def model(capacity, power, quick_share, quick_days, slow_days):
        wetness, spill = np.full(np.shape(capacity), 0.5), []
        for rained, demand in zip(rain, evaporation, strict=True):
            spill.append(rained * wetness**power if rained else 0 * wetness)
            wetness = np.minimum(wetness + (rained - spill[-1] - demand * wetness) / capacity, 1)
        spill = np.array(spill)
        return drain(quick_share * spill, quick_days) + drain((1 - quick_share) * spill, slow_days)

    return model


def drain(inflow, days):
    keep = np.exp(-1 / np.atleast_1d(days))
    columns = inflow.reshape(len(inflow), -1).T
    return np.transpose(
        [signal.lfilter([1 - k], [1, -k], column) for k, column in zip(keep, columns, strict=True)]
    ).reshape(inflow.shape)


def synthetic_record(days=1461, seed=0):
    """The model with weather of its own, and its flow with errors of 15%."""
    rng = np.random.default_rng(seed)
    rain = rng.gamma(0.8, 9, days) * (rng.random(days) < 0.35)
    model = make_model(rain, 1.8 - 1.5 * np.cos(2 * np.pi * np.arange(days) / 365.25))
    return model, model(**TRUTH) * rng.normal(1, 0.15, days)


def calibrate_both(model, observed, warmup=365, tolerance=1e-4):
    options = {"warmup": warmup, "vectorized": True, "population": 10, "tolerance": tolerance}
    return [
        hc.calibration.calibrate(model, observed, BOUNDS, name, **options)
        for name in ("drms", "hmle")
    ]


def plot_residuals(observed, fits, warmup=365):
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(1, 2, figsize=(9, 4), layout="constrained", sharey=True)
    for ax, fit in zip(axes, fits, strict=True):
        flow = fit.simulated[warmup:]
        lam = 1 if fit.lam is None else fit.lam
        scaled = (observed[warmup:] - flow) * flow ** (lam - 1)
        ax.plot(flow, scaled / np.nanstd(scaled), ".", markersize=3)
        ax.set(
            xlabel="Simulated flow, mm a day",
            title=f"{fit.objective.upper()}, λ = {lam:.2f}",
        )
    axes[0].set_ylabel("Weighted residual, standardised")
    return figure


if __name__ == "__main__":
    runoff_model, record = synthetic_record()
    results = calibrate_both(runoff_model, record)
    print(f"truth: {TRUTH}", *results, sep="\n")
    plot_residuals(record, results).savefig(sys.argv[1] if sys.argv[1:] else "residuals.png")
