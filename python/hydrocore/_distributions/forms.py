"""How a family's parameters stand to SciPy's shapes, loc and scale."""

from collections.abc import Callable
from typing import Any, NamedTuple


class FreeLoc(NamedTuple):
    """How to estimate SciPy's loc for a family that starts at 0."""

    family: str
    """The family that has a location as well."""
    convert: Callable[..., tuple[Any, ...]]
    """From its parameters to the shapes, loc and scale."""
    hold: Callable[..., dict[str, Any]]
    """From the shapes to the parameters that they fix."""
    same_scale: bool = False
    """Whether its scale is SciPy's."""
    asymmetry: str | None = None
    """A parameter that must be positive for the bound to be a lower one."""


class Form(NamedTuple):
    """A name is SciPy's only if the parameters are exactly its own, since xclim reloads by name."""

    name: str
    shapes: tuple[str, ...]
    standard: Callable[..., tuple[Any, ...]]
    """From the shapes to our parameters, at loc 0 and scale 1."""
    convert: Callable[..., tuple[Any, ...]]
    """From our parameters to the shapes, loc and scale."""
    hold_scale: Callable[[Any], dict[str, Any]] | None = lambda scale: {"scale": scale}
    """From SciPy's scale to the one parameter that it fixes, if there is one."""
    free_loc: FreeLoc | None = None

    @property
    def in_scipy(self) -> bool:
        """Whether `scipy.stats` has a distribution of this name."""
        return not self.name.startswith("hydrocore_")


def plain(name: str) -> Form:
    """Return the form of a family with a loc and a scale."""
    return Form(name, (), lambda: (0.0, 1.0), lambda loc, scale: (loc, scale))


def shaped(name: str, shape: str, sign: int) -> Form:
    """Return the form of a family with a loc, a scale, and `sign` times SciPy's shape."""
    return Form(
        name, (shape,), lambda c: (0.0, 1.0, sign * c), lambda loc, scale, c: (sign * c, loc, scale)
    )


def from_zero(name: str, shape: str, free_loc: FreeLoc) -> Form:
    """Return the form of a family with a scale and a shape."""
    return Form(
        name, (shape,), lambda c: (1.0, c), lambda scale, c: (c, 0.0, scale), free_loc=free_loc
    )
