"""Seeded inputs, made without hydrocore."""

import numpy as np
from scipy import signal


def gev_series(count, length=50, loc=1000.0, scale=300.0, shape=0.1, seed=0):
    """Time-first GEV values, built in place so that making them sets no memory peak."""
    x = np.random.default_rng(seed).standard_exponential((length, count))
    x **= -shape
    x -= 1
    x *= scale / shape
    x += loc
    return x


def ar1_series(count, length=1000, phi=0.7, seed=0):
    noise = np.random.default_rng(seed).standard_normal((length, count))
    return np.ascontiguousarray(signal.lfilter([1], [1, -phi], noise, axis=0))


def with_gaps(x, share=0.1, seed=1):
    return np.where(np.random.default_rng(seed).random(x.shape) < share, np.nan, x)


def long_table(count, seed=2):
    """Values and labels of records of 20 to 80 values."""
    labels = np.repeat(np.arange(count), np.random.default_rng(seed).integers(20, 81, count))
    return gev_series(1, labels.size)[:, 0], labels


def ensemble(count, length=3650, seed=3):
    """A record, and time-first simulations whose errors grow with the flow."""
    rng = np.random.default_rng(seed)
    observed, simulated = rng.lognormal(3, 0.8, length), rng.standard_normal((length, count))
    simulated *= 0.2 * observed[:, None] ** 0.7
    simulated += observed[:, None]
    return observed, simulated


def write_daily_csv(path, sites, days=10_000):
    """A long table of site, date, flow and flag, with a gap in one day of a hundred."""
    import pyarrow as pa
    import pyarrow.csv

    random = np.random.default_rng(0)
    flows = random.lognormal(3, 1, sites * days).round(2)
    names = pa.array([f"{3_000_000 + 500 * site:08}" for site in range(sites)])
    columns = {
        "site": names.take(np.repeat(np.arange(sites), days)),
        "date": np.tile(np.datetime64("1990-01-01") + np.arange(days), sites),
        "flow": pa.array(flows, mask=random.random(flows.size) < 0.01),
        "flag": pa.array(["A", "P", "E"]).take(random.integers(3, size=flows.size)),
    }
    pyarrow.csv.write_csv(pa.table(columns), path, pyarrow.csv.WriteOptions(quoting_style="none"))


def unequal_series(count, shortest=20, longest=110):
    """GEV records of every length in a range, padded with NaN."""
    lengths = np.random.default_rng(1).integers(shortest, longest + 1, count)
    return np.where(np.arange(longest)[:, None] < lengths, gev_series(count, longest), np.nan)


MONTHS = np.arange("1981-01", "2021-01", dtype="datetime64[M]")
HOURS = np.array([1 / 12, 0.25, 0.5, 1, 2, 6, 12, 24])


def monthly_rain(count):
    return np.random.default_rng(0).gamma(2, 30, (MONTHS.size, count))


def rain_maxima(count):
    """Intensities of 40 years, as (year, duration, site)."""
    gumbel = np.random.default_rng(0).gumbel(size=(40, HOURS.size, count))
    return (3 + np.expm1(0.1 * gumbel) / 0.1) * 6 * (HOURS[:, None] + 0.1) ** -0.75
