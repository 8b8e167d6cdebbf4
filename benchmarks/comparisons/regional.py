"""Bulletin 17C and the heterogeneity measure against their peers."""

import os
from pathlib import Path

import flowfreq
import numpy as np
import pandas as pd
from scipy import special

import hydrocore as hc
from benchmarks.comparisons.timing import Row, agree, timed


def bulletin17c():
    rng, parent = (
        np.random.default_rng(0),
        hc.distribution("logpearson3", mean_log10=3.5, std_log10=0.3, skew=0.1),
    )
    stations = [parent.rvs(n, rng).round() for n in (25, 38, 51, 64, 77, 90, 103, 116)]
    periods = 1 / np.array(
        [0.995, 0.99, 0.95, 0.9, 0.8, 0.67, 0.5, 0.2, 0.1, 0.04, 0.02, 0.01, 0.005, 0.002]
    )

    def theirs(peaks):
        analysis = flowfreq.Bulletin17C(peaks)
        analysis.run_analysis()
        return (
            analysis.compute_confidence_limits()
            .iloc[11][["lower_5pct", "flow_cfs", "upper_5pct"]]
            .to_numpy(float)
        )

    def own():
        return [list(hc.frequency.bulletin17c(peaks).interval(periods, 0.9)) for peaks in stations]

    theirs(parent.rvs(30, rng))
    ours, result = timed(own, len(stations))
    peer, answer = timed(
        lambda: [theirs(peaks) for peaks in stations], len(stations), most=1
    )  # it caches
    agree(np.array(result)[..., 11], answer, 1e-2)
    yield Row("Bulletin 17C, test and 14 limits", ours, "flowfreq", peer, 100, usual=True)


def appalachian_sites():
    """The real table if the test data are at hand, and otherwise one like it."""
    folder = os.environ.get("HYDROCORE_TEST_DATA")
    if folder:
        return hc.regional.sites(pd.read_csv(Path(folder) / "records/textbook/appalach.csv"))
    n = np.random.default_rng(0).integers(15, 72, 104)
    parent = hc.distribution("kappa", loc=0.59, scale=0.35, shape=0.39, h=-0.12)
    return hc.regional.sites(parent.rvs(n.sum(), 0), groups=np.repeat(np.arange(104), n))


def numpy_heterogeneity(n, v, parent, count):
    rng, (loc, scale, shape), h = (
        np.random.default_rng(0),
        list(parent.params.values())[:3],
        parent.params.get("h", -1),
    )
    ratios = np.empty((len(n), count, 3))
    for site, length in enumerate(n):
        x = loc + scale / shape * (((1 - rng.random((count, length)) ** h) / h) ** -shape - 1)
        x.sort()
        ranks = np.arange(4)
        weights = (
            special.comb(np.arange(length)[:, None], ranks)
            / special.comb(length - 1, ranks)
            / length
        )
        moments = x @ (
            weights @ np.array([[1, -1, 1, -1], [0, 2, -6, 12], [0, 0, 6, -30], [0, 0, 0, 20]])
        )
        ratios[site] = moments[:, 1:] / moments[:, [0, 1, 1]]
    cv, skew, kurtosis = np.moveaxis(ratios - np.average(ratios, 0, n), -1, 0)
    scatter = np.array(
        [
            np.average(cv**2, 0, n) ** 0.5,
            np.average(np.hypot(cv, skew), 0, n),
            np.average(np.hypot(skew, kurtosis), 0, n),
        ]
    )
    return (v - scatter.mean(1)) / scatter.std(1)


def heterogeneity():
    sites = appalachian_sites()
    ours, result = timed(lambda: hc.regional.heterogeneity(sites, 10_000, workers=1))
    peer, answer = timed(
        lambda: numpy_heterogeneity(sites.n, result.v, result.parent, 10_000), seconds=3
    )
    agree(result.h, answer, 0, 0.1)
    yield Row("Heterogeneity, 104 sites, 10,000 simulations", ours, "NumPy", peer, 3)


CASES = [bulletin17c, heterogeneity]
