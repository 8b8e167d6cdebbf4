"""NetCDF by the CF conventions, for `hc.io.read` and for the command on grids."""
