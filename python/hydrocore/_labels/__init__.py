"""pandas, xarray and Dask: labels come off before a call, and go back on its result."""
