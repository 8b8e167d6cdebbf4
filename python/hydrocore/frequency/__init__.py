"""Frequency analysis at a site: from a daily record to a design value."""

from hydrocore._base.naming import publish as _publish
from hydrocore.frequency._annual import annual_maxima, annual_minima
from hydrocore.frequency._boxcox import BoxCoxFit, fit_boxcox
from hydrocore.frequency._bulletin17c.fit import bulletin17c
from hydrocore.frequency._bulletin17c.result import Bulletin17C
from hydrocore.frequency._combine import Combined, combine
from hydrocore.frequency._compare import Comparison, compare
from hydrocore.frequency._covariates.attribution import Attribution
from hydrocore.frequency._covariates.fit import fit_covariates
from hydrocore.frequency._covariates.process import point_process
from hydrocore.frequency._covariates.result import CovariateFit
from hydrocore.frequency._extremal_index import ExtremalIndex, extremal_index
from hydrocore.frequency._extremes import AnnualSeries
from hydrocore.frequency._formulas import (
    annual_return_period,
    design_return_period,
    frequency_factor,
    partial_duration_return_period,
    risk,
)
from hydrocore.frequency._peaks import PeaksOverThreshold, peaks_over_threshold
from hydrocore.frequency._positions import plotting_positions

__all__ = [
    "AnnualSeries",
    "Attribution",
    "BoxCoxFit",
    "Bulletin17C",
    "Combined",
    "Comparison",
    "CovariateFit",
    "ExtremalIndex",
    "PeaksOverThreshold",
    "annual_maxima",
    "annual_minima",
    "annual_return_period",
    "bulletin17c",
    "combine",
    "compare",
    "design_return_period",
    "extremal_index",
    "fit_boxcox",
    "fit_covariates",
    "frequency_factor",
    "partial_duration_return_period",
    "peaks_over_threshold",
    "plotting_positions",
    "point_process",
    "risk",
]

_publish(__name__)
