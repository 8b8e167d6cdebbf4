"""Priors on a shape, checked and put in the one form that the core takes."""

from typing import Any, NamedTuple

import numpy as np

from hydrocore._base.arguments import float_array
from hydrocore._base.declared import storable
from hydrocore._distributions.family import Family, ShapeRange
from hydrocore._fitting.plan import NAMED_PRIORS

_FORMS = '"flat", "geophysical", (a, b), ("beta", a, b, low, high) or ("normal", mean, std)'


@storable
class PriorTerms(NamedTuple):
    """The density (s - low)^(a-1) (high - s)^(b-1) s^-power exp(-((s - mean) / std)² / 2)."""

    low: Any
    high: Any
    a: Any = 1.0
    b: Any = 1.0
    power: Any = 0.0
    mean: Any = 0.0
    std: Any = np.inf


def _beta(family: Family, limits: ShapeRange, a: Any, b: Any, low: Any, high: Any) -> PriorTerms:
    if np.any((a <= 0) | (b <= 0) | np.isinf(a + b + low + high) | (low >= high)):
        raise ValueError("a beta prior needs a and b above 0, and finite ends with low under high")
    least, most = limits.widest or limits.flat
    if np.any((low < least) | (high > most)):
        raise ValueError(
            f"a prior on the {family.parameters[-1]} of a {family.name} must lie from {least:g} "
            f'to {most:g}; give its ends, as ("beta", a, b, low, high)'
        )
    return PriorTerms(low, high, a, b)


def _normal(family: Family, limits: ShapeRange, mean: Any, std: Any) -> PriorTerms:
    least, most = limits.widest or limits.flat
    if np.any((std <= 0) | np.isinf(std) | (mean <= least) | (mean >= most)):
        raise ValueError(
            f"a normal prior on the {family.parameters[-1]} of a {family.name} needs a mean "
            f"between {least:g} and {most:g}, and a finite std above 0"
        )
    return PriorTerms(least, most, mean=mean, std=std)


def prior_terms(family: Family, prior: Any, has_free_shape: bool) -> tuple[str, PriorTerms]:
    """Return the kind of a prior, and its terms."""
    limits = family.shape_range
    if isinstance(prior, str) and prior == "flat":
        if limits is None:
            return "flat", PriorTerms(0.0, 1.0)
        return "flat", PriorTerms(*limits.flat, *limits.beta, limits.power)
    if limits is None or not has_free_shape:
        raise ValueError(f"shape_prior needs a shape, and this {family.name} has none to estimate")
    given = NAMED_PRIORS.get(prior, ()) if isinstance(prior, str) else prior
    given = tuple(given) if np.iterable(given) else ()
    if len(given) == 2 and not isinstance(given[0], str):
        if not family.shape_is_tail_weight:
            raise ValueError(
                f"shape_prior={prior!r} is for a shape between -1/2 and 1/2, such as the gev's; "
                f'for a {family.name} give ("normal", mean, std) or ("beta", a, b, low, high)'
            )
        given = ("beta", *given, -0.5, 0.5)
    if not given or (str(given[0]), len(given)) not in (("beta", 5), ("normal", 3)):
        raise ValueError(f"shape_prior must be {_FORMS}; got {prior!r}")
    numbers = [float_array("shape_prior", each) for each in given[1:]]
    return given[0], (_beta if given[0] == "beta" else _normal)(family, limits, *numbers)
