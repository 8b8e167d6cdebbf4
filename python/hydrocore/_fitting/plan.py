"""The options of a fit, checked against its family and method."""

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hydrocore._base.arguments import check_choice, float_array, whole_number
from hydrocore._base.declared import storable
from hydrocore._base.positions import position_constants
from hydrocore._base.trimming import trim_counts
from hydrocore._base.typing import Floats
from hydrocore._distributions.families import (
    FAMILIES,
    ZERO_MASS,
    Family,
    check_parameters,
    find_family,
)

# The methods that each option applies to.
_APPLIES = {
    "fixed": ("lmoments", "moments", "mle", "least_squares", "points", "partial_pwm"),
    "threshold": ("partial_pwm",),
    "censored": ("mle",),
    "shape_prior": ("mle",),
    "plotting_position": ("least_squares",),
    "weights": ("least_squares",),
    "trim": ("lmoments",),
    "space": ("lmoments", "moments"),
    "variant": ("mixed_moments",),
    "ddof": ("moments", "mixed_moments"),
}
SHAPES = frozenset({"shape", "skew"})
NAMED_PRIORS = {"geophysical": (9.0, 6.0)}


@storable
class Plan(NamedTuple):
    """How to fit. The core reads these fields by name."""

    family: str
    zeros: bool
    method: str
    held: tuple[int, ...] = ()
    ddof: int = 1
    real_space: bool = False
    variant: int = 1
    trim: tuple[int, int] = (0, 0)
    position: tuple[float, float] = (0.4, 0.2)
    prior: tuple[float, float] | None = None
    shape_by_series: bool = False
    """Whether a held shape was given as an array, whatever its values."""

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of all parameters."""
        return FAMILIES[self.family].parameters + (ZERO_MASS,) * self.zeros

    @property
    def fixed(self) -> tuple[str, ...]:
        """The names of those that are held."""
        return tuple(self.parameters[place] for place in self.held)

    @property
    def free_count(self) -> int:
        """The number of the family's parameters that are estimated."""
        return len(FAMILIES[self.family].parameters) - len(self.held)

    @property
    def knows_lower_bound(self) -> bool:
        """Whether the lower bound is 0 or a fixed loc."""
        family = FAMILIES[self.family]
        return family.starts_at_loc and ("loc" in self.fixed or "loc" not in family.parameters)


def _check_method(family: Family, method: str) -> None:
    if method == "points":
        if family.discrete:
            raise ValueError(f"matching points needs a continuous family; got {family.name!r}")
    elif method == "partial_pwm":
        if family.discrete or len(family.parameters) > 3:
            raise ValueError(
                f"partial_pwm needs a continuous family of up to 3 parameters; got {family.name!r}"
            )
    elif method not in family.methods:
        raise ValueError(
            f"method must be one of {', '.join(map(repr, family.methods))} for {family.name}; "
            f"got {method!r}"
        )


def _prior(family: Family, prior: Any) -> tuple[float, float]:
    if not family.takes_shape_prior:
        names = " and ".join(name for name, each in FAMILIES.items() if each.takes_shape_prior)
        raise ValueError(f"shape_prior applies to the {names}; got {family.name!r}")
    if isinstance(prior, str):
        check_choice("shape_prior", prior, NAMED_PRIORS)
        return NAMED_PRIORS[prior]
    pair = float_array("shape_prior", prior)
    if pair.shape != (2,) or not ((pair >= 1) & np.isfinite(pair)).all():
        raise ValueError('shape_prior must be "geophysical" or a pair (a, b), both at least 1')
    return float(pair[0]), float(pair[1])


def _real_space(family: Family, method: str, space: Any, trimmed: bool) -> bool:
    possible = method == "moments" or (family.real_lmoments and not trimmed)
    if space is None:
        return family.logarithmic and method == "lmoments" and possible
    if not family.logarithmic:
        names = " and ".join(name for name, each in FAMILIES.items() if each.logarithmic)
        raise ValueError(f"space applies to {names}; got {family.name!r}")
    check_choice(f"space, for this fit of {family.name},", space, ("log", "real")[: 1 + possible])
    return bool(space == "real")


def _check_combination(family: Family, plan: Plan, given: Mapping[str, Any]) -> None:
    many_shapes = len(family.parameters) > 3
    if family.loc_is_threshold and plan.method == "mle" and "loc" not in plan.fixed:
        raise ValueError(
            f'a {family.name} likelihood fit needs its threshold: give fixed={{"loc": threshold}}'
        )
    if plan.method == "partial_pwm" and "threshold" not in given:
        raise ValueError("partial_pwm needs threshold=, at or below which values are censored")
    if plan.zeros and (family.discrete or given.keys() & {"censored", "threshold"}):
        raise ValueError('zeros="mass" needs a continuous family, and no censoring')
    if many_shapes and (plan.method == "points" or any(plan.trim)):
        raise ValueError(
            f"trimmed L-moments and points fit up to 3 parameters; {family.name} has more"
        )
    if (
        plan.held
        and plan.method != "mle"
        and (many_shapes or (plan.real_space and len(family.parameters) > 2))
    ):
        raise ValueError(f"fixed is not available for {family.name} by this method")
    if family.check_likelihood and plan.method == "mle":
        family.check_likelihood(plan.fixed, "censored" in given)
    if plan.method == "least_squares" and not (plan.position[0] < 1 and sum(plan.position) > 0):
        raise ValueError("plotting_position must keep the probabilities strictly between 0 and 1")


def held_values(family: Family, fixed: Mapping[str, ArrayLike]) -> dict[str, Floats]:
    """Check the fixed parameters, and return copies in the family's order."""
    if not isinstance(fixed, Mapping):
        raise TypeError(f'fixed must be a dict such as {{"loc": 0}}; got {fixed!r}')
    for name in fixed:
        check_choice(f"each name in fixed, for {family.name},", name, family.parameters)
    names = [name for name in family.parameters if name in fixed]
    values = {name: float_array(name, fixed[name]).copy() for name in names}
    check_parameters(family, values)
    return values


def make_plan(name: str, method: str, **options: Any) -> tuple[Plan, list[Floats]]:
    """Check a family, a method and the options that are not None; also return the held values."""
    family = find_family(name)
    method = "lmoments" if method == "pwm" else method
    _check_method(family, method)
    given = {key: value for key, value in options.items() if value is not None}
    for key in given.keys() & _APPLIES.keys():
        if method not in _APPLIES[key]:
            raise ValueError(f"{key} does not apply to the method {method!r}")
    if "zeros" in given:
        check_choice("zeros", given["zeros"], ("mass",))
    held = held_values(family, given.get("fixed", {}))
    trim = trim_counts(given.get("trim", 0))
    plan = Plan(
        family.name,
        "zeros" in given,
        method,
        tuple(map(family.parameters.index, held)),
        whole_number("ddof", given.get("ddof", 1), 0, 1),
        _real_space(family, method, given.get("space"), any(trim)),
        whole_number("variant", given.get("variant", 1), 1, 2),
        trim,
        position_constants(given.get("plotting_position", "cunnane")),
        _prior(family, given["shape_prior"]) if "shape_prior" in given else None,
        any(np.ndim(held[name]) > 0 for name in held.keys() & SHAPES),
    )
    _check_combination(family, plan, given)
    return plan, list(held.values())


@functools.cache
def plain_plan(name: str, method: str) -> Plan:
    """Return the plan with no options; checking it again would cost as much as one fit."""
    return make_plan(name, method)[0]
