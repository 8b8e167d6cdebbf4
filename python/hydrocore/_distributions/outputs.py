"""The declarations that every result with a distribution shares."""

from typing import Any

from hydrocore._base.outputs import Kind, Output, named_axis
from hydrocore._base.units import DATA, ONE, OTHER, YEARS, Units
from hydrocore._distributions.families import FAMILIES


def parameter_units(family: str, name: Any) -> Units:
    """Return the units of a parameter. The mean of logarithms shifts with the data's units."""
    record = FAMILIES[family]
    if name in record.in_data_units:
        return DATA
    return OTHER if record.logarithmic and name == record.parameters[0] else ONE


def _own_units(owner: Any, name: Any) -> Units:
    return parameter_units(owner._family, name)


PARAMETERS = Output("parameter {}", units=_own_units, column="{}")
STANDARD_ERRORS = Output("standard error of {}", units=_own_units, column="{}_stderr")
COVARIANCE = Output(
    "covariance of the parameters",
    (named_axis("parameter", "params"), named_axis("other_parameter", "params")),
    OTHER,
    in_table=False,
)
FAMILY = Output(kind=Kind.SETTING, column="family")
METHOD = Output(kind=Kind.SETTING, column="method")
ORIGIN = Output(kind=Kind.SETTING, column="origin")
RATE = Output("number of peaks a year", units=YEARS**-1, column="peaks_per_year")
RETURN_LEVEL = Output("return level", units=DATA)
RETURN_PERIOD = Output("return period", units=YEARS)
LOGLIK = Output("log-likelihood", units=OTHER)
AIC = Output("Akaike's information criterion", units=OTHER)
BIC = Output("Bayesian information criterion", units=OTHER)
