"""How a fit is put in the form loc + scale Z(shape), which a pivot needs."""

import functools
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hydrocore._distributions.families import FAMILIES, Family
from hydrocore._fitting.plan import SHAPES, Plan


class Standard(NamedTuple):
    """A location, a scale and a shape; 0 for one that the family lacks."""

    loc: Any
    scale: Any
    shape: Any


class Scheme(NamedTuple):
    """The fit to simulate, and the way there from the user's parameters and back."""

    plan: Plan
    roles: tuple[str, ...]
    """How each of the user's parameters moves with the data: as a "loc", a "scale", a "log_scale"
    or a "shape"."""
    to_standard: Callable[[Sequence[Any]], Standard]
    from_standard: Callable[[Standard], Sequence[Any]]
    sign: int = 1
    """-1 if minus the values are simulated."""
    base: float | None = None
    """If their logarithms are."""


def roles_of(family: Family) -> tuple[str, ...]:
    """Return the roles of a family's parameters, for a fit of the values themselves."""
    if family.logarithms:
        return "log_scale", "shape"
    names = family.parameters
    return names if "scale" in names else Standard._fields[: len(names)]


def by_roles(roles: Sequence[str], values: Sequence[Any]) -> Standard:
    """Put parameters that have these roles in the standard form."""
    given = dict(zip(roles, values, strict=False))
    scale = np.exp(given["log_scale"]) if "log_scale" in given else given["scale"]
    return Standard(given.get("loc", 0 * scale), scale, given.get("shape", 0 * scale))


def in_roles(roles: Sequence[str], standard: Standard) -> list[Any]:
    """Undo `by_roles`."""
    return [np.log(standard.scale) if r == "log_scale" else getattr(standard, r) for r in roles]


def _direct(plan: Plan, base: float | None = None) -> Scheme:
    roles = roles_of(FAMILIES[plan.family])
    there, back = functools.partial(by_roles, roles), functools.partial(in_roles, roles)
    return Scheme(plan, roles, there, back, base=base)


@functools.lru_cache(maxsize=256)
def scheme_of(plan: Plan) -> Scheme | None:
    """Return None unless the fit moves with location and scale, and has at most one shape."""
    family = FAMILIES[plan.family]
    if family.discrete or len(family.parameters) > 3 or plan.method in ("mixed_moments", "points"):
        return None
    plan = plan._replace(zeros=False, shape_by_series=False)
    if plan.real_space:
        return None if plan.held or len(family.parameters) > 2 else _direct(plan)
    if family.mirror and not plan.held:
        mirror = family.mirror
        return Scheme(
            plan._replace(family=mirror.parent, trim=(plan.trim[1], plan.trim[0])),
            roles_of(family),
            lambda values: Standard(*mirror.to_parent(*values[:3])),
            lambda standard: mirror.from_parent(*standard),
            sign=-1,
        )
    if not set(plan.fixed) <= SHAPES | ({"loc"} if family.starts_at_loc else set()):
        return None
    if family.logarithms:
        return _direct(plan._replace(family=family.logarithms.parent), family.logarithms.base)
    return _direct(plan)


def has_free_shape(plan: Plan) -> bool:
    """Say whether the simulation of this fit must run over a range of shapes."""
    return "shape" in roles_of(FAMILIES[plan.family]) and SHAPES.isdisjoint(plan.fixed)
