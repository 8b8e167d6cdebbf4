import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from distributed import Client, LocalCluster
from numpy.testing import assert_array_equal

import hydrocore as hc
from hydrocore import _core

TIME = pd.date_range("1990-03-05", "2011-11-20")
VALUES = np.random.default_rng(0).gamma(0.5, 10, (TIME.size, 4, 5)).round()
VALUES[400:470, 0, 0] = VALUES[:, 2:, 3:] = np.nan
DAILY = xr.DataArray(VALUES, {"time": TIME}, ("time", "y", "x"))


def design(data, rng=1):
    fit = hc.fit(hc.frequency.annual_maxima(data), "gev", errors="ignore")
    return fit.interval([10, 100], resamples=200, rng=rng, errors="ignore").to_dataset()


@pytest.fixture
def fits(monkeypatch):
    """The number of series and of threads in each call of the kernel."""
    calls, kernel = [], _core.fit
    monkeypatch.setattr(
        _core,
        "fit",
        lambda series, *rest: (
            calls.append((series.values[0].size, series.workers)) or kernel(series, *rest)
        ),
    )
    return calls


def test_a_fit_is_lazy_and_runs_once_a_chunk_on_one_thread(fits):
    fit = hc.fit(DAILY[:50, :2, :4].chunk(x=2), "gumbel")
    fields = [
        *fit.params.values(),
        fit.status,
        fit.return_level([10, 100]),
        fit.dist.mean(),
        fit.to_dataset(),
    ]
    assert all(size == 1 for size, _ in fits)
    fits.clear()
    dask.compute(*fields)
    assert fits == [(4, 1), (4, 1)]
    kept = fit.persist()
    fits.clear()
    assert_array_equal(kept.n, 50)
    assert not fits


@pytest.mark.parametrize("chunks", [{"time": 365}, {"time": 40, "y": 3}, {"y": 2, "x": 3}])
def test_a_seed_gives_the_same_numbers_however_the_array_is_chunked(chunks):
    lazy = design(DAILY.chunk(chunks), np.random.default_rng(5))
    xr.testing.assert_identical(lazy.compute(), design(DAILY, np.random.default_rng(5)))


@pytest.mark.parametrize("size", [5, 365])
@pytest.mark.parametrize(
    "options", [{}, {"start_month": 10, "days": 7}, {"start_month": 6, "end_month": 8}]
)
def test_chunks_along_time_are_reduced_where_they_lie(size, options):
    daily = DAILY[:1500].transpose("y", "time", "x")
    chunked = daily.chunk(time=size)
    for function in (hc.frequency.annual_maxima, hc.frequency.annual_minima):
        lazy = function(chunked, **options)
        xr.testing.assert_allclose(
            lazy.to_dataset().compute(), function(daily, **options).to_dataset(), rtol=1e-14
        )
        graph = lazy.values.data.dask
        assert not any("rechunk" in name for name in graph.layers)
        assert len(graph) - len(chunked.data.dask) < 1.3 * chunked.data.npartitions + 3


def test_peaks_over_a_threshold_feed_a_lazy_fit():
    def levels(data):
        peaks = hc.frequency.peaks_over_threshold(data, threshold=data.mean("time") * 8)
        return hc.fit(peaks, "gpd").return_level(50)

    xr.testing.assert_allclose(
        levels(DAILY[:, :2].chunk(x=2, time=3000)).compute(), levels(DAILY[:, :2])
    )


def test_a_bare_dask_array_stays_one():
    levels = hc.fit(DAILY[:50, :2].chunk(time=10, x=2).data, "gumbel").return_level(10)
    assert_array_equal(levels.compute(), hc.fit(VALUES[:50, :2], "gumbel").return_level(10))


def test_what_needs_every_series_says_so():
    with pytest.raises(TypeError, match="in memory"):
        hc.fit(DAILY[:50].chunk(x=2), "gumbel").dist.rvs()


def test_a_cluster_of_two_processes():
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster):
        xr.testing.assert_identical(design(DAILY.chunk(time=2000, x=3)).compute(), design(DAILY))
