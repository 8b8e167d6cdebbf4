"""Limits from a simulated pivot.

The estimators move with the data's location and scale. So if a standard sample gives the fit
(m, s), then (true level - fitted loc) / fitted scale is distributed as (Q - m) / s, for the
standard quantile Q. With no shape that is exact. With one, each simulated sample is given the true
shape at which its own fit has the observed shape (a generalised pivot, Weerahandi 1993). Nothing
here depends on a series but its counts and its fitted shape, so a batch shares the simulation.
"""
