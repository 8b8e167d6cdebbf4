"""The table of families: what Python needs to know of each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hydrocore._arguments import check_choice


@dataclass(frozen=True)
class Family:
    """A family's names, methods and SciPy twin. Its mathematics is in the core."""

    name: str
    parameters: tuple[str, ...]
    methods: tuple[str, ...]
    to_scipy: Callable[..., Any]
    """Takes `scipy.stats`, then the parameters."""
    positive: tuple[str, ...] = ("scale",)


_METHODS = ("lmoments", "moments", "mle")

FAMILIES = {
    family.name: family
    for family in (
        Family(
            "gumbel",
            ("loc", "scale"),
            _METHODS,
            lambda stats, loc, scale: stats.gumbel_r(loc, scale),
        ),
        Family(
            "gev",
            ("loc", "scale", "shape"),
            _METHODS,
            lambda stats, loc, scale, shape: stats.genextreme(-shape, loc, scale),
        ),
    )
}


def find_family(name: str) -> Family:
    """Look a family up by name."""
    check_choice("family", name, FAMILIES)
    return FAMILIES[name]
