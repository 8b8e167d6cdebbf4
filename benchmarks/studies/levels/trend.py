"""The tests of `hc.trend`, and Sen's limits."""

from functools import partial

import numpy as np
from scipy import ndimage, signal, stats

import hydrocore as hc

from .case import Case, Trials, misses, rejections

SLOPE = 0.03


def noise(rng, trials, n, rho=0.0, kind="normal"):
    """Draw stationary AR(1) series: as they are, made lognormal, rounded, or with 15% missing."""
    shocks = rng.standard_normal((n, trials))
    shocks[1:] *= np.sqrt(1 - rho**2)
    x = signal.lfilter([1], [1, -rho], shocks, axis=0)
    if kind == "gaps":
        x[rng.random(x.shape) < 0.15] = np.nan
    return np.exp(x) if kind == "skewed" else np.round(3 * x) if kind == "rounded" else x


def monthly(rng, trials, years, rho=0.0, year_share=0.0):
    """Draw a cycle, with AR(1) noise and a part of the variance that a whole year shares."""
    wetness = np.repeat(rng.standard_normal((years, trials)), 12, axis=0)
    x = np.sqrt(1 - year_share) * noise(rng, trials, 12 * years, rho)
    cycle = np.sin(np.arange(12 * years) * np.pi / 6)[:, None]
    return (2 + cycle) * np.exp(0.5 * (x + np.sqrt(year_share) * wetness))


def kendall_size(rng, trials, correction=None, **setting):
    x = noise(rng, trials, **setting)
    return rejections(hc.trend.mann_kendall(x, correction=correction, errors="ignore"))


def seasonal_size(rng, trials, correction=None, **setting):
    x = monthly(rng, trials, **setting)
    return rejections(hc.trend.mann_kendall(x, season=12, correction=correction, errors="ignore"))


def _slope_misses(x, time, **options):
    found = hc.trend.mann_kendall(x + SLOPE * time[:, None], errors="ignore", **options)
    return misses(found, SLOPE, found.ok, found.slope_lower, found.slope_upper)


def sen_limits(rng, trials, correction=None, **setting):
    x = noise(rng, trials, **setting)
    return _slope_misses(x, np.arange(len(x)), correction=correction)


def seasonal_limits(rng, trials, correction=None, **setting):
    x = monthly(rng, trials, **setting)
    return _slope_misses(x, np.arange(len(x)) / 12, season=12, correction=correction)


def pettitt_size(rng, trials, n):
    return rejections(hc.trend.pettitt(noise(rng, trials, n), errors="ignore"))


def turning_size(rng, trials, n):
    return rejections(hc.trend.turning_points(noise(rng, trials, n), errors="ignore"))


def field_size(rng, trials, side, smoothing):
    """Test square fields of normal deviates, whose neighbours are alike if they are smoothed."""
    smooth = partial(ndimage.gaussian_filter, sigma=(0, smoothing, smoothing), mode="wrap")
    z = smooth(rng.standard_normal((trials, side, side)))
    fields = 2 * stats.norm.sf(np.abs(z / z.std()))
    rejected = np.array([hc.trend.field_significance(each).field_significant for each in fields])
    return Trials(rejected, np.zeros_like(rejected), np.zeros_like(rejected))


KENDALL = "hc.trend.mann_kendall"
PERSISTENT = {"rho": (0.0, 0.3, 0.5, 0.7), "kind": ("normal", "skewed", "gaps")}
SEASONS = {"years": (10, 30), "rho": (0.0, 0.7), "year_share": (0.0, 0.3)}
PUBLISHED = "As published; the result has a caution where it rejects too often."

CASES = [
    Case(
        KENDALL,
        "Mann-Kendall",
        kendall_size,
        {"n": (10, 15, 30, 100), "kind": ("normal", "rounded")},
        is_test=True,
    ),
    Case(KENDALL, "Sen's limits", sen_limits, {"n": (15, 30, 100), "kind": ("normal", "skewed")}),
    Case(KENDALL, "Seasonal Mann-Kendall", seasonal_size, {"years": (5, 10, 30)}, is_test=True),
    Case(KENDALL, "Seasonal Sen's limits", seasonal_limits, {"years": (5, 10, 30)}),
    Case(
        KENDALL,
        'Mann-Kendall, "auto"',
        partial(kendall_size, correction="auto"),
        {"n": (30, 50, 100), **PERSISTENT},
        is_test=True,
    ),
    Case(
        KENDALL,
        'Mann-Kendall, "auto", long records',
        partial(kendall_size, correction="auto"),
        {"n": (500,), "rho": (0.0, 0.7)},
        is_test=True,
        trials=2000,
    ),
    Case(
        KENDALL,
        'Sen\'s limits, "auto"',
        partial(sen_limits, correction="auto"),
        {"n": (30, 100), "rho": (0.0, 0.7), "kind": ("normal", "skewed")},
    ),
    Case(
        KENDALL,
        'Seasonal Mann-Kendall, "auto"',
        partial(seasonal_size, correction="auto"),
        SEASONS,
        is_test=True,
    ),
    Case(
        KENDALL,
        'Seasonal Sen\'s limits, "auto"',
        partial(seasonal_limits, correction="auto"),
        {"years": (10, 30), "rho": (0.0, 0.7)},
    ),
    Case(
        KENDALL,
        "Mann-Kendall, published corrections",
        kendall_size,
        {
            "correction": ("hamed_rao", "yue_wang", "prewhiten", "trend_free"),
            "n": (30, 100),
            "rho": (0.0, 0.7),
        },
        is_test=True,
        excuse=PUBLISHED,
    ),
    Case(
        KENDALL,
        'Seasonal Mann-Kendall, "hirsch_slack"',
        partial(seasonal_size, correction="hirsch_slack"),
        SEASONS,
        is_test=True,
        excuse=PUBLISHED,
    ),
    Case("hc.trend.pettitt", "Pettitt", pettitt_size, {"n": (80, 150, 300)}, is_test=True),
    Case(
        "hc.trend.pettitt",
        "Pettitt, short records",
        pettitt_size,
        {"n": (15, 30, 50)},
        is_test=True,
        excuse="The published approximation of the p-value is too large for short records.",
    ),
    Case(
        "hc.trend.turning_points",
        "Turning points",
        turning_size,
        {"n": (15, 20, 30, 50, 100)},
        is_test=True,
    ),
    Case(
        "hc.trend.field_significance",
        "Field significance",
        field_size,
        {"side": (5, 20), "smoothing": (0, 1)},
        is_test=True,
    ),
]
