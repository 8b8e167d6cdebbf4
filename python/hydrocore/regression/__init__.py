"""Least squares: linear, weighted, generalised, constrained, stepwise and non-linear."""

from hydrocore._base.naming import publish as _publish
from hydrocore.regression._estimates import ExtrapolationWarning
from hydrocore.regression._linear import Anova, Regression, linear
from hydrocore.regression._nonlinear import NonlinearRegression, nonlinear
from hydrocore.regression._stepwise import Step, Stepwise, stepwise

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
