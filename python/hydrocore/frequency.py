"""Frequency analysis at a site: from a daily record to a design value."""

from hydrocore._bulletin17c.fit import bulletin17c
from hydrocore._bulletin17c.result import Bulletin17C
from hydrocore._frequency.annual import AnnualSeries, annual_maxima, annual_minima
from hydrocore._frequency.compare import Comparison, compare
from hydrocore._frequency.covariate_fit import CovariateFit
from hydrocore._frequency.covariates import fit_covariates
from hydrocore._frequency.formulas import (
    annual_return_period,
    design_return_period,
    frequency_factor,
    partial_duration_return_period,
    risk,
)
from hydrocore._frequency.peaks import PeaksOverThreshold, peaks_over_threshold
from hydrocore._frequency.positions import plotting_positions
from hydrocore._naming import publish as _publish

__all__ = [
    "AnnualSeries",
    "Bulletin17C",
    "Comparison",
    "CovariateFit",
    "PeaksOverThreshold",
    "annual_maxima",
    "annual_minima",
    "annual_return_period",
    "bulletin17c",
    "compare",
    "design_return_period",
    "fit_covariates",
    "frequency_factor",
    "partial_duration_return_period",
    "peaks_over_threshold",
    "plotting_positions",
    "risk",
]

_publish(__name__)
