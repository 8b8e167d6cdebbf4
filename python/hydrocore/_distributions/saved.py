"""The parameters of a saved fit or distribution."""

from typing import Any

import numpy as np

from hydrocore._base.origin import Origin
from hydrocore._base.status import warn
from hydrocore._base.units import DATA_SYMBOL
from hydrocore._distributions.families import ZERO_MASS, find_family
from hydrocore._distributions.family import Family
from hydrocore._labels import encoding


def lost_trials(saved: Any, family: Family) -> bool:
    """Say whether the record's length was saved in the place of a parameter n, with a warning."""
    lost = encoding.format_of(saved.attrs) == 1 and "n" in family.parameters and "status" in saved
    if lost:
        warn(
            f"this file has the length of the record in the place of the {family.name}'s n, so "
            "that is NaN; give it, as in hc.distribution(saved, n=10)",
            UserWarning,
        )
    return lost


def saved_parameters(
    saved: Any, given: dict[str, Any]
) -> tuple[str, Origin | None, dict[str, Any]]:
    """Return the family, what kind of series it was fitted to, and the parameters."""
    if "family" not in saved.attrs:
        raise ValueError("this has no attribute family; name it, and give the parameters")
    family, version = find_family(saved.attrs["family"]), encoding.format_of(saved.attrs)
    params = {
        name: saved[variable]
        for name in (*family.parameters, ZERO_MASS)
        for variable in (name, f"{name}_params")  # the second where a field has the name
        if variable in saved.data_vars
    }
    if "n" not in given and lost_trials(saved, family):
        params["n"] = params["n"] * np.nan
    if absent := [name for name in family.parameters if name not in params | given]:
        raise ValueError(
            f"the saved {family.name} has no {absent[0]}; a fit with covariates needs them too"
        )
    units = encoding.read(saved.attrs).get("units", {}).get(DATA_SYMBOL) if version > 1 else None
    if units and not family.in_data_units:  # no parameter would tell them
        params = {name: each.assign_attrs(units=units) for name, each in params.items()}
    origin = Origin.from_attrs(saved.attrs)
    if "peaks_per_year" in saved:
        origin = None
        warn(
            "this is the distribution of one peak; for T years, use return_level(T * "
            "peaks_per_year), or open the fit with hc.load",
            UserWarning,
        )
    return family.name, origin, params | given
