"""Least squares: linear, weighted, generalised, constrained, stepwise and non-linear."""

from hydrocore._naming import publish as _publish
from hydrocore._regression.estimates import ExtrapolationWarning
from hydrocore._regression.linear import Anova, Regression, linear
from hydrocore._regression.nonlinear import NonlinearRegression, nonlinear
from hydrocore._regression.stepwise import Step, Stepwise, stepwise

__all__ = [
    "Anova",
    "ExtrapolationWarning",
    "NonlinearRegression",
    "Regression",
    "Step",
    "Stepwise",
    "linear",
    "nonlinear",
    "stepwise",
]

_publish(__name__)
